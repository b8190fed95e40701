"""Local worker processes, which can be stopped or lost at any moment.

The workers of ``ProcessPoolExecutor`` share one pipe for their results. If one of them ends in the
middle of a message, by Ctrl-C or for lack of memory, that pool waits for the rest of it for ever.
Here each worker has a pipe of its own, which closes when it ends, and the parent runs no thread.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple, TypeVar

from gplmp.core.errors import WorkerError, cause_of

T = TypeVar("T")
R = TypeVar("R")

_NO_MAIN_GUARD = (
    "a worker process died as it started. Workers import the main script, so put the calls that "
    'use jobs under `if __name__ == "__main__":`'
)

# Tasks that may be begun, for each worker, while an earlier one is awaited.
_TASKS_AHEAD = 4
# How long workers have to end, before they are killed.
_GRACE_SECONDS = 5
_REMINDER_SECONDS = 0.05
_NO_MORE_TASKS = b""
_INTERRUPTS = [getattr(signal, x) for x in ("SIGINT", "SIGHUP", "SIGTERM") if hasattr(signal, x)]


class _Reply(NamedTuple):
    result: Any = None
    error: BaseException | None = None
    traceback: str = ""

    def unwrap(self) -> Any:
        if self.error is not None:
            raise self.error from RuntimeError(f"in a worker process:\n{self.traceback}")
        return self.result


class _Answerer:
    """A worker's side of the talk. A request is a task, with the function if that is not here."""

    def __init__(self, inherited: Callable[[Any], Any] | None) -> None:
        self._function: Any = inherited

    def reply_to(self, request: bytes) -> bytes:
        try:
            function, task = pickle.loads(request)
            if function is not None:
                self._function = function
            return pickle.dumps(_Reply(self._function(task)))
        except SystemExit:
            raise
        except BaseException as error:
            return pickle.dumps(_Reply(error=_portable(error), traceback=traceback.format_exc()))


def _portable(error: BaseException) -> BaseException:
    """``error``, or its words if it would not survive the pipe."""
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(cause_of(error))
    return error


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _serve(answerer: _Answerer, pipe: Connection) -> None:
    """A worker's life. It leaves Ctrl-C to the parent, and ends when that does, even by kill -9."""
    for number in _INTERRUPTS:
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    if hasattr(os, "register_at_fork"):
        # A process that a task forks would hold the pipe open, and hide this one's death.
        os.register_at_fork(after_in_child=pipe.close)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with pipe, suppress(EOFError, OSError):  # The parent is gone.
        while (request := pipe.recv_bytes()) != _NO_MORE_TASKS:
            pipe.send_bytes(answerer.reply_to(request))


def can_start_workers() -> bool:
    return not multiprocessing.current_process().daemon


def require_workers(feature: str, way_out: str) -> None:
    if not can_start_workers():
        raise WorkerError(
            f"{feature} needs a worker process, but this is a daemon process, such as a worker of "
            f"multiprocessing.Pool, which may not start one: {way_out} here"
        )


def can_fork() -> bool:
    return "fork" in multiprocessing.get_all_start_methods()


def ending(code: int | None) -> str:
    """How a process with this exit code has ended."""
    if code is not None and code < 0:
        return f"it was killed by {signal.Signals(-code).name}"
    return f"it ended with status {code}"


class Worker:
    """The parent's side of one worker."""

    def __init__(self, function: Callable[[Any], Any], method: str | None) -> None:
        context: Any = multiprocessing.get_context(method)
        # A forked worker inherits the function. Any other gets it with its first task: as an
        # argument, a long one would make start() wait for ever on a worker that failed to begin.
        is_forked = context.get_start_method() == "fork"
        answerer = _Answerer(function if is_forked else None)
        self._unsent_function = None if is_forked else function
        self._is_importing = not is_forked
        self.pipe, theirs = context.Pipe()
        with theirs:
            self._process = context.Process(target=_serve, args=(answerer, theirs))
            self._process.start()
        #: Which task it has in hand, counted from 0.
        self.busy_with: int | None = None

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def exit_code(self) -> int | None:
        return self._process.exitcode

    def _death(self) -> WorkerError:
        deadline = time.monotonic() + _GRACE_SECONDS
        while (code := self._process.exitcode) is None and time.monotonic() < deadline:
            self._process.join(_REMINDER_SECONDS)
        if self._is_importing and code in (0, 1):
            return WorkerError(_NO_MAIN_GUARD)
        is_killed = code == -getattr(signal, "SIGKILL", 9)
        cause = ", perhaps for lack of memory" if is_killed else ""
        return WorkerError(f"a worker process died: {ending(code)}{cause}")

    def give(self, index: int, task: Any) -> None:
        request = pickle.dumps((self._unsent_function, task))
        self._unsent_function, self.busy_with = None, index
        try:
            self.pipe.send_bytes(request)
        except OSError:
            raise self._death() from None

    def take(self) -> _Reply:
        try:
            message = self.pipe.recv_bytes()
        except (EOFError, OSError):
            raise self._death() from None
        self.busy_with, self._is_importing = None, False
        reply: _Reply = pickle.loads(message)
        return reply

    def tell_to_end(self) -> None:
        if self.busy_with is None:
            with suppress(OSError):
                self.pipe.send_bytes(_NO_MORE_TASKS)
        else:
            self._process.terminate()  # Its task could take minutes.

    def end_by(self, deadline: float) -> None:
        self._process.join(_REMINDER_SECONDS)
        while self._process.is_alive() and time.monotonic() < deadline:
            if self.busy_with is not None:
                self._process.terminate()  # A worker is deaf in its first moments.
            self._process.join(_REMINDER_SECONDS)
        self.kill()

    def kill(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _interrupts_put_off() -> Iterator[None]:
    """Ctrl-C and its like take effect after this block, so no worker is half begun or forgotten."""
    if threading.current_thread() is not threading.main_thread():  # Only that one is interrupted.
        yield
        return
    arrived: list[int] = []
    handlers = {x: signal.getsignal(x) for x in _INTERRUPTS if callable(signal.getsignal(x))}
    try:
        for number in handlers:
            signal.signal(number, lambda number, frame: arrived.append(number))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in arrived:
            signal.raise_signal(number)


def _replies_of(workers: list[Worker], timeout: float | None) -> dict[int, _Reply]:
    """The replies that are ready, by their tasks. It waits up to ``timeout`` for the first."""
    busy = {x.busy_with: x for x in workers if x.busy_with is not None}
    ready = wait([x.pipe for x in busy.values()], timeout)
    return {index: worker.take() for index, worker in busy.items() if worker.pipe in ready}


def _in_order(workers: list[Worker], tasks: Iterator[Any]) -> Iterator[Any]:
    replies: dict[int, _Reply] = {}
    given = awaited = 0
    while True:
        idle = [x for x in workers if x.busy_with is None]
        room = awaited + _TASKS_AHEAD * len(workers) - given
        for worker, task in zip(idle[:room], tasks, strict=False):
            worker.give(given, task)
            given += 1
        if awaited == given:
            return
        if awaited in replies:
            yield replies.pop(awaited).unwrap()
            awaited += 1
            replies |= _replies_of(workers, timeout=0)
        else:
            replies |= _replies_of(workers, timeout=None)


@contextmanager
def in_processes(
    function: Callable[[T], R], tasks: Iterable[T], jobs: int, method: str | None = None
) -> Iterator[Iterator[R]]:
    """The results in the order of ``tasks``. No worker outlives the block.

    ``method`` is how ``multiprocessing`` starts a worker, which gets ``function`` once.
    """
    require_workers("jobs", "use jobs=1")
    tasks = iter(tasks)
    first = list(islice(tasks, jobs))
    workers: list[Worker] = []
    try:
        for _ in first:
            with _interrupts_put_off():
                workers.append(Worker(function, method))
        yield _in_order(workers, chain(first, tasks))
    finally:
        with _interrupts_put_off():
            for worker in workers:
                worker.tell_to_end()
            deadline = time.monotonic() + _GRACE_SECONDS
            for worker in workers:
                worker.end_by(deadline)
