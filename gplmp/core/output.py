"""The one way that gplmp writes a file: locked, whole or not at all, and over nothing unasked."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from gplmp.core.errors import InputError

FilePath = str | os.PathLike[str]

_HEAD_BYTES = 1000
# A lock of the system's belongs to the process, so it would not keep threads apart.
_claimed: set[Path] = set()
_claiming = threading.Lock()


def lock_file(descriptor: int, wait: bool = False) -> bool:
    """False if another process has it. A lock ends with its process, and is not inherited."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except (BlockingIOError, PermissionError):
            return False
        except OSError:
            pass  # Some network file systems have no locks.
    return True


def _open_locked(working: Path) -> int | None:
    while True:
        descriptor = os.open(working, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
        if not lock_file(descriptor):
            os.close(descriptor)
            return None
        with suppress(FileNotFoundError):
            status = os.fstat(descriptor)
            if os.path.samestat(status, os.stat(working)):
                if status.st_nlink == 1:
                    return descriptor
                working.unlink()  # A crash left it as a second name of the finished file.
        os.close(descriptor)  # The run before has just given it its final name.


def is_stream(path: FilePath) -> bool:
    """Whether ``path`` is standard output, a device or a pipe, which is written as it comes."""
    if os.fspath(path) in ("-", "/dev/stdout"):
        return True
    return Path(path).is_char_device() or Path(path).is_fifo()


class Output:
    """The right to write one file. See :func:`claim`."""

    def __init__(
        self, path: FilePath, force: bool, replaces: Callable[[bytes], bool] | None
    ) -> None:
        self.name = os.fspath(path)
        self.target = Path(os.path.realpath(path))
        self.working = self.target.with_name(f".{self.target.name}.gplmp")
        self.descriptor: int | None = None
        self._force, self._replaces = force, replaces

    def may_replace(self) -> bool:
        """Whether what is there now may go. Raises if it may not; False if nothing is there."""
        if not self.target.exists():
            return False
        if not self.target.is_file():
            raise InputError(f"{self.name} is not a regular file")
        if self._force:
            return True
        if self._replaces is not None:
            with open(self.target, "rb") as file:
                if self._replaces(file.read(_HEAD_BYTES)):
                    return True
        raise InputError(
            f"{self.name} exists: give --force (in Python, force=True) to overwrite it"
        )

    def publish(self, finished: Path) -> None:
        """Give the whole file ``finished`` the target's name."""
        if self.may_replace():
            with suppress(OSError):
                os.chmod(finished, self.target.stat().st_mode & 0o777)
            os.replace(finished, self.target)
            return
        try:
            os.link(finished, self.target)  # Unlike a rename, this fails if a file has appeared.
        except OSError:  # One has, or the file system has no links.
            self.may_replace()
            os.replace(finished, self.target)
        else:
            finished.unlink()

    @contextmanager
    def text(self) -> Iterator[TextIO]:
        """A stream whose content becomes the file when the block ends without an error."""
        if self.name in ("-", "/dev/stdout"):
            yield sys.stdout
            sys.stdout.flush()
            return
        if self.descriptor is None:
            with open(self.name, "w", encoding="utf-8", newline="") as stream:
                yield stream
            return
        os.ftruncate(self.descriptor, 0)
        with open(self.descriptor, "w", encoding="utf-8", newline="", closefd=False) as stream:
            yield stream
        os.fsync(self.descriptor)
        try:
            self.publish(self.working)
        except InputError as error:
            aside = f"{self.target}.{os.urandom(4).hex()}"
            os.replace(self.working, aside)
            raise InputError(
                f"{error}. It appeared during the run; the output is in {aside}"
            ) from None


@contextmanager
def claim(
    path: FilePath, force: bool = False, replaces: Callable[[bytes], bool] | None = None
) -> Iterator[Output]:
    """Keep every other run from writing ``path`` until the block ends.

    An existing file is refused, now and again at the end, unless ``force`` is given or
    ``replaces`` accepts its first bytes.
    """
    output = Output(path, force, replaces)
    if is_stream(path):
        yield output
        return
    if not output.target.parent.is_dir():
        raise InputError(f"the folder {Path(path).parent} does not exist")
    output.may_replace()
    with _claiming:
        if output.target not in _claimed:
            output.descriptor = _open_locked(output.working)
        if output.descriptor is None:
            raise InputError(f"another run is writing {output.name}")
        _claimed.add(output.target)
    try:
        yield output
    finally:
        with _claiming, suppress(FileNotFoundError):
            _claimed.remove(output.target)
            try:
                if os.path.samestat(os.fstat(output.descriptor), os.stat(output.working)):
                    output.working.unlink()
            finally:
                os.close(output.descriptor)
