"""Writes the sources for Fortran, C and Mathematica, with this interpreter's path in them."""

from __future__ import annotations

import hashlib
import os
import re
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from gplmp.core.errors import InputError
from gplmp.core.output import FilePath, claim
from gplmp.languages.mathematica.writing import mathematica_string
from gplmp.languages.writing import c_string

NAMES = ("gplmp.f90", "gplmp.c", "gplmp.h", "gplmp.wl")

_IN_DOUBLE = "! From here on in double precision"
# Each source that starts the interpreter names it once, like this.
_PLACEHOLDER = '"python3"'
# The first line gets a checksum of the whole file, which shows whether it has been edited.
_MARK = "Written by `gplmp bindings`"
_SEALED = re.compile(rf"{_MARK} \(checksum (\w+)\)")
#: The checksums of the released sources that had none, with the placeholder in them.
_UNSEALED = ("37e78f70c6494586", "67c25f02bccc32cd", "4b806ee36641859f", "648ffa61a57067ef")


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:16]


def _interpreter(path: Path) -> str:
    return (mathematica_string if path.suffix == ".wl" else c_string)(sys.executable)


def _is_unedited(path: Path, head: bytes) -> bool:
    if _MARK.encode() not in head:
        return False
    text = path.read_text(encoding="utf-8", errors="surrogateescape")
    if sealed := _SEALED.search(text):
        return sealed[1] == _checksum(text.replace(sealed[0], _MARK, 1))
    return _checksum(text.replace(_interpreter(path), _PLACEHOLDER)) in _UNSEALED


def _with_quad(fortran: str) -> str:
    """Fortran has no generic kinds, so the source has each routine only for double."""
    start = fortran.index("\n\n", fortran.index(_IN_DOUBLE)) + 2
    stop = fortran.index("end module gplmp\n")
    quad = re.sub(r"\bdp\b", "qp", fortran[start:stop]).replace("_double", "_quad")
    return fortran[:stop] + quad + fortran[stop:]


def _text(path: Path) -> str:
    source = (Path(__file__).with_name("sources") / path.name).read_text(encoding="utf-8")
    if path.suffix == ".f90":
        source = _with_quad(source)
    text = source.replace(_PLACEHOLDER, _interpreter(path))
    return text.replace(_MARK, f"{_MARK} (checksum {_checksum(text)})", 1)


def write_bindings(folder: FilePath, force: bool = False) -> list[Path]:
    """Earlier bindings that nobody has edited are replaced, and other files only by ``force``."""
    if os.fspath(folder) == "-" or (Path(folder).exists() and not Path(folder).is_dir()):
        raise InputError(f"the bindings need a folder, but {os.fspath(folder)} is not a folder")
    Path(folder).mkdir(parents=True, exist_ok=True)
    paths = [Path(folder, name) for name in NAMES]
    with ExitStack() as stack:
        outputs = [stack.enter_context(claim(x, force, partial(_is_unedited, x))) for x in paths]
        for path, output in zip(paths, outputs, strict=True):
            with output.text() as stream:
                stream.write(_text(path))
    return paths
