"""FORM's constants, and the notation of Vermaseren's harmpol and summer."""

from __future__ import annotations

import re
from collections.abc import Collection

from gplmp.languages.forest import Forest
from gplmp.languages.form.parser import FormParser
from gplmp.languages.source import Fault
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Apply, Node, Refusal, Symbol, name_applied

_SYMBOLS = {"i_": "I", "pi_": "Pi", "ee_": "E", "em_": "EulerGamma"}


class Notation:
    """It is translated last, as an id sees the names and not what they stand for."""

    def __init__(self, forest: Forest, given: Collection[str]) -> None:
        self._forest, self._given = forest, given
        self._contents: dict[str, Node] = {}

    def translated(self, root: Node) -> Node:
        return self._forest.mapped(root, self._of)

    def _of(self, node: Node) -> Node:
        if isinstance(node, Symbol) and node.name not in self._given:
            return self._of_symbol(node)
        if not isinstance(node, Apply):
            return node
        if node.name == "H" and node.arguments and name_applied(node.arguments[0]) == "R":
            indices = self._forest.listed(node.position, node.arguments[0].operands[1:])
            return self._forest.rebuilt(node, [node.head, indices, *node.arguments[1:]])
        if node.name == "S" and "S" not in self._given:
            problem = "in FORM, S is a harmonic sum, which gplmp does not evaluate"
            return Refusal(node.position, problem)
        return node

    def _of_symbol(self, node: Symbol) -> Node:
        forest, position, name = self._forest, node.position, node.name
        if name in _SYMBOLS:
            return forest.symbol(position, _SYMBOLS[name])
        if match := re.fullmatch(r"z([2-9]|1[0-9]|20)", name):
            return forest.named(position, "zeta", forest.fraction(position, int(match[1])))
        if match := re.fullmatch(r"li([2-9])half", name):
            weight, half = forest.fraction(position, int(match[1])), forest.fraction(position, 1, 2)
            return forest.named(position, "Li", weight, half)
        if name == "ln2":
            return forest.named(position, "log", forest.fraction(position, 2))
        if name[0] == "[":
            if name not in self._contents:
                self._contents[name] = self._content(node)
            return self._contents[name]
        return node

    def _content(self, node: Symbol) -> Node:
        """By custom, the symbol [1-x] stands for 1 - x."""
        try:
            parser = FormParser(node.name[1:-1], Setting(self._forest), node.position + 1)
            content = parser.expression()
            if parser.kind != "end":
                raise parser.unexpected("an operator or ']'")
        except Fault as fault:
            return Refusal(fault.position, fault.error)
        return self.translated(content)
