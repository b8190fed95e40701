"""FORM's id is no substitution: it enters no argument and no denominator, and leaves negative
powers alone. It is taken where the two are the same, or where it plainly does nothing.
"""

from __future__ import annotations

from collections.abc import Sequence

from gplmp.core.errors import brief
from gplmp.languages.definitions.patterns import Matcher
from gplmp.languages.forest import Forest, outside_in
from gplmp.languages.tree import (
    Apply,
    List,
    Node,
    Number,
    Power,
    Product,
    Refusal,
    Sum,
    Symbol,
    descend,
    root_symbol,
    signature,
)

WAY_OUT = "Run FORM, and give its log"


def _is_polynomial(node: Node) -> bool:
    """Whether FORM multiplies it out, so that id sees its operands."""
    if isinstance(node, Power):
        exponent = node.operands[1]
        return isinstance(exponent, Number) and (exponent.integer() or 0) > 0
    return isinstance(node, Sum | Product | List)


class Identification:
    """One id and the al that follow it, which act together."""

    def __init__(self, forest: Forest, rules: Sequence[tuple[Node, Node]]) -> None:
        self._forest, self._rules = forest, rules
        self._values: dict[str, Node] = {}
        for target, value in rules:
            self._values.setdefault(signature(target), value)
        self.heads = {symbol.name for target, _ in rules if (symbol := root_symbol(target))}
        #: The signatures of the left sides that have been found.
        self.used: set[str] = set()

    def _is_target(self, node: Node) -> bool:
        symbol = root_symbol(node)
        return symbol is not None and symbol.name in self.heads and signature(node) in self._values

    def _might_be_target(self, node: Apply) -> bool:
        """FORM sorts and adds up the terms in an argument before it compares them."""
        matcher = Matcher(self._forest, ())
        return any(
            isinstance(target, Apply)
            and target.name == node.name
            and matcher.equal_calls(target, node) is not False
            for target, _ in self._rules
        )

    def _of_factor(self, node: Node) -> Node | None:
        """None for what is no factor yet, as FORM multiplies it out."""
        if _is_polynomial(node):
            return None
        if isinstance(node, Symbol | Apply) and self._is_target(node):
            self.used.add(signature(node))
            return self._values[signature(node)]
        if isinstance(node, Apply) and node.name in self.heads and self._might_be_target(node):
            return Refusal(node.position, f"whether id applies here depends on FORM. {WAY_OUT}")
        if isinstance(node, Power):
            within = descend(node, lambda x: not isinstance(x, Apply))
            if (found := next(filter(self._is_target, within), None)) is not None:
                self.used.add(signature(found))
                problem = (
                    f"id does not reach {brief(signature(found))} in a denominator or exponent"
                )
                return Refusal(node.position, f"{problem}, as a substitution would. {WAY_OUT}")
        return node

    def applied_to(self, root: Node) -> Node:
        return outside_in(root, self._of_factor, self._forest.rebuilt)
