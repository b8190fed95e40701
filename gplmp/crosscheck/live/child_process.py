"""A child program that is spoken to a line at a time, and that leaves nothing behind."""

from __future__ import annotations

import contextlib
import os
import re
import select
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import IO

from gplmp.core.errors import InputError, brief
from gplmp.core.processes import ending
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.crosscheck.live.process_group import ProcessGroup

_LONGEST_LINE = 1 << 20
# The frames of gfortran's, glibc's, Intel's and Python's backtraces. They would bury the message.
_BACKTRACE = re.compile(
    r"#\d+\s|at \S+:\d+$|(?i:.*backtrace|traceback \(|image +pc )|File \".*\", line|[~^]+$"
    r"|.*\[0x[0-9a-f]+\]$|\S+\s+[0-9A-F]{16}\s|0x[0-9a-f]{6}"
)


class _Lines:
    """What a pipe holds now, without waiting."""

    def __init__(self, pipe: IO[bytes] | None) -> None:
        assert pipe is not None
        os.set_blocking(pipe.fileno(), False)
        self.pipe, self.ended, self._rest = pipe, False, b""

    def read(self, unfinished: bool = False) -> list[str]:
        data = self._rest
        with contextlib.suppress(BlockingIOError):
            while not self.ended and len(data) < _LONGEST_LINE:
                block = os.read(self.pipe.fileno(), 1 << 16)
                data, self.ended = data + block, not block
        *lines, self._rest = data.split(b"\n")
        if unfinished or self.ended or len(self._rest) >= _LONGEST_LINE:
            lines, self._rest = [*lines, self._rest], b""
        return [text for line in lines if (text := line.decode("utf-8", "replace").rstrip())]


class Child:
    """Runs ``command`` with no shell, in a process group of its own."""

    def __init__(self, command: Sequence[str]) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                command, 0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except (OSError, ValueError) as error:
            reason = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"cannot run '{brief(command[0])}': {reason}") from None
        self._group = ProcessGroup(self._process.pid)
        assert self._process.stdin is not None
        self._input, self._unsent = self._process.stdin, b""
        os.set_blocking(self._input.fileno(), False)
        self._output, self._errors = _Lines(self._process.stdout), _Lines(self._process.stderr)
        self.answered = 0
        self._stopped = self._in_frame = False
        self._last_words: deque[str] = deque(maxlen=5)

    def _note(self, lines: list[str]) -> None:
        for line in lines:
            frame = bool(_BACKTRACE.match(line.strip()))
            if not frame and not (self._in_frame and line.startswith("  ")):
                self._last_words.append(line.strip())
            self._in_frame = frame

    def send(self, request: str) -> None:
        self._output.read()  # What is already here cannot answer this request.
        self._errors.read(unfinished=True)
        self._last_words.clear()
        self._unsent = request.encode() + b"\n"
        self._write()

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._input.fileno(), self._unsent) :]
        except BlockingIOError:
            pass
        except (OSError, ValueError):  # Its end shows when we read.
            self._unsent = b""

    def _pause(self, seconds: float) -> None:
        if sys.platform == "win32":
            time.sleep(0.001)
        else:
            pipes = [x.pipe for x in (self._output, self._errors) if not x.ended]
            select.select(pipes, [self._input] if self._unsent else [], [], seconds)

    def wait(self, read: Callable[[str], Answer | None], seconds: float) -> Answer | None:
        """The first line that ``read`` takes for an answer; None if there is none in time."""
        deadline = time.monotonic() + seconds
        while True:
            self._pause(max(0, min(deadline - time.monotonic(), 0.2)))
            if self._unsent:
                self._write()
            # A child of its own may hold the pipe open after it has ended.
            ended = self._process.poll() is not None
            lines = self._output.read()
            self._note(self._errors.read())
            for line in lines:
                if (answer := read(line.strip())) is not None:
                    self.answered += 1
                    if isinstance(answer, NoAnswer) and (said := self.said()):
                        return answer._replace(detail=f"{answer.detail}. {said}")
                    return answer
                self._note([line])
            if ended or self._output.ended:
                return self._crash()
            if time.monotonic() >= deadline:
                return None

    def said(self) -> str:
        self._note(self._errors.read(unfinished=True))
        return f"It said: {brief(' '.join(self._last_words), 300)}" if self._last_words else ""

    def _crash(self) -> NoAnswer:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        said = self.said()
        self.stop()
        return NoAnswer(verdicts.CRASH, f"{ending(self._process.returncode)}. {said}".strip())

    def end_input(self) -> None:
        self._unsent = b""
        self._input.close()

    def finish(self) -> None:
        """Give a program that is waiting for input a moment to end by itself."""
        if not self._stopped:
            self.end_input()
            self.wait(lambda line: None, 1)

    def stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            self._group.kill()
            self._process.wait()
            for pipe in (self._input, self._output.pipe, self._errors.pipe):
                pipe.close()
            self._output.ended = self._errors.ended = True
