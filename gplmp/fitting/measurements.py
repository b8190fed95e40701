"""A decimal as a measurement: a ball that no working precision makes smaller."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from gplmp.core.errors import InputError, brief
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.expressions.expression import Expression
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
    __slots__ = ("_error", "_value")

    def __init__(self, value: Exact, error: float) -> None:
        super().__init__((), value.is_real)
        self._value, self._error = value, error

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return Ball.exact(self._value, prec).widened(self._error)

    def bits(self) -> int:
        return min(math.ceil(max(self._value.log_modulus(), 0) - self._error), _MOST_BITS)


def is_measured(number: Number) -> bool:
    return any(isinstance(formula, Measured) for formula in walk([number]))


def measured_bits(number: Number) -> int:
    """The working precision at which no measurement in ``number`` loses a digit."""
    return max([0, *(x.bits() for x in walk([number]) if isinstance(x, Measured))])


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
                "a decimal is a measurement in a fit, and no polylogarithm takes one: "
                "write the argument as a fraction, such as 1/2 for 0.5"
            )
        return super().G(letters, y)


def require_no_exact_decimals(expressions: Sequence[Expression]) -> None:
    """Files of definitions and geval's lines are read as ever, and so forget a decimal's digits."""
    for expression in expressions:
        nodes = descend(expression.entry.node)
        if any(isinstance(node, tree.Number) and node.is_decimal for node in nodes):
            raise InputError(
                f"{brief(expression.label(), 60)}: a decimal is a measurement in a fit, which a "
                "file of definitions or a line of geval cannot give: write it as a fraction"
            )


def _bits_held(value: Any) -> int | None:
    """Those of a binary floating-point number. None for any other number."""
    if hasattr(value, "_mpc_"):
        return int(max(bit_count for *_, bit_count in value._mpc_))
    if hasattr(value, "_mpf_"):
        return int(value._mpf_[-1])
    return 53 if isinstance(value, float | complex) or hasattr(value, "mantissa") else None


def measured_text(value: Any) -> Any:
    """A text for ``value``. That of a floating-point number has the digits that it holds."""
    value = text_of(value)
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, str) or (number := to_exact(value)) is None:
        return value
    if (bits := _bits_held(value)) is None or not number:
        return str(number)
    real, imag = round_exact(number, max(2, int((bits - _DOUBTFUL_BITS) * math.log10(2))))
    return " + ".join(
        f"({part.integer}.*^{part.exponent}){unit}"
        for part, unit in ((real, ""), (imag, "*I"))
        if part.integer
    )
