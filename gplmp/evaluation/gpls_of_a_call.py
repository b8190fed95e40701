"""The GPLs of one call: it applies the conventions, and makes each distinct one once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise, takewhile
from typing import Any, TypeVar

from gplmp.core.errors import TRY_A_LIMIT, DivergentError
from gplmp.core.limits import (
    check_weight,
)
from gplmp.evaluation.choice_of_method import Methods, Polylog
from gplmp.evaluation.regularization import NO_ENDS, Ends
from gplmp.evaluation.settings import Settings
from gplmp.gpl.integral import END_LETTER, ZERO_LETTER, Integral, Path, Word
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO
from gplmp.numbers.judge import Judge, bits_for
from gplmp.numbers.number import Number

T = TypeVar("T")


def _check_finite(word: Word, regularize: bool) -> None:
    if word[0] == END_LETTER and not regularize:
        raise DivergentError(
            "the GPL diverges: its first letter equals y. "
            "Allow regularisation to get the value with G(y; y) = 0."
        )
    for i, (a, b) in enumerate(pairwise(word), 1):
        if a.point is b.point and a.side != b.side:
            raise pinched_after(i)


def pinched_after(place: int) -> DivergentError:
    """The error for a path that is pinched by the letter at this place and the next one."""
    return DivergentError(
        f"the GPL diverges: the path is pinched between letters {place} and {place + 1}, which "
        "are equal and lie on opposite sides of it. Give both letters the same side."
    )


def is_finite(word: Word, regularize: bool) -> bool:
    try:
        _check_finite(word, regularize)
    except DivergentError:
        return False
    return True


def run_length(letters: Iterable[T], belongs: Callable[[T], bool]) -> int:
    """The number of leading letters that satisfy the test."""
    return len([*takewhile(belongs, letters)])


class Job:
    """Builds the numbers of one call."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.bits = bits_for(settings.digits + settings.guard)
        self.judge = Judge(self.bits)
        self.methods = Methods(settings.method)
        self._ends: dict[Sided, Path | None] = {}
        self._paths: dict[tuple[Number, int], Path] = {}
        self._polylogs: dict[Integral, Polylog] = {}
        #: The regularised ends of the last GPL that had any. A caller that reads this resets it
        #: first.
        self.last_ends = NO_ENDS
        #: Whether any number of this call is marked as regularised.
        self.has_marks = False
        #: What the series of GPLs in this call share.
        self.shared_by_series: dict[Hashable, Any] = {}

    def require_exact_way(self) -> None:
        """Announce a number that a tape cannot compute."""

    def path(self, y: Sided) -> Path | None:
        """The path from 0 to y, or None if y is 0."""
        if y not in self._ends:
            path = None
            if not self.judge.is_zero(y.value):
                on_cut = y.drift and sides.is_negative(y.value, self.judge)
                key = y.value, (drift.side(y, self.judge) if on_cut else 0) or 1
                path = self._paths.get(key) or self._paths.setdefault(key, Path(*key, self.judge))
            self._ends[y] = path
        return self._ends[y]

    def _note_ends(self, letters: Sequence[Sided], y: Sided, leading: int, trailing: int) -> None:
        is_one_then_zeros = leading == 1 and 0 < trailing == len(letters) - 1
        if is_one_then_zeros and self.judge.is_zero(ar.subtract(y.value, ONE)):
            leading = 0  # The integral of log(t)^n/(t - 1) converges at 1.
        self.last_ends = Ends(leading, letters[len(letters) - trailing :])

    def G(self, letters: Sequence[Sided], y: Sided) -> Number:
        """G(letters; y), under the conventions of docs/conventions.md."""
        check_weight(len(letters))
        if not letters:
            return ONE
        path = self.path(y)
        if path is None:
            if all(self.judge.is_zero(z.value) for z in letters):
                raise DivergentError(
                    f"G(0, ..., 0; 0) diverges: it is a power of log 0. {TRY_A_LIMIT}"
                )
            return ZERO
        word = path.word(letters, y, self.settings.default_side)
        if self.settings.marks and (word[0] == END_LETTER or word[-1] == ZERO_LETTER):
            leading = run_length(word, END_LETTER.__eq__)
            self._note_ends(letters, y, leading, run_length(word[::-1], ZERO_LETTER.__eq__))
        gpl = Integral(word, path)
        if gpl not in self._polylogs:
            _check_finite(word, self.settings.regularize)
            vanishing = word[0] == END_LETTER or (word[0] == ZERO_LETTER and y.value == ONE)
            if vanishing and word.count(word[0]) == len(word):
                return ZERO  # A power of G(y; y) or of log 1.
            self._polylogs[gpl] = Polylog(gpl, self.methods)
        return self._polylogs[gpl]
