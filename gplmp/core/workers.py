"""Who computes a list of tasks: this process, local ones, or any executor."""

from __future__ import annotations

import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from typing import TypeVar

from gplmp.core.errors import InputError, WorkerError, cause_of
from gplmp.core.processes import can_fork, can_start_workers, in_processes

T = TypeVar("T")
R = TypeVar("R")

# Tasks in flight on an executor, whose size is not known.
_TASKS_IN_FLIGHT = 256


def checked_jobs(jobs: object) -> int:
    if isinstance(jobs, bool) or not isinstance(jobs, int) or not 1 <= jobs <= 1024:
        raise InputError(f"jobs must be an integer from 1 to 1024, not {jobs!r}")
    return jobs


def _on_executor(
    function: Callable[[T], R], tasks: Iterable[T], executor: Executor
) -> Generator[R, None, None]:
    flying: deque[Future[R]] = deque()
    try:
        for task in tasks:
            flying.append(executor.submit(function, task))
            if len(flying) >= _TASKS_IN_FLIGHT:
                yield flying.popleft().result()
        while flying:
            yield flying.popleft().result()
    except BrokenExecutor as error:
        flying.clear()  # The executor fails these itself, and trips over one that is cancelled.
        raise WorkerError(f"a worker process died: {cause_of(error)}") from None
    finally:
        for future in flying:
            future.cancel()


def computed(
    function: Callable[[T], R], tasks: Iterable[T], jobs: int = 1, executor: Executor | None = None
) -> AbstractContextManager[Iterator[R]]:
    """The results in the order of ``tasks``. Few are in flight, which bounds the memory."""
    if executor is not None:
        return closing(_on_executor(function, tasks, executor))
    if jobs == 1:
        return nullcontext(map(function, tasks))
    return in_processes(function, tasks, jobs)


def _leave(signum: int, frame: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A second one would cut the cleaning up short.
    raise SystemExit(1)


def _with_cleaning_up(function: Callable[[T], R], task: T) -> R:
    """If the worker is told to end, the task first ends the programs that it started."""
    signal.signal(signal.SIGTERM, _leave)
    try:
        return function(task)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def forked(
    function: Callable[[T], R], tasks: Iterable[T], jobs: int
) -> AbstractContextManager[Iterator[R]]:
    """:func:`computed`, for a function that cannot be pickled: the workers inherit it."""
    if jobs == 1:
        return nullcontext(map(function, tasks))
    if not can_fork():
        raise InputError("more than one job needs fork here, which this system lacks")
    return in_processes(partial(_with_cleaning_up, function), tasks, jobs, "fork")


def interruptibly(function: Callable[[], R]) -> R:
    """Makes a long call into a library that ignores Ctrl-C, in a process that can be ended."""
    if not (can_fork() and can_start_workers()):
        return function()
    with in_processes(lambda _: function(), [None], 1, "fork") as results:
        return next(results)
