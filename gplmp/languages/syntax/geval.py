"""Lines of handyG's geval: the letters and then y, as numbers that a program printed."""

from __future__ import annotations

import re

from gplmp.core.errors import LimitError
from gplmp.core.limits import check_weight
from gplmp.languages import ambiguities
from gplmp.languages.source import Fault
from gplmp.languages.syntax.parser import Parser
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Node

_REAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:``?[0-9.]*)?(?:(?:[eEdD]|\*\^)[-+]?[0-9]+)?"
_BARE = rf"[-+]?{_REAL}[ij]?(?:[-+*/]+{_REAL}[ij]?|[-+*/]*(?:I|i0)\b)*"
_PAIR = rf"\( *({_BARE}) *, *({_BARE}) *\)"
# Bare, in brackets as Python prints a complex number, or a pair as Fortran and C++ do.
_NUMBER = re.compile(rf"(?:{_BARE}|\({_BARE}(?<=[ij])\)|{_PAIR})(?:\s*[,;]\s*|\s+|$)")
_BRACKETED = re.compile(rf"(?:(?:{_BARE}|\({_BARE}\))(?: +|$)){{2,}}")
_START = re.compile(r"[-+\u2212(0-9.][^\n]*")
_LONGEST_NUMBER = 1_100_000


def with_exponent_letters(text: str) -> str:
    """Fortran drops the E before an exponent of three digits, and may write Q for it."""
    bare = r"(?<![\w.])([0-9]?\.[0-9]+)(?:[qQ]|(?=[-+][1-9][0-9]{2,3}(?![\w./^])))([-+]?[0-9]+)"
    return re.sub(bare, r"\1e\2", text)


def _spelling(match: re.Match[str]) -> str:
    text = f"Complex[{match[1]}, {match[2]}]" if match[1] else match[0].rstrip(",; \t")
    return with_exponent_letters(text)


def _line_at(text: str, start: int) -> str:
    found = _START.match(text, start)
    line = re.split(r"#|//|\(\*|/\*", found[0], maxsplit=1)[0] if found else ""
    return line.rstrip().replace("\u2212", "-")


def _numbers(line: str) -> list[re.Match[str]]:
    """Those on a line that holds two or more and nothing else."""
    numbers, position = [], 0
    while match := _NUMBER.match(line, position, position + _LONGEST_NUMBER):
        numbers.append(match)
        position = match.end()
        check_weight(len(numbers) - 1)
    return numbers if position == len(line) and len(numbers) > 1 else []


def numbers_on_line(parser: Parser) -> list[str]:
    """Each with its separator, if the line that starts here is one of geval's."""
    try:
        return [match[0] for match in _numbers(_line_at(parser.text, parser.start))]
    except LimitError as error:
        raise Fault(error, parser.here) from None


def geval_line(parser: Parser) -> tuple[Node, str] | None:
    """The GPL on the line that starts here, if it is one of geval's, and its text as a call."""
    start, line = parser.start, _line_at(parser.text, parser.start)
    try:
        numbers = _numbers(line)
    except LimitError as error:
        raise Fault(error, parser.here) from None
    if not numbers:
        if "(" in line and len(line) < 10_000 and _BRACKETED.fullmatch(line):
            parser.setting.notes[ambiguities.PRODUCT] = None
        return None
    texts, setting = [_spelling(match) for match in numbers], Setting(parser.forest)
    arguments = [
        type(parser)(text, setting, parser.here + match.start()).expression()
        for text, match in zip(texts, numbers, strict=True)
    ]
    node = parser.forest.named(parser.here, "G", *arguments)
    parser.jump_to(start + len(line), ";")
    return node, f"G({', '.join(texts[:-1])}; {texts[-1]})"
