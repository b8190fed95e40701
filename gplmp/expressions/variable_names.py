"""The names of variables, as users give them."""

from __future__ import annotations

from typing import Any

from gplmp.expressions.from_sympy import is_sympy, symbol_name
from gplmp.languages.single_values import variable_key


def key_of(name: Any) -> str:
    """The key of a variable, given as text or as a sympy symbol."""
    symbol = is_sympy(name) and (name.is_Symbol or name.is_Indexed)
    return variable_key(symbol_name(name) if symbol else name)
