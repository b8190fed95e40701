"""Where a path goes, and which sides the user has chosen for it."""

from __future__ import annotations

import random
from collections.abc import Collection
from typing import NamedTuple

from gplmp.equations.leg import PARAMETER, as_power, name_of
from gplmp.languages.forest import Forest
from gplmp.languages.tree import Node, descend
from gplmp.numbers.exact import Exact, rational

#: A value of the small variable for questions that any small value answers.
TINY = rational(1, 1 << 100)


class ChosenSide(NamedTuple):
    """Where ``expression`` vanishes, the path gives it an imaginary part of this sign."""

    expression: Node
    sign: int


class Route(NamedTuple):
    #: The values of the variables that move: at the start, at each turn, and at the end.
    stops: list[dict[str, Node]]
    #: The other variables. One that is given in terms of those that move follows them.
    others: dict[str, Node]
    #: The sign of the i0 of each variable that has one, which may be ``drift.UNKNOWN``.
    i0_signs: dict[str, int]
    sides: list[ChosenSide]
    #: If the last stop depends on a small variable h, its name. That stop is then at h =
    #: ``distance``, and one more leg follows it along the curve to h = 0.
    small: str | None = None
    distance: Exact = TINY

    def legs(self) -> int:
        return len(self.stops) - (self.small is None)

    def curve_power(self) -> int:
        """On the curve, h is proportional to 1 - t to this power, so that sqrt(h) is rational."""
        powers = (as_power(x) for value in self.stops[-1].values() for x in descend(value))
        bases = (power[0] for power in powers if power and power[1].q == 2)
        return 2 if any(name_of(x) == self.small for base in bases for x in descend(base)) else 1

    def _on_curve(self, small: str) -> dict[str, Node]:
        forest = Forest()
        rest = forest.sum(0, [forest.fraction(0, 1), forest.negative(0, PARAMETER)])
        value = forest.product(0, [forest.number(0, self.distance), *[rest] * self.curve_power()])
        return self.others | self.stops[-1] | {small: value}

    def moving(self) -> list[str]:
        return list(self.stops[0])

    def coordinates(self, leg: int) -> dict[str, Node]:
        """Each variable along the straight line from this stop to the next."""
        if self.small is not None and leg == self.legs() - 1:
            return self._on_curve(self.small)
        forest, start, stop = Forest(), self.stops[leg], self.stops[leg + 1]
        found = self.others | ({self.small: forest.number(0, self.distance)} if self.small else {})
        for name, first in start.items():
            change = forest.sum(0, [stop[name], forest.negative(0, first)])
            found[name] = forest.sum(0, [first, forest.product(0, [change, PARAMETER])])
        return found

    def independent(self) -> list[str]:
        """The variables that are not given in terms of others."""
        names = {*self.stops[0], *self.others}
        fixed = [
            x for x, value in self.others.items() if names.isdisjoint(map(name_of, descend(value)))
        ]
        return [*self.moving(), *fixed]

    def generic_line(self, variables: Collection[str]) -> dict[str, Node]:
        """Coordinates in which these variables move along a line with no special property."""
        forest, numbers, found = Forest(), random.Random(1), dict(self.others)
        for name in variables:
            first, change = (
                forest.fraction(0, numbers.getrandbits(30) + 1, 1 << 29) for _ in range(2)
            )
            found[name] = forest.sum(0, [first, forest.product(0, [change, PARAMETER])])
        return found
