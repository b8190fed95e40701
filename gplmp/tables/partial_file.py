"""The file that a table grows in. It takes the table's name only when it is whole.

A journal beside it has a line for each block of rows: the count of the rows so far, and their
checksum. A run that resumes keeps only the rows that the journal vouches for.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from gplmp.evaluation import regularization
from gplmp.tables.header import CHECKSUM_KEY, DIVERGENT, FAILED, UNFINISHED, Checksum


def partial_path(path: Path) -> Path:
    return path.with_name(path.name + ".partial")


def journal_path(partial: Path) -> Path:
    return partial.with_name(partial.name + ".sums")


def open_for_update(path: Path) -> BinaryIO:
    return open(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b")


def _journal_line(rows: int, checksum: Checksum) -> bytes:
    return f"{rows} {checksum.hexdigest()}\n".encode()


class Partial:
    """An unfinished table and its journal, open for reading and writing."""

    def __init__(self, file: BinaryIO, journal: BinaryIO, header: list[str]) -> None:
        self._file, self._journal, self._header = file, journal, header
        self._rows = 0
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

    def _vouched_blocks(self) -> Iterator[tuple[int, bytes]]:
        """For each, the rows up to its end, and its line of the journal."""
        self._file.seek(len(self._head))
        self._journal.seek(0)
        checksum, rows = Checksum(self._header), 0
        for entry in self._journal:
            count = entry.partition(b" ")[0]
            if not count.isdigit() or len(count) > 20:
                return
            for line in islice(self._file, max(0, int(count) - rows)):
                if not line.endswith(b"\n") or line.count(b"\t") < 2:
                    return
                checksum.add(line.decode("utf-8", "replace"))
                rows += 1
            if entry != _journal_line(rows, checksum):
                return
            yield rows, entry

    def resume(self, is_ours: bool) -> int:
        """Cut the file after its last sound block, ready for the next. Returns the rows kept."""
        blocks = list(self._vouched_blocks()) if is_ours else []
        self._file.seek(0)
        self._file.write(self._head)
        self._file.flush()
        for _ in range(blocks[-1][0] if blocks else 0):
            self._note(self._file.readline().decode("utf-8", "replace"))
        journal_end = sum(len(entry) for _, entry in blocks)
        for file, end in ((self._file, self._file.tell()), (self._journal, journal_end)):
            file.truncate(end)
            file.seek(end)
        return self._rows

    def _note(self, line: str) -> None:
        self._rows += 1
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
        self._journal.write(_journal_line(self._rows, self._checksum))
        self._journal.flush()
        return len(lines)

    def seal(self) -> None:
        """Put the checksum in, once the rows are safely on disk."""
        os.fsync(self._file.fileno())
        self._file.seek(self._checksum_at)
        self._file.write(self._checksum.hexdigest().encode())
        self._file.flush()
        os.fsync(self._file.fileno())
