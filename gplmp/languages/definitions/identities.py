"""N, Simplify and the like, which leave a value as it is unless an option changes it."""

from __future__ import annotations

from collections.abc import Sequence

from gplmp.languages.definitions import lists
from gplmp.languages.forest import Forest
from gplmp.languages.spellings import IDENTITIES
from gplmp.languages.tree import Apply, Comparison, Node, Number, Refusal, Rule, Symbol


def _are_harmless(name: str, options: Sequence[Node]) -> bool:
    """The digits of N and the variables of Collect are. An assumption or a modulus is not."""
    if name in ("N", "evalf"):
        return len(options) <= 1
    if name in ("Collect", "collect"):
        wrappers = options[1:]
        harmless = (*IDENTITIES, "distributed", "recursive")
        return all(isinstance(x, Symbol) and x.name in harmless for x in wrappers)
    if name in ("Simplify", "FullSimplify", "simplify", "FunctionExpand"):
        return not options
    return not any(isinstance(x, Rule) for x in lists.leaves(options))


def applied(forest: Forest, call: Apply, elements: Sequence[Node], options: Sequence[Node]) -> Node:
    """The function of ``call`` at its first argument, which ``elements`` holds if there is one."""
    if not (elements and _are_harmless(call.name, options)):
        return Refusal(call.position, f"these arguments of {call.name} may change its value")
    value = elements[0]
    if isinstance(value, Number) and call.name in ("N", "evalf"):
        return forest.number(value.position, value.value, is_decimal=True)
    if isinstance(value, Number | Comparison):
        return value
    return forest.rebuilt(call, [call.head, value])
