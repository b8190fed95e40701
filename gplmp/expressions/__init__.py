"""Trees and Python's values become formulas."""
