"""The side on which the path passes a singular point.

An i0 moves the zero of a letter off the real axis of t, and the path passes on the other side.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import acb, arb

from gplmp.core.errors import InputError, UndefinedError
from gplmp.equations.algebraic import Element, multiplicity
from gplmp.equations.arb_balls import excludes_zero, midpoint, with_enough_precision
from gplmp.equations.leg import Leg, described, real_sign
from gplmp.equations.route import Route
from gplmp.equations.singular_points import SingularPoint
from gplmp.languages.tree import Node
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.drift import UNKNOWN
from gplmp.numbers.exact import Exact

ABOVE, BELOW = 1, -1
_SHOWN_DIGITS = 10
_LONGEST_FLAG = 2_000
_IN_WORDS = {ABOVE: "left of the path's direction", BELOW: "right of the path's direction"}


class Description(NamedTuple):
    """A singular point on the path, as users see it."""

    #: The values of the variables that move.
    where: str
    #: The factors of letters, divisors and radicands that vanish there, on some sheet.
    letters: list[str]
    #: The side in the spelling of --side, or None if no side is given.
    side: str | None


def _norm_and_slope(x: Element, slope: Element) -> tuple[Element, Element]:
    """The product of ``x`` over the signs of its roots that move, and the derivative of that."""
    while moving := x.generators() & x.field.moving:
        j = moving.bit_length() - 1
        x, slope = x * x.conjugate(j), slope * x.conjugate(j) + x * slope.conjugate(j)
    return x, slope


def _agreed(sides: list[int]) -> int:
    return sides[0] if len(set(sides)) == 1 else UNKNOWN


class Threshold:
    """A singular point on a leg. It may turn out to be harmless."""

    def __init__(self, leg: Leg, route: Route, point: SingularPoint) -> None:
        self._leg, self._route, self._point = leg, route, point
        zero = leg.field.constant(0)
        #: The factors that vanish here, each with the order of its norm.
        self._vanishing: dict[Node, int] = {}
        for factor in leg.singular_factors():
            norm = _norm_and_slope(leg.value(factor), zero)[0]
            if (order := self._order(norm)) > 0:
                self._vanishing[factor] = order

    def _order(self, x: Element) -> int:
        """The order of the zero of an element with no moving roots. It is 0 for the element 0."""
        if not x or not multiplicity(self._point.polynomial, x.numerator().norm().parts[0]):
            return 0
        return with_enough_precision(lambda: self._leg.near(self._point).order(x))

    def _real_sign(self, x: Element) -> int:
        """The sign of the real part of ``x`` here. It is UNKNOWN if that is all that vanishes."""
        if not x or self._order(x) > 0:
            return 0
        sign = with_enough_precision(
            lambda: real_sign(self._leg.near(self._point).leading(x), x.height())
        )
        return sign or UNKNOWN

    def _side_for(self, rate: Element, sign: int) -> int:
        """The side if an i0 of this sign acts like a step of i * sign * rate in t."""
        direction = self._real_sign(rate)
        return UNKNOWN if direction and UNKNOWN in (direction, sign) else direction * sign

    def _side_of_zero(self, factor: Node) -> int:
        """The side that the i0s of the variables give to the zero of one factor."""
        leg, i0_signs = self._leg, self._route.i0_signs
        names = leg.variables_in(factor) & {*self._route.moving(), *i0_signs}
        sides = []
        for name in names & i0_signs.keys():
            if names == {name} and name in self._route.moving():
                rate = leg.value(leg.coordinates[name]).derivative().inverse()
            else:
                norm, slope = _norm_and_slope(
                    leg.value(factor), leg.partial_derivative(factor, name)
                )
                # A multiple zero may split, and its parts may go to opposite sides.
                if self._vanishing[factor] > 1 or slope.has_moving_roots():
                    return UNKNOWN
                rate = slope / norm.derivative()
            sides.append(self._side_for(rate, i0_signs[name]))
        return _agreed([side for side in sides if side])

    def _side_of_expression(self, expression: Node, sign: int) -> int:
        value = self._leg.value(expression)
        if value.has_moving_roots() or self._order(value) != 1:
            return UNKNOWN
        return self._side_for(value.derivative().inverse(), sign)

    def side(self) -> int:
        """ABOVE or BELOW in the plane of t, or UNKNOWN."""
        chosen = [x for x in self._route.sides if self._order(self._leg.value(x.expression)) > 0]
        if chosen:
            return _agreed([self._side_of_expression(*x) for x in chosen])
        try:
            return _agreed([self._side_of_zero(factor) for factor in self._vanishing])
        except UndefinedError:  # A derivative is infinite along the whole leg.
            return UNKNOWN

    def _coordinate(self, name: str) -> str:
        x = self._leg.value(self._leg.coordinates[name])
        if not x or self._order(x):
            return "0"
        z = with_enough_precision(lambda: self._leg.near(self._point).leading(x), 128)
        parts = [
            midpoint(part if excludes_zero(acb(part)) else arb(0)) for part in (z.real, z.imag)
        ]
        rounded = round_exact(Exact(*parts), _SHOWN_DIGITS)
        return type(rounded)(*(part.trimmed() for part in rounded)).plain().replace(" ", "")

    def where(self) -> str:
        return " ".join(f"{name}={self._coordinate(name)}" for name in self._route.moving())

    def letters(self) -> list[str]:
        return sorted({described(factor) for factor in self._vanishing}, key=lambda x: (len(x), x))

    def _flag_for(self, side: int) -> str | None:
        """The argument of --side that gives this side, if some letter can be used for that."""
        candidates = [*(x.expression for x in self._route.sides), *self._vanishing]
        flags = [
            f"{described(expression, _LONGEST_FLAG)} {'+' if sign > 0 else '-'} i0"
            for expression in candidates
            for sign in (1, -1)
            if self._side_of_expression(expression, sign) == side
        ]
        return min(flags, key=len, default=None)

    def description(self) -> Description:
        side = UNKNOWN if self._point.is_start or self._point.is_end else self.side()
        flag = None if side == UNKNOWN else self._flag_for(side) or _IN_WORDS[side]
        return Description(self.where(), self.letters(), flag)

    def named(self) -> str:
        """The point and its letters, for a message."""
        letters = self.letters()
        verb = "vanishes" if len(letters) == 1 else "vanish"
        listed = " and ".join(letters[:3]) + (" and others" if len(letters) > 3 else "")
        return f"{self.where()}, where {listed} {verb}" if letters else self.where()

    def required_side(self) -> int:
        if (side := self.side()) != UNKNOWN:
            return side
        flags = sorted(filter(None, map(self._flag_for, (ABOVE, BELOW))))
        choice = " or ".join(f"--side '{flag}'" for flag in flags) or "--side 'EXPRESSION+i0'"
        is_given = self._route.i0_signs or self._route.sides
        raise InputError(
            f"the path crosses a threshold at {self.named()}, and "
            f"{'the sides that are given do not decide it' if is_given else 'no side is given'}. "
            f"Choose it with {choice} (in Python, sides=), or with an i0 on a variable of --at, "
            "or go round the point with --via"
        )
