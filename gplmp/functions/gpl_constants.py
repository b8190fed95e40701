"""The constant term of a GPL as h goes to 0: the coefficient of h^0 log(h)^0.

The letters are scaled to y = 1 here. Mostly the constant is a GPL of the letters' limits. Where
different letters meet at an end of the path or pinch it, it is matched to a value at a small h.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from gplmp.equations.matching import Equation, Polynomial, matched_constants
from gplmp.evaluation.components import Component, Composite
from gplmp.evaluation.gpls_of_a_call import run_length
from gplmp.evaluation.rising_precision import compute_polylogs
from gplmp.functions.laurent import UNIT, UNLIMITED, Laurent, Operand, numbers_in, without_drift
from gplmp.functions.leading_terms import without_zeros
from gplmp.functions.moving_letters import (
    END,
    ORIGIN,
    Differential,
    Fate,
    Letters,
    Pair,
    Word,
    as_series,
)
from gplmp.functions.series_arithmetic import linear, multiply, subtract
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.ball import Ball
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO, Exact, from_binary, rational
from gplmp.numbers.judge import Judge
from gplmp.numbers.number import Number, height

#: The matching point lies a further bit towards 0 for each so many bits of precision.
_BITS_PER_HALVING = 100


def times_logarithms(values: Sequence[Number], logarithm: Number) -> Number:
    """The sum of values[k] logarithm^k/k!."""
    return ar.add(
        [
            ar.multiply((x, ar.integer_power(logarithm, k), rational(1, math.factorial(k))))
            for k, x in enumerate(values)
        ]
    )


def _sided(value: Number, side: int) -> Sided:
    return drift.literal(value, side) if side else Sided(value)


def _halvings_for_dominance(polynomial: Polynomial, judge: Judge) -> int:
    """A number k such that, for |u| up to 2^-k, term n is at most 3^-n times the first term."""
    balls = [judge.resolve(x) for x in polynomial.coefficients]
    first = balls[0]
    assert first is not None
    growths = [(x.size - first.size + 3) / n for n, x in enumerate(balls) if n and x is not None]
    return math.ceil(max(growths) + math.log2(3)) if growths else 0


class _Model:
    """The letters cut off to polynomials. That changes no leading term, and so no constant."""

    def __init__(self, letters: Letters) -> None:
        self._letters, self._judge = letters, letters.job.judge
        self._cut: dict[int, Laurent] = {}

    def _letter(self, i: int) -> Laurent:
        if i not in self._cut:
            first = next(k for k in range(i + 1) if self._letters.gap(k, i) is None)
            x = as_series(without_drift(self._letters.series[first]), self._letters.y)
            degree, inf = x.low + len(x.terms), math.inf
            self._cut[i] = replace(x, depth=UNLIMITED, order=inf, limit=inf, degree=degree)
        return self._cut[i]

    def _polynomial(self, x: Operand) -> Polynomial:
        series = without_zeros(as_series(x, self._letters.y), self._judge)
        return Polynomial(series.low, [number.value for number in numbers_in(series)])

    def gap(self, pair: Pair) -> Polynomial:
        return self._polynomial(subtract(self._letter(pair[1]), self._letter(pair[0])))

    def turning(self, i: int) -> Polynomial:
        """A polynomial whose zeros are where the letter may cross the path."""
        turned = multiply(self._letter(i), linear(sides.conjugate, self._letter(END)))
        return self._polynomial(linear(sides.imaginary_part, turned))

    def _value(self, i: int, u: Exact) -> Number:
        x = self._letter(i)
        powers = enumerate(numbers_in(x), x.low)
        return ar.add([ar.multiply((term.value, u**n)) for n, term in powers])

    def over_y(self, i: int, u: Exact) -> Number:
        if self._letters.gap(END, i) is None:
            return ONE
        return ar.divide(self._value(i, u), self._value(END, u))


class _Matching(Composite):
    """The constants of all words that have been added. Its component is given by a word."""

    __slots__ = ("_balls", "_letters", "_model", "_words")

    def __init__(self, letters: Letters) -> None:
        super().__init__(())
        self._letters, self._model = letters, _Model(letters)
        self._words: dict[Word, Differential] = {}
        self._balls: dict[Hashable, Ball] = {}

    def add(self, word: Word) -> Number:
        """Add a word, and return its constant. Everything that may raise an error or ask for more
        depth is done now."""
        for i in set(word):
            self._model.turning(i)
        self._words |= self._letters.differentials(word, self._words, is_scaled=True)
        self._total_height = None
        return Component(self, word, False)

    def height(self) -> float:
        numbers = {x.value for series in self._letters.series for x in numbers_in(series)}
        return max(map(height, numbers)) * math.ceil(max(map(len, self._words)) / 4)

    def compute_all(self, operands: list[Ball], prec: int) -> None:
        """The work waits for the first component, as more words may be added until then."""

    def component(self, key: tuple[int, ...], prec: int) -> Ball:
        if key not in self._balls or self._balls[key].prec < prec:
            self._match(prec)
        return self._balls[key]

    def _halvings(self, indices: Iterable[int], gaps: Iterable[Polynomial]) -> int:
        """A number n such that, for |u| up to 2^-n, no letters meet and none crosses the path."""
        model, letters = self._model, self._letters
        polynomials = [*gaps, model.gap((ORIGIN, END))]
        for i in indices:
            polynomials.append(model.turning(i))
            polynomials += [model.gap((end, i)) for end in (ORIGIN, END)]
        judge = letters.job.judge
        return max(_halvings_for_dominance(x, judge) for x in polynomials if x.coefficients)

    def _match(self, prec: int) -> None:
        letters, model = self._letters, self._model
        indices = {i for word in self._words for i in word}
        pairs = sorted({pair for terms in self._words.values() for _, pair in terms})
        gaps, room = [*map(model.gap, pairs)], 2 + min(prec // _BITS_PER_HALVING, 30)
        nearness = self._halvings(indices, gaps) + room
        u = Exact(from_binary(1, -nearness))
        at_u = {i: _sided(model.over_y(i, u), letters.course(i).side) for i in indices}
        equations: dict[Hashable, Equation] = {
            word: Equation(
                len(word),
                letters.job.G([at_u[i] for i in word], UNIT),
                {(subword, pairs.index(pair)): n for (subword, pair), n in terms.items()},
            )
            for word, terms in self._words.items()
        }
        compute_polylogs(letters.job, [x.value for x in equations.values()], prec)
        self._balls = matched_constants(equations, gaps, nearness, room, prec)


class Constants:
    def __init__(self, letters: Letters) -> None:
        self._letters, self._matching = letters, _Matching(letters)
        self._limits: dict[int, Sided] = {}
        self._known: dict[Word, Number] = {(): ONE}

    def _limit(self, i: int) -> Sided:
        if i not in self._limits:
            fate, limit, side = self._letters.course(i)
            self._limits[i] = _sided(limit, side if fate is Fate.ELSEWHERE else 0)
        return self._limits[i]

    def _leading_logarithm(self, i: int) -> Number:
        """The constant term of G(a; 1) = log(1 - 1/a), for a letter that goes to 1."""
        letters = self._letters
        gap = letters.gap(END, i)
        if gap is None:
            return ZERO
        return sides.log(
            _sided(letters.over_y(gap), letters.course(i).side), letters.job.judge
        ).value

    def _find(self, word: Word) -> Number:
        letters = self._letters
        fates = [letters.course(i).fate for i in word]
        if Fate.INFINITY in fates:
            return ZERO
        at_end = run_length(fates, lambda fate: fate is Fate.ONE)
        at_origin = run_length(fates[::-1], lambda fate: fate is Fate.ZERO)
        if (
            any(letters.gap(i, word[0]) is not None for i in word[:at_end])
            or any(letters.gap(i, ORIGIN) is not None for i in word[len(word) - at_origin :])
            or any(letters.is_pinched(i, j) for i, j in pairwise(word))
        ):
            return self._matching.add(word)
        limits = [*map(self._limit, word)]
        logarithm = self._leading_logarithm(word[0]) if at_end else ZERO
        count = 1 if logarithm == ZERO else at_end + 1
        return times_logarithms([letters.job.G(limits[k:], UNIT) for k in range(count)], logarithm)

    def of(self, word: Word) -> Number:
        if word not in self._known:
            self._known[word] = self._find(word)
        return self._known[word]
