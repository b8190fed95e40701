"""Text as people save it, and places in it."""

from __future__ import annotations

import codecs
import importlib
import io
import os
import re
import sys
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, BinaryIO, TextIO, cast

from gplmp.core.errors import GPLError, InputError, LimitError
from gplmp.core.limits import MAX_TEXT
from gplmp.core.output import FilePath

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: How a compressed file starts, and the module that reads it.
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"BZh[1-9](?:1AY&SY|\x17rE8P)": "bz2"}


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    # Numbers and operators are ASCII in every code page, so a wrong guess cannot change a value:
    # it garbles a comment, or gives a character that the parser refuses.
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("gplmp.legacy", _as_windows_1252)


def _encoding(head: bytes) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[::2].count(0), head[1::2].count(0)
    if 4 * abs(even - odd) > len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


class _Unpacked(io.RawIOBase):
    """A compressed file as it is read, where any damage is an InputError."""

    def __init__(self, packed: BinaryIO, module: str, name: str) -> None:
        self._packed, self._name = packed, name
        try:
            self._stream = importlib.import_module(module).open(packed)
        except ImportError:
            raise InputError(f"cannot unpack {name}: this Python lacks {module}") from None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._packed.seekable()

    def seek(self, offset: int, whence: int = 0) -> int:
        return int(self._stream.seek(offset, whence))

    def readinto(self, buffer: Any) -> int:
        try:
            return int(self._stream.readinto(buffer))
        except Exception as error:  # Each of the three modules has errors of its own.
            raise InputError(f"cannot unpack {self._name}: {error}") from None

    def close(self) -> None:
        self._packed.close()
        super().close()


def _unpacked(stream: Any, name: str) -> Any:
    head = stream.peek(10)
    for magic, module in _COMPRESSIONS.items():
        if re.match(magic, head):
            return io.BufferedReader(_Unpacked(stream, module, name))
    return stream


def file_name(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def open_text(path: FilePath) -> Iterator[TextIO]:
    """Open a file, or standard input for "-", whatever its compression, encoding and line ends."""
    if path == "-" and sys.stdin is None:
        raise InputError("cannot read standard input: it is closed")
    try:
        raw = io.BytesIO(sys.stdin.buffer.read()) if path == "-" else open(path, "rb")  # noqa: SIM115
        buffered = raw if isinstance(raw, io.BufferedReader) else io.BufferedReader(raw)
        buffered = _unpacked(buffered, file_name(path))
        encoding = _encoding(buffered.peek(256)[:256])
    except OSError as error:
        raise InputError(f"cannot read {file_name(path)}: {error.strerror}") from None
    errors = "gplmp.legacy" if encoding == "utf-8-sig" else "replace"
    with io.TextIOWrapper(cast(BinaryIO, buffered), encoding, errors) as stream:
        yield stream


class Source:
    """A text, and the name that messages give it."""

    def __init__(self, text: str, name: str = "") -> None:
        if not isinstance(text, str):
            raise InputError(f"expected text, not {type(text).__name__}")
        if len(text) > MAX_TEXT:
            raise LimitError(
                f"{name or 'the text'} is past the limit of {MAX_TEXT:,} characters: split it"
            )
        self.text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        self.name = name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and (self.text, self.name) == (other.text, other.name)

    def __hash__(self) -> int:
        return hash((self.text, self.name))

    @classmethod
    def read(cls, path: FilePath) -> Source:
        with open_text(path) as stream:
            return cls(stream.read(MAX_TEXT + 1), file_name(path))

    @cached_property
    def _line_ends(self) -> list[int]:
        return [match.start() for match in re.finditer("\n", self.text)]

    def line(self, position: int) -> int:
        return bisect_left(self._line_ends, position) + 1

    def origin(self, position: int) -> str:
        return f"{self.name}, line {self.line(position)}" if self.name else ""

    def error(self, fault: Fault) -> GPLError:
        if not (self.name or fault.position or isinstance(fault.error, InputError)):
            return fault.error  # It is about the text as a whole.
        line = self.line(fault.position)
        column = fault.position - (self._line_ends[line - 2] if line > 1 else -1)
        where = f"{self.name}, " if self.name else ""
        return type(fault.error)(f"{where}line {line}, column {column}: {fault.error}")


class Fault(Exception):
    """An error at an offset in a text. :meth:`Source.error` makes it one for the user."""

    def __init__(self, error: GPLError | str, position: int, node: object = None) -> None:
        super().__init__(error)
        self.error = InputError(error) if isinstance(error, str) else error
        self.position = position
        #: The part of a tree that has no value, if the fault is in one.
        self.node = node
