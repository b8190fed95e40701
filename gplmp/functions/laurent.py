"""Series in one real variable h, for h -> 0 from above. Their coefficients are not yet evaluated.

The powers are integers or half-integers. A coefficient is a number, or a series of lower rank. That
may be a series in a second variable, or a polynomial in log h, which is a series of this type too.

A series keeps only ``depth`` orders. It knows both where those end and where its *input* stops
determining it, so that a caller can tell whether more depth would give more.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple, Union

from gplmp.numbers import drift
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO

Operand = Union[Sided, "Laurent"]

NIL, UNIT = Sided(ZERO), Sided(ONE)

#: The depth of a first try exceeds the orders that are wanted by this many, in case some cancel.
SPARE_DEPTH = 5
#: The depth of a polynomial that is never cut.
UNLIMITED = 1 << 30


class Reality(IntEnum):
    UNKNOWN = 0
    #: Its values are real by construction.
    VALUES = 1
    #: And no i0 moves it off the axis.
    STAYS = 2


class Traits(NamedTuple):
    """What is known of *all* terms of a series, as one that was not kept may decide a side."""

    reality: Reality = Reality.UNKNOWN
    #: A bound on its degree, if it is a rational function. No other one starts at a higher power.
    rational_degree: float = math.inf
    #: Whether it may be wrong for a negative value of its variable.
    is_one_sided: bool = False

    def __or__(self, other: Traits) -> Traits:
        """Those of a sum or a product."""
        return Traits(
            min(self.reality, other.reality),
            self.rational_degree + other.rational_degree,
            self.is_one_sided or other.is_one_sided,
        )

    def of_function(self, reality: Reality = Reality.STAYS) -> Traits:
        """Those of a function of the series that is not rational, and has this reality."""
        return Traits(min(self.reality, reality), math.inf, self.is_one_sided)


ONE_SIDED = Traits(Reality.STAYS, 0, True)
_OF_NUMBERS = {reality: Traits(reality, 0) for reality in Reality}


def reality_of(x: Operand) -> Reality:
    if not isinstance(x, Sided):
        return x.traits.reality
    if not x.value.is_real:
        return Reality.UNKNOWN
    return Reality.VALUES if x.drift and drift.leaves_axis(x) else Reality.STAYS


def traits_as_coefficient(x: Operand) -> Traits:
    if isinstance(x, Sided):
        return _OF_NUMBERS[reality_of(x)]
    return x.traits._replace(rational_degree=0)


class TooShallowError(Exception):
    """The terms that were kept do not settle a question: try again with more depth."""

    def __init__(self, variable: str, problem: str) -> None:
        super().__init__(problem)
        #: The variable that needs more depth, and what to say if no depth is enough.
        self.variable, self.problem = variable, problem


@dataclass(frozen=True, slots=True)
class Laurent:
    """All its powers are counted in steps of 1/``split``."""

    variable: str
    depth: int
    #: ``terms`` are the coefficients from this power on. Those after them, up to ``order``, are 0.
    low: int
    terms: Sequence[Operand]
    #: The first power that was not kept.
    order: float
    #: The first power that the input does not determine. It is not below ``order``.
    limit: float
    #: A bound on the highest power, which is finite for a polynomial.
    degree: float
    traits: Traits
    split: int
    #: It is even for a variable, and the odd number below that for its logarithm.
    rank: int

    @classmethod
    def seed(cls, variable: str, depth: int, rank: int = 2) -> Laurent:
        """The variable itself."""
        traits = Traits(Reality.STAYS, 1)
        return cls(variable, depth, 1, [UNIT], math.inf, math.inf, 1, traits, 1, rank)

    def __getitem__(self, power: int) -> Operand:
        return self.terms[power - self.low] if 0 <= power - self.low < len(self.terms) else NIL

    @property
    def most_terms(self) -> int:
        return self.depth * self.split

    @property
    def is_logarithm(self) -> bool:
        return self.rank % 2 == 1

    def like(
        self,
        low: int,
        terms: Sequence[Operand],
        order: float,
        limit: float,
        traits: Traits,
        degree: float = math.inf,
    ) -> Laurent:
        """Another series in this variable, with no leading 0 and at most ``depth`` orders."""
        zeros = next((i for i, x in enumerate(terms) if x != NIL), len(terms))
        order, most = min(order, limit), self.depth * self.split
        low, terms = int(min(low + zeros, order)), terms[zeros:]
        if len(terms) > most:
            order = min(order, low + most)
        is_nil = not terms and order > traits.rational_degree * self.split
        if (order > degree or is_nil) and limit == math.inf:
            order = math.inf
        elif not terms and order < math.inf:
            low = int(order)
        terms = terms[: int(min(order - low, most))]
        return Laurent(
            self.variable,
            self.depth,
            low,
            terms,
            order,
            limit,
            degree,
            traits,
            self.split,
            self.rank,
        )

    def with_terms(self, terms: Sequence[Operand], traits: Traits) -> Laurent:
        return Laurent(
            self.variable,
            self.depth,
            self.low,
            terms,
            self.order,
            self.limit,
            self.degree,
            traits,
            self.split,
            self.rank,
        )

    def constant(self, value: Operand) -> Laurent:
        inf, traits = math.inf, traits_as_coefficient(value)
        return Laurent(
            self.variable, self.depth, 0, [value], inf, inf, 0, traits, self.split, self.rank
        )

    def monomial(self, power: Fraction) -> Laurent:
        """The variable to an integer or half-integer power."""
        steps, is_half = power.numerator, power.denominator == 2
        traits = Traits(Reality.STAYS, abs(float(power)), is_half)
        split = replace(self, split=power.denominator)
        return split.like(steps, [UNIT], math.inf, math.inf, traits, steps)

    def in_logarithm(self, terms: Sequence[Operand], reality: Reality = Reality.STAYS) -> Laurent:
        """The polynomial in the logarithm of the variable that has these coefficients."""
        name, inf, traits = f"log({self.variable})", math.inf, Traits(reality, math.inf, True)
        return Laurent(
            name, UNLIMITED, 0, terms, inf, inf, len(terms) - 1, traits, 1, self.rank - 1
        )

    def in_half_steps(self) -> Laurent:
        if self.split == 2:
            return self
        terms = [x for term in self.terms for x in (term, NIL)][:-1]
        low, order, limit, degree = (2 * x for x in (self.low, self.order, self.limit, self.degree))
        return replace(
            self, low=int(low), terms=terms, order=order, limit=limit, degree=degree, split=2
        )

    def shifted(self, steps: int) -> Laurent:
        """Times the variable to the power ``steps``/split."""
        return replace(
            self,
            low=self.low + steps,
            order=self.order + steps,
            limit=self.limit + steps,
            degree=self.degree + steps,
            traits=self.traits | Traits(Reality.STAYS, abs(steps)),
        )

    def truncated(self, limit: float) -> Laurent:
        """Plus O(variable^limit)."""
        limit = min(math.floor(limit * self.split) if limit < math.inf else limit, self.limit)
        return self.like(self.low, self.terms, self.order, limit, self.traits)

    def mapped(self, function: Callable[[Sided], Sided], reality: Reality) -> Laurent:
        """``function`` of each number in it. The function is linear over the reals."""
        terms = [
            function(x) if isinstance(x, Sided) else x.mapped(function, reality) for x in self.terms
        ]
        traits = Traits(reality, 2 * self.traits.rational_degree, self.traits.is_one_sided)
        return self.with_terms(terms, traits)

    def is_nil(self) -> bool:
        return not self.terms and self.order == math.inf


def numbers_in(x: Operand) -> Iterator[Sided]:
    if isinstance(x, Sided):
        yield x
    else:
        for term in x.terms:
            yield from numbers_in(term)


def without_drift(x: Operand) -> Operand:
    """``x`` with no i0."""
    if isinstance(x, Sided):
        return Sided(x.value) if x.drift else x
    reality = Reality.STAYS if x.traits.reality else Reality.UNKNOWN
    terms = [*map(without_drift, x.terms)]
    return x.like(x.low, terms, x.order, x.limit, x.traits._replace(reality=reality), x.degree)
