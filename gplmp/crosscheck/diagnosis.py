"""Gives each answer its verdict: how many digits are right, and if too few, why."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import NamedTuple

from gplmp.cases.case import Case, Single, evaluate_cases, exact_of
from gplmp.core.errors import GPLError
from gplmp.crosscheck import verdicts
from gplmp.crosscheck.causes import likely_cause
from gplmp.crosscheck.findings import Finding
from gplmp.crosscheck.verdicts import Answer, NoAnswer
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.expressions.python_values import inum
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.exact import ONE, Exact, rational
from gplmp.tables.validation import correct_digits

_MOST_FLIPS = 64
#: With fewer correct digits than this, an answer is not inaccurate but wrong.
_RECOGNISABLE = 2
#: A stable algorithm may lose this many digits beyond what the condition number explains.
_ALLOWANCE = 1


#: A letter this many roundings from the path, or fewer, may be on it for the program.
_ROUNDINGS = 8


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


def _within_rounding(case: Case, bits: int) -> dict[int, inum]:
    """The letters that are a rounding off the path, and a y as near its cut, each put on it."""
    y, moved = exact_of(case.y), {}
    for i, z in enumerate(case.letters if y else ()):
        a = exact_of(z) / y
        if a.im and 0 < a.re < 1 and abs(a.im) * 2**bits <= _ROUNDINGS * a.re:
            moved[i] = inum(Exact(a.re) * y, 1 if (a.im > 0) == (y.re >= 0) else -1)
    ends_in_zero = case.letters and not exact_of(case.letters[-1])
    if ends_in_zero and y.im and not moved and abs(y.im) * 2**bits <= -_ROUNDINGS * y.re:
        moved[case.weight] = inum(Exact(y.re), 1 if y.im > 0 else -1)
    return moved


def _flips(case: Case, bits: int) -> Iterator[Case]:
    """The case with sides flipped: all of them, and then a few at a time."""
    moved = _within_rounding(case, bits)
    numbers = [moved.get(i, z) for i, z in enumerate((*case.letters, case.y))]
    case = Case(tuple(numbers[:-1]), numbers[-1])
    places = [i for i, z in enumerate(case.letters) if case.on_path(z)]
    places += [case.weight] * case.y_on_cut()
    sizes = [len(places), *range(1, len(places))] if places else []
    for chosen in (c for size in sizes for c in combinations(places, size)):
        *letters, y = (inum(z.c, -z.i0) if i in chosen else z for i, z in enumerate(numbers))
        yield Case(tuple(letters), y)


def log10_condition(case: Case) -> float | None:
    """Of the sum of |x dG/dx| / |G| over the distinct inputs x. None where G is 0 or has no value.

    Each input moves along its ray from 0, and equal ones move together, so that letters on the
    path stay on it. The step is far smaller than any gap between inputs.
    """
    numbers = [*case.letters, case.y]
    inputs = [x for x in dict.fromkeys(map(exact_of, numbers)) if x]
    gaps = [(a - b).log_modulus() - a.log_modulus() for a, b in combinations(inputs, 2)]
    bits = 40 - math.floor(min([0, *gaps]))
    moved = []
    for x in inputs:
        nearby = x * (ONE + rational(1, 1 << bits))
        *letters, y = (inum(nearby, z.i0) if exact_of(z) == x else z for z in numbers)
        moved.append(Case(tuple(letters), y))
    outcomes = evaluate_cases([case, *moved], math.ceil(bits * math.log10(2)) + 8)
    values = [x.mid_exact() for x in outcomes if not isinstance(x, GPLError)]
    if len(values) < len(outcomes) or not values[0] or not moved:
        return None
    changes = [max(-correct_digits(value, values[0]), -1e3) for value in values[1:]]
    total = max(changes) + math.log10(sum(10 ** (x - max(changes)) for x in changes))
    return round(total + bits * math.log10(2), 2)


class Examiner:
    def __init__(self, standard: Standard) -> None:
        self.standard = standard

    def _matches(self, trial: Trial, outcome: Outcome) -> bool:
        if isinstance(outcome, GPLError) or isinstance(trial.answer, NoAnswer):
            return False
        value = outcome.mid_exact() * rational(trial.single.sign if trial.single else 1)
        return correct_digits(trial.answer, value) >= self.standard.min_digits

    def _count_digits(self, trial: Trial) -> Finding:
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
            finding.verdict, finding.detail = trial.answer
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
        others = list(islice(_flips(case, self.standard.bits), 1, _MOST_FLIPS))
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
            if case is not None and _within_rounding(case, self.standard.bits):
                finding.detail = (
                    "a letter lies within rounding of the path, or y of its cut, so its side is a "
                    "matter of rounding: the answer is right for the other side"
                )
        elif finding.log10_condition is not None and finding.log10_condition > _ALLOWANCE:
            attainable = self.standard.bits * math.log10(2) - finding.log10_condition
            if finding.digits >= attainable - _ALLOWANCE:
                finding.verdict = verdicts.ILL_CONDITIONED
        finding.cause = likely_cause(case, finding.verdict == verdicts.OTHER_SIDE)

    def findings(self, trials: Sequence[Trial]) -> list[Finding]:
        findings = [self._count_digits(trial) for trial in trials]
        failing = {
            i: trial.single and trial.single.case()
            for i, trial in enumerate(trials)
            if findings[i].verdict not in (verdicts.OK, verdicts.NO_REFERENCE)
        }
        # The usual cause is the opposite convention throughout, so that is tried in one batch.
        bits = self.standard.bits
        flips = {i: x for i, case in failing.items() if case for x in islice(_flips(case, bits), 1)}
        values = evaluate_cases(list(flips.values()), self.standard.digits)
        first_flips = dict(zip(flips, values, strict=True))
        for i, case in failing.items():
            self._explain(trials[i], case, findings[i], first_flips.get(i))
        return findings
