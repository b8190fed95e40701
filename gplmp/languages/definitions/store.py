"""What a text has defined so far, and which names it may have changed in a way not understood."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import NamedTuple

from gplmp.languages.definitions.patterns import Function
from gplmp.languages.tree import Node, Number, Refusal, signature


class Assigned(NamedTuple):
    """The value of a symbol such as a, or of one call such as f[1]."""

    target: Node
    value: Node
    #: Whether ``value`` is still as it was written.
    is_delayed: bool = False


class Store:
    def __init__(self) -> None:
        self.symbols: dict[str, Assigned] = {}
        #: For each head, its special values under their signatures, and its definitions in the
        #: order in which they are tried.
        self.special_values: dict[str, dict[str, Assigned]] = {}
        self.functions: dict[str, list[Function]] = {}
        #: Heads that may have definitions which gplmp does not know. A more general definition
        #: does not lift this, as an unknown one would come first.
        self.doubts: dict[str, Refusal] = {}
        #: The same for all heads, after a statement that might have defined anything.
        self.general_doubt: Refusal | None = None
        self._cleared: set[str] = set()
        #: Names that an assignment would not change in the way that gplmp knows.
        self.locks: dict[str, Refusal] = {}
        #: For each name, the trees that using it might run.
        self.code: dict[str, list[Node]] = {}
        #: For each name, how often a value that it gave has been replaced.
        self.versions: dict[str, int] = {}
        #: The functions that remember their values, as f[n_] := f[n] = ... does.
        self.remembering: set[str] = set()
        #: For each of those that has been called: where, and the names that its values depend on.
        self.remembered: dict[str, tuple[int, set[str]]] = {}

    def copy(self) -> Store:
        twin = copy.copy(self)
        twin.symbols, twin.doubts = dict(self.symbols), dict(self.doubts)
        twin.special_values = {head: dict(x) for head, x in self.special_values.items()}
        twin.functions, twin._cleared = dict(self.functions), set(self._cleared)
        twin.locks, twin.versions = dict(self.locks), dict(self.versions)
        twin.code = {name: list(trees) for name, trees in self.code.items()}
        twin.remembering, twin.remembered = set(self.remembering), dict(self.remembered)
        return twin

    def remember_code(self, name: str, tree: Node) -> None:
        if not isinstance(tree, Number):
            self.code.setdefault(name, []).append(tree)

    def names(self) -> list[str]:
        return list({**self.symbols, **self.special_values, **self.functions, **self.doubts})

    def defines(self, name: str) -> bool:
        return name in self.symbols or self.defines_calls_of(name)

    def defines_calls_of(self, head: str) -> bool:
        return head in self.special_values or head in self.functions or head in self.doubts

    def _replace(self, name: str) -> None:
        self.versions[name] = self.versions.get(name, 0) + 1

    def assign_symbol(self, name: str, assigned: Assigned) -> None:
        self._replace(name)
        self.symbols[name] = assigned

    def assign_call(self, head: str, assigned: Assigned) -> None:
        values, key = self.special_values.setdefault(head, {}), signature(assigned.target)
        if key in values or head in self.functions:
            self._replace(head)
        values[key] = assigned

    def define(self, head: str, function: Function) -> None:
        """As in Mathematica, it goes before the first definition that is more general."""
        self._replace(head)
        if self.general_doubt and head not in self._cleared:
            self.doubts.setdefault(head, self.general_doubt)
        functions = self.functions[head] = [*self.functions.get(head, ())]
        for place, other in enumerate(functions):
            if other.covers(function):
                if function.covers(other):
                    functions[place] = function
                else:
                    functions.insert(place, function)
                return
        functions.append(function)

    def clear(self, name: str) -> None:
        self._replace(name)
        self._cleared.add(name)
        for table in (self.symbols, self.special_values, self.functions, self.doubts):
            table.pop(name, None)

    def put_in_doubt(self, name: str, why: Refusal) -> None:
        self.clear(name)
        self.doubts[name] = why

    def doubt_all_heads(self, why: Refusal | None) -> None:
        self.general_doubt, self._cleared = why, set()

    def rewrite(self, change: Callable[[Node], Node]) -> None:
        """Apply ``change`` to each value that has been evaluated."""
        for table in (self.symbols, *self.special_values.values()):
            for key, assigned in table.items():
                if not assigned.is_delayed:
                    table[key] = assigned._replace(value=change(assigned.value))
