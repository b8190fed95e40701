"""Has Numba load the kernel from its cache, or compile it. Importing this module imports Numba."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numba
from numba import boolean, float64, from_dtype, int64, types, uint8
from numba.core import event

from gplmp.core.errors import GPLError
from gplmp.transport.kernel.cache import Cache

if numba.config.DISABLE_JIT:
    raise GPLError("NUMBA_DISABLE_JIT is set")

from gplmp.transport.kernel import arithmetic, records, rounding, words
from gplmp.transport.kernel.workspace import tables_for, work_for


class Kernel(NamedTuple):
    """The entries to the compiled code. They do not check the types of their arguments."""

    run: Any
    signs: Any
    evaluate: Any
    gather: Any
    finish: Any
    nearest: Any


class _NotCachedError(Exception):
    pass


class _OnlyLoading(event.Listener):
    """Stops Numba where it would start to compile one of the entries."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] in self._kernel:
            raise _NotCachedError

    def on_end(self, ended: Any) -> None:
        pass


def _entries(cache: Cache | None) -> Kernel:
    """The entries, not yet compiled. Numba fixes a function's cache folder at this point."""
    jit = numba.njit(
        cache=cache is not None, nogil=True, no_cfunc_wrapper=True, error_model="numpy", _nrt=False
    )
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache.folder) if cache else users_folder
    try:
        return Kernel(
            run=jit(arithmetic.run),
            signs=jit(arithmetic.signs),
            evaluate=jit(words.evaluate),
            gather=jit(rounding.gather),
            finish=jit(rounding.finish),
            nearest=jit(rounding.nearest),
        )
    finally:
        numba.config.CACHE_DIR = users_folder


def _signatures(kernel: Kernel, width: int) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    tag, whole, real = types.UniTuple(int64, width), int64[::1], float64[::1]
    memory = int64[:, ::1], int64[:, :, ::1]
    instructions, outputs, *parts = (
        from_dtype(record)[::1]
        for record in (
            records.INSTRUCTION,
            records.OUTPUT,
            records.PATH,
            records.LETTER,
            records.WORD,
        )
    )
    polylogs = types.NamedTuple([*parts, whole], records.Polylogs)
    tables, work = numba.typeof(tables_for(width)), numba.typeof(work_for(width, 1, 1, 1, 1))
    yield kernel.run, (tag, instructions, *memory, tables)
    yield kernel.signs, (tag, whole, *memory, uint8[:, ::1])
    yield kernel.evaluate, (tag, polylogs, *memory, work, tables, int64, boolean)
    yield kernel.gather, (tag, outputs, *memory, int64[:, ::1], real, whole)
    yield kernel.finish, (tag, int64[:, ::1], real, whole, int64, int64, float64[:, ::1], memory[1])
    yield kernel.nearest, (tag, memory[1], real)


def loaded(width: int, cache: Cache | None) -> Kernel | None:
    """The kernel, if the cache is whole and holds it for this Numba and this processor."""
    if cache is None or not cache.is_whole():
        return None
    kernel = _entries(cache)
    try:
        with event.install_listener("numba:compile", _OnlyLoading(kernel)):
            return Kernel(*(entry.compile(x) for entry, x in _signatures(kernel, width)))
    except _NotCachedError:
        return None
    except (EOFError, pickle.PickleError, AttributeError):  # Whole, but of other libraries.
        cache.clear()
        return None


def _compiled(width: int, cache: Cache | None) -> Kernel:
    entries = []
    for entry, signature in _signatures(_entries(cache), width):
        try:
            entries.append(entry.compile(signature))
        except OSError:  # The disk is full, say. The code is compiled, but is not saved.
            entries.append(entry.compile(signature))
    return Kernel(*entries)


def loaded_or_compiled(width: int, cache: Cache | None, announce: Callable[[], None]) -> Kernel:
    """The kernel, however long that takes. A damaged cache is mended."""
    if kernel := loaded(width, cache):
        return kernel
    announce()
    if cache is None:
        return _compiled(width, None)
    with cache.locked():
        if kernel := loaded(width, cache):  # Another process has compiled it meanwhile.
            return kernel
        if not cache.is_whole():
            cache.clear()
        kernel = _compiled(width, cache)
        cache.seal()
    return kernel
