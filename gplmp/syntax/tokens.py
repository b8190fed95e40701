"""Splits text into numbers, names and operators, and skips comments."""

from __future__ import annotations

import re
from typing import NamedTuple

from gplmp.core.errors import brief
from gplmp.syntax.source import Fault


class Token(NamedTuple):
    #: "number", "name", "end", or the operator in its plain spelling. A string, which can only
    #: be a label, is a name.
    kind: str
    text: str
    start: int
    stop: int
    #: Whether it is the first token of its line.
    opens_line: bool


# Mathematica breaks a long number with a backslash at the end of the line.
_DIGITS = r"[0-9]+(?:\\\n[ \t]*[0-9]+)*"
_TOKEN = re.compile(
    rf"""(?P<space>[\s\ufeff\u200b\x1a]*)(?:
      (?P<number>(?:{_DIGITS}(?:\.(?:\\\n[ \t]*)?(?:{_DIGITS})?)?|\.{_DIGITS})
          (?:(?:\\\n[ \t]*)?``?(?:\\\n[ \t]*)?(?:(?<=``)-)?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?)?)?
          (?:(?:[eEdD]|(?:\\\n[ \t]*)?\*\^)[-+\u2212]?[0-9]+)?
          (?:[ij](?!\w))?)
    | (?P<comment>\#[^\n]*|//[^\n]*|\(\*|/\*|\\\n)
    | (?P<operator>->|:>|:=|\*\*|\\\[Rule\]|[-+*/^()\[\]{{}},;:=\u2212\u2013\u00d7\u00b7\u2192])
    | (?P<name>[^\W\d]\w*|\\\[[A-Za-z]+\]\w*|"(?:[^"\\\n]|\\.){{0,2000}}")
    | (?P<end>\Z)
    | (?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_SPELLINGS = {
    "**": "^",
    "\u2212": "-",
    "\u2013": "-",
    "\u00d7": "*",
    "\u00b7": "*",
    "\u2192": "->",
    "\\[Rule]": "->",
    ":>": "->",
    ":=": "=",
}
_BRACKET_CALL = re.compile(r"[A-Za-z]\[")
_COMMENT_EDGE = re.compile(r"\(\*|\*\)")


def is_mathematica(tokens: list[Token]) -> bool:
    return any(b.kind == "[" and a.kind == "name" for a, b in zip(tokens, tokens[1:], strict=False))


def _comment_end(text: str, start: int, stop: int, tokens: list[Token]) -> int:
    opener = text[start : start + 2]
    if opener == "(*":
        depth = 0
        for edge in _COMMENT_EDGE.finditer(text, start):
            depth += 1 if edge.group() == "(*" else -1
            if depth == 0:
                return edge.end()
    elif opener == "/*":
        if (end := text.find("*/", stop)) >= 0:
            return end + 2
    else:
        # After an expression, Mathematica's // applies a function, where ginsh's starts a comment.
        line = text[text.rfind("\n", 0, start) + 1 : start]
        applied = opener == "//" and text[start + 2 : stop].strip(" ;") != "N"
        if applied and tokens and tokens[-1].kind != ";" and _BRACKET_CALL.search(line):
            raise Fault("postfix // is not supported: write f[x] for x // f", start)
        return stop
    raise Fault("this comment is never closed", start)


def tokenize(text: str) -> list[Token]:
    """The tokens of ``text``. The last has the kind "end"."""
    tokens: list[Token] = []
    position, opens_line = 0, True
    while match := _TOKEN.match(text, position):
        kind = match.lastgroup or "other"
        start, position = match.span(kind)
        opens_line = opens_line or "\n" in match["space"]
        word = match[kind]
        if kind == "comment":
            position = _comment_end(text, start, position, tokens)
            opens_line = opens_line or (word != "\\\n" and "\n" in text[start:position])
            continue
        if kind == "other":
            shown = brief(word) if word.isprintable() else f"U+{ord(word):04X}"
            raise Fault(f"unexpected character '{shown}'", start)
        if kind == "operator":
            kind = _SPELLINGS.get(word, word)
        tokens.append(Token(kind, word, start, position, opens_line))
        opens_line = False
        if kind == "end":
            break
    return tokens
