"""A matrix or a boundary as a text, whether it came as a file, a text or Python's lists."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from typing import Any

from gplmp.core.errors import InputError, brief
from gplmp.expressions.from_sympy import is_sympy
from gplmp.expressions.measurements import measured_text
from gplmp.expressions.python_values import is_list, portable, text_of
from gplmp.languages.source import Source
from gplmp.numbers.exact import to_exact

#: No expression looks like this, so it is a file's name even if there is no such file.
_FILE_NAME = re.compile(r"[\w./~ -]*\.[A-Za-z]\w*")


def exact_text(value: Any) -> str:
    """A text for a number or an expression, in which a float has its exact binary value."""
    value = portable(value)
    if isinstance(text := text_of(value), str):
        return text
    if (number := to_exact(value)) is None:
        raise InputError(f"expected a number or an expression, not {brief(repr(value))}")
    return str(number)


def _text_with_measurements(value: Any) -> str:
    return exact_text(measured_text(portable(value) if hasattr(value, "name") else value))


def _nested(value: Any, text_of_item: Callable[[Any], str], depth: int = 3) -> str:
    if hasattr(value, "tolist") and not is_sympy(value) or getattr(value, "is_Matrix", False):
        value = value.tolist()
    if depth and isinstance(value, Mapping):
        items = [f"{key} -> {_nested(x, text_of_item, depth - 1)}" for key, x in value.items()]
    elif depth and is_list(value):
        items = [_nested(x, text_of_item, depth - 1) for x in value]
    else:
        return text_of_item(value)
    return "{" + ", ".join(items) + "}"


def source_of(value: Any, name: str, measures: bool = False) -> Source:
    """``name`` is what messages call it, unless it is a file."""
    if isinstance(value, os.PathLike):
        return Source.read(value)
    if not isinstance(value, str):
        return Source(_nested(value, _text_with_measurements if measures else exact_text), name)
    if value == "-" or os.path.isfile(value) or _FILE_NAME.fullmatch(value):
        return Source.read(value)
    return Source(value, name)
