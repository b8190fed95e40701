"""Judges a program's output, a row for each point, against the result file that it implements."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from gplmp.cases.case import as_exact
from gplmp.core.errors import GPLError, InputError, brief, is_malformed, some_of, warn
from gplmp.core.output import FilePath
from gplmp.crosscheck.files.columns import Columns, matched
from gplmp.crosscheck.judging.examiner import Examiner, Standard, Trial
from gplmp.crosscheck.judging.finding import Finding
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.regularization import is_regularized
from gplmp.evaluation.settings import Settings
from gplmp.expressions.coefficients import coefficients_of
from gplmp.expressions.expression import Expression, free_names, warn_of
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.functions.argument_forms import scalar
from gplmp.languages.ambiguities import may_clash
from gplmp.languages.assignments import spell_assignments
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.source import Source
from gplmp.numbers.decimals import to_bits
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO
from gplmp.tables.point_files import SheetRow, read_sheet
from gplmp.tape.plans import Plan

_MOST_NAMED = 20


def _listed(names: Sequence[str]) -> str:
    return some_of([brief(name, 60) for name in names], _MOST_NAMED)


def _free_names(document: Document, at: Mapping[str, Any], given: Collection[str]) -> list[str]:
    """The variables that the formulas, or the values in ``at``, need."""
    roots = [entry.node for entry in document.entries]
    roots += [Expression(x, given=given).entry.node for x in at.values() if isinstance(x, str)]
    return free_names(roots, given)


def _read(
    source: Source, reading: ReadingOptions, at: Mapping[str, Any], expansion: Expansion | None
) -> tuple[Document, list[str]]:
    """The formulas and their free variables. A name such as e changes how they are read."""
    given = {*at, *variables_of(expansion)}
    document = Document(source, reading, given)
    names = _free_names(document, at, given)
    if any(map(may_clash, names)):
        document = Document(source, reading, {*given, *names})
    return document, names


class FormulaCheck:
    """``bits`` are those that the variables are rounded to first."""

    def __init__(
        self,
        results: FilePath,
        formulas: FilePath,
        at: Mapping[str, Any],
        reading: ReadingOptions,
        expansion: Expansion | None,
        settings: Settings,
        standard: Standard,
        bits: int | None,
    ) -> None:
        self._settings, self._examiner, self._bits = settings, Examiner(standard), bits
        document, names = _read(Source.read(formulas), reading, at, expansion)
        self.sheet = read_sheet(results, names)
        if not self.sheet.rows:
            raise InputError(f"{self.sheet.name} holds no results")
        self.variables = list(self.sheet.rows[0].point)
        if twice := [title for title in self.sheet.titles if title in at]:
            raise InputError(f"the variable {twice[0]} has a column, and is given a value too")

        expressions = Expression.all_of(document)
        warn_of(expressions)
        everything = dict.fromkeys(self.variables) | dict(at)
        if expansion:
            expressions, everything = coefficients_of(expressions, expansion, everything, settings)
        columns = self._columns_for([x.label() for x in expressions], document.source.name)
        self.columns = list(columns.values())
        self._plan = Plan(
            [expressions[row] for row in columns], settings, everything, self.variables
        )

    def _columns_for(self, labels: list[str], formulas: str) -> dict[int, Columns]:
        columns, unmatched = matched(self.sheet.titles, labels, self.variables)
        if not columns:
            raise InputError(
                f"no column of {self.sheet.name} matches a value of {formulas}. The columns are "
                f"{_listed(unmatched) or 'all variables'}, and the labels are {_listed(labels)}"
            )
        if unmatched:
            warn([f"these columns match nothing, and are not checked: {_listed(unmatched)}"])
        return columns

    def _rounded(self, text: str) -> str | Sided:
        if self._bits is None:
            return text
        job = Job(self._settings)
        z = scalar(ValueReader(job).value(text))
        return z._replace(value=to_bits(as_exact(z.value, job.judge), self._bits))

    def findings(self, rows: Sequence[SheetRow]) -> tuple[list[list[Finding]], bool]:
        """For each row, the verdict on each value; and whether any is marked as regularised."""
        points = [[*map(self._rounded, row.point.values())] for row in rows]
        found, references = [], self._plan.enclosed(points, len(self.sheet.rows))
        for row, outcomes in zip(rows, references, strict=True):
            trials, where = [], f"{self.sheet.name}, line {row.line}"
            for columns, outcome in zip(self.columns, outcomes, strict=True):
                if is_malformed(outcome):
                    raise InputError(f"{where}: in {brief(columns.label, 60)}, {outcome}")
                true = ZERO if isinstance(outcome, GPLError) else outcome.mid_exact()
                try:
                    trials.append(
                        Trial(columns.label, outcome, columns.answer(row.cells, true), None)
                    )
                except GPLError as error:
                    raise InputError(f"{where}, {error}") from None
            found.append(self._examiner.findings(trials))
            for finding in found[-1]:
                finding.point, finding.cause = spell_assignments(row.point), None
        return found, any(is_regularized(x) for outcomes in references for x in outcomes)
