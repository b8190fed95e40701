"""FORM's grammar of expressions, and its lines that are no statements."""

from __future__ import annotations

import re

from gplmp.languages.syntax.parser import Parser
from gplmp.languages.syntax.scanner import STRING, token_pattern
from gplmp.languages.tree import Node, Symbol

_BANNER = re.compile(r"(?m)^T?FORM [^\n]*(?:Run:|bits)|^Time = +[0-9.]+ sec")
_PRINTED = re.compile(r"(?m)^ {1,3}[A-Za-z\[][^\s=]* =[^;]*;")
_BRACKETED_NAME = r"\[(?:[^][;]|\[(?:[^][;]|\[[^][;]*\])*\])*\]"


def code_of(text: str) -> str:
    """Of a run's log, only what it printed. Spaces keep the positions as they are."""
    if not _BANNER.search(text):
        return text
    pieces, done = [], 0
    for match in _PRINTED.finditer(text):
        pieces += [re.sub(r"[^\n]", " ", text[done : match.start()]), match[0]]
        done = match.end()
    return "".join(pieces)


class FormParser(Parser):
    """A line that starts with "." or "#" is one token, whose kind is "instruction"."""

    TOKEN = token_pattern(
        plain=r"[()\]{},^+=]|(?<=[^\n])\*(?!\*)|-|/|(?<=\w)\[",
        name=rf"[^\W\d]\w*(?:\\\n\s*\w+)*|{_BRACKETED_NAME}|{STRING}",
        comment=r"(?<![^\n])\*[^\n]*",
        operator=r"\*\*|;(?:[ \t]*\*[^\n]*)?|\#[^\n]*|\.[A-Za-z][^\n]*",
    )
    POSTFIX = ("^",)

    def operator(self, written: str, start: int) -> tuple[str, int]:
        stop = start + len(written)
        if written[0] == ";":  # With the comment that may follow it.
            return ";", stop
        if written[0] in "#.":
            is_apart = self.text[start - 1 : start] in "\n\t ;"
            return ("instruction", stop) if is_apart else ("other", start + 1)
        return super().operator(written, start)

    def primary(self) -> Node:
        if self.kind == "number":
            return self.number()
        if self.kind == "(":
            return self.grouped()
        if self.kind == "{":
            return self.listed(self.expression)
        if self.kind != "name":
            raise self.unexpected("a number, a name or a bracket")
        start, name = self.here, self.name()
        if name[0] == "[":
            name = "".join(name.split())
        node, bracket = self.symbol(start, name), self.kind
        if bracket in ("(", "[") and isinstance(node, Symbol):
            return self.applied(start, node, name, self.arguments(name, self.expression), bracket)
        return node
