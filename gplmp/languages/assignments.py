"""Variables and their values on one line, as in ``x=3/10 P[1-y, 0]=2``."""

from __future__ import annotations

import re
from collections.abc import Mapping

from gplmp.core.errors import InputError, brief
from gplmp.languages.syntax.scanner import DEPTH_STEPS


def _name_start(text: str) -> int:
    """Where the name starts that ``text`` ends in."""
    depth = 0
    for i in reversed(range(len(text))):
        depth -= DEPTH_STEPS.get(text[i], 0)
        if depth <= 0 and (text[i].isspace() or text[i] in ",;"):
            return i + 1
    return 0


def read_assignments(text: str) -> dict[str, str]:
    *pieces, last = (piece.strip() for piece in text.split("="))
    names = [piece[_name_start(piece) :] for piece in pieces]
    before, *values = [re.sub(r"[\s,;]+$", "", x[: _name_start(x)]) for x in pieces] + [last]
    if before or not all(names) or not all(values):
        raise InputError(f"expected NAME=VALUE, such as x=3/10, but found '{brief(text)}'")
    if twice := next((name for name in names if names.count(name) > 1), None):
        if len({value for name, value in zip(names, values, strict=True) if name == twice}) > 1:
            raise InputError(f"the variable {twice} is given twice")
    return dict(zip(names, values, strict=True))


def spell_assignments(values: Mapping[str, str]) -> str:
    return " ".join(f"{name}={value}" for name, value in values.items())
