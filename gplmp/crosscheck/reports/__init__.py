"""The tallies of a check, as text, JSON and HTML."""
