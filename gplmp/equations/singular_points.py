"""The singular points of a leg: the zeros of its denominators and radicands, on every sheet."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, arb, ctx, fmpq_poly

from gplmp.core.errors import LimitError
from gplmp.core.limits import MAX_CLEARANCE_BITS
from gplmp.equations.algebraic import Element, Field, generators_in, irreducible_factors
from gplmp.equations.arb_balls import (
    power_of_two,
    precision,
    radius,
    sign_of,
    with_enough_precision,
)
from gplmp.gpl.options import current_options
from gplmp.numbers.ball import UnresolvedError

#: The ball of a point is at least this many times smaller than its distance from its neighbours.
_SHARPNESS = 1 << 16


def _zeros_of(polynomial: fmpq_poly) -> list[acb]:
    """The zeros of a polynomial, as disjoint balls. The ball of a real zero has an imaginary part
    of exactly 0."""
    if polynomial.degree() == 1:
        return [acb(-polynomial[0] / polynomial[1])]
    if polynomial.numer().height_bits() > 2 * MAX_CLEARANCE_BITS * current_options().effort:
        raise LimitError(
            "the singular points cannot be located, as the numbers in a letter or a point are too "
            "long: shorten them, or raise the option effort"
        )
    return [zero for zero, _ in polynomial.numer().complex_roots()]


class SingularPoint:
    """One zero of an irreducible polynomial."""

    def __init__(self, polynomial: fmpq_poly, ball: acb) -> None:
        self.polynomial, self.ball = polynomial, ball
        self.is_start = polynomial == fmpq_poly([0, 1])
        self.is_end = polynomial == fmpq_poly([-1, 1])
        self._best: tuple[int, arb] = 0, ball.real

    def is_on_path(self) -> bool:
        if self.is_start or self.is_end:
            return True
        t = self.ball.real
        return self.ball.imag.is_zero() and sign_of(t) > 0 and sign_of(t - 1) < 0

    def value(self) -> arb:
        """The position of a real point, at the present precision."""
        if self._best[0] < ctx.prec:
            bits = ctx.prec + 64
            with precision(bits):
                near = [z for z in _zeros_of(self.polynomial) if z.overlaps(self.ball)]
            if len(near) != 1:
                raise UnresolvedError
            self._best = bits, near[0].real
        return self._best[1]


def _distance_from_path(z: acb) -> arb:
    nearest = min(max(z.real.mid(), arb(0)), arb(1))
    return (z - nearest).abs_lower()


class SingularPoints:
    def __init__(self, field: Field, forms: Sequence[Element], includes_end: bool) -> None:
        """With ``includes_end``, t = 1 counts as singular in any case."""
        self._polynomials: dict[str, fmpq_poly] = {}
        self._factors: dict[str, dict[str, int]] = {}
        if includes_end:
            self._factored(fmpq_poly([-1, 1]))
        #: For each form, the irreducible factors of its denominator, with their multiplicities.
        self.poles = [self._factored(form.denominator) for form in forms]
        of_roots = {
            j: self._factored(field.radicands[j].norm().parts[0])
            for j in generators_in(field.moving)
        }
        #: For each form, the irreducible polynomials that vanish at its branch points.
        self.branchings = [
            {key for j in generators_in(form.generators() & field.moving) for key in of_roots[j]}
            for form in forms
        ]
        #: The zeros of each irreducible polynomial.
        self.zeros: dict[str, list[SingularPoint]] = {}
        #: The singular points from t = 0 to t = 1, in that order.
        self.on_path: list[SingularPoint] = []
        #: The precision that separates each of those points from its neighbours.
        self.bits: int = with_enough_precision(self._locate)

    def _factored(self, polynomial: fmpq_poly) -> dict[str, int]:
        text = str(polynomial)
        if text not in self._factors:
            factors = irreducible_factors(polynomial)
            self._polynomials |= {str(factor): factor for factor, _ in factors}
            self._factors[text] = {str(factor): power for factor, power in factors}
        return self._factors[text]

    def all(self) -> list[SingularPoint]:
        return [point for points in self.zeros.values() for point in points]

    def _locate(self) -> int:
        if ctx.prec > 2 * MAX_CLEARANCE_BITS * current_options().effort:
            raise LimitError(
                "a singular point is too close to the path, to an end of it or to another singular "
                "point: choose another path with --via, or raise the option effort"
            )
        self.zeros = {
            key: [SingularPoint(polynomial, z) for z in _zeros_of(polynomial)]
            for key, polynomial in self._polynomials.items()
        }
        points = self.all()
        self.on_path = sorted(
            (x for x in points if x.is_on_path()), key=lambda x: x.ball.real.mid()
        )
        for point in points:
            blur = (radius(point.ball) + power_of_two(-ctx.prec)) * _SHARPNESS
            if point not in self.on_path and not _distance_from_path(point.ball) > blur:
                raise UnresolvedError
            is_inner = not (point.is_start or point.is_end)
            ends = [acb(0), acb(1)] if is_inner else []
            for other in [*ends, *(x.ball for x in self.on_path if x is not point)]:
                gap = point.ball - other
                if not gap.abs_lower() > (radius(gap) + power_of_two(-ctx.prec)) * _SHARPNESS:
                    raise UnresolvedError
        return int(ctx.prec)
