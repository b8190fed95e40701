"""Has Numba load the kernel from its cache, or compile it. Importing this module imports Numba."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
from numba import boolean, float64, from_dtype, int64, types, uint8
from numba.core import event

from gplmp.core.errors import GPLError
from gplmp.transport.kernel.any_length.records import LongKernel
from gplmp.transport.kernel.cache import Cache
from gplmp.transport.kernel.layout import ANY_LENGTH

if numba.config.DISABLE_JIT:
    raise GPLError("NUMBA_DISABLE_JIT is set")

from gplmp.transport.kernel import records
from gplmp.transport.kernel.fixed_width import arithmetic, rounding, words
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

    def __init__(self, entries: list[Any]) -> None:
        self._entries = entries

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] in self._entries:
            raise _NotCachedError

    def on_end(self, ended: Any) -> None:
        pass


def _signatures(width: int) -> dict[Any, tuple[Any, ...]]:
    """Each function of a :class:`Kernel`, in its order, with the types of its arguments."""
    tag, whole, real = types.UniTuple(int64, width), int64[::1], float64[::1]
    constants, registers = int64[:, ::1], int64[:, :, ::1]
    instructions, outputs = from_dtype(records.INSTRUCTION)[::1], from_dtype(records.OUTPUT)[::1]
    polylogs = numba.typeof(records.Polylogs.of([], [], [], []))
    tables, work = numba.typeof(tables_for(width)), numba.typeof(work_for(width, 1, 1, 1, 1))
    values = int64[:, ::1], real, whole
    return {
        arithmetic.run: (tag, instructions, constants, registers, tables),
        arithmetic.signs: (tag, whole, constants, registers, uint8[:, ::1]),
        words.evaluate: (tag, polylogs, constants, registers, work, tables, int64, boolean),
        rounding.gather: (tag, outputs, constants, registers, *values),
        rounding.finish: (tag, *values, int64, int64, float64[:, ::1], int64[:, :, ::1]),
        rounding.nearest: (tag, registers, real),
    }


def _long_signatures() -> dict[Any, tuple[Any, ...]]:
    from gplmp.transport.kernel.any_length import crossing, sweep

    return {sweep.cross: tuple(map(numba.typeof, crossing.example_arguments()))}


def _entries(width: int, cache: Cache | None) -> dict[Any, tuple[Any, ...]]:
    """The entries, not yet compiled. Numba fixes a function's cache folder at this point."""
    jit = numba.njit(
        cache=cache is not None, nogil=True, no_cfunc_wrapper=True, error_model="numpy", _nrt=False
    )
    signatures = _long_signatures() if width == ANY_LENGTH else _signatures(width)
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache.folder) if cache else users_folder
    try:
        return {jit(function): signature for function, signature in signatures.items()}
    finally:
        numba.config.CACHE_DIR = users_folder


def _kernel_of(width: int, compiled: list[Any]) -> Kernel | LongKernel:
    return LongKernel(*compiled) if width == ANY_LENGTH else Kernel(*compiled)


def loaded(width: int, cache: Cache | None) -> Kernel | LongKernel | None:
    """The kernel, if the cache is whole and holds it for this Numba and this processor."""
    if cache is None or not cache.is_whole():
        return None
    entries = _entries(width, cache)
    try:
        with event.install_listener("numba:compile", _OnlyLoading(list(entries))):
            return _kernel_of(width, [entry.compile(x) for entry, x in entries.items()])
    except _NotCachedError:
        return None
    except (EOFError, pickle.PickleError, AttributeError):  # Whole, but of other libraries.
        cache.clear()
        return None


def _compiled(width: int, cache: Cache | None) -> Kernel | LongKernel:
    entries = []
    for entry, signature in _entries(width, cache).items():
        try:
            entries.append(entry.compile(signature))
        except OSError:  # The disk is full, say. The code is compiled, but is not saved.
            entries.append(entry.compile(signature))
    return _kernel_of(width, entries)


def loaded_or_compiled(
    width: int, cache: Cache | None, announce: Callable[[], None]
) -> Kernel | LongKernel:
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
