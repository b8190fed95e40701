"""Reads a text one token at a time. Each language gives its own pattern of tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import ClassVar, NamedTuple

from gplmp.languages.source import Fault

# Several systems break a long number or name with a backslash at the end of the line.
CONTINUATION = re.compile(r"\\\n(?:[ \t]*\n)?(?:>(?= ))?[ \t]*")
BREAK = CONTINUATION.pattern
SPACE = r"[\s\ufeff\u200b\x1a]*"
STRING = r'"(?:[^"\\]|\\.)*"'
_DIGITS = rf"[0-9]+(?:{BREAK}[0-9]+)*"
#: A mantissa, a mark of precision, an exponent, and the i or j of an imaginary number.
NUMBER = (
    rf"(?:{_DIGITS}(?:\.(?!\.)(?:{BREAK})?(?:{_DIGITS})?)?|\.{_DIGITS})"
    rf"(?:(?:{BREAK})?``?(?:{BREAK})?(?:(?<=``)-)?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?)?)?"
    rf"(?:(?:[eEdD]|(?:{BREAK})?\*\^)[-+\u2212]?[0-9]+)?"
    r"(?:[ij](?!\w))?"
)
#: The characters that Mathematica escapes like letters, but that are operators.
NAMED_OPERATORS = (
    "Rule|RuleDelayed|Times|Minus|Divide|Equal|NotEqual|LessEqual|GreaterEqual|And|Or|Not|Function"
)
_ESCAPE = rf"\\\[(?!(?:{NAMED_OPERATORS})\])[A-Za-z]+\]"
WORD = rf"(?:[^\W\d]|\$|{_ESCAPE})\w*(?:(?:\$|{_ESCAPE}|\\\n(?=\w))\w*)*"
NAME = re.compile(WORD)
#: What pasting from a paper brings.
TYPESET = {"\u2212": "-", "\u2013": "-", "\u00d7": "*", "\u00b7": "*", "\u2192": "->"}
CLOSERS = {"(": ")", "[": "]", "{": "}", "<|": "|>"}
#: What each bracket adds to the depth of the nesting.
DEPTH_STEPS = dict.fromkeys(CLOSERS, 1) | dict.fromkeys(CLOSERS.values(), -1)

_COMMENT_EDGE = re.compile(r"\(\*|\*\)")
_NEEDS_SCANNING = re.compile(r"\(\*|/\*|//|[#`\\\"]|[^\s -~]|\n\*")

State = tuple[str, int, int, str, int]


def token_pattern(plain: str, name: str, comment: str, operator: str) -> re.Pattern[str]:
    """``plain`` has the frequent signs that are their own kind, and goes first for speed."""
    return re.compile(
        rf"{SPACE}(?:(?P<plain>{plain})|(?P<name>{name})|(?P<comment>{comment}|{BREAK})"
        rf"|(?P<number>{NUMBER})|(?P<operator>{operator}|[{''.join(TYPESET)}])"
        r"|(?P<end>\Z)|(?P<other>.))",
        re.DOTALL,
    )


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    stop: int


class Scanner:
    """Stands on one token, ``text[start:stop]``. No token is kept, so a text may be huge.

    ``kind`` is "number", "name", "end", "other", or the operator in its plain spelling. A string
    is a name.
    """

    TOKEN: ClassVar[re.Pattern[str]]
    SPELLINGS: ClassVar[Mapping[str, str]] = {"**": "^", **TYPESET}

    def __init__(self, text: str, offset: int = 0) -> None:
        #: ``offset`` is added to each position that leaves the scanner.
        self.text, self.offset = text, offset
        self.kind, self.start, self.stop = ";", 0, 0
        self.last_kind, self.last_stop = ";", 0
        self.advance()

    def advance(self) -> None:
        self.last_kind = self.kind
        self.last_stop = position = self.stop
        while True:
            match = self.TOKEN.match(self.text, position)
            assert match is not None and match.lastgroup is not None
            kind = match.lastgroup
            start, position = match.span(kind)
            if kind == "plain":
                kind = match[kind]
            elif kind == "operator":
                kind, position = self.operator(match[kind], start)
            elif kind == "comment":
                operator = self.operator_at(start)
                if operator is None:
                    position = self._comment_end(start, position)
                    continue
                kind, position = self.operator(operator, start)
            self.kind, self.start, self.stop = kind, start, position
            return

    def operator(self, written: str, start: int) -> tuple[str, int]:
        """The kind of the operator that was found, and where it ends."""
        return self.SPELLINGS.get(written, written), start + len(written)

    def operator_at(self, start: int) -> str | None:
        """The operator that stands here, if what looks like a comment is one in this language."""
        return None

    def _comment_end(self, start: int, stop: int) -> int:
        opener = self.text[start : start + 2]
        if opener == "(*":
            depth = 0
            for edge in _COMMENT_EDGE.finditer(self.text, start):
                depth += 1 if edge.group() == "(*" else -1
                if depth == 0:
                    return edge.end()
        elif opener != "/*":
            return stop
        elif (end := self.text.find("*/", stop)) >= 0:
            return end + 2
        raise Fault("this comment is never closed", start + self.offset)

    @property
    def here(self) -> int:
        return self.start + self.offset

    @property
    def word(self) -> str:
        word = self.text[self.start : self.stop]
        return CONTINUATION.sub("", word) if "\n" in word else word

    def opens_line(self) -> bool:
        gap = self.text[self.last_stop : self.start]
        return not self.last_stop or ("\n" in gap and "\n" in CONTINUATION.sub("", gap))

    def jump_to(self, stop: int, kind: str) -> None:
        """Go on as if a token of ``kind`` had reached from here to ``stop``."""
        self.kind, self.stop = kind, stop
        self.advance()

    def state(self) -> State:
        return self.kind, self.start, self.stop, self.last_kind, self.last_stop

    def restore(self, state: State) -> None:
        self.kind, self.start, self.stop, self.last_kind, self.last_stop = state

    def tokens(self) -> Iterator[Token]:
        while self.kind != "end":
            yield Token(self.kind, self.word, self.start, self.stop)
            self.advance()

    @classmethod
    def one_line(cls, text: str) -> str:
        """``text`` without its comments, contexts and line breaks."""
        if not _NEEDS_SCANNING.search(text):
            return " ".join(text.split())
        pieces, done = [], 0
        for kind, word, start, stop in cls(f" {text}").tokens():
            if kind == "name":
                word = " ".join(without_context(word).split("\n"))
            pieces.append(f" {word}" if 0 < done < start else word)
            done = stop
        return "".join(pieces)


def without_context(name: str) -> str:
    """Mathematica's Global`x is x."""
    return name if name[0] == '"' or name[-1] == "`" else name.rpartition("`")[2]
