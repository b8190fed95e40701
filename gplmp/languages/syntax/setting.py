"""What a parser is told about its text."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from gplmp.languages.forest import Forest


@dataclass
class Setting:
    """What a parser is told, and where it leaves its warnings."""

    forest: Forest = field(default_factory=Forest)
    #: Names that have a value from outside the text.
    variables: Collection[str] = ()
    #: Names whose indexed symbols have values from outside the text.
    indexed: Collection[str] = ()
    #: Those of i0, SubPlus and SubMinus that the text or its definitions define.
    own_side_names: frozenset[str] = frozenset()
    notes: dict[str, None] = field(default_factory=dict)
    #: Whether the caller or the file's suffix named the language, so that it is no guess.
    is_declared: bool = False
    #: Whether one value is expected, so that any line may wrap.
    is_single: bool = False
    #: Whether the text is a program's output, so that an assignment may hold a printed number.
    is_data: bool = False
    #: Whether a decimal is a measurement. See ``numerals.py``.
    measures: bool = False
    report: Callable[[int], object] | None = None
