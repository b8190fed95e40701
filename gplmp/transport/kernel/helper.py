"""A second process that compiles the kernel into its cache, or tries out loading it.

The run goes on meanwhile, and whatever befalls the helper cannot harm it. That matters under a cap
on memory, where the libraries that Numba loads may hang or abort rather than raise.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from gplmp.core.errors import GPLError, cause_of
from gplmp.core.memory import address_space_left, peak_address_space
from gplmp.transport.kernel.cache import Cache

_LAUNCH = (
    "import sys; sys.path[:] = sys.argv[4:]; "
    "from gplmp.transport.kernel.helper import main; main(*sys.argv[1:4])"
)
#: If Numba's libraries take longer than this to start under a cap, they hang.
_START_SECONDS = 20
_WATCH_SECONDS = 0.2
#: On a shared core, this leaves the run more than half of it.
_NICENESS = 2


class Helper:
    """Workers that are forked from its owner can read its report too."""

    def __init__(self, width: int, cache: Cache) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise GPLError("no Python interpreter can be started to compile it")
        self._owner = os.getpid()
        self._report = tempfile.TemporaryFile(dir=cache.folder)  # noqa: SIM115
        arguments = [str(width), str(cache.folder), str(self._owner), *map(str, sys.path)]
        self._process = subprocess.Popen(
            [sys.executable, "-c", _LAUNCH, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=self._report,
            stderr=subprocess.DEVNULL,
        )

    @property
    def is_ours(self) -> bool:
        return os.getpid() == self._owner

    def _last_line(self) -> bytes:
        if hasattr(os, "pread"):  # It does not move the offset that forked workers share.
            written = os.pread(self._report.fileno(), 1 << 16, 0)
        else:
            self._report.seek(0)
            written = self._report.read()
        return written.rstrip().rpartition(b"\n")[2]

    def memory_taken(self) -> int | None:
        """The bytes that the kernel took, or None while the helper is at work. Raises GPLError."""
        status = self._process.poll() if self.is_ours else None
        try:
            report = json.loads(self._last_line())
        except ValueError:
            if status is None:
                return None
            raise GPLError(f"the process that was to load it ended with status {status}") from None
        if "failure" in report:
            raise GPLError(report["failure"])
        return int(report["memory"])

    def wait(self) -> None:
        self._process.wait()

    def stop(self) -> None:
        if self.is_ours:
            self._process.kill()
            self._process.wait()
        self._report.close()


def _end_with(owner: int) -> None:
    while os.getppid() == owner:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _start_numba() -> None:
    """Load all its libraries. The alarm ends this process even if one of them never returns."""
    if hasattr(signal, "alarm"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(_START_SECONDS if address_space_left() is not None else 0)
    import numba

    numba.njit(lambda: 0)()
    if hasattr(signal, "alarm"):
        signal.alarm(0)


def main(width: str, folder: str, owner: str) -> None:
    """What the helper runs. Its report is the last line of its output."""
    if os.name == "posix":
        os.nice(_NICENESS)
        threading.Thread(target=_end_with, args=(int(owner),), daemon=True).start()
    before = peak_address_space()
    report: dict[str, object]
    try:
        _start_numba()
        from gplmp.transport.kernel.compiling import loaded_or_compiled

        loaded_or_compiled(int(width), Cache(Path(folder)), announce=lambda: None)
        report = {"memory": peak_address_space() - before}
    except Exception as error:
        report = {"failure": cause_of(error)}
    print(f"\n{json.dumps(report)}", flush=True)
    os._exit(0)
