"""Exact numbers and sides, words and shuffles, options and errors: what both methods share."""
