"""Reads a differential equation, its boundary and its path, and solves it to given digits."""
