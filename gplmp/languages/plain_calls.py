"""A text that is one polylogarithm, as nearly every row of a table is.

Letters recur from text to text, so each is read once. The positions in its tree are its own.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from gplmp.languages.ambiguities import may_lack_argument
from gplmp.languages.definitions.meaning import head_of
from gplmp.languages.detection import PLAIN, detect
from gplmp.languages.single_values import clashing, value_of
from gplmp.languages.source import Fault
from gplmp.languages.spellings import FUNCTIONS
from gplmp.languages.tree import Call, List, Node, Refusal, descend

_LETTERS = r"[^;\[\]{}#`\n]*"
_LIST = rf"\{{(?P<listed>{_LETTERS})\}},"
_IN_PARENTHESES = re.compile(
    rf"(?P<name>G|H|Li|S)\((?:{_LIST})?(?P<rest>{_LETTERS}(?:;[^,;\[\]{{}}#`\n]*)?)\)"
)
_IN_BRACKETS = re.compile(
    rf"(?P<name>G|HPL|GeneralizedPolyLog|PolyLog(?!\[\{{))\[(?:{_LIST})?(?P<rest>{_LETTERS})\]"
)
_ZETA = re.compile(r"(?P<name>zeta)\(\[(?P<listed>-?[0-9]+(?:, ?-?[0-9]+)*)\]\)")
_NOT_PLAIN = re.compile(r"//|/\.|[%@&=<>]|\.[0-9]{5,}[-+][0-9]{3}")
#: Within square brackets, these are for Mathematica's reader to judge.
_NOT_PLAIN_IN_BRACKETS = re.compile(r"[0-9.][eEdD]|!")
_LONGEST = 2000


class PlainCall(NamedTuple):
    node: Call
    #: Each letter or index, and where it starts in the text.
    letters: list[tuple[Node, int]]

    def position_of(self, fault: Fault) -> int:
        for letter, start in self.letters:
            if any(node is fault.node for node in descend(letter)):
                return start + fault.position
        return 0


def _letters(text: str, start: int, variables: frozenset[str]) -> list[tuple[Node, int]] | None:
    letters = []
    for piece in text.replace(";", ",").split(","):
        letter = piece.lstrip()
        try:
            node, notes = value_of(letter.rstrip(), variables)
        except Fault:
            return None
        if notes or isinstance(node, Refusal):
            return None
        letters.append((node, start + len(piece) - len(letter)))
        start += len(piece) + 1
    return letters


def _matched(text: str, variables: frozenset[str]) -> re.Match[str] | None:
    """``variables`` are those that change how a text is read."""
    if len(text) > _LONGEST or _NOT_PLAIN.search(text):
        return None
    match = _IN_PARENTHESES.fullmatch(text)
    if match and match["name"] != "G" and detect(text) != PLAIN:
        return None
    match = match or _ZETA.fullmatch(text)
    if match is None and not variables and not _NOT_PLAIN_IN_BRACKETS.search(text):
        match = _IN_BRACKETS.fullmatch(text)
    is_hidden = match and any(head_of(key) == match["name"] for key in variables)
    return None if is_hidden else match


def plain_call(text: str, keys: Collection[str]) -> PlainCall | None:
    """None for any text that needs a reader."""
    variables = clashing(frozenset(keys))
    if (match := _matched(text, variables)) is None:
        return None
    has_list = match["listed"] is not None
    listed = _letters(match["listed"], match.start("listed"), variables) if has_list else []
    rest = [] if match.re is _ZETA else _letters(match["rest"], match.start("rest"), variables)
    if listed is None or rest is None:
        return None
    arguments = [node for node, _ in rest]
    if has_list:
        arguments.insert(0, List(0, tuple([node for node, _ in listed])))
    if match["name"] == "HPL" and may_lack_argument(arguments):
        return None  # The reader gives the warning.
    opening = text[: match.end("name") + 1]
    call = Call(0, tuple(arguments), FUNCTIONS[match["name"]], opening, len(text))
    return PlainCall(call, listed + rest)
