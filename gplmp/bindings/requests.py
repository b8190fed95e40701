"""A request of gplmp.c, as ``server.py`` describes it."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import BinaryIO, NamedTuple, TypeVar

from gplmp.bindings.floats import FORMATS, Format
from gplmp.core.errors import InputError

T = TypeVar("T")


class Request(NamedTuple):
    form: Format
    weights: tuple[int, ...]
    #: The bytes of each number: the first GPL's letters and y, then the second's, and so on.
    numbers: tuple[bytes, ...]
    sides: tuple[int, ...]


def by_call(weights: Iterable[int], items: Iterable[T]) -> Iterator[list[T]]:
    """``items`` has one for each number. This gives those of one GPL after the other."""
    rest = iter(items)
    return (list(islice(rest, weight + 1)) for weight in weights)


def _read(stream: BinaryIO, size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError
    return data


def _integers(stream: BinaryIO, count: int) -> tuple[int, ...]:
    return struct.unpack(f"={count}i", _read(stream, 4 * count))


def next_request(stream: BinaryIO) -> Request:
    """Raises EOFError at the end of the input."""
    size, count = _integers(stream, 2)
    weights = _integers(stream, count) if size in FORMATS and count >= 0 else None
    if weights is None or min(weights, default=0) < 0:
        raise InputError("this is not a request from gplmp's bindings: see gplmp bindings --help")
    total = sum(weights) + count
    raw = _read(stream, 2 * size * total)
    numbers = struct.unpack(f"{2 * size}s" * total, raw)
    return Request(FORMATS[size], weights, numbers, _integers(stream, total))
