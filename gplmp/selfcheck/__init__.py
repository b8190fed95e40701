"""gplmp against itself, for scripts/compare_methods.py. Workers on a cluster import it."""
