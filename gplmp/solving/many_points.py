"""Solves one problem at many end points, here or in other processes."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import AbstractContextManager
from typing import NamedTuple

from gplmp.core.errors import AmbiguityWarning, GPLError
from gplmp.core.workers import computed
from gplmp.gpl.options import Options, current_options, using
from gplmp.solving.problem import Problem
from gplmp.solving.routes import Course
from gplmp.solving.solution import Solution

#: The problem that this process solved last, whose texts are already read.
_last_problem: list[Problem] = []


class Answer(NamedTuple):
    outcome: Solution | GPLError
    warnings: list[str]


class _Task(NamedTuple):
    problem: Problem
    course: Course
    digits: int
    accepts_fewer: bool
    options: Options


def _answer(task: _Task) -> Answer:
    problem = next((x for x in _last_problem if x == task.problem), task.problem)
    _last_problem[:] = [problem]
    outcome: Solution | GPLError
    with warnings.catch_warnings(record=True) as caught, using(task.options):
        warnings.simplefilter("always", AmbiguityWarning)
        try:
            outcome = problem.solve(task.course, task.digits, task.accepts_fewer)
        except GPLError as error:
            outcome = error
    return Answer(outcome, [str(x.message) for x in caught])


def answers(
    problem: Problem,
    courses: Iterable[Course],
    digits: int,
    accepts_fewer: bool,
    jobs: int = 1,
    executor: Executor | None = None,
) -> AbstractContextManager[Iterator[Answer]]:
    """One for each course, in their order."""
    problem.read()
    _last_problem[:] = [problem]
    options = current_options()
    tasks = (_Task(problem, course, digits, accepts_fewer, options) for course in courses)
    return computed(_answer, tasks, jobs, executor)
