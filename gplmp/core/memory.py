"""Python's garbage collector, and the caps that ``ulimit -v`` and ``ulimit -d`` set."""

from __future__ import annotations

import gc
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

#: New objects between two collections. Python's own 700 would halve the speed of a long list.
RARELY = 50_000


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """For work that makes many objects and little garbage: each full collection visits all."""
    usual = gc.get_threshold()
    if not 0 < usual[0] < RARELY:
        yield
        return
    gc.set_threshold(RARELY)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _in_use(field: str) -> int:
    """A size in bytes from Linux's account of this process; 0 where there is none."""
    try:
        status = Path("/proc/self/status").read_bytes()
    except OSError:
        return 0
    found = re.search(rf"{field}:\s*(\d+) kB".encode(), status)
    return 1024 * int(found[1]) if found else 0


def peak_address_space() -> int:
    return _in_use("VmPeak")


def address_space_left() -> int | None:
    """The bytes that this process may still map, or None if there is no cap."""
    if sys.platform == "win32":
        return None
    import resource

    left = []
    for limit, field in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        cap = resource.getrlimit(limit)[0]
        if cap != resource.RLIM_INFINITY:
            left.append(cap - _in_use(field))
    return min(left, default=None)
