"""Maple's grammar. Of a loop, a branch or a procedure, only the names that it assigns are kept."""

from __future__ import annotations

from typing import NamedTuple

from gplmp.languages.definitions.statements import ANYTHING, program_code
from gplmp.languages.source import Fault
from gplmp.languages.syntax.parser import Infix, Parser
from gplmp.languages.syntax.scanner import STRING, token_pattern
from gplmp.languages.tree import (
    List,
    Node,
    Refusal,
    Span,
    Symbol,
    descend,
    name_applied,
    root_symbol,
    symbols_in,
)

WAY_OUT = "Have Maple evaluate it, and save the result with save"

_WORD_OPERATORS = "and or xor implies mod union intersect minus subset in assuming".split()
#: Each word that opens a block, and the one that may close it in place of "end".
_BLOCKS = {"if": "fi", "do": "od", "proc": "", "module": "", "try": "", "use": ""}
#: The words within a block that separate its parts.
_SEPARATORS = frozenset(
    "then elif else catch finally in for from by to while until return error break next option "
    "options description uses global read save quit done stop".split()
)
KEYWORDS = frozenset(
    (*_WORD_OPERATORS, *_BLOCKS, *_SEPARATORS, "not", "end", "fi", "od", "local", "export")
)
_KEYWORD = rf"(?:{'|'.join(sorted(KEYWORDS))})\b"
#: Calls that are not evaluated, as they give a sequence or act on their arguments.
COMMANDS = frozenset(
    "print printf lprint with interface assign unassign parse restart seq op nops subs eval map "
    "add mul table array Array piecewise protect unprotect assume alias macro".split()
)
_CHANGE_ANY = ("assign", "parse", "alias", "macro")


class Block(Refusal):
    """Program code, with the names that running it might assign, and those that it mentions."""

    __slots__ = ("assigned", "is_procedure", "mentioned")

    def __init__(self, position: int, word: str, assigned: set[str], mentioned: set[str]) -> None:
        super().__init__(position, program_code(word, WAY_OUT))
        self.assigned, self.mentioned = assigned, mentioned
        self.is_procedure = word == "proc"


class Parsed(NamedTuple):
    """``left``, or an assignment of ``right`` to it."""

    left: Node
    span: Span
    right: Node | None = None
    right_span: Span | None = None


def names_assigned(left: Node) -> set[str]:
    """For ``a``, ``a[1]`` or ``a, b`` on the left of :=."""
    symbol = root_symbol(left)
    if symbol is None or symbol.name in ("sequence", "||", "::"):
        return symbols_in(left) | ({ANYTHING} if symbol and symbol.name == "||" else set())
    return {symbol.name}


def _declared(node: Node) -> str:
    """The n of ``n`` or ``n::integer``."""
    symbol = node.operands[1] if name_applied(node) == "::" else node
    return symbol.name if isinstance(symbol, Symbol) else ""


def mentioned_within(root: Node) -> set[str]:
    blocks = (x for x in descend(root) if isinstance(x, Block))
    return symbols_in(root).union(*(block.mentioned for block in blocks))


def assigned_within(root: Node) -> set[str]:
    """The names that ``root`` might assign, if each procedure in it were called too."""
    assigned: set[str] = set()
    for node in descend(root):
        if isinstance(node, Block):
            assigned |= node.assigned
        elif name_applied(node) == "unassign":
            assigned |= symbols_in(node)
        elif isinstance(node, Symbol) and node.name in _CHANGE_ANY:
            assigned.add(ANYTHING)
    return assigned


class MapleParser(Parser):
    TOKEN = token_pattern(
        plain=r"[)\[\]{},;^+]|\*(?!\*)|\((?!\*)|-(?!>)|/(?![/*])",
        name=rf"(?!{_KEYWORD})(?:[^\W\d]\w*)|{STRING}|`[^`]*`|%+\w*",
        comment=r"\#[^\n]*|//[^\n]*|\(\*|/\*",
        operator=_KEYWORD
        + r"|->|:[=:]|:-(?=[A-Za-z_`])|\*\*|<>|[<>]=|\.\.+|\|\||@@|&\W|[:=!<>$@.'|~?]",
    )
    INFIX = {
        "->": Infix(1, "->", groups_right=True),
        **{word: Infix(2, word) for word in _WORD_OPERATORS},
        **{sign: Infix(3, sign) for sign in ("=", "<>", "<", "<=", ">", ">=", "::", "$")},
        **{sign: Infix(4, sign) for sign in ("..", ".", "@", "@@", "||", ":-", "&*", "&^", "~")},
    }
    SPELLINGS = {**Parser.SPELLINGS, "end": "end block"}
    POSTFIX = ("^", "!", "(", "[")

    def change_of_depth(self) -> int:
        if self.kind in _BLOCKS:
            return 0 if self.last_kind == "end block" else 1
        return -1 if self.kind in ("end block", "fi", "od") else super().change_of_depth()

    def _operator(self, start: int, name: str, *operands: Node) -> Node:
        return self.forest.named(start, name, *operands)

    def infix(self, left: Node, start: int, infix: Infix) -> Node:
        self.advance()
        return self._operator(
            start, infix.head, left, self.expression(infix.power - infix.groups_right)
        )

    def sequence(self) -> Node:
        start, items = self.here, self.separated(self.expression, ";")
        return items[0] if len(items) == 1 else self._operator(start, "sequence", *items)

    def postfix(self, node: Node, start: int) -> Node | None:
        bracket = self.kind
        if bracket not in ("(", "["):
            return super().postfix(node, start)
        name = node.name if isinstance(node, Symbol) else ""
        return self.applied(start, node, name, self.arguments(name, self.expression), bracket)

    def primary(self) -> Node:
        kind, start = self.kind, self.here
        if kind == "number":
            return self.number()
        if kind == "name":
            name = self.name()
            return self.symbol(start, name.strip("`") or name)
        if kind == "(":
            closer = self.open()
            node = self._operator(start, "sequence") if self.kind == closer else self.sequence()
            self.close(closer)
            return node
        if kind in ("[", "{"):
            return self.listed(lambda: self.equation_or_item("="))
        if kind in _BLOCKS or kind in ("for", "from", "while", "to"):
            return self._block()
        if kind == "$" and self.text[self.stop :][:9].lstrip().startswith(")"):
            self.advance()
            return self._operator(start, kind)
        if kind not in ("'", "not", "$"):
            raise self.unexpected("a number, a name or a bracket")
        self.nest()
        self.advance()
        node = self._operator(start, kind, self.expression())
        if kind == "'" and self.kind == "'":
            self.advance()
        self.unnest()
        return node

    def statement(self) -> Parsed:
        start = self.here
        if self.kind in ("read", "save", "quit", "done", "stop"):
            word = self.kind
            self.advance()
            if self.kind not in (";", ":", "end"):
                self.sequence()
            assigned = {ANYTHING} if word == "read" else set()
            return Parsed(Block(start, word, assigned, set()), self.span_from(start))
        left = self.sequence()
        span = self.span_from(start)
        if self.kind != ":=":
            return Parsed(left, span)
        self.advance()
        begin = self.here
        right, right_span = self.value(0, self.setting.is_data)
        if self.kind == ",":
            self.advance()
            right = self._operator(begin, "sequence", right, self.sequence())
        return Parsed(left, span, right, right_span)

    def _block(self) -> Block:
        """From the word that opens it, past the one that closes it."""
        start, word = self.here, self.kind
        opener = word if word in _BLOCKS else ""
        assigned: set[str] = set()
        parts: list[Node] = []
        local: set[str] = set()
        self.nest()
        if opener:
            self.advance()
        if opener in ("proc", "module") and self.kind == "(":
            parameters = self.arguments("", self._parameter)
            local |= set(map(_declared, parameters))
        while not self._closes(opener):
            kind = self.kind
            if kind == "do" and not opener:
                opener = kind
                self.advance()
            elif kind == "for":
                self.advance()
                assigned |= symbols_in(self.expression(self.INFIX["in"].power))
            elif kind in ("local", "export"):
                self.advance()
                local |= set(map(_declared, self.separated(self._parameter, ";")))
            elif kind in (";", ":", "::", ":=", *_SEPARATORS) and kind != "read":
                self.advance()
            else:
                parsed = self.statement()
                parts += filter(None, (parsed.left, parsed.right))
                assigned |= names_assigned(parsed.left) if parsed.right else set()
        self.unnest()
        whole = List(start, tuple(parts))
        assigned |= assigned_within(whole)
        return Block(start, word, assigned - local, mentioned_within(whole))

    def _parameter(self) -> Node:
        """A name, perhaps with a type and a first value."""
        node = self.expression()
        if self.kind == ":=":
            self.advance()
            self.expression()
        return node

    def _closes(self, opener: str) -> bool:
        """Pass "end", "end if" or "fi", if that stands here."""
        if self.kind == "end":
            raise Fault("syntax error: a block is never closed", self.last_stop + self.offset)
        if self.kind not in ("end block", _BLOCKS.get(opener)):
            return False
        self.advance()
        if self.last_kind == "end block" and self.kind == opener:
            self.advance()
        return True
