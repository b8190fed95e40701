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
    """Empty gplmp's caches.

    This frees memory, and changes no result. The largest cache is that of the reduction, with at
    most about 300 MB.

    Examples
    --------
    >>> from gplmp import clearcache
    >>> clearcache()
    """
    for clear in _clearers:
        clear()
