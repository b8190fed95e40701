"""Gives each answer its verdict: how many digits are right, and if too few, why."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from gplmp.cases.case import Case, Single, evaluate_cases
from gplmp.core.errors import GPLError
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.condition_number import log10_condition
from gplmp.crosscheck.judging.finding import Finding
from gplmp.crosscheck.judging.likely_causes import likely_cause
from gplmp.crosscheck.judging.other_sides import flips, within_rounding
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.exact import Exact, rational
from gplmp.tables.validation import correct_digits

_MOST_FLIPS = 64
#: With fewer correct digits than this, an answer is not inaccurate but wrong.
_RECOGNISABLE = 2
#: A stable algorithm may lose this many digits beyond what the condition number explains.
_ALLOWANCE = 1


class Trial(NamedTuple):
    function: str
    reference: Outcome
    answer: Answer
    #: The function as plus or minus one GPL, if it is one.
    single: Single | None
    #: For a function that is not, its value with the default side flipped.
    flipped: Callable[[], Outcome] | None = None
    #: The bits that the numbers in ``function`` were rounded to, which makes them long.
    bits: int | None = None

    @classmethod
    def of(cls, case: Case, reference: Outcome, answer: Answer, bits: int | None) -> Trial:
        return cls(str(case), reference, answer, Single(1, case.weight, lambda: case), None, bits)


@dataclass(frozen=True)
class Standard:
    min_digits: float
    #: The bits that the candidate works with.
    bits: int

    @property
    def digits(self) -> int:
        """The digits of the reference values."""
        return math.ceil(max(self.min_digits, self.bits * math.log10(2), 20)) + 10


class Examiner:
    def __init__(self, standard: Standard) -> None:
        self.standard = standard

    def _matches(self, trial: Trial, outcome: Outcome) -> bool:
        if isinstance(outcome, GPLError) or isinstance(trial.answer, NoAnswer):
            return False
        value = outcome.mid_exact() * rational(trial.single.sign if trial.single else 1)
        return correct_digits(trial.answer, value) >= self.standard.min_digits

    def count_digits(self, trial: Trial) -> Finding:
        finding = Finding(
            trial.function, verdicts.WRONG, weight=trial.single and trial.single.weight
        )
        shown = self.standard.digits - 10
        if isinstance(trial.answer, Exact):
            finding.answer = round_exact(trial.answer, shown).plain()
        if isinstance(trial.reference, GPLError):
            finding.verdict, finding.detail = verdicts.NO_REFERENCE, str(trial.reference)
            return finding
        true = trial.reference.mid_exact()
        finding.expected = round_exact(true, shown).plain()
        if isinstance(trial.answer, NoAnswer):
            finding.verdict, finding.detail, finding.refused = trial.answer
            return finding
        digits = min(max(correct_digits(trial.answer, true), 0), self.standard.digits)
        finding.digits = math.floor(digits * 10) / 10
        if digits >= self.standard.min_digits:
            finding.verdict = verdicts.OK
        elif digits >= _RECOGNISABLE:
            finding.verdict = verdicts.LOST_DIGITS
        return finding

    def _on_other_side(self, trial: Trial, case: Case | None, first_flip: Outcome | None) -> bool:
        if case is None:
            return trial.flipped is not None and self._matches(trial, trial.flipped())
        if first_flip is not None and self._matches(trial, first_flip):
            return True
        others = list(islice(flips(case, self.standard.bits), 1, _MOST_FLIPS))
        return any(self._matches(trial, x) for x in evaluate_cases(others, self.standard.digits))

    def _explain(
        self, trial: Trial, case: Case | None, finding: Finding, first_flip: Outcome | None
    ) -> None:
        if case is not None:
            finding.log10_condition = log10_condition(case)
            about = case.about(trial.bits)
            finding.about = None if about == case.about(None) else about
        if isinstance(trial.answer, NoAnswer):
            pass
        elif self._on_other_side(trial, case, first_flip):
            finding.verdict = verdicts.OTHER_SIDE
            if case is not None and within_rounding(case, self.standard.bits):
                finding.detail = (
                    "a letter lies within rounding of the path, or y lies within rounding of its "
                    "branch cut, so rounding decides the side. The answer is right for the other "
                    "side"
                )
        elif finding.log10_condition is not None and finding.log10_condition > _ALLOWANCE:
            attainable = self.standard.bits * math.log10(2) - finding.log10_condition
            if finding.digits >= attainable - _ALLOWANCE:
                finding.verdict = verdicts.ILL_CONDITIONED
        finding.cause = likely_cause(case, finding.verdict == verdicts.OTHER_SIDE)

    def findings(self, trials: Sequence[Trial]) -> list[Finding]:
        findings = [self.count_digits(trial) for trial in trials]
        failing = {
            i: trial.single and trial.single.case()
            for i, trial in enumerate(trials)
            if findings[i].verdict not in (verdicts.OK, verdicts.NO_REFERENCE)
        }
        # The usual cause is the opposite convention throughout, so that is tried in one batch.
        bits = self.standard.bits
        flipped = {
            i: x for i, case in failing.items() if case for x in islice(flips(case, bits), 1)
        }
        values = evaluate_cases(list(flipped.values()), self.standard.digits)
        first_flips = dict(zip(flipped, values, strict=True))
        for i, case in failing.items():
            self._explain(trials[i], case, findings[i], first_flips.get(i))
        return findings
