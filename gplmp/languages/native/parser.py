"""The grammar of gplmp's own spelling, which includes that of ginsh."""

from __future__ import annotations

import re

from gplmp.languages.source import Fault
from gplmp.languages.spellings import FUNCTIONS, NEVER_VARIABLES
from gplmp.languages.syntax.line_parser import LineParser
from gplmp.languages.syntax.parser import COMPARISONS, Infix
from gplmp.languages.syntax.scanner import STRING, WORD, token_pattern
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Node, Number, Refusal, Symbol

_SUBSCRIPT = re.compile(r"G_([0-9]{1,9})?")
#: Where a variable has one of these names, name(x) is as likely a call as a product.
_COMMON_FUNCTIONS = NEVER_VARIABLES | {"G", "H", "S", "N"}
#: ginsh's functions of one argument that gplmp does not evaluate.
COMMANDS = frozenset("print iprint print_latex print_csrc unassign time".split())


class NativeParser(LineParser):
    TOKEN = token_pattern(
        plain=r"[)\[\]{},;^+]|\*(?!\*)|\((?!\*)|-(?!>)|/(?![/*])",
        name=f"{WORD}|{STRING}",
        comment=r"\#[^\n]*|//[^\n]*|\(\*|/\*",
        operator=r"->|:>|:=|\*\*|[=!<>]=|%{1,3}|[:=!<>]",
    )
    INFIX = {
        "->": Infix(1, groups_right=True),
        ":>": Infix(1, groups_right=True),
        **dict.fromkeys(COMPARISONS, Infix(2)),
    }
    JUXTAPOSED = ("name", "number", "(")

    def __init__(self, text: str, setting: Setting | None = None, offset: int = 0) -> None:
        super().__init__(text, setting, offset)
        #: The functions that were called with a space before their bracket.
        self.spaced_calls: set[str] = set()

    def primary(self) -> Node:
        kind = self.kind
        if kind == "number":
            return self.number()
        if kind == "name":
            return self._name_or_call()
        if kind == "(":
            return self.grouped()
        if kind in ("{", "["):
            return self.listed(self._item)
        if kind[0] == "%":
            position = self.here
            self.advance()
            return self.forest.symbol(position, kind)
        raise self.unexpected("a number, a name or a bracket")

    def _item(self) -> Node:
        return self.equation_or_item("==")

    def juxtaposed(self, previous: Node) -> Node:
        """2 10^-3 and x^2 320 are products, but 1 000 and G(1 0 3; 2) are likely slips."""
        if self.kind == self.last_kind == "number" and isinstance(previous, Number):
            if not self.text.startswith("^", self.stop):
                raise self.unexpected("a comma or an operator between two numbers")
        return self.signed()

    def postfix(self, node: Node, start: int) -> Node | None:
        if self.text.startswith("!!", self.start):
            raise Fault("!! is ambiguous: write factorial(factorial(n)), or a product", self.here)
        return super().postfix(node, start)

    def _name_or_call(self) -> Node:
        start, name = self.here, self.name()
        if name.startswith("G_") and (match := _SUBSCRIPT.fullmatch(name)):
            if match[1] or self.kind == "{":
                return self._condensed(start, match[1])
        if self.kind not in ("(", "[") or (name not in FUNCTIONS and self.breaks_line()):
            return self.symbol(start, name)
        if self.kind == "(" and not self._is_call(name):
            return self._factor_before_bracket(start, name)
        if self.kind == "(" and self.last_stop < self.start:
            self.spaced_calls.add(name)
        return self._call(start, name)

    def _factor_before_bracket(self, start: int, name: str) -> Node:
        """The x of x(1 + x). A variable with a function's name needs a space or a * there."""
        if name in _COMMON_FUNCTIONS and self.last_stop == self.start:
            self.grouped()
            return Refusal(start, f"{name} is a variable and a function: write * for a product")
        return Symbol(start, name, is_called=True)

    def _call(self, start: int, name: str) -> Node:
        """f(x), f[x], or a symbol with several indices, such as c[1][2]."""
        node, bracket = self.symbol(start, name), self.kind
        node = self.applied(start, node, name, self.arguments(name, self.expression), bracket)
        while bracket == self.kind == "[" and name not in FUNCTIONS and not self.breaks_line():
            node = self.applied(start, node, "", self.arguments("", self.expression), bracket)
        return node

    def _is_call(self, name: str) -> bool:
        if name not in self.variables:
            if name in FUNCTIONS or name in COMMANDS or name in self.setting.indexed:
                return True
        return self.holds_arguments() or (name in _COMMON_FUNCTIONS and self._holds_list())

    def _holds_list(self) -> bool:
        return self.text[self.stop : self.stop + 20].lstrip()[:1] in ("{", "[")

    def _condensed(self, start: int, weight: str | None) -> Node:
        """G_{1,2}(a, b; y) or G_2(a; y), which is G([1, 2], [a, b], y)."""
        forest = self.forest
        weights: list[Node]
        if weight:
            weights = [forest.fraction(start, int(weight))]
        else:
            weights = [*self.listed(self.expression).operands]
        if self.kind not in ("(", "["):
            raise self.unexpected("the letters of G in brackets")
        items = self.arguments("G", self.expression)
        if not items:
            return Refusal(start, "the argument is missing")
        lists = [forest.listed(start, x, "[") for x in (weights, items[:-1])]
        return self.applied(start, forest.symbol(start, "G"), "G", [*lists, items[-1]], "(")


class GinshParser(NativeParser):
    """In ginsh, only a terminator ends a statement."""

    def continues_sum(self) -> bool:
        return True
