"""What a cross-check found."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path

from gplmp.core.errors import brief
from gplmp.syntax.source import FilePath
from gplmp.version import __version__

OK = "ok"
LOST_DIGITS = "lost digits"
ILL_CONDITIONED = "ill-conditioned"
OTHER_SIDE = "other side of a cut"
WRONG = "wrong"
NOT_A_NUMBER = "not a number"
CRASH = "crash"
TIMEOUT = "timeout"
NO_REFERENCE = "no reference"
VERDICTS = (
    OK,
    LOST_DIGITS,
    ILL_CONDITIONED,
    OTHER_SIDE,
    WRONG,
    NOT_A_NUMBER,
    CRASH,
    TIMEOUT,
    NO_REFERENCE,
)

_WORST_SHOWN = 10


@dataclass
class Finding:
    """The verdict on one case."""

    function: str
    verdict: str
    #: The correct digits of the answer, from 0 up to the digits of the reference.
    digits: float = 0.0
    weight: int | None = None
    expected: str | None = None
    answer: str | None = None
    #: log10 of the condition number, for a failing case that is one GPL.
    log10_condition: float | None = None
    detail: str = ""
    #: The smallest failing case found from this one, and a test for it.
    shrunk: str | None = None
    test: str | None = None

    @property
    def condition(self) -> float | None:
        return None if self.log10_condition is None else 10 ** min(self.log10_condition, 308)


@dataclass
class Report:
    title: str
    min_digits: float
    cases: list[Finding] = field(default_factory=list)

    @property
    def failures(self) -> list[Finding]:
        """The cases that are not ok, worst first."""
        return sorted((x for x in self.cases if x.verdict != OK), key=lambda x: x.digits)

    @property
    def passed(self) -> bool:
        return all(x.verdict == OK for x in self.cases)

    def counts(self) -> dict[str, int]:
        counted = Counter(x.verdict for x in self.cases)
        return {verdict: counted[verdict] for verdict in VERDICTS if counted[verdict]}

    def headline(self) -> str:
        counts = ", ".join(f"{n:,} {verdict}" for verdict, n in self.counts().items())
        noun = "case" if len(self.cases) == 1 else "cases"
        return f"{len(self.cases):,} {noun} at {self.min_digits:g} digits: {counts}"

    def by_weight(self) -> list[list[str]]:
        """A table of counts, with its heading."""
        verdicts = list(self.counts())
        counted = Counter((x.weight, x.verdict) for x in self.cases)
        weights = sorted({x.weight for x in self.cases}, key=lambda w: (w is None, w))
        return [["weight", *verdicts]] + [
            ["other" if w is None else str(w), *(str(counted[w, v]) for v in verdicts)]
            for w in weights
        ]

    def __str__(self) -> str:
        table = self.by_weight()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [self.headline(), "", *("  ".join(map(str.rjust, row, widths)) for row in table)]
        failures = self.failures
        if failures:
            lines += ["", f"The worst {min(len(failures), _WORST_SHOWN)} of {len(failures):,}:"]
        for x in failures[:_WORST_SHOWN]:
            condition = "" if x.condition is None else f", condition number {x.condition:.2g}"
            lines.append(f"{brief(x.function, 300)}: {x.verdict}, {x.digits} digits{condition}")
            facts = {"expected": x.expected, "answer": x.answer, "detail": x.detail}
            lines += [f"    {name:8} {brief(text, 200)}" for name, text in facts.items() if text]
        for test in dict.fromkeys(x.test for x in failures if x.test):
            lines += ["", test or ""]
        return "\n".join(lines)

    def write_json(self, path: FilePath) -> None:
        content = {
            "gplmp": __version__,
            "title": self.title,
            "min_digits": self.min_digits,
            "passed": self.passed,
            "counts": self.counts(),
            "cases": [asdict(x) | {"condition": x.condition} for x in self.cases],
        }
        Path(path).write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")

    def write_html(self, path: FilePath) -> None:
        from gplmp.crosscheck.page import render  # It needs the extra [plot].

        Path(path).write_text(render(self), encoding="utf-8")
