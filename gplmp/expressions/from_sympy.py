"""sympy's numbers and expressions as text with exactly their value. sympy is not imported."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from gplmp.core.errors import InputError, LimitError, MissingError, brief, not_finite
from gplmp.languages import spellings
from gplmp.numbers.exact import to_exact

_CONSTANTS = {
    "Pi": "Pi",
    "ImaginaryUnit": "I",
    "Exp1": "exp(1)",
    "GoldenRatio": "((1+sqrt(5))/2)",
    "EulerGamma": "EulerGamma",
    "Catalan": "Catalan",
}
_FUNCTIONS = {
    "re": "real_part",
    "im": "imag_part",
    "gamma": "Gamma",
    "polygamma": "PolyGamma",
    "RisingFactorial": "Pochhammer",
    "Pow": "pow",
}
_AS_THEY_ARE = re.compile(
    r"a?(sin|cos|tan|cot|sec|csc)h?|atan2|log|exp|Abs|arg|conjugate|factorial|binomial|polylog|zeta|loggamma"
)


def is_sympy(value: Any) -> bool:
    return (
        hasattr(value, "free_symbols")
        and hasattr(value, "is_Symbol")
        and not hasattr(value, "__len__")
    )


def symbol_name(symbol: Any) -> str:
    """A name that the parser reads as this symbol and as nothing else."""
    if symbol.is_Indexed:
        return f"{symbol_name(symbol.base.label)}[{','.join(map(as_text, symbol.indices))}]"
    name = str(symbol.name)
    taken = name in (*spellings.RESERVED, *spellings.WORDS, "quit", "exit", "Digits", "i_", "pi_")
    taken = taken or name in ("\u03c0", "\u03f5", "\u03d5")  # Each is another name too.
    if symbol.is_Dummy:
        return f"dummy{symbol.dummy_index}"
    return name if name.isidentifier() and not taken else f"symbol{name.encode().hex()}"


def _atom(x: Any, given: Collection[str]) -> str | None:
    """None unless it is a symbol, a number or a constant."""
    kind = type(x).__name__
    if x.is_Symbol or x.is_Indexed:
        name = symbol_name(x)
        if name in spellings.CONSTANTS and name not in given:
            raise MissingError(f"unknown variable '{name}': give it a value with at=")
        return name
    if hasattr(x, "gplmp_text"):
        return f"({x.gplmp_text})"
    if x.is_Rational or x.is_Float:
        return f"({to_exact(x)})"
    if kind in ("NaN", "Infinity", "NegativeInfinity", "ComplexInfinity"):
        raise not_finite(x)
    return _CONSTANTS.get(kind)


def _call(x: Any, given: Collection[str]) -> str:
    kind = type(x).__name__
    if kind not in _FUNCTIONS and not _AS_THEY_ARE.fullmatch(kind):
        raise InputError(f"gplmp cannot evaluate sympy's {kind}, in {brief(str(x))}")
    arguments = _joined(", ", x.args, given)
    if kind in ("zeta", "log") and len(x.args) > 1:
        raise InputError(f"gplmp cannot evaluate sympy's {brief(str(x))}")
    return f"{_FUNCTIONS.get(kind, kind)}({arguments})"


def _joined(separator: str, parts: Any, given: Collection[str]) -> str:
    return separator.join([_text(part, given) for part in parts])


def _text(x: Any, given: Collection[str]) -> str:
    if atom := _atom(x, given):
        return atom
    if type(x).__name__ == "AlgebraicNumber":
        return _text(x.as_expr(), given)
    if hasattr(x, "is_goncharov"):
        letters, y = x.args
        return f"G({_joined(', ', letters, given)}; {_text(y, given)})"
    if x.is_Order and len(x.variables) == 1 and x.point == (0,):
        factor, power = x.expr.as_coeff_exponent(x.variables[0])
        if factor == 1:
            return f"O({_text(x.variables[0], given)})^{_text(power, given)}"
    if x.is_Add or x.is_Mul:
        return f"({_joined('+' if x.is_Add else '*', x.args, given)})"
    return _call(x, given)


def as_text(expression: Any, given: Collection[str] = ()) -> str:
    try:
        return _text(expression, given)
    except RecursionError:
        raise LimitError("the sympy expression nests too deeply") from None
