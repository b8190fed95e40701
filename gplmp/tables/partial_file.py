"""The file that a table grows in. It takes the table's name only when it is whole."""

from __future__ import annotations

import os
from pathlib import Path
from typing import BinaryIO

from gplmp.evaluation import regularization
from gplmp.tables.header import CHECKSUM_KEY, DIVERGENT, FAILED, UNFINISHED, Checksum


def partial_path(path: Path) -> Path:
    return path.with_name(path.name + ".partial")


class Partial:
    """An unfinished table, open for reading and writing."""

    def __init__(self, file: BinaryIO, header: list[str]) -> None:
        self._file = file
        self._head = "".join(line + "\n" for line in header).encode("utf-8")
        self._checksum_at = self._head.index((CHECKSUM_KEY + UNFINISHED).encode()) + len(
            CHECKSUM_KEY
        )
        self._checksum = Checksum(header)
        self.marked = {DIVERGENT: 0, FAILED: 0}
        #: Whether the note of a row says that it is regularised.
        self.has_regularized_rows = False

    def is_ours(self) -> bool:
        """Whether the file is empty or was begun by the same request."""
        self._file.seek(0)
        found = self._file.read(len(self._head))
        start, stop = self._checksum_at, self._checksum_at + len(UNFINISHED)
        return self._head.startswith(found[:start]) and self._head[stop:].startswith(found[stop:])

    def is_from_another_version(self) -> bool:
        """Whether another gplmp began the same request. Its rows are then computed again."""
        self._file.seek(0)
        request = next(x for x in self._head.splitlines() if x.startswith(b"# request:"))
        return request in self._file.read(len(self._head) + 100).splitlines()

    def count_rows(self) -> int:
        """The whole rows on disk. A crash may leave a part of one, or a block of zeros."""
        self._file.seek(len(self._head))
        rows = 0
        for line in self._file:
            if not line.endswith(b"\n") or b"\0" in line or line.count(b"\t") < 2:
                break
            rows += 1
        return rows

    def keep(self, rows: int) -> None:
        """Cut the file after ``rows`` rows, ready for the next."""
        self._file.seek(0)
        self._file.write(self._head)
        self._file.flush()
        for _ in range(rows):
            self._note(self._file.readline().decode("utf-8", "replace"))
        end = self._file.tell()
        self._file.truncate(end)
        self._file.seek(end)

    def _note(self, line: str) -> None:
        self._checksum.add(line)
        real = line.split("\t", 2)[1]
        if real in self.marked:
            self.marked[real] += 1
        self.has_regularized_rows |= regularization.NOTE in line

    def append(self, text: str) -> int:
        """Write whole lines, and return how many."""
        self._file.write(text.encode("utf-8"))
        self._file.flush()
        lines = text.split("\n")[:-1]
        for line in lines:
            self._note(line)
        return len(lines)

    def seal(self) -> None:
        """Put the checksum in, once the rows are safely on disk."""
        os.fsync(self._file.fileno())
        self._file.seek(self._checksum_at)
        self._file.write(self._checksum.hexdigest().encode())
        self._file.flush()
        os.fsync(self._file.fileno())
