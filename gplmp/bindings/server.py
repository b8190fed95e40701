"""The other end of gplmp.c. All integers have 32 bits, and everything has the machine's byte order.

After a line of greeting, each request is: the size of a real (8 or 16) and a count of GPLs; their
weights; the real and imaginary part of each one's letters and then its y; and a side for each of
those numbers, where 0 is none. The answer is: the length of a message; a status for each GPL; the
two parts of each value; and the message, which tells of the first failure.
"""

from __future__ import annotations

import os
import select
import signal
import struct
import threading
from collections.abc import Sequence
from functools import cache
from typing import BinaryIO

from gplmp.bindings.floats import FORMATS, nearest_floats
from gplmp.bindings.requests import Request, by_call, next_request
from gplmp.core.errors import DivergentError, GPLError, InputError, LimitError
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.numbers import drift
from gplmp.numbers.drift import Sided
from gplmp.numbers.number import Number
from gplmp.tape.plans import aim, kernel_width

GREETING = b"gplmp-serve 1\n"

# The statuses of gplmp.h.
_STATUSES = ((InputError, 1), (DivergentError, 2), (LimitError, 3), (GPLError, 4))
_SETTINGS = {size: Settings(form.digits) for size, form in FORMATS.items()}


def _exactly(request: Request, rows: Sequence[int]) -> list[bytes | GPLError]:
    form, job = request.form, Job(_SETTINGS[request.form.size])
    calls = list(by_call(request.weights, zip(request.numbers, request.sides, strict=True)))

    @cache
    def number(raw: bytes, side: int, is_y: bool) -> Sided:
        if abs(side) > 1:
            raise InputError(f"a side must be +1, -1 or 0 for none, not {side}")
        return drift.literal(form.exact(raw), side) if side else Sided(form.exact(raw))

    numbers: list[Number | GPLError] = []
    for row in rows:
        *letters, y = calls[row]
        try:
            numbers.append(job.G([number(*z, False) for z in letters], number(*y, True)))
        except GPLError as error:
            numbers.append(error)
    return nearest_floats(job, numbers, form)


def _by_kernel(request: Request) -> tuple[bytes, Sequence[int]]:
    """The values, and the places of those that the kernel does not prove to the last place."""
    settings, count = _SETTINGS[request.form.size], len(request.weights)
    if not count or (width := kernel_width(settings, count)) is None:
        return bytes(2 * request.form.size * count), range(count)
    from gplmp.bindings.kernel_answers import nearest_by_kernel

    return nearest_by_kernel(request, aim(settings), width)


def _answer(request: Request) -> bytes:
    found, rest = _by_kernel(request)
    count, size = len(request.weights), 2 * request.form.size
    statuses, values, message = [0] * count, bytearray(found), b""
    for row, result in zip(rest, _exactly(request, rest) if rest else (), strict=True):
        if isinstance(result, GPLError):
            statuses[row] = next(code for kind, code in _STATUSES if isinstance(result, kind))
            where = f"GPL {row + 1} of {count}: " if count > 1 else ""
            message = message or f"{where}{result}".encode()
            result = 2 * request.form.nan()
        values[row * size : (row + 1) * size] = result
    return struct.pack(f"={count + 1}i", len(message), *statuses) + values + message


def _end_with_caller(answers: BinaryIO) -> None:
    """End once nobody reads the answers. The input shows that too, but not within a long sum."""
    closed = select.poll()
    closed.register(answers, 0)
    closed.poll()
    os._exit(0)


def serve(requests: BinaryIO, answers: BinaryIO) -> None:
    """Answer until the input ends. Ctrl-C is for the caller to act on."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_caller, args=(answers,), daemon=True).start()
    answer = GREETING
    while True:
        view = memoryview(answer)
        while view:
            view = view[answers.write(view) :]
        answers.flush()
        try:
            answer = _answer(next_request(requests))
        except EOFError:
            return
