"""Rules for symbols and indexed symbols, applied from the outside in, as Mathematica's /. does."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gplmp.languages.definitions.patterns import Matcher
from gplmp.languages.forest import Forest, outside_in
from gplmp.languages.spellings import FIXED, FUNCTIONS, is_word
from gplmp.languages.tree import (
    Apply,
    List,
    Node,
    Number,
    Refusal,
    Rule,
    Symbol,
    descend,
    root_symbol,
    signature,
)

ONLY_SYMBOLS = "/. accepts only rules for symbols, such as x -> 1 or v[1] -> 2"
#: Mathematica has evaluated the calls of its own functions before a rule sees them.
_OF_PACKAGES = frozenset("G GPL H HPL Li S".split())
#: These may be in Mathematica's form of a value that does not show them.
_ALWAYS_PRESENT = "List Plus Times Power Rule Complex Rational Log".split()
#: The constants that Mathematica's own evaluation of some functions brings in.
BROUGHT_IN = {
    "EulerGamma": "Gamma PolyGamma Factorial Binomial Pochhammer Beta HarmonicNumber Zeta".split(),
    "Catalan": "Gamma PolyGamma PolyLog".split(),
}
#: Names such as x_1 and m_t are variables.
_PATTERN = re.compile(r"^_|_(?![0-9a-z])")


def has_pattern(node: Node) -> bool:
    return any(isinstance(x, Symbol) and "_" in x.name and not is_word(x) for x in descend(node))


def problem_with(target: Node) -> str | None:
    """Why a rule cannot have this left side, or None if it can."""
    symbol = root_symbol(target)
    if isinstance(target, Number):
        return f"a rule for the number {target.value} comes too late, if that is an assigned name"
    if symbol is None or (isinstance(target, Apply) and has_pattern(target)):
        return ONLY_SYMBOLS
    if isinstance(target, Apply):
        return ONLY_SYMBOLS if symbol.name in FUNCTIONS else None
    if symbol.name in (*FIXED, "E", *_ALWAYS_PRESENT):
        return f"{symbol.name} is built in, and cannot be replaced"
    return ONLY_SYMBOLS if _PATTERN.search(symbol.name) and not is_word(symbol) else None


class Replacement:
    """The first rule for a node applies, and nothing within that node is then looked at."""

    def __init__(self, forest: Forest, rules: Sequence[Rule]) -> None:
        self._forest = forest
        self._values: dict[str, Node] = {}
        self._calls: dict[str, list[Node]] = {}
        for rule in rules:
            target, value = rule.operands
            self._values.setdefault(signature(target), value)
            if isinstance(target, Apply) and (symbol := root_symbol(target)):
                self._calls.setdefault(symbol.name, []).append(target)

    def _of_call(self, node: Apply, head: str) -> Node | None:
        if head in self._calls and signature(node) in self._values:
            return self._values[signature(node)]
        is_built_in = head in FUNCTIONS and head not in _OF_PACKAGES and head[0].isupper()
        if is_built_in and head in self._values:
            return Refusal(node.position, f"{head} is built in, and cannot be replaced")
        for constant, functions in BROUGHT_IN.items():
            if constant in self._values and head in functions:
                problem = (
                    f"a rule for {constant} would also change the copy of it that is hidden "
                    f"within {head}"
                )
                return Refusal(node.position, problem)
        if all(isinstance(x, Number) for x in node.arguments):
            return None
        for target in self._calls.get(head, ()):
            if Matcher(self._forest, ()).equal_calls(target, node) is not False:
                problem = "whether a rule applies here depends on how its indices are simplified"
                return Refusal(node.position, problem)
        return None

    def _of(self, node: Node) -> Node | None:
        if isinstance(node, Symbol):
            return self._values.get(node.name)
        if isinstance(node, Apply) and (symbol := root_symbol(node)):
            return self._of_call(node, symbol.name)
        return None

    def applied_to(self, root: Node) -> Node:
        return outside_in(root, self._of, self._rebuilt)

    def _rebuilt(self, node: Node, operands: list[Node]) -> Node:
        if isinstance(node, List) and node.bracket == "<|":  # No rule reaches a key.
            operands = [
                self._forest.rebuilt(new, [old.operands[0], new.operands[1]])
                if isinstance(old, Rule)
                else new
                for old, new in zip(node.operands, operands, strict=True)
            ]
        return self._forest.rebuilt(node, operands)


def replaced(forest: Forest, value: Node, rules: Node) -> Node:
    """``value /. rules``, not yet evaluated again. A list of lists of rules gives a list."""
    items = rules.operands if isinstance(rules, List) else (rules,)
    if items and all(isinstance(x, List) for x in items):
        return forest.listed(value.position, [replaced(forest, value, x) for x in items])
    checked = []
    for item in items:
        if not isinstance(item, Rule) or item.arrow == "==":
            problem = "/. needs a rule, or a list of them"
            return item if isinstance(item, Refusal) else Refusal(item.position, problem)
        target = item.operands[0]
        if isinstance(target, Refusal):
            return target
        if (problem_found := problem_with(target)) is not None:
            return Refusal(item.position, problem_found)
        checked.append(item)
    return Replacement(forest, checked).applied_to(value)
