"""Finds where a text gives a meaning of its own to i0, SubPlus or SubMinus.

A parser turns these names into sides as it goes, so it must know that beforehand.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from gplmp.languages.source import Fault
from gplmp.languages.syntax.scanner import DEPTH_STEPS, Scanner, Token, without_context

SIDE_NAMES = frozenset(("i0", "SubPlus", "SubMinus"))

#: Nearly every i0 follows a sign, where nothing can define it.
_MAY_BE_DEFINED = re.compile(r"(?:^|[^-+\s\u2212])\s*\bi0|\bi0\s*[\[(]|Sub(?:Plus|Minus)")
_DEFINING = ("=", ":=", "->", ":>", "==")
#: Mathematica's heads that declare names in a list.
_SCOPING = frozenset("Module With Block Function Sum Product Table Do".split())
_EDGE = Token("", "", 0, 0)


def _after_brackets(tokens: Sequence[Token], start: int, depth: int = 0) -> Token:
    """The first token from ``start`` on that is outside all brackets, and opens none."""
    for place in range(start, len(tokens)):
        step = DEPTH_STEPS.get(tokens[place].kind, 0)
        if depth == 0 and step <= 0:
            return tokens[place]
        depth += step
    return _EDGE


def _is_defined(tokens: Sequence[Token], place: int, opened: Sequence[int]) -> bool:
    """``opened`` has the places of the brackets that are open there."""
    if tokens[place - 1].kind in ("+", "-", "*", "/"):
        return False
    if _after_brackets(tokens, place + 1).kind in _DEFINING:
        return True
    if not opened or tokens[place + 1].kind not in (",", "}", ")"):
        return False
    inner = opened[-1]
    if tokens[inner].kind == "{":
        return len(opened) > 1 and tokens[opened[-2] - 1].text in _SCOPING
    is_call = tokens[inner - 1].kind == "name"
    return not is_call and _after_brackets(tokens, inner).kind == "->"  # Maple's (x, i0) -> ...


def defined_side_names(text: str, scanner: type[Scanner]) -> frozenset[str]:
    if ("i0" not in text and "Sub" not in text) or not _MAY_BE_DEFINED.search(text):
        return frozenset()
    try:
        tokens = [_EDGE, *scanner(text).tokens(), _EDGE]
    except Fault:  # The reader will name it.
        return frozenset()
    defined: set[str] = set()
    opened: list[int] = []
    for place, token in enumerate(tokens):
        step = DEPTH_STEPS.get(token.kind, 0)
        if step > 0:
            opened.append(place)
        elif step < 0:
            del opened[-1:]
        elif token.kind == "name":
            name, blank, head = without_context(token.text).partition("_")
            is_pattern = bool(blank) and not head[:1].islower() and not head[:1].isdigit()
            if name in SIDE_NAMES and (
                is_pattern or not blank and _is_defined(tokens, place, opened)
            ):
                defined.add(name)
    return frozenset(defined)
