"""Evaluates the rows of a table again. Those of stored expressions go through one plan."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from gplmp.core.cache import cached
from gplmp.core.splitting import in_pieces
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import evaluate_texts
from gplmp.tables.stored_expressions import Subject, plan_of
from gplmp.tables.table_file import Line
from gplmp.tape.plans import Plan

LARGEST_BATCH = 2048


def batches(lines: Iterable[Line], settings: Settings, by_point: bool) -> Iterator[list[Line]]:
    """The reduction takes a row at a time. In a table that stores expressions, go ``by_point``."""
    size = max(1, min(LARGEST_BATCH, LARGEST_BATCH * 100 // settings.digits))
    if settings.method == "reduction":
        size = 1
    for _, group in groupby(lines, lambda line: by_point and line.point):
        yield from in_pieces(group, size)


@cached(20)
def _plan(
    subjects: tuple[Subject, ...], at: tuple[tuple[str, Any], ...], settings: Settings
) -> Plan:
    return plan_of(subjects, dict(at), settings)


def outcomes_of(
    batch: Sequence[Line], at: Mapping[str, Any], settings: Settings, all_rows: int
) -> list[Outcome]:
    """The rows that refer to stored expressions must all be at one point."""
    texts = [line.expression for line in batch if not line.stored]
    others = iter(evaluate_texts(texts, at, settings))
    stored: Iterator[Outcome] = iter(())
    if subjects := tuple([line.stored for line in batch if line.stored]):
        point = batch[0].variables
        plan = _plan(subjects, (*at.items(), *dict.fromkeys(point).items()), settings)
        stored = iter(plan.enclosed([[*point.values()]], all_rows // len(batch))[0])
    return [next(stored if line.stored else others) for line in batch]
