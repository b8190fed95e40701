"""The limit of a series: its constant term, provided that all terms that diverge vanish."""

from __future__ import annotations

from collections.abc import Sequence

from gplmp.core.errors import DivergentError, GPLError, UndefinedError
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.numbers.ball import Ball, UnresolvedError
from gplmp.numbers.decimals import printed
from gplmp.numbers.exact import Exact
from gplmp.numbers.judge import next_precision
from gplmp.numbers.number import Formula, Number

_SHOWN_DIGITS = 6
#: In place of a term's name: the difference of the limits from the two sides.
JUMP = ""


def divergence(variable: str, name: str, coefficient: Ball) -> GPLError:
    text = printed(coefficient, _SHOWN_DIGITS).plain()
    if name == JUMP:
        return UndefinedError(
            f'the limits from the two sides differ by {text}: give Direction -> "FromAbove" or '
            '"FromBelow"'
        )
    factor = f"({text})" if " " in text else text
    return DivergentError(
        f"there is no finite limit for {variable} -> 0: the leading term is {factor} {name}"
    )


class Limit(Formula):
    """The zero rule is applied as it is evaluated, so that all its GPLs are in one batch."""

    __slots__ = ("_bits", "_names", "_variable", "_zeros")

    def __init__(
        self, constant: Number, vanishing: Sequence[tuple[str, Number]], variable: str, bits: int
    ) -> None:
        super().__init__((constant, *(number for _, number in vanishing)), constant.is_real)
        self._names = [name for name, _ in vanishing]
        self._variable, self._bits, self._zeros = variable, bits, 0

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        for k in range(self._zeros, len(self._names)):
            number, ball = self.operands[k + 1], operands[k + 1]
            if ball.accuracy() > 4 * _SHOWN_DIGITS:
                raise divergence(self._variable, self._names[k], ball)
            if not ball.is_zero() and next_precision(number, ball, prec, self._bits) is not None:
                raise UnresolvedError
            self._zeros += 1
        return operands[0]


def limit(
    job: Job, constant: Number, vanishing: Sequence[tuple[str, Number]], variable: str
) -> Number:
    """``vanishing`` has the name and coefficient of each term that must be 0, the largest first."""
    vanishing = [(name, x) for name, x in vanishing if not isinstance(x, Exact) or x]
    if not vanishing:
        return constant
    name, first = vanishing[0]
    if isinstance(first, Exact):
        raise divergence(variable, name, Ball.exact(first, 64))
    job.require_exact_way()
    return Limit(constant, vanishing, variable, job.bits)
