"""What a cross-check found, in tallies that do not grow with the count of the cases."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from gplmp.core.errors import brief, counted
from gplmp.crosscheck.judging.finding import Finding
from gplmp.crosscheck.judging.verdicts import OK, VERDICTS

# Times are counted in bins, this many to a factor of ten.
_BINS = 50
_REFUSED = "refused"
_ADVICE = "To leave out what the program refuses, give --alphabet, --weights, --real or --y-range."


class Cause(NamedTuple):
    name: str
    cases: int
    smallest: str


class ValueDigits(NamedTuple):
    """How one labelled value fares over the points."""

    value: str
    fewest_digits: float
    median_digits: float
    failing_points: int


@dataclass
class Findings:
    title: str
    min_digits: float
    #: Every case in order, or only the failures if the others are not kept.
    cases: list[Finding] = field(default_factory=list)
    keeps_all: bool = True
    #: How many cases have each weight, verdict and number of digits.
    tally: Counter[tuple[int | None, str, float]] = field(default_factory=Counter)
    #: How many answers of each weight fell in each bin of time.
    times: Counter[tuple[int, int]] = field(default_factory=Counter)
    #: For a scan: the variables that vary, and the fewest digits at each of their points.
    axes: tuple[str, ...] = ()
    least_digits: dict[tuple[float, ...], float] = field(default_factory=dict)
    #: For a cause, a failing case that shrinking found.
    shrunk: dict[str, Finding] = field(default_factory=dict)
    #: For a check against formulas: how often each value has each number of digits.
    digits_by_value: dict[str, Counter[float]] = field(default_factory=dict)

    def add(self, findings: Iterable[Finding]) -> None:
        for x in findings:
            self.tally[x.weight, x.verdict, x.digits] += 1
            if self.keeps_all or x.verdict != OK:
                self.cases.append(x)

    def add_time(self, weight: int, seconds: float) -> None:
        self.times[weight, round(_BINS * math.log10(max(seconds, 1e-9)))] += 1

    @property
    def failures(self) -> list[Finding]:
        """The cases that are not ok, worst first. Refusals come last."""
        failing = (x for x in self.cases if x.verdict != OK)
        return sorted(failing, key=lambda x: (x.refused, x.digits))

    @property
    def passed(self) -> bool:
        return all(x.verdict == OK for x in self.cases)

    def counts(self) -> dict[str, int]:
        """The number of cases with each verdict."""
        totals = {v: sum(n for (_, x, _), n in self.tally.items() if x == v) for v in VERDICTS}
        return {verdict: n for verdict, n in totals.items() if n}

    def causes(self) -> list[Cause]:
        """The failures by likely cause, the most frequent first. Refusals are left out."""
        groups: dict[str, list[Finding]] = {}
        for x in self.cases:
            if x.cause and not x.refused:
                groups.setdefault(x.cause, []).append(x)
        causes = [
            Cause(
                name,
                len(group),
                min([*group, self.shrunk.get(name, group[0])], key=Finding.size).function,
            )
            for name, group in groups.items()
        ]
        return sorted(causes, key=lambda cause: -cause.cases)

    def seconds_by_weight(self) -> dict[int, float]:
        """The median time from a request to its answer."""
        medians = {}
        for weight in sorted({weight for weight, _ in self.times}):
            bins = sorted((b, n) for (w, b), n in self.times.items() if w == weight)
            left = sum(n for _, n in bins) / 2
            middle = next(b for b, n in bins if (left := left - n) <= 0)
            medians[weight] = float(f"{10 ** (middle / _BINS):.2g}")
        return medians

    def _as_shown(self) -> dict[str, Counter[int | None]]:
        """For each verdict, its cases by weight. Refusals are counted on their own."""
        shown: dict[str, Counter[int | None]] = {x: Counter() for x in (*VERDICTS, _REFUSED)}
        for (weight, verdict, _), n in self.tally.items():
            shown[verdict][weight] += n
        for x in self.cases:
            if x.refused:
                shown[x.verdict][x.weight] -= 1
                shown[_REFUSED][x.weight] += 1
        return {verdict: cases for verdict, cases in shown.items() if cases.total()}

    def headline(self) -> str:
        counts = ", ".join(f"{x.total():,} {verdict}" for verdict, x in self._as_shown().items())
        return f"{counted(self.tally.total(), 'case')} at {self.min_digits:g} digits: {counts}"

    def advice(self) -> str:
        """One line if the program refused cases; otherwise empty."""
        return _ADVICE if any(x.refused for x in self.cases) else ""

    def by_weight(self) -> list[list[str]]:
        """A table of counts, with its heading."""
        shown = self._as_shown()
        weights = sorted({weight for weight, _, _ in self.tally}, key=lambda w: (w is None, w))
        return [["weight", *shown]] + [
            ["other" if w is None else str(w), *(str(cases[w]) for cases in shown.values())]
            for w in weights
        ]

    def by_value(self) -> list[ValueDigits]:
        """The worst first."""
        found = []
        for label, counts in self.digits_by_value.items():
            digits = sorted(counts.elements())
            failing = sum(x < self.min_digits for x in digits)
            found.append(ValueDigits(label, digits[0], digits[(len(digits) - 1) // 2], failing))
        return sorted(found, key=lambda x: x.fewest_digits)

    def overview(self) -> list[list[str]]:
        """A table with its heading: by value for a check against formulas, and else by weight."""
        rows = [[brief(x.value, 60), *map(str, x[1:])] for x in self.by_value()]
        heading = ["value", "fewest digits", "median digits", "failing points"]
        return [heading, *rows] if rows else self.by_weight()

    def timing(self) -> str:
        """One line on the program's times; empty for a file."""
        times = (
            f"{1e3 * x:.2g} ms at weight {w}" if x < 0.1 else f"{x:g} s at weight {w}"
            for w, x in self.seconds_by_weight().items()
        )
        return f"Median time for a case: {', '.join(times)}" if self.times else ""
