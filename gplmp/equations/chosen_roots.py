"""Which square roots a chosen side speaks of."""

from __future__ import annotations

from gplmp.core.errors import GPLError, InputError
from gplmp.equations.leg import Leg, described
from gplmp.equations.route import Route
from gplmp.languages.tree import Node, signature


def _sign_of_ratio(expression: Node, radicand: Node, lines: list[Leg]) -> int:
    """The sign of their ratio if that is a rational number, and else 0."""
    if signature(expression) == signature(radicand):
        return 1
    try:
        line = next((x for x in lines if not x.value(radicand).is_constant()), lines[-1])
        ratio = line.value(expression) / line.value(radicand)
    except GPLError:
        return 0
    if not ratio or ratio.generators() or not ratio.is_constant():
        return 0
    return 1 if ratio.parts[0][0] > 0 else -1


class ChosenRoots:
    def __init__(self, radicands: dict[str, Node], route: Route) -> None:
        #: The side of each radicand that was given one.
        self.stated: dict[str, int] = {}
        #: The side of each radicand whose negative was given one. This does not change the root.
        self.implied: dict[str, int] = {}
        lines = [Leg(route.generic_line(x)) for x in (route.moving(), route.independent())]
        for key, radicand in radicands.items():
            for expression, side in route.sides:
                ratio = _sign_of_ratio(expression, radicand, lines)
                if ratio > 0 and self.stated.setdefault(key, side) != side:
                    raise InputError(f"the radicand {described(radicand)} is given both sides")
                if ratio < 0:
                    self.implied[key] = -side
        self.below = frozenset(key for key, side in self.stated.items() if side < 0)
