"""From formulas to digits: the GPLs of a call, the choice of method, and rising precision."""
