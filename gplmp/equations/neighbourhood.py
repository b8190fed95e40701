"""Elements as power series in a local variable u, with t = centre + step * u^power.

The power is 2 at a branch point, so that each square root is a power series in u. This is where
the generators get their signs. All balls have the precision that was set when the neighbourhood
was made, and a method raises UnresolvedError if that is too low.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb, fmpq_poly

from gplmp.equations.algebraic import Element, Field, generators_in, multiplicity
from gplmp.equations.arb_balls import direction_sign, excludes_zero, root_towards, some_root
from gplmp.numbers.ball import UnresolvedError

#: By generator, a number that is less than a right angle from its value. This fixes its sign.
Sheet = dict[int, acb]

_MOST_HALVINGS = 40


class _Root(NamedTuple):
    """A generator is u^order times the square root of ``rest`` that starts with ``leading``."""

    order: int
    rest: acb_poly
    leading: acb


def _continued(square: acb_poly, root: acb, start: acb, stop: acb, halvings: int = 0) -> acb:
    """Follow a square root of a polynomial along a straight line, from its value at ``start``."""
    line = acb(start.real.union(stop.real), start.imag.union(stop.imag))
    if (square(line) / (root * root)).real > 0:  # The root turns by less than 45 degrees.
        return root_towards(square(stop), root)
    if halvings == _MOST_HALVINGS:
        raise UnresolvedError
    middle = (start + stop) / 2
    root = _continued(square, root, start, middle, halvings + 1)
    return _continued(square, root, middle, stop, halvings + 1)


class Neighbourhood:
    def __init__(
        self,
        field: Field,
        centre: arb,
        step: arb,
        power: int,
        vanishing: fmpq_poly | None,
        leading: Sheet,
        entry: Mapping[int, acb] | None = None,
    ) -> None:
        """``vanishing`` is the centre's minimal polynomial, if anything may vanish there.

        A generator gets its sign from its value at u = 1 in ``entry``, or else from its leading
        coefficient in ``leading``. If it is in neither, a sign is chosen and put into ``leading``.
        """
        self.field, self.centre, self.step, self.power = field, centre, step, power
        self._vanishing, self._leading, self._entry = vanishing, leading, entry or {}
        self._t = acb_poly([centre, *[0] * (power - 1), step])
        self._roots: dict[int, _Root] = {}
        self._root_series: dict[int, tuple[int, acb_series]] = {}

    def shifted(self, polynomial: fmpq_poly) -> acb_poly:
        return acb_poly(polynomial)(self._t)

    def order_of_polynomial(self, polynomial: fmpq_poly) -> int:
        if self._vanishing is None:
            return 0
        return self.power * multiplicity(self._vanishing, polynomial)

    # The generators.

    def _root(self, j: int) -> _Root:
        if j not in self._roots:
            radicand = self.field.radicands[j]
            order = self.order(radicand)
            total = acb_poly([])
            for mask, part in radicand.parts.items():
                total += self.shifted(part) * self._leading_of_roots(mask)
            rest = acb_poly(total.coeffs()[order:])
            leading = some_root(rest[0])
            if j in self._entry:
                at_entry = _continued(rest, leading, acb(0), acb(1))
                leading *= direction_sign(at_entry, self._entry[j])
            else:
                direction = self._leading.get(j, leading.mid())
                leading *= direction_sign(leading, direction)
                self._leading[j] = direction
            self._roots[j] = _Root(order // 2, rest, leading)
        return self._roots[j]

    def _leading_of_roots(self, mask: int) -> acb:
        product = acb(1)
        for j in generators_in(mask):
            product *= self._root(j).leading
        return product

    def _series_of_root(self, j: int, terms: int) -> acb_series:
        """The generator over its leading coefficient."""
        known = self._root_series.get(j)
        if known is None or known[0] < terms:
            order, rest, _ = self._root(j)
            series = acb_series([1, *(x / rest[0] for x in rest.coeffs()[1:])], prec=terms).sqrt()
            if order:
                series = acb_series([*[0] * order, *series.coeffs()], prec=terms)
            known = self._root_series[j] = terms, series
        return known[1]

    def sheet_at(self, u: acb) -> Sheet:
        """The values of the generators that depend on t. No radicand vanishes between 0 and u."""
        roots = {j: self._root(j) for j in generators_in(self.field.moving)}
        return {
            j: u**order * _continued(rest, leading, acb(0), u)
            for j, (order, rest, leading) in roots.items()
        }

    def leading_sheet(self) -> Sheet:
        return {j: self._root(j).leading for j in range(len(self.field.radicands))}

    # Any element.

    def numerator_parts(self, x: Element) -> list[tuple[int, acb_poly]]:
        """Each part with the leading coefficients of its generators, and its other generators."""
        return [
            (mask & self.field.moving, self.shifted(part) * self._leading_of_roots(mask))
            for mask, part in x.parts.items()
        ]

    def series(self, parts: list[tuple[int, acb_poly]], terms: int) -> acb_series:
        """The first terms of the numerator that has these parts."""
        total = acb_series([], prec=terms)
        for mask, part in parts:
            term = acb_series(part, prec=terms)
            for j in generators_in(mask):
                term *= self._series_of_root(j, terms)
            total += term
        return total

    def bound(self, parts: list[tuple[int, acb_poly]], reach: arb) -> arb:
        """An upper bound for |u| <= reach on the numerator that has these parts."""
        around_zero = arb(0, reach)
        square = acb(around_zero, around_zero)
        total = arb(0)
        for mask, part in parts:
            term = part(square).abs_upper()
            for order, rest, _ in map(self._root, generators_in(mask)):
                term *= reach**order * (rest(square) / rest[0]).abs_upper().sqrt()
            total += term
        return total

    def order(self, x: Element) -> int:
        """The power of u that the series of ``x`` starts with, exactly. ``x`` is not 0."""
        if self._vanishing is None:
            return 0
        return self._order_of_numerator(x.numerator()) - self.order_of_polynomial(x.denominator)

    def _order_of_numerator(self, x: Element) -> int:
        """Balls give upper bounds on the orders of x and its conjugate. If these add up to the
        order of their product, which has fewer generators, both bounds are exact."""
        if len(x.parts) == 1:
            ((mask, part),) = x.parts.items()
            roots = generators_in(mask & self.field.moving)
            return self.order_of_polynomial(part) + sum(self._root(j).order for j in roots)
        conjugate = x.last_conjugate()
        product = x * conjugate
        total = self._order_of_numerator(product or x.norm())  # The norm explains a product of 0.
        own, other = (self._first_nonzero_term(y, total + 1) for y in (x, conjugate))
        if own + other != total:
            raise UnresolvedError
        return own

    def _first_nonzero_term(self, x: Element, terms: int) -> int:
        for n, term in enumerate(self.series(self.numerator_parts(x), terms).coeffs()):
            if excludes_zero(term):
                return n
        raise UnresolvedError

    def leading(self, x: Element) -> acb:
        """The first coefficient of ``x`` that is not 0."""
        below = self.order_of_polynomial(x.denominator)
        above = self.order(x) + below
        first = self.series(self.numerator_parts(x), above + 1)[above]
        leading = first / self.shifted(x.denominator)[below]
        if not (leading.is_finite() and excludes_zero(leading)):
            raise UnresolvedError
        return leading
