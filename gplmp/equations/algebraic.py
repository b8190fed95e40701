"""Exact arithmetic on rational functions of one variable t, with square roots.

A field has generators g_0, g_1, ... The square of each is a polynomial in t and the earlier
generators. The number i and the roots of constants are generators too. An element is a sum of
polynomials times products of generators, over one common denominator. A product of generators is
stored as a bit mask.

Nothing here chooses the sign of a root: each result holds for every choice.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations

import gmpy2
from flint import fmpq, fmpq_poly

from gplmp.core.errors import InputError, LimitError, UndefinedError
from gplmp.core.limits import MAX_EXACT_BITS, MAX_PATH_DEGREE
from gplmp.equations.arb_balls import to_fmpq
from gplmp.numbers.exact import Exact

_ONE = fmpq_poly([1])
#: A new constant root is compared with products of up to this many of the earlier ones.
_MOST_RELATED_ROOTS = 3


def generators_in(mask: int) -> Iterator[int]:
    return (j for j in range(mask.bit_length()) if mask >> j & 1)


def irreducible_factors(polynomial: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """The irreducible factors, with their multiplicities. Each has coprime integer coefficients,
    and its leading coefficient is positive."""
    return [(fmpq_poly(factor), int(power)) for factor, power in polynomial.numer().factor()[1]]


def multiplicity(factor: fmpq_poly, polynomial: fmpq_poly) -> int:
    """How often ``factor`` divides a polynomial that is not 0."""
    count = 0
    while True:
        polynomial, remainder = divmod(polynomial, factor)
        if remainder:
            return count
        count += 1


def _too_large() -> LimitError:
    return LimitError(
        f"a letter or an entry is past the limit on its size: degree {MAX_PATH_DEGREE:,} along the "
        f"path, and {MAX_EXACT_BITS:,} bits in a coefficient"
    )


class Element:
    """The sum of ``parts[mask]`` times the generators in ``mask``, over ``denominator``.

    The fraction is in lowest terms, the denominator is monic, and no part is 0.
    """

    __slots__ = ("denominator", "field", "parts")

    def __init__(
        self, field: Field, parts: dict[int, fmpq_poly], denominator: fmpq_poly = _ONE
    ) -> None:
        parts = {mask: part for mask, part in parts.items() if part}
        if denominator != _ONE:
            common = denominator
            for part in parts.values():
                common = common.gcd(part)
            common = common * (denominator[denominator.degree()] / common[common.degree()])
            if common != _ONE:
                parts = {mask: part // common for mask, part in parts.items()}
                denominator = denominator // common
        self.field, self.parts, self.denominator = field, parts, denominator

    def __bool__(self) -> bool:
        return bool(self.parts)

    def equals(self, other: Element) -> bool:
        return self.parts == other.parts and self.denominator == other.denominator

    def __add__(self, other: Element) -> Element:
        if self.denominator == other.denominator:
            own_factor = other_factor = _ONE
        else:
            common = self.denominator.gcd(other.denominator)
            own_factor, other_factor = other.denominator // common, self.denominator // common
        parts = {mask: part * own_factor for mask, part in self.parts.items()}
        for mask, part in other.parts.items():
            parts[mask] = parts.get(mask, 0) + part * other_factor
        return Element(self.field, parts, self.denominator * own_factor)

    def __sub__(self, other: Element) -> Element:
        return self + other.times(-1)

    def times(self, factor: int | fmpq) -> Element:
        parts = {mask: part * factor for mask, part in self.parts.items()}
        return Element(self.field, parts, self.denominator)

    def __mul__(self, other: Element) -> Element:
        parts = self.field.product(self.parts, other.parts)
        product = Element(self.field, parts, self.denominator * other.denominator)
        if product.degree() > MAX_PATH_DEGREE:
            raise _too_large()
        return product

    def __truediv__(self, other: Element) -> Element:
        return self * other.inverse()

    def __pow__(self, exponent: int) -> Element:
        if exponent == 0:
            return self.field.constant(1)
        result = base = self if exponent > 0 else self.inverse()
        for bit in bin(abs(exponent))[3:]:
            if 2 * result.height() > MAX_EXACT_BITS:
                raise _too_large()
            result = result * result
            if bit == "1":
                result = result * base
        return result

    def degree(self) -> int:
        return int(max([self.denominator.degree(), *(x.degree() for x in self.parts.values())]))

    def height(self) -> int:
        """The bits of the longest integer in it."""
        polynomials = [self.denominator, *self.parts.values()]
        return int(max(max(x.numer().height_bits(), x.denom().bit_length()) for x in polynomials))

    def generators(self) -> int:
        """The bit mask of the generators that occur in this element."""
        found = 0
        for mask in self.parts:
            found |= mask
        return found

    def has_moving_roots(self) -> bool:
        return bool(self.generators() & self.field.moving)

    def is_constant(self) -> bool:
        return self.degree() == 0 and not self.has_moving_roots()

    def numerator(self) -> Element:
        return Element(self.field, self.parts)

    def conjugate(self, generator: int) -> Element:
        """The element with the sign of one generator changed."""
        parts = {mask: -x if mask >> generator & 1 else x for mask, x in self.parts.items()}
        return Element(self.field, parts, self.denominator)

    def last_conjugate(self) -> Element:
        """The conjugate in the last generator. Its product with this element has only earlier
        generators."""
        return self.conjugate(self.generators().bit_length() - 1)

    def norm(self) -> Element:
        """A product of conjugates that is a rational function. Its zeros include this element's."""
        return self._rationalised()[0]

    def _rationalised(self) -> tuple[Element, Element]:
        """The norm, and the factor that turns this element into it."""
        norm, cofactor = self, self.field.constant(1)
        while norm.generators():
            conjugate = norm.last_conjugate()
            norm, cofactor = norm * conjugate, cofactor * conjugate
        if self and not norm:
            raise InputError(
                "gplmp cannot tell whether this vanishes along the path, because its square roots "
                "are related there. Write each root in one way, with no square under it"
            )
        return norm, cofactor

    def inverse(self) -> Element:
        if not self:
            raise UndefinedError("a divisor vanishes along the whole path")
        norm, cofactor = self._rationalised()
        return cofactor * Element(self.field, {0: norm.denominator}, norm.parts[0])

    def derivative(self) -> Element:
        below, slope = self.denominator, self.denominator.derivative()
        parts = {mask: x.derivative() * below - x * slope for mask, x in self.parts.items()}
        total = Element(self.field, parts, below * below)
        for j in generators_in(self.generators() & self.field.moving):
            with_root = {mask: part for mask, part in self.parts.items() if mask >> j & 1}
            total = total + Element(self.field, with_root, below) * self.field.log_derivative(j)
        return total


class Field:
    """Rational functions of t, with the square roots that have been asked for so far."""

    def __init__(self) -> None:
        #: The square of each generator. Its denominator is 1.
        self.radicands: list[Element] = []
        #: The mask of the generators that depend on t.
        self.moving = 0
        self._whole_radicands: dict[int, int] = {}
        self._squares: dict[int, dict[int, fmpq_poly]] = {}
        self._log_derivatives: dict[int, Element] = {}

    def polynomial(self, polynomial: fmpq_poly) -> Element:
        return Element(self, {0: polynomial})

    def constant(self, value: int | fmpq) -> Element:
        return self.polynomial(fmpq_poly([value]))

    def parameter(self) -> Element:
        return self.polynomial(fmpq_poly([0, 1]))

    def imaginary_unit(self) -> Element:
        return self._generator(self.constant(-1))

    def exact(self, number: Exact) -> Element:
        real = self.constant(to_fmpq(number.re))
        return real + self.imaginary_unit().times(to_fmpq(number.im)) if number.im else real

    def product(self, a: dict[int, fmpq_poly], b: dict[int, fmpq_poly]) -> dict[int, fmpq_poly]:
        """The parts of a product of two numerators."""
        total: dict[int, fmpq_poly] = {}
        for mask_a, part_a in a.items():
            for mask_b, part_b in b.items():
                term = {mask_a ^ mask_b: part_a * part_b}
                if common := mask_a & mask_b:
                    term = self.product(term, self._square(common))
                for mask, part in term.items():
                    total[mask] = total[mask] + part if mask in total else part
        return total

    def _square(self, mask: int) -> dict[int, fmpq_poly]:
        if mask not in self._squares:
            parts = {0: _ONE}
            for j in generators_in(mask):
                parts = self.product(parts, self.radicands[j].parts)
            self._squares[mask] = parts
        return self._squares[mask]

    def log_derivative(self, generator: int) -> Element:
        if generator not in self._log_derivatives:
            radicand = self.radicands[generator]
            self._log_derivatives[generator] = radicand.derivative() / radicand.times(2)
        return self._log_derivatives[generator]

    def _generator(self, radicand: Element) -> Element:
        known = (j for j, other in enumerate(self.radicands) if other.equals(radicand))
        j = next(known, len(self.radicands))
        if j == len(self.radicands):
            self.radicands.append(radicand)
            if not radicand.is_constant():
                self.moving |= 1 << j
        return Element(self, {1 << j: _ONE})

    def some_root(self, x: Element) -> Element:
        """An element whose square is ``x``, which has no roots that depend on t.

        Each irreducible factor of a rational radicand gets a generator of its own. So a radicand
        may be a square along the path, or the product of two others.
        """
        if not x:
            return x
        below = self.polynomial(x.denominator)
        if x.generators():
            return self._generator(x * below * below) / below
        rest = x.parts[0] * x.denominator
        root = below.inverse()
        for factor, power in irreducible_factors(rest):
            rest = rest // factor**power
            root = root * self.polynomial(factor ** (power // 2))
            if power % 2:
                root = root * self._generator(self.polynomial(factor))
        root = root * self._root_of_integer(abs(int(rest[0].p * rest[0].q))).times(
            fmpq(1, rest[0].q)
        )
        return root * self.imaginary_unit() if rest[0] < 0 else root

    def _root_of_integer(self, n: int) -> Element:
        for count in range(_MOST_RELATED_ROOTS + 1):
            for masks in combinations(self._whole_radicands, count):
                others = math.prod(self._whole_radicands[mask] for mask in masks)
                if gmpy2.is_square(n * others):
                    factor = fmpq(math.isqrt(n * others), others)
                    return Element(self, {sum(masks): fmpq_poly([factor])})
        root = self._generator(self.constant(n))
        self._whole_radicands[root.generators()] = n
        return root
