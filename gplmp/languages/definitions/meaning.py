"""The last step of reading: each call becomes one of gplmp's functions, or an indexed symbol."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from gplmp.languages import ambiguities
from gplmp.languages.definitions import lists
from gplmp.languages.definitions.patterns import flattened
from gplmp.languages.forest import Forest
from gplmp.languages.spellings import EARLIER, FUNCTIONS
from gplmp.languages.tree import (
    Apply,
    Indexed,
    List,
    Node,
    Number,
    Product,
    Refusal,
    Rule,
    Side,
    Sum,
    Symbol,
    innermost_first,
    is_named,
    root_symbol,
)
from gplmp.languages.writing import index_text

LI_ORDERS = ("ascending", "descending")

_BEFORE_INDICES = re.compile(r"(?<!\\)\[")


def head_of(key: str) -> str:
    """The name in a variable's key: ``v`` for ``v[1]``."""
    return _BEFORE_INDICES.split(key, maxsplit=1)[0] if "[" in key else key


def _key(name: str, groups: Sequence[int], indices: Sequence[Node]) -> str:
    texts = map(index_text, indices)
    return name + "".join(f"[{','.join([next(texts) for _ in range(size)])}]" for size in groups)


def key_of(target: Node) -> str:
    """What a symbol such as ``x`` or ``P[1 - y, 0]`` is filed under."""
    symbol = root_symbol(target)
    assert symbol is not None
    groups, indices = flattened(target)
    return _key(symbol.name.rstrip(EARLIER), groups, [*map(Meaning(()).of, indices)])


def is_given(target: Node, keys: Collection[str]) -> bool:
    """Whether the caller gives this symbol, or this indexed symbol, a value."""
    if isinstance(target, Symbol):
        return target.name in keys
    symbol = root_symbol(target)
    if symbol is None or not any(key.startswith(f"{symbol.name}[") for key in keys):
        return False
    return f"{symbol.name}[_]" in keys or key_of(target) in keys


class Meaning:
    def __init__(
        self,
        keys: Collection[str],
        li_order: str | None = None,
        notes: dict[str, None] | None = None,
    ) -> None:
        self._forest, self._li_order = Forest(), li_order
        self._keys_like_calls = [key for key in keys if "[" in key and head_of(key) in FUNCTIONS]
        self._notes = {} if notes is None else notes
        self._done: dict[Node, Node] = {}

    def of(self, root: Node) -> Node:
        done = self._done
        for node in innermost_first(root, done):
            if type(node) is Product or type(node) is Sum:
                operands = tuple(map(done.__getitem__, node.operands))
                is_same = operands == node.operands
                done[node] = node if is_same else type(node)(node.position, operands)
            elif isinstance(node, Apply):
                done[node] = self._applied(node)
            elif isinstance(node, Rule):
                done[node] = Refusal(node.position, "a rule cannot be part of an expression")
            elif isinstance(node, Symbol) and node.name[-1] == EARLIER:
                done[node] = Symbol(node.position, node.name[:-1])
            elif is_named(node, "i0"):
                done[node] = Side(node.position, self._forest.fraction(node.position, 0), 1)
            elif node.operands:
                done[node] = self._forest.rebuilt(node, [done[x] for x in node.operands])
            else:
                done[node] = node
        return done[root]

    def _applied(self, node: Apply) -> Node:
        name = node.name.rstrip(EARLIER)
        if name in FUNCTIONS and not is_given(node, self._keys_like_calls):
            return self._call(node, name, [self._done[x] for x in node.arguments])
        symbol = root_symbol(node)
        if symbol is None:
            return Refusal(node.position, "only a name can be applied to arguments")
        groups, arguments = flattened(node)
        name, indices = symbol.name.rstrip(EARLIER), tuple(self._done[x] for x in arguments)
        if refusal := next((x for x in lists.leaves(indices) if isinstance(x, Refusal)), None):
            return refusal
        return Indexed(node.position, indices, name, _key(name, groups, indices))

    def _call(self, node: Apply, spelling: str, arguments: list[Node]) -> Node:
        name, opening = FUNCTIONS[spelling], spelling + node.bracket
        if name == "evalf" and arguments:
            return arguments[0]
        if name in ("SubPlus", "SubMinus"):
            return _side(node, name, arguments)
        if name == "G" and [isinstance(x, List) for x in arguments] == [True, True, False]:
            return self._with_two_lists(node, opening, arguments)
        if opening == "zeta[" and len(arguments) > 1 and not isinstance(arguments[0], List):
            return Refusal(node.position, "HyperInt's zeta[1, 2] needs the dialect maple")
        if name in ("Max", "Min"):
            arguments = lists.leaves(arguments)
        elif self._li_order and (ordered := _in_order(spelling, arguments, self._li_order)):
            name, arguments = ordered
            opening = f"{name}("
        elif note := _other_reading(opening, arguments):
            self._notes[note] = None
        return self._forest.call(node.position, name, arguments, opening, node.stop)

    def _with_two_lists(self, node: Apply, opening: str, arguments: list[Node]) -> Node:
        """For G they are weights and letters in Python's brackets, and else letters and signs."""
        if node.bracket == "[":
            return Refusal(node.position, ambiguities.TWO_LISTS)
        is_pythons = isinstance(arguments[0], List) and arguments[0].bracket == "["
        name = "G" if is_pythons else "G_with_signs"
        return self._forest.call(node.position, name, arguments, opening, node.stop)


def _side(node: Apply, name: str, arguments: list[Node]) -> Node:
    if len(arguments) != 1:
        return Refusal(node.position, f"expected 1 argument, not {len(arguments)}")
    return Side(node.position, arguments[0], 1 if name == "SubPlus" else -1)


def _in_order(spelling: str, arguments: list[Node], order: str) -> tuple[str, list[Node]] | None:
    """The function and its arguments, for the spellings whose sums the caller may order."""
    if spelling == "Li" and arguments and isinstance(arguments[0], List):
        return "Mpl" if order == "ascending" else "Li", arguments
    if spelling == "mzv":
        indices = lists.leaves(arguments)
        return "MultiZeta", indices[::-1] if order == "ascending" else indices
    return None


def _other_reading(opening: str, arguments: list[Node]) -> str | None:
    """A warning for a call that some other system reads in another way."""
    count = len(arguments)
    match opening:
        case "dilog(" | "dilog[":
            return ambiguities.DILOG
        case "log(" | "log[" | "ln(" if count == 2:
            return ambiguities.LOG_BASE
        case "S[" if count == 3:
            return ambiguities.NIELSEN
        case "Li[" if count == 2 and isinstance(arguments[1], List):
            return ambiguities.LI_ORDER if len(lists.leaves(arguments[:1])) > 1 else None
        case "mzv[" | "mzv(":
            indices = lists.leaves(arguments)
            return ambiguities.ZETA_ORDER if indices != indices[::-1] else None
        case "H[" if count == 1 and not isinstance(arguments[0], List):
            return ambiguities.HARMONIC_ALONE
        case "H[" | "HPL[" if ambiguities.may_lack_argument(arguments):
            return ambiguities.HARMONIC_ALONE
        case "H(" if count == 1 and ambiguities.may_lack_argument(arguments):
            return ambiguities.HARMONIC_ALONE
        case "H[":
            if any(abs(x.value.re) > 1 for x in arguments[:-1] if isinstance(x, Number)):
                return ambiguities.HARMONIC_INDEX
    return None
