"""Asks a live program: a piece of a suite at a time, then smaller cases like those that fail."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

from gplmp.cases.case import Case, evaluate_cases
from gplmp.core.errors import DivergentError
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.examiner import Examiner, Standard, Trial
from gplmp.crosscheck.judging.finding import Finding
from gplmp.crosscheck.live.candidates import Candidate, request_line
from gplmp.crosscheck.live.domain import Domain
from gplmp.crosscheck.live.scans import Scan
from gplmp.crosscheck.live.shrinking import shrink
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.languages.assignments import spell_assignments

# Calls that shrinking one failure may make. A timeout counts for many.
_SHRINK_BUDGET, _TIMEOUT_COST = 400, 100
_MOST_CONFIRMATIONS = 4
_INEXACT = {verdicts.WRONG, verdicts.LOST_DIGITS}


@dataclass(frozen=True)
class Piece:
    """Part of a scan: some functions at some points."""

    points: range
    start: int
    stop: int


Task = list[Case] | Piece


class Asked(NamedTuple):
    findings: list[Finding]
    #: The weight and seconds of each answer, but the first of a program that had to start.
    times: list[tuple[int, float]]
    #: In a scan: the fewest digits at each point, and how many cases were left out.
    least_digits: dict[int, float]
    left_out: int = 0


class LiveCheck(NamedTuple):
    """Each task has a program of its own, so that no answer depends on how tasks are shared out."""

    start: Callable[[], Candidate]
    standard: Standard
    domain: Domain
    bits: int | None
    scan: Scan | None

    def _ask(
        self,
        candidate: Candidate,
        pairs: Sequence[tuple[Case, Outcome]],
        times: list[tuple[int, float]],
    ) -> list[Finding]:
        trials = []
        for case, reference in pairs:
            warm, begun = candidate.is_warm(), time.perf_counter()
            answer = candidate.answer(case)
            if warm and not isinstance(answer, verdicts.NoAnswer):
                times.append((case.weight, time.perf_counter() - begun))
            trials.append(Trial.of(case, reference, answer, self.bits))
        return Examiner(self.standard).findings(trials)

    def _with_values(self, cases: Sequence[Case]) -> list[tuple[Case, Outcome]]:
        return list(zip(cases, evaluate_cases(cases, self.standard.digits), strict=True))

    def ask(self, task: Task) -> Asked:
        times: list[tuple[int, float]] = []
        with closing(self.start()) as candidate:
            if not isinstance(task, Piece):
                return Asked(self._ask(candidate, self._with_values(task), times), times, {})
            assert self.scan is not None
            findings: list[Finding] = []
            least: dict[int, float] = {}
            for i in task.points:
                pairs = [
                    (case, value)
                    for case, value in self.scan.at_point(i, task.start, task.stop)
                    if self.domain.allows(case) and not isinstance(value, DivergentError)
                ]
                for finding in self._ask(candidate, pairs, times):
                    finding.point = spell_assignments(self.scan.points[i]) or None
                    findings.append(finding)
                    if finding.verdict != verdicts.NO_REFERENCE:
                        least[i] = min(least.get(i, math.inf), finding.digits)
        return Asked(
            findings, times, least, len(task.points) * (task.stop - task.start) - len(findings)
        )

    def _finding(self, candidate: Candidate, case: Case) -> Finding:
        return self._ask(candidate, self._with_values([case]), [])[0]

    def shrink(self, failure: Finding) -> Finding | None:
        """A small case that fails like ``failure``, as it is printed, in a program just started."""
        alike = _INEXACT if failure.verdict in _INEXACT else {failure.verdict}
        budget, steps = _SHRINK_BUDGET, [failure.function]

        def fails(smaller: Case) -> bool:
            nonlocal budget
            if budget <= 0 or not self.domain.allows(smaller):
                return False
            found = self._finding(candidate, smaller)
            budget -= _TIMEOUT_COST if found.verdict == verdicts.TIMEOUT else 1
            if found.verdict in alike:
                steps.append(found.function)
            return found.verdict in alike

        with closing(self.start()) as candidate:
            shrink(Case.parse(failure.function), fails, self.bits)
        for text in dict.fromkeys([*steps[:-_MOST_CONFIRMATIONS:-1], steps[0]]):
            with closing(self.start()) as candidate:
                found = self._finding(candidate, Case.parse(text))
            if found.verdict in alike:
                found.test = self._test(found)
                return found
        return None

    def _test(self, finding: Finding) -> str:
        text = finding.function
        lines = [f"# Shrunk to {text}: {finding.verdict}", f"#   expected {finding.expected}"]
        if finding.answer:
            lines.append(f"#   answer   {finding.answer}")
        if self.bits:
            lines.append(f"#   input    {request_line(Case.parse(text), self.bits)}")
        tolerance = f"1e-{math.ceil(self.standard.min_digits)}"
        lines.append(f'assert_matches_oracle(my_G, Case.parse("{text}"), tolerance={tolerance})')
        return "\n".join(lines)
