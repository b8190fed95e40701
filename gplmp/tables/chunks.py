"""A table's rows in chunks. A chunk's bytes depend on the request alone, not on who computes it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, NoReturn

from gplmp.core.cache import cached
from gplmp.core.errors import (
    DivergentError,
    GPLError,
    InputError,
    UndefinedError,
    is_malformed,
)
from gplmp.core.splitting import even_size, in_pieces
from gplmp.evaluation import regularization
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import parsed, require_values
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.scope import Scope
from gplmp.gpl.options import Options, using
from gplmp.languages.assignments import spell_assignments
from gplmp.languages.sided_values import SidedValues, resolved_but_for_sides
from gplmp.languages.template import Template, resolved
from gplmp.numbers.decimals import printed, zero_remark
from gplmp.tables.cells import as_text
from gplmp.tables.function_lists import Function
from gplmp.tables.header import DIVERGENT, FAILED, header_lines
from gplmp.tables.points import Point, Points
from gplmp.tables.stored_expressions import (
    Subject,
    expressions_of,
    header_entries,
    plan_of,
    reference,
    worth_storing,
)
from gplmp.tape.plans import Plan
from gplmp.version import __version__

_LARGEST_CHUNK = 2048
_LEAST_CHUNKS = 16
#: A table with more chunks than this makes them longer, as each brings all its functions along.
_MANY_CHUNKS = 128

_PLANS_KEPT = 20

_Parts = tuple[str, str]


class Chunk(NamedTuple):
    """The rows of some functions at some points, with all that a worker needs to know."""

    functions: list[Function]
    points: list[Point]
    at: Point
    derived: Point
    settings: Settings
    options: Options
    #: At how many points in all its plan will serve.
    repeats: int
    #: For each function, the number under which the header has its text, or 0.
    stored: tuple[int, ...]
    version: str = __version__

    def compute(self) -> str:
        return _lines_of(self)


def _described(outcome: _Parts | Outcome, digits: int, label: str) -> tuple[_Parts, str]:
    """The two parts of a row, and its note."""
    if isinstance(outcome, tuple):
        return outcome, label
    if isinstance(outcome, GPLError):
        mark = DIVERGENT if isinstance(outcome, DivergentError | UndefinedError) else FAILED
        parts, remark = (mark, mark), str(outcome)
    else:
        real, imag = printed(outcome, digits)
        parts, remark = (real.scientific(), imag.scientific()), zero_remark(outcome)
    caution = regularization.NOTE if regularization.is_regularized(outcome) else ""
    return parts, "; ".join(filter(None, (label, caution, remark)))


def row_of(function: str, outcome: _Parts | Outcome, digits: int, label: str, point: str) -> str:
    parts, note = _described(outcome, digits, label)
    # In brackets, a leading sign does not make a formula when a spreadsheet opens the table.
    text = f"({function})" if function[0] in "+-" else function
    return f"{text}\t{parts[0]}\t{parts[1]}\t{note and as_text(note)}\t{point}".rstrip("\t") + "\n"


def require_version(version: str) -> None:
    if version != __version__:
        raise GPLError(f"a worker has gplmp {__version__}, but the table needs {version}")


def _planned(
    subjects: tuple[Subject, ...], at: tuple[tuple[str, str | None], ...], settings: Settings
) -> tuple[Plan, list[Template]]:
    given = frozenset(dict(at))
    return plan_of(subjects, dict(at), settings), [Template(x.text, given) for x in subjects]


_planned_once = cached(_PLANS_KEPT)(_planned)


def _values(chunk: Chunk, plan: Plan, points: list[list[str]]) -> Iterator[list[_Parts | Outcome]]:
    """For each point, each value: as its two decimals if a tape has found those."""
    computed = plan.compiled(points, chunk.repeats) if chunk.repeats > 1 else None
    taped = computed.decimals(chunk.settings.digits) if computed else None
    for i, point in enumerate(points):
        own = plan.of_point(taped, i)
        yield plan.completed(point, own)


def _function_cells(
    subjects: Sequence[Subject], stored: Sequence[int], templates: list[Template], values: Point
) -> list[str]:
    sided = SidedValues(values)
    return [
        reference(subject, number) if number else subject.around(sided.filled(template))
        for subject, number, template in zip(subjects, stored, templates, strict=True)
    ]


def _lines_of(chunk: Chunk) -> str:
    require_version(chunk.version)
    at = {**chunk.at, **dict.fromkeys(chunk.points[0]), **chunk.derived}
    points = [[point[key] for key in at if at[key] is None] for point in chunk.points]
    planned = _planned_once if chunk.repeats > 1 else _planned
    subjects = tuple([x.subject for x in chunk.functions])
    plan, templates = planned(subjects, tuple(at.items()), chunk.settings)
    lines = []
    with using(chunk.options):
        for point, values in zip(chunk.points, _values(chunk, plan, points), strict=True):
            variables = point | chunk.derived
            # A row that refers to a stored expression has only its point to tell of a shared i0.
            shown = resolved_but_for_sides(variables) if any(chunk.stored) else resolved(variables)
            where = spell_assignments(shown)
            texts = _function_cells(subjects, chunk.stored, templates, variables)
            for function, text, value in zip(chunk.functions, texts, values, strict=True):
                lines.append(row_of(text, value, chunk.settings.digits, function.label, where))
    return "".join(lines)


@dataclass
class Request:
    """Every function at every point, point by point."""

    functions: list[Function]
    points: Points
    at: Point
    settings: Settings
    options: Options

    @property
    def rows(self) -> int:
        return len(self.functions) * self.points.size

    @cached_property
    def _stored(self) -> dict[str, int]:
        return worth_storing((x.subject for x in self.functions), self.points.size)

    def _first_point(self) -> Point:
        """Its variables. If a derived one has no value there, it gets any."""
        try:
            at = self.at | self.points.values(0)
            ValueReader(Job(self.settings)).scope(at)
        except (UndefinedError, DivergentError):
            if not self.points.derived:
                raise
            return self.at | self.points[0] | dict.fromkeys(self.points.derived, "1")
        return at

    def _refuse(self, function: Function, fault: GPLError, scope: Scope) -> NoReturn:
        error = type(fault)(function.located(fault))
        texts = dict.fromkeys(x.text for x in self.functions)
        lookup = scope.with_series(factor.variable for factor in function.term)
        require_values(map(parsed, texts), lookup, error)
        raise error

    def check(self) -> None:
        """Refuse now what would be wrong in every row of a function, such as an unknown name."""
        if not self.functions:
            raise InputError("there are no functions to tabulate")
        at = self._first_point()
        for functions in in_pieces(self.functions, _LARGEST_CHUNK):
            scope = ValueReader(Job(self.settings)).scope(at)
            expressions = expressions_of([x.subject for x in functions], frozenset(at))
            for function, expression in zip(functions, expressions, strict=True):
                fault = expression if isinstance(expression, GPLError) else expression.number(scope)
                if isinstance(fault, GPLError) and is_malformed(fault):
                    self._refuse(function, fault, scope)

    def header(self) -> list[str]:
        digest = hashlib.sha256(repr((self.settings, self.options, self.points.axes)).encode())
        derived = self.points.derived.items()
        for part in (*((f.text, f.label) for f in self.functions), *self.points.listed, *derived):
            digest.update(repr(part).encode("utf-8", "replace"))
        columns = ["function", "real", "imag", "note"]
        if self.points.names:
            columns.append("point")
        more = {"request": digest.hexdigest()[:32]}
        stored = header_entries(self._stored)
        return header_lines(self.settings, self.at, self.rows, more, columns, stored)

    def _shape(self) -> tuple[int, int]:
        """The functions and the points of a chunk. Slow rows and short tables get small chunks."""
        slow = self.settings.method == "reduction" or self.settings.verify
        size = min(_LARGEST_CHUNK * 2500 // max(self.settings.digits, 50) ** 2, _LARGEST_CHUNK)
        size = max(1, min(size // 16 if slow else size, self.rows // _LEAST_CHUNKS))
        count = len(self.functions)
        if self._stored and not slow:  # The values of a long result share most of their GPLs.
            size = max(size, min(count, _LARGEST_CHUNK))
        if count > size:
            return even_size(count, size), 1
        rows = max(size // 8, min(4 * size, self.rows // _MANY_CHUNKS))
        return count, max(1, rows // count)

    def chunks(self, first_row: int) -> Iterator[Chunk]:
        width, height = self._shape()
        repeats = self.points.size if len(self.functions) <= width * _PLANS_KEPT else 1
        first_point, first_function = divmod(first_row, len(self.functions))
        for p in range(first_point, self.points.size, height):
            points = [self.points[i] for i in range(p, min(p + height, self.points.size))]
            for f in range(first_function if p == first_point else 0, len(self.functions), width):
                functions = self.functions[f : f + width]
                yield Chunk(
                    functions,
                    points,
                    self.at,
                    self.points.derived,
                    self.settings,
                    self.options,
                    repeats,
                    tuple([self._stored.get(x.text, 0) for x in functions]),
                )
