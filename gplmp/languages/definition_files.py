"""The files that ``--with`` and ``definitions=`` name. ``library.py`` reads what is in them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import Any

from gplmp.core.errors import InputError
from gplmp.languages.source import Source

#: The name and the text of each file.
Definitions = tuple[tuple[str, str], ...]


def definitions_of(given: Any) -> Definitions:
    """Read one file or several. A string that names no file and has a definition is the text."""
    if given is None:
        return ()
    if isinstance(given, str | os.PathLike) or not isinstance(given, Iterable):
        given = [given]
    found = []
    for item in given:
        if not isinstance(item, str | os.PathLike):
            raise InputError(f"definitions must be files, not {type(item).__name__}")
        is_text = isinstance(item, str) and re.search("=|[-:]>", item) and not os.path.exists(item)
        source = Source(str(item), "the definitions") if is_text else Source.read(item)
        found.append((source.name, source.text))
    return tuple(dict.fromkeys(found))
