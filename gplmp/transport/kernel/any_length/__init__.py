"""The compiled walk on GMP's integers."""
