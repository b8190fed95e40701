"""A group of processes that ends when this process does, even by kill -9."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from contextlib import suppress

#: It waits for the end of its input, which comes when this process is gone.
_WATCHDOG = "import os, sys; sys.stdin.buffer.read(); os.killpg(int(sys.argv[1]), 9)"


class ProcessGroup:
    """The process ``leader``, and all that it starts."""

    def __init__(self, leader: int) -> None:
        self._leader = leader
        self._watchdog: subprocess.Popen[bytes] | None = None
        if sys.platform != "win32":
            self._watchdog = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _WATCHDOG, str(leader)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                os.kill(self._leader, signal.SIGTERM)
            else:
                os.killpg(self._leader, signal.SIGKILL)
        if self._watchdog is not None:
            self._watchdog.kill()
            self._watchdog.communicate()
