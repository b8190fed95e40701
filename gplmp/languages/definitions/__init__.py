"""Puts in what a text defines: assignments, functions, rules, choices and lists."""
