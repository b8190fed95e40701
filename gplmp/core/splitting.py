"""Splits work into pieces."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def pieces_needed(count: int, size: int) -> int:
    """count/size, rounded up."""
    return (count + size - 1) // size


def even_size(count: int, most: int) -> int:
    """That of the fewest even pieces of ``count`` things that have at most ``most`` each."""
    return pieces_needed(count, pieces_needed(count, most))


def in_pieces(items: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(items)
    while piece := list(islice(rest, size)):
        yield piece
