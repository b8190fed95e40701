"""Generalised polylogarithms to any number of digits."""
