"""The spellings that mean something else in Maple and HyperInt than in other languages."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

from gplmp.languages.definitions.statements import program_code
from gplmp.languages.forest import Forest
from gplmp.languages.maple.parser import COMMANDS, KEYWORDS, WAY_OUT
from gplmp.languages.tree import (
    Apply,
    Node,
    Refusal,
    Rule,
    Symbol,
    is_named,
    name_applied,
    symbols_in,
)

#: No text can have this name.
_GINSH_SUBS = "subs`"
_SEQUENCES = ("NULL", "args", "%", "%%", "%%%")


def _difference(forest: Forest, a: Node, b: Node) -> Node:
    return forest.sum(a.position, [a, forest.negative(b.position, b)])


def _of_one_argument(forest: Forest, node: Apply, x: Node) -> Node:
    position, half = node.position, forest.fraction(node.position, 1, 2)
    one = forest.fraction(position, 1)
    match node.name:
        case "Complex":
            return forest.named(position, "Complex", forest.fraction(position, 0), x)
        case "dilog":
            return forest.named(position, "Li2", _difference(forest, one, x))
        case "arccot":
            right_angle = forest.product(position, [half, forest.symbol(position, "Pi")])
            return _difference(forest, right_angle, forest.named(position, "atan", x))
        case "arccoth":
            above = forest.named(position, "log", forest.sum(position, [x, one]))
            below = forest.named(position, "log", _difference(forest, x, one))
            return forest.product(position, [half, _difference(forest, above, below)])
    return node


def _of_call(forest: Forest, node: Apply) -> Node:
    name, position = node.name, node.position
    if name_applied(node.head) == "evalf":  # As in evalf[20](x).
        return forest.named(position, "evalf", *node.arguments)
    if is_named(node.head, "EulerGamma"):
        return Refusal(
            position, "in Maple, gamma(n) is a Stieltjes constant; the function is GAMMA"
        )
    if name == "zeta" and node.bracket == "[":  # HyperInt sums in rising order.
        return forest.named(position, "zeta", forest.listed(position, node.arguments[::-1]))
    if (
        name in COMMANDS
        or name in KEYWORDS
        or name == "sequence"
        or (name and not name[0].isalpha())
    ):
        what = "a sequence" if name == "sequence" else name
        return Refusal(position, program_code(what, WAY_OUT))
    return _of_one_argument(forest, node, node.arguments[0]) if len(node.arguments) == 1 else node


def _substitution(forest: Forest, node: Node) -> Node:
    """Maple's subs(x = 1, [y = 2, z = 3], value), as one of ginsh's for each step."""
    if name_applied(node) != "subs" or len(node.operands) < 3:
        return node
    *steps, value = node.operands[1:]
    for step in steps:
        if name_applied(step) == "=":
            step = Rule(step.position, step.operands[1:], "==", None, None)
        value = forest.named(node.position, _GINSH_SUBS, value, step)
    return value


def translated(forest: Forest, root: Node, variables: Collection[str]) -> Node:
    def of(node: Node) -> Node:
        if isinstance(node, Symbol) and node.name not in variables:
            if node.name in _SEQUENCES:
                return Refusal(node.position, program_code(node.name, WAY_OUT))
            return forest.symbol(node.position, "EulerGamma") if node.name == "gamma" else node
        if name_applied(node) == _GINSH_SUBS:
            return forest.named(node.position, "subs", *node.operands[1:])
        if isinstance(node, Apply) and node.name not in variables:
            return _of_call(forest, node)
        return node

    if "subs" not in variables and "subs" in symbols_in(root):
        root = forest.mapped(root, partial(_substitution, forest))
    return forest.mapped(root, of)
