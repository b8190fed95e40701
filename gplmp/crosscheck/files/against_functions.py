"""Judges what a file says: each function's value, against gplmp's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from gplmp.cases.case import as_exact, single_gpls
from gplmp.core.errors import GPLError, InputError, NotFiniteError, brief, is_malformed
from gplmp.crosscheck.files.stated_values import Claim
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.examiner import Examiner, Standard, Trial
from gplmp.crosscheck.judging.finding import Finding
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.evaluation import regularization
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import AS_WRITTEN, Expression, evaluate_expressions, parsed
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.scope import Scope
from gplmp.functions.argument_forms import Value
from gplmp.languages.document import ReadingOptions
from gplmp.languages.source import Fault
from gplmp.languages.spellings import POLYLOGS, SINGLE_GPLS
from gplmp.languages.tree import Call, descend
from gplmp.numbers.decimals import to_bits
from gplmp.numbers.drift import Sided
from gplmp.numbers.judge import rationalise
from gplmp.tables.rereading import outcomes_of


def _rounding_scope(bits: int | None) -> type[Scope]:
    class RoundingScope(Scope):
        """Rounds the arguments of each polylogarithm, as a floating-point program receives them."""

        def _rounded(self, value: Value) -> Value:
            if isinstance(value, list):
                return [self._rounded(x) for x in value]
            if not isinstance(value, Sided):
                return value
            return value._replace(value=to_bits(as_exact(value.value, self.job.judge), bits or 0))

        def arguments(self, node: Call) -> list[Value]:
            values = super().arguments(node)
            return [self._rounded(x) for x in values] if node.name in POLYLOGS else values

    return Scope if bits is None else RoundingScope


def _flat(value: Value) -> Iterator[complex]:
    if isinstance(value, list):
        for inner in value:
            yield from _flat(inner)
    elif isinstance(value, Sided):
        z = rationalise(value.value, 80)
        yield complex(z) if z.log_modulus() < 1000 else complex(z.log_modulus())


def _calls(expression: Expression) -> list[Call]:
    nodes = descend(expression.entry.node)
    return [x for x in nodes if isinstance(x, Call) and x.name in SINGLE_GPLS]


def _is_same_call(a: Call, b: Call, scope: Scope) -> bool:
    """Whether both call one function with the same numbers, as far as six printed digits show."""
    if a.name != b.name:
        return False
    try:
        first, second = (list(_flat(scope.arguments(x))) for x in (a, b))
    except Fault:
        return False
    pairs = zip(first, second, strict=False)
    return len(first) == len(second) and all(abs(x - y) <= 1e-5 * abs(x) for x, y in pairs)


def _repeats_a_call(
    form: Expression | GPLError, function: Expression | GPLError, scope: Scope
) -> bool:
    if isinstance(form, GPLError) or isinstance(function, GPLError):
        return False
    return any(_is_same_call(a, b, scope) for b in _calls(form) for a in _calls(function))


class FileCheck(NamedTuple):
    at: dict[str, Any]
    settings: Settings
    reading: ReadingOptions
    standard: Standard
    #: The bits that the arguments are rounded to first.
    bits: int | None
    all_rows: int

    def _answers(
        self, claims: Sequence[Claim], asked: Sequence[Expression | GPLError]
    ) -> list[Answer]:
        """A closed form is evaluated, unless it still holds a polylogarithm that was asked for."""
        texts = {i: x.answer for i, x in enumerate(claims) if isinstance(x.answer, str)}
        forms = {i: parsed(text, given=self.at) for i, text in texts.items()}
        values = evaluate_expressions(list(forms.values()), self.at, self.settings)
        scope = ValueReader(Job(self.settings)).scope(self.at)
        found: dict[int, Answer] = {}
        for (i, form), value in zip(forms.items(), values, strict=True):
            if is_malformed(value) and not isinstance(value, NotFiniteError):
                raise InputError(f"{claims[i].origin}: in {brief(texts[i], 60)}, {value}")
            if not claims[i].is_final and _repeats_a_call(form, asked[i], scope):
                found[i] = NoAnswer(verdicts.NOT_A_NUMBER, f"left unevaluated: {brief(texts[i])}")
            elif isinstance(value, GPLError):
                found[i] = NoAnswer(verdicts.NOT_A_NUMBER, brief(texts[i]))
            else:
                found[i] = value.mid_exact()
        return [found[i] if isinstance(x.answer, str) else x.answer for i, x in enumerate(claims)]

    def _flipped(self, expression: Expression) -> Outcome:
        settings = replace(self.settings, default_side=-self.settings.default_side)
        return evaluate_expressions([expression], self.at, settings, _rounding_scope(self.bits))[0]

    def _passing_rows(self, claims: Sequence[Claim]) -> tuple[dict[int, Finding], bool]:
        """Of the rows with stored expressions, which are at one point, those that are right.

        The flag tells whether any of them is regularised.
        """
        lines = {i: claim.line for i, claim in enumerate(claims) if claim.line}
        if not lines or self.bits is not None or self.reading != AS_WRITTEN:
            return {}, False
        values = outcomes_of(list(lines.values()), self.at, self.settings, self.all_rows)
        examiner, found = Examiner(self.standard), {}
        for (i, line), value in zip(lines.items(), values, strict=True):
            answer = claims[i].answer
            assert not isinstance(answer, str)
            finding = examiner.count_digits(Trial(line.function, value, answer, None))
            if finding.verdict == verdicts.OK:
                found[i] = replace(finding, point=line.point or None)
        return found, any(map(regularization.is_regularized, values))

    def findings(self, claims: Sequence[Claim]) -> tuple[list[Finding], dict[str, None]]:
        """The verdicts, and any warnings about the spelling of the functions."""
        passing, has_marks = self._passing_rows(claims)
        others = [claim.written_out() for i, claim in enumerate(claims) if i not in passing]
        findings, notes = self._in_full(others)
        if has_marks:
            notes[regularization.WARNING] = None
        rest = iter(findings)
        return [passing.get(i) or next(rest) for i in range(len(claims))], notes

    def _in_full(self, claims: Sequence[Claim]) -> tuple[list[Finding], dict[str, None]]:
        kind = _rounding_scope(self.bits)
        asked = [parsed(claim.function, self.reading, self.at) for claim in claims]
        references = evaluate_expressions(asked, self.at, self.settings, kind)
        for claim, value in zip(claims, references, strict=True):
            if is_malformed(value):
                raise InputError(f"{claim.origin}: in {brief(claim.function, 60)}, {value}")
        singles = single_gpls(asked, self.at, self.settings.default_side, kind)
        rows = zip(claims, references, self._answers(claims, asked), asked, singles, strict=True)
        trials = [
            Trial(
                claim.function,
                value,
                answer,
                single,
                partial(self._flipped, x) if isinstance(x, Expression) else None,
            )
            for claim, value, answer, x, single in rows
        ]
        notes = {note: None for x in asked if isinstance(x, Expression) for note in x.notes}
        if any(map(regularization.is_regularized, references)):
            notes[regularization.WARNING] = None
        return Examiner(self.standard).findings(trials), notes
