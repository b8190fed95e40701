"""A cross-check's findings as text, JSON and HTML."""

from __future__ import annotations

import json
import re
from contextlib import AbstractContextManager

from gplmp.core.errors import brief
from gplmp.core.output import FilePath, Output, claim
from gplmp.crosscheck.reports.tallies import Findings
from gplmp.version import __version__

_WORST_SHOWN = 10
_REPORT = re.compile(
    rb'\{\s*"gplmp": "[^"]*",\s*"title":|<!doctype html>\n.*\n<title>gplmp: |\Z', re.DOTALL
)


def claim_report(path: FilePath, force: bool) -> AbstractContextManager[Output]:
    """A report may replace an earlier report or an empty file, and else only by force."""
    return claim(path, force, lambda head: bool(_REPORT.match(head)))


def _printable(function: str) -> str:
    """A case in full, so that it can be pasted. Only a huge expression is cut."""
    return brief(function, 10_000)


class Report(Findings):
    """The result of a cross-check. ``print`` gives its summary.

    Attributes
    ----------
    cases : list
        The cases in order. Each has ``function``, ``verdict``, ``digits``, ``expected``, ``answer``
        and ``refused``. A failure may also have its likely ``cause``, a ``shrunk`` case, and a
        ``test`` for that.
    failures : list
        The cases that are not ok, worst first. Refusals come last.
    passed : bool
        Whether every case is ok.
    """

    def __str__(self) -> str:
        table = self.overview()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [*filter(None, (self.headline(), self.advice())), ""]
        lines += ["  ".join(map(str.rjust, row, widths)) for row in table]
        lines += ["", self.timing()] if self.times else []
        if causes := self.causes():
            lines += ["", "Likely causes, each with its smallest case:"]
            lines += [f"{x.cases:7,}  {x.name}: {_printable(x.smallest)}" for x in causes]
        if failures := self.failures:
            lines += ["", f"The worst {min(len(failures), _WORST_SHOWN)} of {len(failures):,}:"]
        for x in failures[:_WORST_SHOWN]:
            condition = "" if x.condition is None else f", condition number {x.condition:.2g}"
            verdict = "refused" if x.refused else f"{x.verdict}, {x.digits} digits{condition}"
            lines.append(f"{_printable(x.function)}: {verdict}")
            facts = x.facts() | {"detail": x.detail}
            lines += [f"    {name:8} {brief(text, 400)}" for name, text in facts.items() if text]
        for x in failures:
            lines += ["", x.test] if x.test else []
        return "\n".join(lines)

    def dump_json(self, output: Output) -> None:
        content = {
            "gplmp": __version__,
            "title": self.title,
            "min_digits": self.min_digits,
            "passed": self.passed,
            "counts": self.counts(),
            "causes": [
                {"cause": x.name, "count": x.cases, "smallest": x.smallest} for x in self.causes()
            ],
            "seconds_by_weight": self.seconds_by_weight(),
            "values": [x._asdict() for x in self.by_value()],
            "cases": [vars(x) | {"condition": x.condition} for x in self.cases],
        }
        with output.text() as stream:
            stream.write(json.dumps(content, indent=1) + "\n")

    def dump_html(self, output: Output) -> None:
        from gplmp.crosscheck.reports.html_page import render  # It needs the extra [plot].

        with output.text() as stream:
            stream.write(render(self))

    def write_json(self, path: FilePath, *, force: bool = False) -> None:
        """Write every verdict as JSON. ``force`` overwrites a file that is not a report."""
        with claim_report(path, force) as output:
            self.dump_json(output)

    def write_html(self, path: FilePath, *, force: bool = False) -> None:
        """Write a page with plots. This needs the extra ``plot``."""
        with claim_report(path, force) as output:
            self.dump_html(output)
