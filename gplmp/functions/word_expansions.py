"""Builds the series of words over moving letters, each from those of its subwords."""

from __future__ import annotations

import math
from functools import cached_property

from gplmp.equations.word_series import GapForm, WordSeries
from gplmp.evaluation.components import Component
from gplmp.evaluation.gpls_of_a_call import run_length
from gplmp.functions.elementary_series import log
from gplmp.functions.gpl_constants import Constants, times_logarithms
from gplmp.functions.laurent import NIL, SPARE_DEPTH, Laurent, Operand, Reality, Traits, numbers_in
from gplmp.functions.moving_letters import ORIGIN, Differential, Letters, Pair, Word, as_series
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE
from gplmp.numbers.number import Number


class WordExpansions:
    def __init__(self, letters: Letters) -> None:
        self.letters, self._constants = letters, Constants(letters)
        y = letters.y
        #: Spare orders of polylogarithms would cost more than a second try does.
        self._count = max(1, y.depth - SPARE_DEPTH) * y.split
        self._forms: dict[Pair, GapForm] = {}
        self._words: dict[Word, WordSeries] = {(): WordSeries(ONE, (), self._count, y.split)}
        #: For each word, the first power that its letters do not determine.
        self._limits: dict[Word, float] = {(): math.inf}
        self._series: dict[Word, Laurent] = {}

    @cached_property
    def _log_y(self) -> Number:
        """The constant term of log y."""
        y = self.letters.y
        first = as_series(log(y, self.letters.job.judge), y)[0]
        constant = first[0] if isinstance(first, Laurent) else first
        return next(numbers_in(constant)).value

    def _trailing_zeros(self, word: Word) -> int:
        return run_length(word[::-1], lambda i: self.letters.gap(ORIGIN, i) is None)

    def _constant(self, word: Word) -> Number:
        """By the scaling relation, each trailing zero may be replaced by log y."""
        if not (zeros := self._trailing_zeros(word)):
            return self._constants.of(word)
        scaled = [self._constants.of(word[: len(word) - k]) for k in range(zeros + 1)]
        return times_logarithms(scaled, self._log_y)

    def _form(self, pair: Pair) -> GapForm:
        if pair not in self._forms:
            gap = self.letters.required_gap(pair)
            count = int(min(gap.order - gap.low, self._count))
            self._forms[pair] = GapForm(gap.low, [x.value for x in numbers_in(gap)], count)
        return self._forms[pair]

    def _add(self, word: Word, terms: Differential) -> None:
        """Build the series of a word. Those of its subwords must be known."""
        forms: dict[Word, list[tuple[GapForm, int]]] = {}
        limit = math.inf
        for (subword, pair), multiple in terms.items():
            gap = self.letters.required_gap(pair)
            forms.setdefault(subword, []).append((self._form(pair), multiple))
            limit = min(limit, gap.limit - gap.low, self._limits[subword])
        subwords = [(self._words[subword], listed) for subword, listed in forms.items()]
        series = WordSeries(self._constant(word), subwords, self._count, self.letters.y.split)
        self._words[word], self._limits[word] = series, limit

    def _with_subwords(self, word: Word) -> WordSeries:
        missing = self.letters.differentials(word, self._words, is_scaled=False)
        for next_word in sorted(missing, key=len):
            self._add(next_word, missing[next_word])
        return self._words[word]

    def _traits(self, word: Word, has_logarithms: bool) -> Traits:
        letters = self.letters
        traits = letters.y.traits
        for i in word:
            traits |= letters.series[i].traits
        is_near_path = any(letters.course(i).side for i in word)
        is_real = not is_near_path and (not self._trailing_zeros(word) or self._log_y.is_real)
        # For a negative variable, a letter near the path may be on its other side.
        may_turn = is_near_path and (not traits.reality or letters.y.low != 0)
        reality = Reality.STAYS if is_real and traits.reality else Reality.UNKNOWN
        return Traits(reality, math.inf, traits.is_one_sided or has_logarithms or may_turn)

    def _as_laurent(self, word: Word) -> Laurent:
        y, series = self.letters.y, self._with_subwords(word)
        traits = self._traits(word, len(series.supports) > 1)

        def number(level: int, n: int) -> Sided:
            if not series.supports[level] >> n & 1:
                return NIL
            if level == n == 0:
                return Sided(series.operands[0])
            return Sided(Component(series, (level, n), bool(traits.reality)))

        terms: list[Operand] = []
        for n in range(series.count):
            top = max([0, *(level for level, x in enumerate(series.supports) if x >> n & 1)])
            numbers = [number(level, n) for level in range(top + 1)]
            terms.append(y.in_logarithm(numbers, traits.reality) if top else numbers[0])
        return y.like(0, terms, series.count, self._limits[word], traits)

    def series(self, word: Word) -> Laurent:
        if word not in self._series:
            self._series[word] = self._as_laurent(word)
        return self._series[word]
