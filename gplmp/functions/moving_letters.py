"""The letters of GPLs with one argument y, all as series in h: their gaps, limits and sides."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable
from enum import Enum, auto
from typing import NamedTuple

from gplmp.core.errors import LimitError
from gplmp.core.limits import MAX_SUBWORDS
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.functions.laurent import NIL, Laurent, Operand, Reality, numbers_in, without_drift
from gplmp.functions.leading_terms import (
    leading_number,
    require,
    require_real,
    side_of_drift,
    side_of_values,
    without_zeros,
)
from gplmp.functions.series_arithmetic import linear, multiply, subtract
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO
from gplmp.numbers.number import Number

#: A word is given by the indices of its letters. These two indices are the ends of the path.
Word = tuple[int, ...]
ORIGIN, END = 0, 1
#: Two indices in rising order, which stand for the difference of their letters.
Pair = tuple[int, int]
#: The multiple of G(subword) dlog(gap) in the total differential of a word.
Differential = dict[tuple[Word, Pair], int]
#: The gap between the ends of the path is y.
PATH: Pair = (ORIGIN, END)

_EQUAL_SO_FAR = (
    "gplmp cannot tell whether two letters of a polylogarithm, or a letter and its argument, are "
    "equal for all {}: all the terms that it has computed agree. If they are equal, write them in "
    "the same way"
)


class Fate(Enum):
    """Where a letter over y goes, as h goes to 0."""

    INFINITY = auto()
    ZERO = auto()
    ONE = auto()
    ELSEWHERE = auto()


class Course(NamedTuple):
    fate: Fate
    #: The limit of the letter over y, unless that is infinite.
    limit: Number
    #: The side of the path that it is on for small h, or 0 if it does not come near the path.
    side: int


def first_number(x: Laurent) -> Number:
    """The leading coefficient of a gap, whose coefficients are numbers."""
    return next(numbers_in(x)).value


def as_series(x: Operand, model: Laurent) -> Laurent:
    """``x`` in the variable and the steps of ``model``."""
    if isinstance(x, Sided):
        return model.constant(x)
    return x.in_half_steps() if model.split == 2 else x


class Letters:
    def __init__(self, job: Job, y: Laurent) -> None:
        """``y`` is not 0."""
        self.job, self.y = job, y
        self.series = [y.constant(NIL), y]
        self._defaults = [0, 0]
        self._indices: dict[Hashable, int] = {(NIL, 0): ORIGIN}
        self._kept_alive: list[Operand] = []
        self._gaps: dict[Pair, Laurent | None] = {}
        self._courses: dict[int, Course] = {}

    def index_of(self, letter: Operand, default: int) -> int:
        """``default`` is its side if nothing else gives one, unless it has a default of its own."""
        key = (letter, 0) if isinstance(letter, Sided) else (id(letter), default)
        if key not in self._indices:
            self._indices[key] = len(self.series)
            self._kept_alive.append(letter)
            self.series.append(as_series(letter, self.y))
            self._defaults.append(letter.default if isinstance(letter, Sided) else default)
        return self._indices[key]

    def gap(self, i: int, j: int) -> Laurent | None:
        """The later letter minus the earlier one, with no leading zero. None if they are equal."""
        pair = (i, j) if i < j else (j, i)
        if pair not in self._gaps:
            first, second = (self.series[k] for k in pair)
            self._gaps[pair] = None if first is second else self._difference(first, second)
        return self._gaps[pair]

    def _difference(self, first: Laurent, second: Laurent) -> Laurent | None:
        difference = as_series(subtract(without_drift(second), without_drift(first)), self.y)
        gap = without_zeros(difference, self.job.judge)
        require(gap, bool(gap.terms) or gap.is_nil(), _EQUAL_SO_FAR.format(gap.variable))
        return gap if gap.terms else None

    def required_gap(self, pair: Pair) -> Laurent:
        gap = self.gap(*pair)
        assert gap is not None
        return gap

    def differentials(
        self, word: Word, known: Container[Word], is_scaled: bool
    ) -> dict[Word, Differential]:
        """The differentials of the word and of all subwords that it needs, unless they are
        ``known``."""
        found: dict[Word, Differential] = {}
        waiting = [word]
        while waiting:
            if (next_word := waiting.pop()) and next_word not in known and next_word not in found:
                found[next_word] = self._differential(next_word, is_scaled)
                waiting += [subword for subword, _ in found[next_word]]
            if len(found) > MAX_SUBWORDS:
                raise LimitError(
                    f"the series of a polylogarithm is past the limit of {MAX_SUBWORDS:,} subwords"
                )
        return found

    def _differential(self, word: Word, is_scaled: bool) -> Differential:
        """If ``is_scaled``, G is that of the letters over y, with the argument 1.

        A gap that vanishes counts as y, since G(y; y) = 0 for all y. But G(0; y) is log y.
        """
        terms: Counter[tuple[Word, Pair]] = Counter()
        chain = (END, *word, ORIGIN)
        for place, letter in enumerate(word):
            if self.gap(chain[place], chain[place + 2]) is None:
                continue  # Its two terms cancel, and its neighbours could pinch the subword's path.
            subword = word[:place] + word[place + 1 :]
            for neighbour, sign in ((chain[place], 1), (chain[place + 2], -1)):
                if self.gap(letter, neighbour) is not None:
                    terms[subword, (min(letter, neighbour), max(letter, neighbour))] += sign
                elif is_scaled or self.gap(letter, ORIGIN) is not None:
                    terms[subword, PATH] += sign
        return {key: multiple for key, multiple in terms.items() if multiple}

    def over_y(self, gap: Laurent) -> Number:
        """The leading coefficient of ``gap`` over y."""
        return ar.divide(first_number(gap), first_number(self.required_gap(PATH)))

    def course(self, i: int) -> Course:
        if i not in self._courses:
            self._courses[i] = self._find_course(i)
        return self._courses[i]

    def _find_course(self, i: int) -> Course:
        letter, past_y, low = self.gap(ORIGIN, i), self.gap(END, i), self.required_gap(PATH).low
        if letter is None or past_y is None:
            return Course(Fate.ZERO, ZERO, 0) if letter is None else Course(Fate.ONE, ONE, 0)
        if letter.low < low:
            return Course(Fate.INFINITY, ZERO, 0)
        ratio, judge = self.over_y(letter), self.job.judge
        is_near = all(sides.is_negative(x, judge) for x in (ar.negate(ratio), self.over_y(past_y)))
        side = self._side(i) if is_near else 0
        if letter.low > low:
            return Course(Fate.ZERO, ZERO, side)
        return (
            Course(Fate.ONE, ONE, side) if past_y.low > low else Course(Fate.ELSEWHERE, ratio, side)
        )

    def _side(self, i: int) -> int:
        """The side of the letter over y. An imaginary part of any order is larger than an i0."""
        letter, judge = self.series[i], self.job.judge
        turned = as_series(multiply(letter, linear(sides.conjugate, self.y)), self.y)
        if side := side_of_values(turned, judge):
            return side
        require_real(turned, Reality.VALUES)
        own = {term.source for number in numbers_in(letter) for term in number.drift}
        if side := drift.known(side_of_drift(turned, judge, own) or side_of_drift(turned, judge)):
            return side
        require_real(turned, Reality.STAYS)
        side = self._defaults[i] or self.job.settings.default_side
        real_part = linear(sides.real_part, without_drift(self.y))
        return (
            -side if judge.sign(ar.real_part(leading_number(real_part, judge).value)) < 0 else side
        )

    def is_pinched(self, i: int, j: int) -> bool:
        """Whether two letters meet on the path from opposite sides, away from its ends."""
        a, b = self.course(i), self.course(j)
        if a.fate is not Fate.ELSEWHERE or a.side * b.side >= 0:
            return False
        gap = self.gap(i, j)
        return gap is None or gap.low > self.required_gap(PATH).low
