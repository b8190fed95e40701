"""A space is a list of elements that a value may be a rational combination of."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from functools import cached_property

from gplmp.core.cache import cached
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.expression import Expression, evaluate_texts
from gplmp.fitting.bases import Basis, Generator, Kind, Monomial, monomials, spelt
from gplmp.fitting.lattices import Lattice
from gplmp.fitting.samples import Part, Sample, Samples, rounded_up
from gplmp.numbers.ball import Ball
from gplmp.numbers.judge import bits_for

#: Spaces are kept from call to call, so one search runs at a time.
LOCK = threading.RLock()


class Space:
    def __init__(self, name: str, elements: Sequence[str]) -> None:
        """``elements`` are texts that can stand as a factor."""
        self.name, self.elements = name, elements

    def height(self) -> float:
        """The greatest that the zero rule gives to an element, in bits."""
        return 0

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice(len(self.elements))

    def samples(self, digits: int, chosen: Sequence[int] | None = None) -> list[Sample]:
        """Those of all elements, or of the ``chosen`` ones."""
        raise NotImplementedError


@cached(1)
def _known_generators() -> dict[Generator, tuple[int, Ball]]:
    """Each with the digits that it has been computed to."""
    return {}


def _values_of(generators: set[Generator], digits: int) -> dict[Generator, Ball]:
    known = _known_generators()
    lacking = sorted(x for x in generators if x not in known or known[x][0] < digits)
    outcomes = evaluate_texts([x.text for x in lacking], None, Settings(digits))
    for generator, outcome in zip(lacking, outcomes, strict=True):
        known[generator] = digits, unwrap(outcome)
    return {x: known[x][1] for x in generators}


class BuiltIn(Space):
    """Some weights of a built-in basis. Its elements are the same at each of the ``points``."""

    def __init__(
        self, basis: Basis, weights: tuple[int, ...], kinds: tuple[Kind, ...], points: int
    ) -> None:
        self.basis, self.weights, self.kinds, self._points = basis, weights, kinds, points
        self._monomials: list[Monomial] = [
            x for weight in weights for kind in kinds for x in monomials(basis, weight, kind)
        ]
        super().__init__(basis.name, [spelt(x) for x in self._monomials])
        self._digits = 0
        self._samples: list[Sample] = []

    def _computed(self, chosen: Sequence[Monomial], digits: int) -> list[Sample]:
        values = _values_of({x for monomial in chosen for x in monomial}, digits + 4)
        one = Ball.integer(1, bits_for(digits + 4))
        return [(math.prod([values[x] for x in m], start=one),) * self._points for m in chosen]

    def samples(self, digits: int, chosen: Sequence[int] | None = None) -> list[Sample]:
        if chosen is not None:
            return self._computed([self._monomials[i] for i in chosen], rounded_up(digits))
        if self._digits < digits:
            self._samples = self._computed(self._monomials, rounded_up(digits))
            self._digits = rounded_up(digits)
        return self._samples


built_in = cached(512)(BuiltIn)


def times_i(element: str) -> str:
    return "I" if element == "1" else f"I*{element}"


class Listed(Space):
    """The user's own. A sample has the real parts, and then the imaginary ones if any counts."""

    def __init__(self, values: Samples, texts: Sequence[str], is_real: bool, with_i: bool) -> None:
        """``with_i`` adds i times each element."""
        super().__init__("given", [*texts, *(map(times_i, texts) if with_i else ())])
        self._values, self._is_real, self._with_i = values, is_real, with_i

    def height(self) -> float:
        return max(self._values.heights.values())

    def samples(self, digits: int, chosen: Sequence[int] | None = None) -> list[Sample]:
        samples = self._all_samples(digits)
        return samples if chosen is None else [samples[i] for i in chosen]

    def _all_samples(self, digits: int) -> list[Sample]:
        values, rows = self._values, range(len(self._values.expressions))
        refine_all(values, digits)
        if self._is_real:
            return [values[Part(row, "re")] for row in rows]
        parts = [(values[Part(row, "re")], values[Part(row, "im")]) for row in rows]
        turned = [(*(-x for x in im), *re) for re, im in parts] if self._with_i else []
        return [*(re + im for re, im in parts), *turned]


def refine_all(values: Samples, digits: int) -> None:
    """Raises if an element has no value."""
    values.refine(values.all_parts(), digits)
    for row, error in values.failures.items():
        element: Expression = values.expressions[row]
        raise type(error)(f"in the basis, {element.text(60)}: {error}")
