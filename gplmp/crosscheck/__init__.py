"""Finds where another program is wrong, why, and the smallest input that shows it."""
