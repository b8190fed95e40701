"""Reference tables: making, reading, validating and exporting them."""
