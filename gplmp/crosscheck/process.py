"""A child program that is spoken to a line at a time, and that leaves nothing behind."""

from __future__ import annotations

import contextlib
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import IO

from gplmp.core.errors import InputError, brief
from gplmp.crosscheck import report
from gplmp.crosscheck.diagnosis import Answer, NoAnswer

_LONGEST_LINE = 1 << 20


def ending(code: int | None) -> str:
    if code is not None and code < 0:
        return f"it was killed by {signal.Signals(-code).name}"
    return f"it ended with status {code}"


def kill_group(pid: int) -> None:
    """End the process group that ``pid`` leads."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)


class Child:
    """Runs ``command`` with no shell, in a process group of its own."""

    def __init__(self, command: Sequence[str]) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except (OSError, ValueError) as error:
            reason = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"cannot run '{brief(command[0])}': {reason}") from None
        self.answered = 0
        self._stopped = False
        self._lines: queue.Queue[str | None] = queue.Queue(1000)
        self._last_words: deque[str] = deque(maxlen=20)
        self._readers = [
            threading.Thread(target=self._read, args=args, daemon=True)
            for args in ((self._process.stdout, self._offer), (self._process.stderr, self._note))
        ]
        for reader in self._readers:
            reader.start()

    def _read(self, stream: IO[bytes], take: Callable[[str | None], None]) -> None:
        with stream:
            while not self._stopped and (line := stream.readline(_LONGEST_LINE)):
                take(line.decode("utf-8", "replace").strip())
        take(None)

    def _offer(self, line: str | None) -> None:
        while not self._stopped:
            with contextlib.suppress(queue.Full):
                self._lines.put(line, timeout=0.1)
                return

    def _note(self, line: str | None) -> None:
        if line:
            self._last_words.append(line)

    def _send(self, request: str) -> None:
        if self._process.stdin is not None:
            with contextlib.suppress(OSError, ValueError):  # Its end shows when we read.
                self._process.stdin.write(request.encode() + b"\n")
                self._process.stdin.flush()

    def ask(self, request: str, read: Callable[[str], Answer | None], timeout: float) -> Answer:
        """Send a line, and wait for one that ``read`` takes for an answer."""
        while not self._lines.empty():  # What is already here cannot answer this request.
            if self._lines.get() is None:
                return self._crash()
        self._last_words.clear()
        # A thread writes, because a program that never reads would block a long request.
        threading.Thread(target=self._send, args=(request,), daemon=True).start()
        deadline = time.monotonic() + timeout
        while (left := deadline - time.monotonic()) > 0:
            try:
                line = self._lines.get(timeout=min(left, 0.2))
            except queue.Empty:
                if self._process.poll() is None:
                    continue
                line = None  # It has ended, but a child of its own holds the pipe.
            if line is None:
                return self._crash()
            if (answer := read(line)) is not None:
                self.answered += 1
                return answer
            self._note(line)
        hint = "" if self.answered else " Does the program flush its output after each line?"
        return NoAnswer(report.TIMEOUT, f"no answer in {timeout:g} s.{hint} {self.said()}".strip())

    def said(self) -> str:
        words = list(self._last_words)
        return f"It said: {brief(' '.join(words), 160)}" if words else ""

    def _crash(self) -> NoAnswer:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._readers[1].join(0.2)
        self.stop()
        return NoAnswer(report.CRASH, f"{ending(self._process.returncode)}. {self.said()}".strip())

    def finish(self) -> None:
        """Give a program that is waiting for input a moment to end by itself."""
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            if self._process.stdin is not None:
                self._process.stdin.close()
            self._process.wait(1)

    def stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            kill_group(self._process.pid)
            self._process.wait()
            if self._process.stdin is not None:
                with contextlib.suppress(OSError):
                    self._process.stdin.close()
