"""Bounded caches, and the one switch that empties them all."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_clearers: list[Callable[[], None]] = []


def on_clear(clear: Callable[[], None]) -> None:
    _clearers.append(clear)


def cached(size: int) -> Callable[[F], F]:
    """``functools.lru_cache``, emptied by :func:`clearcache`."""

    def wrap(function: F) -> F:
        wrapped = functools.lru_cache(size)(function)
        on_clear(wrapped.cache_clear)
        return cast(F, wrapped)

    return wrap


def clearcache() -> None:
    """Forget every memoised sub-result. This frees memory; no digit depends on it."""
    for clear in _clearers:
        clear()
