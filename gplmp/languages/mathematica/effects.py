"""Which names a piece of Mathematica might assign, if it were run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gplmp.languages.definitions.statements import ANYTHING
from gplmp.languages.mathematica import heads
from gplmp.languages.mathematica.scoping import declared, is_local
from gplmp.languages.spellings import FUNCTIONS, is_word
from gplmp.languages.tree import Apply, List, Node, Symbol, descend, name_applied, symbols_in

_LOOPS = ("Do", "Table", "Sum", "Product")
_CODE_FILES = ('.m"', '.wl"', '.wls"', '.mx"', '"Package"', '"WL"', '"MX"')


class Effects(NamedTuple):
    """Those of one tree, without what the functions that it calls might do."""

    assigned: frozenset[str]
    mentioned: frozenset[str]
    #: The names of its patterns and iterators.
    placeholders: frozenset[str]


def names_changed(target: Node) -> set[str]:
    """The names that an assignment to ``target`` changes."""
    if isinstance(target, Symbol):
        return {ANYTHING} if is_word(target) else {target.name}
    if isinstance(target, List):
        return {name for item in target.operands for name in names_changed(item)}
    if not isinstance(target, Apply):
        return symbols_in(target) - FUNCTIONS.keys()
    if target.name in heads.REMARKS:
        return set()
    if target.name in ("Evaluate", "Slot", "SlotSequence", "Out", *heads.CHANGE_ANY):
        return {ANYTHING}
    if target.name == "Pattern" and target.arguments:
        return names_changed(target.arguments[-1])
    if target.name in heads.PROPERTIES and target.arguments:
        return names_changed(target.arguments[0])
    return names_changed(target.head)


def _names_package(node: Apply) -> bool:
    """A package that is named by its context is taken to keep to that context."""
    return any(isinstance(x, Symbol) and x.name.endswith('`"') for x in node.arguments[:1])


def _changed_by(call: Apply) -> set[str]:
    name, arguments = call.name, call.arguments
    if name in heads.CHANGE_FIRST and arguments:
        return names_changed(arguments[0])
    if name in ("UpSet", "UpSetDelayed") and arguments:
        return {x for x in symbols_in(arguments[0]) if "_" not in x and x not in FUNCTIONS}
    if name in heads.CHANGE_ALL:
        return {x for argument in arguments for x in names_changed(argument)}
    if name == "Import":
        return {ANYTHING} if any(x.endswith(_CODE_FILES) for x in symbols_in(call)) else set()
    is_harmless = name not in heads.CHANGE_ANY or (name == "Get" and _names_package(call))
    return set() if is_harmless else {ANYTHING}


def _placeholders(node: Node) -> Iterator[str]:
    """The names that ``node`` binds to other expressions, which may be names themselves."""
    name = name_applied(node)
    if isinstance(node, Symbol) and "_" in node.name and not is_word(node):
        yield node.name.partition("_")[0]
    elif name in ("Function", "With", "Pattern") and len(node.operands) > 2:
        first = node.operands[1]
        for symbol in map(declared, first.operands if isinstance(first, List) else [first]):
            yield symbol.name if isinstance(symbol, Symbol) else ""
    elif name in _LOOPS:
        for iterator in node.operands[2:]:
            yield from symbols_in(iterator.operands[0]) if iterator.operands[1:] else ()


def _block_locals(call: Apply) -> set[str]:
    first = call.arguments[0] if call.arguments else call
    names = map(declared, first.operands) if isinstance(first, List) else ()
    return {x.name for x in names if isinstance(x, Symbol)}


def _parts_that_run(call: Apply) -> Sequence[Node]:
    """Those of its parts that may assign something. The = of With only gives a value a name."""
    if call.name == "TagSet" and len(call.arguments) == 2:
        return call.arguments[1].operands[2:]
    if call.name == "With" and call.arguments:
        names, *body = call.arguments
        return [*(value for item in names.operands for value in item.operands[2:]), *body]
    return call.arguments


def _assigned(root: Node) -> set[str]:
    assigned: set[str] = set()
    stack, visited = [root], set()
    while stack:
        node = stack.pop()
        if node in visited:
            continue
        visited.add(node)
        if isinstance(node, Symbol) and node.name in heads.CHANGES:
            assigned.add(ANYTHING)  # As in Set @@@ rules.
        elif not isinstance(node, Apply) or not node.name:
            stack += node.operands
        elif node.name == "Block":  # It puts its variables back as they were.
            within = {name for part in node.arguments for name in _assigned(part)}
            assigned |= within - _block_locals(node)
        else:
            assigned |= _changed_by(node)
            stack += _parts_that_run(node)
    return assigned


def effects_of(root: Node) -> Effects:
    nodes = list(descend(root))
    placeholders = {name for node in nodes for name in _placeholders(node)}
    assigned = _assigned(root)
    if assigned & placeholders:
        assigned.add(ANYTHING)
    mentioned = {node.name for node in nodes if isinstance(node, Symbol)}
    assigned = {name for name in assigned if not is_local(name)}
    return Effects(frozenset(assigned), frozenset(mentioned), frozenset(placeholders))
