"""Checks a running program."""
