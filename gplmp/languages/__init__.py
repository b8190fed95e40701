"""Text becomes trees, and back. Each language has its own reader, and all give one kind of tree.

A reader parses its text, and hands the statements to the evaluator, which puts in what the text
defines. ``definitions/meaning.py`` then turns the spellings that are left into gplmp's functions.
"""
