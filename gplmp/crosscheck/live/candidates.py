"""The programs under test: a command that speaks the line protocol, or a Python callable."""

from __future__ import annotations

import math
import numbers
import os
import re
import shlex
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from gmpy2 import mpq

from gplmp.cases.case import Case, exact_of
from gplmp.core.errors import GPLError, InputError, WorkerError, brief, warn
from gplmp.core.processes import Worker, can_fork, ending, require_workers
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.crosscheck.live.child_process import Child
from gplmp.crosscheck.live.process_group import ProcessGroup
from gplmp.expressions.python_values import inum
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.exact import Exact, to_exact
from gplmp.tables.cells import is_not_finite, real_number

#: Takes the letters and y, each an ``inum``, and returns G as any kind of number.
Evaluator = Callable[[Sequence[inum], inum], Any]

#: Seconds of silence before a program is suspected of not flushing.
_PATIENCE = 1.0


class Candidate:
    name = ""

    def answer(self, case: Case) -> Answer:
        raise NotImplementedError

    def is_warm(self) -> bool:
        """Whether the time of the next answer will be without that of a start."""
        return True

    def close(self) -> None:
        """End whatever was started."""


def _decimal(x: mpq, bits: int) -> str:
    """A decimal that reads back as ``x``, with no trailing zeros."""
    return round_exact(Exact(x), math.ceil(bits * math.log10(2)) + 1).real.trimmed().plain()


def request_line(case: Case, bits: int) -> str:
    """The weight, and then the real part, imaginary part and side of each letter and of y."""
    fields = [str(case.weight)]
    for z in (*case.letters, case.y):
        value = exact_of(z)
        fields += [_decimal(value.re, bits), _decimal(value.im, bits), str(z.i0)]
    return " ".join(fields)


def read_answer(line: str) -> Answer | None:
    """Two numbers, as in re im or Fortran's (re,im). Any other line is not an answer."""
    fields = re.sub(r"^\((.*)\)$", r"\1", line).replace(",", " ").split()
    try:
        re_part, im_part = map(real_number, fields) if len(fields) == 2 else (None, None)
    except GPLError:
        return NoAnswer(verdicts.NOT_A_NUMBER, brief(line))
    if re_part is not None and im_part is not None:
        return Exact(re_part, im_part)
    unreadable = [x for x, part in zip(fields, (re_part, im_part), strict=False) if part is None]
    if (len(fields) == 2 or re.fullmatch(r"\*{8,}", line)) and all(map(is_not_finite, unreadable)):
        is_refusal = all("nan" in field.lower() for field in fields)
        return NoAnswer(verdicts.NOT_A_NUMBER, brief(line), is_refusal)
    return None


class Program(Candidate):
    """A command that is started when needed, and again after a crash or a hang."""

    def __init__(self, command: str | Sequence[str], bits: int, timeout: float) -> None:
        try:
            words = shlex.split(command) if isinstance(command, str) else map(os.fspath, command)
        except ValueError as error:
            raise InputError(f"cannot split the command into words: {error}") from None
        self._command = list(words)
        if not self._command:
            raise InputError("the command is empty")
        self.name = shlex.join(self._command)
        self._bits, self._timeout = bits, timeout
        self._child: Child | None = None
        self._idle = self._flushes = False

    def is_warm(self) -> bool:
        return self._child is not None

    def _first(self, child: Child, request: str) -> Answer | None:
        """Wait for a first answer. Meanwhile a twin, whose input ends, shows if it is held back."""
        begun = time.monotonic()
        answer = child.wait(read_answer, min(_PATIENCE, self._timeout / 3))
        if answer is not None:
            return answer
        twin, twin_begun, limit = Child(self._command), time.monotonic(), begun + self._timeout
        try:
            twin.send(request)
            twin.end_input()
            told = None
            while answer is None and time.monotonic() < limit:
                answer = child.wait(read_answer, min(0.05, self._timeout))
                if (
                    told is None
                    and (told := twin.wait(read_answer, 0)) is not None
                    and twin.answered
                ):
                    limit = min(limit, 2 * time.monotonic() - twin_begun + _PATIENCE)
        finally:
            twin.stop()
        if answer is None and twin.answered:
            child.end_input()
            if child.wait(read_answer, _PATIENCE) is not None and child.answered:
                raise InputError(
                    "the program answers only when its input ends: it must read a line at a time, "
                    "and flush its output after each answer, as with fflush(stdout)"
                )
        return answer

    def answer(self, case: Case) -> Answer:
        child = self._child = self._child or Child(self._command)
        self._idle = False
        request = request_line(case, self._bits)
        child.send(request)
        answer = (
            child.wait(read_answer, self._timeout) if self._flushes else self._first(child, request)
        )
        self._flushes = self._flushes or child.answered > 0
        if answer is None:
            answer = NoAnswer(
                verdicts.TIMEOUT, f"no answer in {self._timeout:g} s. {child.said()}".strip()
            )
            if not self._flushes:
                warn([f"the program has not yet printed a line with two numbers: {answer.detail}"])
        if isinstance(answer, NoAnswer) and answer.verdict != verdicts.NOT_A_NUMBER:
            self.close()
            if answer.verdict == verdicts.CRASH and child.answered:
                return self.answer(case)  # It may have ended because of the case before.
        self._idle = True
        return answer

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            try:
                if self._idle:
                    child.finish()
            finally:
                child.stop()


def _crash(error: BaseException) -> NoAnswer:
    detail = brief(f"{type(error).__name__}: {error}", 200)
    return NoAnswer(verdicts.CRASH, detail, isinstance(error, NotImplementedError))


def call(evaluator: Evaluator, case: Case) -> Answer:
    try:
        value = evaluator(case.letters, case.y)
    except Exception as error:
        return _crash(error)
    return as_answer(value)


def as_answer(value: Any) -> Answer:
    try:
        number = to_exact(value)
    except GPLError:
        number = None
    if number is not None:
        return number
    is_nan = isinstance(value, numbers.Number) and bool(value != value)
    return NoAnswer(verdicts.NOT_A_NUMBER, brief(repr(value)), is_nan or value is None)


class Function(Candidate):
    """A callable, called in this process."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.name = getattr(evaluator, "__name__", type(evaluator).__name__)
        self._evaluator = evaluator

    def answer(self, case: Case) -> Answer:
        return call(self._evaluator, case)


def _call_in_own_group(evaluator: Evaluator, case: Case) -> Answer:
    """The worker leads a process group, so that what the evaluator starts is killed with it."""
    if os.getsid(0) != os.getpid():
        os.setsid()
    return call(evaluator, case)


class ForkedFunction(Function):
    """A callable in a forked process, where it may hang or take the interpreter down."""

    def __init__(self, evaluator: Evaluator, timeout: float) -> None:
        if not can_fork():
            raise InputError("a timeout on a callable needs fork, which this system lacks")
        require_workers("a timeout on a callable", "give no timeout")
        super().__init__(evaluator)
        self._timeout = timeout
        self._running: tuple[Worker, ProcessGroup] | None = None

    def _start(self) -> tuple[Worker, ProcessGroup]:
        worker = Worker(partial(_call_in_own_group, self._evaluator), "fork")
        return worker, ProcessGroup(worker.pid)

    def is_warm(self) -> bool:
        return self._running is not None

    def answer(self, case: Case) -> Answer:
        worker, _ = self._running = self._running or self._start()
        try:
            worker.give(0, case)
            if worker.pipe.poll(self._timeout):
                reply = worker.take()
                return reply.result if reply.error is None else _crash(reply.error)
        except WorkerError:
            self.close()
            return NoAnswer(verdicts.CRASH, ending(worker.exit_code))
        self.close()
        return NoAnswer(verdicts.TIMEOUT, f"no answer in {self._timeout:g} s")

    def close(self) -> None:
        if self._running is not None:
            (worker, group), self._running = self._running, None
            group.kill()
            worker.kill()
