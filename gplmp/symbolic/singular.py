"""The series of sympy's G at a singular point, if it has no other symbol than the variable.

gplmp's own series gives the coefficients. A rational one is written out. Any other stays a number
that can be evaluated to any digits, so that sympy cannot mistake a rounding error for a term.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import mpmath
import sympy

from gplmp.api.texts import evaluate, evaluate_many, evaluate_series
from gplmp.core.errors import GPLError, InputError
from gplmp.expressions.from_sympy import as_text
from gplmp.expressions.terms import Factor, coefficient_text
from gplmp.numbers.exact import from_mpf

_DIGITS = 40
_LARGEST_DENOMINATOR = 10**12
_GUARD_DIGITS = 4


def evalf_of(text: str, prec: int) -> Any:
    """sympy takes each part to be right to the full precision, however small it is."""
    digits = mpmath.libmp.prec_to_dps(prec) + _GUARD_DIGITS
    parts = evaluate_many([f"real_part({text})", f"imag_part({text})"], digits=digits)
    real, imag = (sympy.Float(x.real, precision=prec) if x else 0 for x in parts)
    return real + sympy.I * imag


class SeriesCoefficient(sympy.AtomicExpr):  # type: ignore[misc]
    """A number that is given by its text in gplmp's spelling."""

    is_commutative = is_number = is_finite = True
    gplmp_text: str

    def __new__(cls, text: str) -> Any:
        number = super().__new__(cls)
        number.gplmp_text = text
        return number

    def __getnewargs__(self) -> tuple[str]:
        return (self.gplmp_text,)

    def _hashable_content(self) -> tuple[str]:
        return (self.gplmp_text,)

    def _eval_evalf(self, prec: int) -> Any:
        return evalf_of(self.gplmp_text, prec)

    def _sympystr(self, printer: Any) -> str:
        return self.gplmp_text

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self.evalf(15))}\right)"


def _coefficient(text: str, value: mpmath.mpc) -> Any:
    real = from_mpf(value.real._mpf_)
    exact = Fraction(int(real.numerator), int(real.denominator))
    short = exact.limit_denominator(_LARGEST_DENOMINATOR)
    is_near = not value.imag and abs(short - exact) <= abs(exact) / 10 ** (_DIGITS - 2)
    if is_near and not evaluate(f"{text} - ({short})", digits=15):
        return sympy.Rational(short.numerator, short.denominator)
    return SeriesCoefficient(text)


def series(gpl: Any, x: Any, n: int, logx: Any, cdir: int) -> Any:
    """The terms below x^n, and an order term."""
    sign, top = -1 if cdir < 0 else 1, max(int(sympy.ceiling(n)), 1)
    text = as_text(gpl.subs(x, sign * sympy.Symbol("h")))
    try:
        (found,) = evaluate_series(text, "h", order=top, digits=_DIGITS)
    except InputError as error:  # A ValueError would make sympy's limit go on with a guess.
        raise GPLError(str(error)) from None
    logarithm = sympy.log(sign * x) if logx is None else logx - sympy.log(sign)
    total = sympy.Order(x**top, x)
    for (power, log), value in found.terms.items():
        if value and power < top:
            number = _coefficient(coefficient_text(text, (Factor("h", power, log),), True), value)
            total += (
                number * (sign * x) ** sympy.Rational(*power.as_integer_ratio()) * logarithm**log
            )
    return total
