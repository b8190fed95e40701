"""Where a path goes, and which sides the user has chosen for it."""

from __future__ import annotations

import random
from collections.abc import Collection
from typing import NamedTuple

from gplmp.equations.leg import PARAMETER, name_of
from gplmp.languages.forest import Forest
from gplmp.languages.tree import Node, descend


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

    def moving(self) -> list[str]:
        return list(self.stops[0])

    def coordinates(self, leg: int) -> dict[str, Node]:
        """Each variable along the straight line from this stop to the next."""
        forest, start, stop = Forest(), self.stops[leg], self.stops[leg + 1]
        found = dict(self.others)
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
