"""The folder where Numba keeps one compiled kernel, with a checksum of all that is in it.

Numba trusts its files, and notices a change in one source file only. So nothing is loaded unless
the checksum, which covers the sources too, is right.
"""

from __future__ import annotations

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from gplmp.core.output import lock_file

_HERE = Path(__file__).resolve().parent


class Cache(NamedTuple):
    folder: Path
    #: Whether it goes when this process ends.
    is_temporary: bool = False

    def _compiled_files(self) -> list[Path]:
        return sorted(self.folder.rglob("*.nb[ic]"))

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for path in (*sorted(_HERE.rglob("*.py")), *self._compiled_files()):
            digest.update(path.name.encode() + path.read_bytes())
        return digest.hexdigest().encode()

    def is_whole(self) -> bool:
        try:
            return (self.folder / "checksum").read_bytes() == self._checksum()
        except OSError:
            return False

    def seal(self) -> None:
        """Vouch for what has just been compiled. On a full disk, the next run compiles anew."""
        with suppress(OSError):
            (self.folder / "checksum").write_bytes(self._checksum())

    def clear(self) -> None:
        for path in (self.folder / "checksum", *self._compiled_files()):
            path.unlink(missing_ok=True)

    def fill_from(self, other: Cache) -> None:
        """Numba loads only from a folder that it can write to."""
        with self.locked(), suppress(OSError):
            if not self.is_whole():
                self.clear()
                for path in other._compiled_files():
                    copy = self.folder / path.relative_to(other.folder)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, copy)
                shutil.copyfile(other.folder / "checksum", self.folder / "checksum")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Wait until no other process writes here, and keep it so."""
        with open(self.folder / "lock", "ab") as file:
            lock_file(file.fileno(), wait=True)
            yield

    def is_being_written(self) -> bool:
        with open(self.folder / "lock", "ab") as file:
            return not lock_file(file.fileno())


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    yield _HERE / "__pycache__"
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if users.is_absolute():
        yield users / "gplmp"


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        open(folder / "lock", "ab").close()
    except OSError:
        return False
    return True


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _writable_cache(folders: Iterable[Path]) -> Cache | None:
    for folder in folders:
        if _is_writable(folder):
            return Cache(folder)
    try:
        temporary = tempfile.mkdtemp(prefix="gplmp-kernel-")
    except OSError:
        return None
    atexit.register(_remove, temporary, os.getpid())
    return Cache(Path(temporary), is_temporary=True)


def find_cache(width: int) -> Cache | None:
    """This installation's cache for the kernel of ``width`` limbs; None if nothing is writable.

    If it is empty and a read-only one is filled, it becomes a copy of that one.
    """
    installation = hashlib.sha256(os.fsencode(_HERE)).hexdigest()[:12]
    name = f"gplmp-{installation}-{sys.implementation.cache_tag}-{width}-limbs"
    folders = [place / name for place in _places()]
    cache = _writable_cache(folders)
    if cache is not None and not cache.is_whole():
        filled = (x for x in map(Cache, folders) if x.is_whole() and not _is_writable(x.folder))
        if read_only := next(filled, None):
            cache.fill_from(read_only)
    return cache
