"""A decimal as a measurement: a ball that no working precision makes smaller."""

from __future__ import annotations

import math
import numbers
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import mpmath

from gplmp.core.errors import InputError, brief
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.expressions.expression import Expression
from gplmp.expressions.from_sympy import is_sympy, symbol_name
from gplmp.expressions.python_values import text_of
from gplmp.expressions.scope import Scope
from gplmp.functions.argument_forms import Value
from gplmp.languages import tree
from gplmp.languages.syntax.numerals import Numeral, is_measurement
from gplmp.languages.tree import Symbol, descend
from gplmp.numbers.ball import Ball
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import Exact, to_exact
from gplmp.numbers.number import Formula, Number, walk

#: A floating-point number is not trusted in so many of its last bits. gplmp's own have ten spare.
_DOUBTFUL_BITS = 14
#: Whatever a mark of precision claims, no more are used.
_MOST_BITS = 70_000


class Measured(Formula):
    __slots__ = ("error", "value")

    def __init__(self, value: Exact, error: float) -> None:
        super().__init__((), value.is_real)
        self.value, self.error = value, error

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return Ball.exact(self.value, prec).widened(self.error)

    def bits(self) -> int:
        return min(math.ceil(max(self.value.log_modulus(), 0) - self.error), _MOST_BITS)


def is_measured(number: Number) -> bool:
    return any(isinstance(formula, Measured) for formula in walk([number]))


def measured_bits(number: Number) -> int:
    """The working precision at which no measurement in ``number`` loses a digit."""
    return max([0, *(x.bits() for x in walk([number]) if isinstance(x, Measured))])


def least_precise(numbers: Iterable[Number]) -> Measured | None:
    """The measurement in ``numbers`` that has the largest error, if any has one."""
    found = (x for x in walk(numbers) if isinstance(x, Measured) and x.error > -math.inf)
    return max(found, key=lambda x: x.error, default=None)


class MeasuringScope(Scope):
    def _symbol(self, node: Symbol) -> Value:
        if not is_measurement(node):
            return super()._symbol(node)
        numeral = Numeral.of(node.name)
        return Sided(Measured(numeral.value(), numeral.error() * math.log2(10)))


class MeasuringJob(Job):
    def G(self, letters: Sequence[Sided], y: Sided) -> Number:
        if any(is_measured(x.value) for x in (*letters, y)):
            raise InputError(
                "a decimal is a measurement here, and the argument of a polylogarithm must be "
                "exact: write the argument as a fraction, such as 1/2 for 0.5"
            )
        return super().G(letters, y)


def require_no_exact_decimals(expressions: Sequence[Expression]) -> None:
    """Files of definitions and geval's lines are read as ever, and so forget a decimal's digits."""
    for expression in expressions:
        nodes = descend(expression.entry.node)
        if any(isinstance(node, tree.Number) and node.is_decimal for node in nodes):
            raise InputError(
                f"{brief(expression.label(), 60)}: a decimal is a measurement here, which a "
                "file of definitions or a line of geval cannot give: write it as a fraction"
            )


def _bits_held(value: Any, number: Exact) -> int:
    """Those of a binary floating-point number, whose value is ``number``."""
    if isinstance(value, float | complex):
        return sys.float_info.mant_dig
    numerators = (x.numerator for x in (number.re, number.im) if x)
    return max(int(n.bit_length() - n.bit_scan1()) for n in numerators)


def _text_of_number(value: Any, number: Exact) -> str:
    if isinstance(value, numbers.Rational | Exact) or not number:
        return str(number)
    digits = max(2, int((_bits_held(value, number) - _DOUBTFUL_BITS) * math.log10(2)))
    real, imag = round_exact(number, digits)
    return " + ".join(
        f"({part.integer}.*^{part.exponent}){unit}"
        for part, unit in ((real, ""), (imag, "*I"))
        if part.integer
    )


def _text_of_sympy(expression: Any) -> str:
    """Each Float in it goes through the translation as a symbol, and is then put back."""
    import sympy

    symbols = {x: sympy.Dummy() for x in expression.atoms(sympy.Float)}
    floats = {
        symbol_name(symbol): f"({measured_text(mpmath.mp.make_mpf(x._mpf_))})"
        for x, symbol in symbols.items()
    }
    text = text_of(expression.xreplace(symbols))
    return re.sub(r"\w+", lambda name: floats.get(name[0], name[0]), text)


def measured_text(value: Any) -> Any:
    """A text for ``value``. That of a floating-point number has the digits that it holds."""
    if is_sympy(value):
        return _text_of_sympy(value)
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, str) or (number := to_exact(value)) is None:
        return value
    return _text_of_number(value, number)
