"""Numbers that are not rational: formulas that can be evaluated anew at any precision."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator

from gplmp.core.errors import GPLError
from gplmp.core.limits import MAX_RESULT_BITS, exponent_error
from gplmp.numbers import elementary
from gplmp.numbers.ball import NOTHING, Ball, UnresolvedError, total
from gplmp.numbers.exact import Exact


class Formula:
    """An operation on other numbers. It keeps the most precise ball computed so far."""

    __slots__ = ("ball", "is_real", "is_regularized", "nesting", "operands")

    def __init__(self, operands: tuple[Number, ...], is_real: bool) -> None:
        self.operands = operands
        #: Whether the value is real by construction. False means "not known".
        self.is_real = is_real
        #: How many polylogarithms deep the formula is, counting those within letters.
        self.nesting = 0
        #: Whether a :class:`Regularized` number went into it.
        self.is_regularized: bool = False
        for x in operands:
            if isinstance(x, Formula):
                if x.nesting > self.nesting:
                    self.nesting = x.nesting
                if x.is_regularized:
                    self.is_regularized = True
        self.ball: Ball | None = None

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        raise NotImplementedError

    def height(self) -> float:
        """The bits of any exact input that the operands do not show."""
        return 0


Number = Exact | Formula


def nesting(numbers: Iterable[Number]) -> int:
    return max([0, *[x.nesting for x in numbers if isinstance(x, Formula)]])


class Sum(Formula):
    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return total(operands, prec)


class Product(Formula):
    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        result = operands[0]
        for factor in operands[1:]:
            result = in_range(result * factor)
        return result


class Power(Formula):
    """An integer power."""

    __slots__ = ("exponent",)

    def __init__(self, base: Number, exponent: int) -> None:
        super().__init__((base,), base.is_real)
        self.exponent = exponent

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return in_range(operands[0] ** self.exponent)


class Constant(Formula):
    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__((), True)
        self.name = name

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return elementary.constant(self.name, prec)


class Exp(Formula):
    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return elementary.exp(operands[0])


class Branched(Formula):
    """A function with a branch cut on the negative axis. Its side was fixed when it was made."""

    __slots__ = ("side",)

    def __init__(self, argument: Number, side: int, is_real: bool) -> None:
        super().__init__((argument,), is_real)
        self.side = side


class Log(Branched):
    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return elementary.log(operands[0], self.side)


class Sqrt(Branched):
    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return elementary.sqrt(operands[0], self.side)


class RealPart(Formula):
    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return operands[0].real()


class ImaginaryPart(Formula):
    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return operands[0].imag()


class Regularized(Formula):
    """Its operand, marked as a regularised value that the user may mistake for a limit."""

    __slots__ = ()

    def __init__(self, value: Number) -> None:
        super().__init__((value,), value.is_real)
        self.is_regularized = True

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return operands[0]


def is_out_of_range(ball: Ball) -> bool:
    return ball.accuracy() > 0 and abs(ball.size) > MAX_RESULT_BITS


def in_range(ball: Ball) -> Ball:
    if -1e6 < ball.error < ball.size < 1e6:
        return ball
    if is_out_of_range(ball):
        raise exponent_error()
    if ball.error > MAX_RESULT_BITS:
        raise UnresolvedError
    if NOTHING < ball.error < -16 * MAX_RESULT_BITS:  # Stay within the range that SLACK covers.
        return ball.widened(-16 * MAX_RESULT_BITS)
    return ball


def walk(roots: Iterable[Number], prec: float = math.inf) -> Iterator[Formula]:
    """The formulas under ``roots`` that lack a ball of ``prec`` bits, operands first.

    There is no recursion, so a chain of definitions may be as long as it likes.
    """
    visited = set()
    stack = [(root, False) for root in roots if isinstance(root, Formula)]
    while stack:
        formula, ready = stack.pop()
        if ready:
            yield formula
        elif formula not in visited and (formula.ball is None or formula.ball.prec < prec):
            visited.add(formula)
            stack.append((formula, True))
            stack += [(x, False) for x in formula.operands if isinstance(x, Formula)]


def approximate(number: Number, prec: int) -> Ball:
    """Evaluate at ``prec`` bits of working precision. Raises UnresolvedError if that is too few."""
    if isinstance(number, Exact):
        return Ball.exact(number, prec)
    if number.ball is None or number.ball.prec < prec:
        for formula in walk([number], prec):
            operands = [
                Ball.exact(x, prec) if isinstance(x, Exact) else _known(x) for x in formula.operands
            ]
            formula.ball = formula.compute(operands, prec)
    return _known(number)


def _known(formula: Formula) -> Ball:
    if formula.ball is None:
        raise GPLError("internal error: an operand has no value")
    return formula.ball


def attempt(number: Number, prec: int) -> Ball | None:
    """Like :func:`approximate`, but None if ``prec`` is too few bits."""
    try:
        return approximate(number, prec)
    except UnresolvedError:
        return None


def heights(numbers: Collection[Number]) -> tuple[float, float]:
    """Two sizes in bits: that of the longest exact input or exponent, and the largest that a GPL in
    the formula asks for."""
    plain = inner = 0.0
    for number in numbers:
        if isinstance(number, Exact):
            plain = max(plain, number.height())
    for formula in walk(numbers):
        plain = max([plain, *(x.height() for x in formula.operands if isinstance(x, Exact))])
        if formula.ball is not None and formula.ball.accuracy() > 0:
            plain = max(plain, abs(formula.ball.size))
        inner = max(inner, formula.height())
    return plain, inner


def height(number: Number) -> float:
    """The size in bits of what went into ``number``.

    Cancellation by design goes no deeper than a small multiple of this.
    """
    return max(heights([number]))
