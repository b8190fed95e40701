"""Checks a file of another program's results."""
