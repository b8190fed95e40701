"""Numbers that are computed together, such as the coefficients of one series."""

from __future__ import annotations

from gplmp.numbers.ball import Ball
from gplmp.numbers.number import Formula, Number, approximate, height


class Composite(Formula):
    """Computes many numbers from its operands. Its own ball only records the precision."""

    __slots__ = ("_total_height",)

    def __init__(self, operands: tuple[Number, ...]) -> None:
        super().__init__(operands, False)
        self._total_height: float | None = None

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        self.compute_all(operands, prec)
        return Ball.integer(0, prec)

    def compute_all(self, operands: list[Ball], prec: int) -> None:
        raise NotImplementedError

    def component(self, key: tuple[int, ...], prec: int) -> Ball:
        raise NotImplementedError

    def total_height(self) -> float:
        if self._total_height is None:
            self._total_height = height(self)
        return self._total_height


class Component(Formula):
    """One of the numbers of a composite. That is no operand, so no walk need visit it each time."""

    __slots__ = ("composite", "key")

    def __init__(self, composite: Composite, key: tuple[int, ...], is_real: bool) -> None:
        super().__init__((), is_real)
        self.composite, self.key, self.nesting = composite, key, max(1, composite.nesting)

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        approximate(self.composite, prec)
        ball = self.composite.component(self.key, prec)
        return ball.real() if self.is_real else ball

    def height(self) -> float:
        return self.composite.total_height()
