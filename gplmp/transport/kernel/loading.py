"""Whether the kernel runs. Under ``auto``, no run fails or waits because of it.

It is loaded from its cache once the plain work would pay for that. If it is not there, a helper
compiles it while the plain code goes on.
"""

from __future__ import annotations

import atexit
import importlib.util
import threading
import time
from functools import cache, cached_property
from typing import TYPE_CHECKING, cast

from gplmp.core.errors import GPLError, InputError, cause_of, tell
from gplmp.core.limits import term_work
from gplmp.core.memory import address_space_left
from gplmp.gpl.options import Options
from gplmp.transport.kernel.layout import ANY_LENGTH, MOST_WEIGHT, WIDTHS, point_for, width_for

if TYPE_CHECKING:
    from gplmp.transport.kernel.any_length.records import LongKernel
    from gplmp.transport.kernel.cache import Cache
    from gplmp.transport.kernel.compiling import Kernel
    from gplmp.transport.kernel.helper import Helper

USUAL_WEIGHT = 4

# The plain work that is worth each, in the units of gplmp.core.limits: about microseconds.
_LOADING_WORK = 0.4e6
_COMPILING_WORK = 8e6
#: After so much plain work, the user is told how to get the kernel.
_TELLING_WORK = 3e6
#: How often to look whether the cache has been filled.
_LOOK_SECONDS = 0.25
#: The libraries of NumPy and LLVM alone map this many bytes.
_LEAST_MEMORY = 250_000_000

#: The kernel of any length takes over near the end of the others. Past the upper limit, for ratios
#: that are short or not, the time goes to GMP whoever calls it.
_LEAST_LONG_BITS = 700
_MOST_LONG_BITS = {True: 16_000, False: 4_000}

_lock = threading.Lock()


@cache
def is_installed() -> bool:
    try:
        return importlib.util.find_spec("numba") is not None
    except ValueError:
        return False


def _require_room(needed: int) -> None:
    left = address_space_left()
    if left is not None and left < needed:
        raise GPLError(f"the cap on memory leaves {left // 10**6:,} MB, which is too little")


def require_numba() -> None:
    if not is_installed():
        raise InputError("the compiled kernel needs Numba: install the extra [fast]")


def _advice() -> str:
    way = "run `gplmp compile` once"
    if not is_installed():
        way = f"install the extra [fast], and {way}"
    return f"this would be several times faster with the compiled kernel: {way}"


class _Loader:
    """Gets the kernel of one width. Its imports are late, so that a short run pays for none."""

    #: Whether ``auto`` has given up on the kernel, of any width, for this process.
    has_failed = False
    #: Whether the user has been told how to get the kernel.
    has_advised = False

    def __init__(self, width: int) -> None:
        self._width = width
        self.kernel: Kernel | LongKernel | None = None
        self._plain_work = 0.0
        self._next_look = 0.0
        self._helper: Helper | None = None

    @cached_property
    def _cache(self) -> Cache | None:
        from gplmp.transport.kernel.cache import find_cache

        return find_cache(self._width)

    def _start_helper(self) -> Helper:
        from gplmp.transport.kernel.helper import Helper

        if self._cache is None:
            raise GPLError("no folder for the cache can be written to: set NUMBA_CACHE_DIR")
        return Helper(self._width, self._cache)

    def _announce(self) -> None:
        lasts = self._cache is not None and not self._cache.is_temporary
        how_often = "once" if lasts else "in each run, as no cache can be written"
        tell(f"compiling the kernel, which takes some seconds, {how_often}")

    def _try_out_under_cap(self) -> None:
        """Have a helper find out whether the kernel fits, and wait for it."""
        _require_room(_LEAST_MEMORY)
        if self._cache is not None and not self._cache.is_whole():
            self._announce()
        helper = self._start_helper()
        try:
            helper.wait()
            _require_room(helper.memory_taken() or 0)
        finally:
            helper.stop()

    def demand(self) -> None:
        """For ``compiled``: get the kernel now, or raise InputError."""
        with _lock:
            if self.kernel is not None:
                return
            require_numba()
            try:
                if address_space_left() is not None:
                    self._try_out_under_cap()
                from gplmp.transport.kernel.compiling import loaded_or_compiled

                self.kernel = loaded_or_compiled(self._width, self._cache, self._announce)
            except Exception as error:
                raise InputError(
                    f"the compiled kernel cannot be loaded: {cause_of(error)}. Fix that problem, "
                    "reinstall the extra [fast], or choose the kernel 'plain'"
                ) from None

    def offer(self, work: float, expected: float) -> None:
        """For ``auto``: ``work`` is about to be done, and ``expected`` is likely to follow."""
        self._plain_work += work
        if _Loader.has_failed or not is_installed():
            return
        total = self._plain_work + expected
        if total < _LOADING_WORK or time.monotonic() < self._next_look:
            return
        if not _lock.acquire(blocking=False):
            return
        try:
            if self._helper is None:
                self._load_or_start_helper(worth_compiling=total >= _COMPILING_WORK)
            else:
                self._load_after(self._helper)
        except Exception as error:
            self._give_up(error)
        finally:
            _lock.release()

    def _loaded(self) -> Kernel | LongKernel | None:
        from gplmp.transport.kernel.compiling import loaded

        return loaded(self._width, self._cache)

    def is_ready(self, options: Options, work: float, expected: float) -> bool:
        if options.kernel == "plain" or options.max_terms is not None:
            return False
        if self.kernel is None and options.kernel == "compiled":
            self.demand()
        elif self.kernel is None:
            self.offer(work, expected)
            self.advise(self._plain_work)
        return self.kernel is not None

    def advise(self, work: float) -> None:
        """Say once how to get the kernel, if so much ``work`` is done without it."""
        if work < _TELLING_WORK or self.kernel or _Loader.has_failed or _Loader.has_advised:
            return
        from multiprocessing import parent_process

        _Loader.has_advised = True
        is_being_tried_out = self._helper is not None and self._cache and self._cache.is_whole()
        if parent_process() is None and not is_being_tried_out:
            tell(_advice())

    def _load_or_start_helper(self, worth_compiling: bool) -> None:
        if address_space_left() is None:
            self.kernel = self._loaded()
            needs_helper = self.kernel is None and worth_compiling
        else:
            _require_room(2 * _LEAST_MEMORY)
            needs_helper = worth_compiling or (self._cache is not None and self._cache.is_whole())
        if needs_helper and not (self._cache and self._cache.is_being_written()):
            self._helper = self._start_helper()
            atexit.register(self._at_exit, self._helper)
        self._next_look = time.monotonic() + _LOOK_SECONDS

    def _load_after(self, helper: Helper) -> None:
        memory = helper.memory_taken()
        if memory is None:
            self._next_look = time.monotonic() + _LOOK_SECONDS
            return
        _require_room(2 * memory)  # As much again is left for the run itself.
        self.kernel = self._loaded()
        if self.kernel is None:
            raise GPLError("it was compiled, but its cache could not be saved")

    def _give_up(self, error: Exception) -> None:
        is_worker = self._helper is not None and not self._helper.is_ours
        if not (_Loader.has_failed or is_worker):
            tell(f"continuing without the compiled kernel: {cause_of(error)}")
        _Loader.has_failed = True

    def _at_exit(self, helper: Helper) -> None:
        """Tell of a failure that only workers have seen, and leave no process behind."""
        try:
            if self.kernel is None:
                _require_room(2 * (helper.memory_taken() or 0))
        except GPLError as error:
            self._give_up(error)
        helper.stop()


_loaders = {width: _Loader(width) for width in (*WIDTHS, ANY_LENGTH)}


def plain_work(count: int, weight: int, bits: int) -> float:
    """A suffix on a disc has about a term for each bit, and most suffixes are shared."""
    return term_work(bits, False) * bits * (4 * weight + 4 * count)


def chosen_width(
    bits: int, weight: int, options: Options, work: float = 0, expected: float = 0
) -> int | None:
    """The limbs of a kernel that is ready for words to 2^-bits, or None for the plain code.

    ``work`` is what the plain code would then do at once, and adds up over the calls. ``expected``
    is a forecast, and does not.
    """
    width = width_for(point_for(max(bits, options.tail_bits), weight))
    if width is None or weight > MOST_WEIGHT:
        return None
    return width if _loaders[width].is_ready(options, work, expected) else None


def prepare_for(bits: int, options: Options, work: float) -> None:
    """So much ``work`` is sure to come, perhaps in workers, which give no advice."""
    chosen_width(bits, USUAL_WEIGHT, options, expected=work)
    width = width_for(point_for(max(bits, options.tail_bits), USUAL_WEIGHT))
    if width is not None and options.kernel == "auto" and options.max_terms is None:
        _loaders[width].advise(work)


def widths_for(least_bits: int, most_bits: int) -> set[int]:
    """The kernels that serve working precisions in this range."""
    found = {width_for(point_for(bits, USUAL_WEIGHT)) for bits in (least_bits, most_bits)}
    is_long = most_bits >= _LEAST_LONG_BITS and least_bits <= _MOST_LONG_BITS[True]
    return {x for x in found if x is not None} | ({ANY_LENGTH} if is_long else set())


def kernel(width: int) -> Kernel:
    """The kernel of a width that :func:`chosen_width` gave."""
    return cast("Kernel", _loaders[width].kernel)


def long_kernel(bits: int, series: int, are_short: bool, options: Options) -> LongKernel | None:
    """The kernel of any length, if it is to sum so many ``series``, whose ratios may be short."""
    if not _LEAST_LONG_BITS <= bits <= _MOST_LONG_BITS[are_short]:
        return None
    from gplmp.transport.kernel.any_length.records import library

    loader, work = _loaders[ANY_LENGTH], series * bits * term_work(bits, are_short)
    if library() is None or not loader.is_ready(options, work, 0):
        return None
    return cast("LongKernel", loader.kernel)
