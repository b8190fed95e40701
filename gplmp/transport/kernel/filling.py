"""Fills the caches of the kernels ahead of time."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError, cause_of
from gplmp.core.memory import address_space_left
from gplmp.core.splitting import in_pieces
from gplmp.transport.kernel.cache import Cache, find_cache
from gplmp.transport.kernel.helper import Helper
from gplmp.transport.kernel.layout import ANY_LENGTH
from gplmp.transport.kernel.loading import require_numba


class Filled(NamedTuple):
    #: The folders that hold the caches.
    places: list[Path]
    compiled: int
    already_there: int


def _is_usable(width: int, cache: Cache) -> bool:
    """Only loading shows that a cache fits this Numba and this processor."""
    if not cache.is_whole() or address_space_left() is not None:  # Under a cap, a helper tries it.
        return False
    from gplmp.transport.kernel.compiling import loaded

    return loaded(width, cache) is not None


def _lasting_cache(width: int) -> Cache:
    cache = find_cache(width)
    if cache is None or (cache.is_temporary and not cache.is_whole()):
        raise InputError("no folder for the kernel's cache can be written to: set NUMBA_CACHE_DIR")
    return cache


def _compile(caches: dict[int, Cache], advance: Callable[[int], object]) -> None:
    with ExitStack() as stack:
        helpers = []
        for width, cache in caches.items():
            helpers.append(Helper(width, cache))
            stack.callback(helpers[-1].stop)
        for helper, cache in zip(helpers, caches.values(), strict=True):
            helper.wait()
            helper.memory_taken()  # It raises what the helper has met.
            if not cache.is_whole():
                raise GPLError(f"it could not be saved in {cache.folder}")
            advance(1)


def fill_caches(widths: Collection[int], advance: Callable[[int], object]) -> Filled:
    """Several kernels are compiled side by side. ``advance`` is told of each that is ready."""
    require_numba()
    caches = {width: _lasting_cache(width) for width in sorted(widths, reverse=True)}
    try:
        if ANY_LENGTH in caches:
            from gplmp.transport.kernel.any_length.records import library

            if library() is None:  # It cannot run on this system.
                del caches[ANY_LENGTH]
                advance(1)
        missing = [width for width, cache in caches.items() if not _is_usable(width, cache)]
        advance(len(caches) - len(missing))
        for some in in_pieces(missing, os.cpu_count() or 1):
            _compile({width: caches[width] for width in some}, advance)
    except Exception as error:
        raise InputError(f"the kernel cannot be compiled: {cause_of(error)}") from None
    places = dict.fromkeys(x.folder.parent for x in caches.values() if not x.is_temporary)
    return Filled(list(places), len(missing), len(caches) - len(missing))
