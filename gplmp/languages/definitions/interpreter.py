"""What statements do to the definitions: assign, define and clear names, or put them in doubt."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable

from gplmp.core.errors import brief
from gplmp.languages import ambiguities
from gplmp.languages.definitions.evaluator import HEADS, Evaluator, name_of, refusal_in
from gplmp.languages.definitions.meaning import is_given
from gplmp.languages.definitions.patterns import Function
from gplmp.languages.definitions.store import Assigned
from gplmp.languages.spellings import EARLIER, FIXED, FUNCTIONS
from gplmp.languages.tree import Apply, Node, Refusal, Symbol, descend, root_symbol, signature


class Interpreter(Evaluator):
    """An evaluator whose definitions can change. It forgets the values that a change outdates."""

    def __init__(self, keys: Collection[str], notes: dict[str, None], text_length: int) -> None:
        super().__init__(keys, notes, text_length)
        #: Applies a change to the values that the text's statements have had so far.
        self.rewrite_statements: Callable[[Callable[[Node], Node]], None] = lambda change: None

    def release(self) -> None:
        super().release()
        self.rewrite_statements = lambda change: None

    def changed(self, name: str) -> None:
        """Forget what a change in the definitions of ``name`` makes stale."""
        if name in self._looked_up:
            self._values.clear()
        if name in self._free:
            self._settled.clear()

    def rewrite(self, change: Callable[[Node], Node]) -> None:
        """Apply ``change`` to each value that is stored."""
        self.store.rewrite(change)
        self._values.clear()

    def target(self, written: Node) -> Node:
        """The left side of an assignment, with its indices evaluated, or why it cannot be one."""
        symbol = root_symbol(written)
        if symbol is None:
            return Refusal(written.position, "the left side of = must be a name")
        if symbol.name in FIXED:
            return Refusal(
                written.position, f"{symbol.name} is a constant, and cannot be a variable"
            )
        if symbol.name in self.store.locks:
            return self.store.locks[symbol.name]
        if not isinstance(written, Apply):
            return written
        assigned = self.store.symbols.get(symbol.name)
        if assigned and (symbol.name not in FUNCTIONS or isinstance(assigned.value, HEADS)):
            problem = f"{brief(symbol.name)} has a value, and gplmp does not change a part of one"
            return Refusal(written.position, problem)
        head = self.target(written.head)
        indices = [self.index(argument) for argument in written.arguments]
        return refusal_in([head, *indices]) or self.forest.rebuilt(written, [head, *indices])

    def index(self, argument: Node) -> Node:
        return self.value(argument)

    def set_symbol(self, name: str, assigned: Assigned | None) -> None:
        """Give a local variable its value, or with None take it away."""
        self.changed(name)
        if assigned is None:
            self.store.symbols.pop(name, None)
            if name in self._ever_free:
                self._free.add(name)
        else:
            self.store.assign_symbol(name, assigned)
            self._free.discard(name)

    def assign(self, assigned: Assigned, binds_late: bool = True) -> Node:
        """Unless it ``binds_late``, what has used the target before keeps it as a variable.

        Returns the value as it is stored.
        """
        target, symbol = assigned.target, root_symbol(assigned.target)
        assert symbol is not None
        if signature(target) in self._ever_free and not self._has_value(target, symbol.name):
            assigned = self._with_earlier_uses_renamed(assigned, symbol.name, binds_late)
        self.store_value(assigned)
        return assigned.value

    def store_value(self, assigned: Assigned) -> None:
        head = name_of(assigned.target)
        if isinstance(assigned.target, Symbol):
            self.set_symbol(head, assigned)
        else:
            self.changed(head)
            self.store.assign_call(head, assigned)

    def _has_value(self, target: Node, head: str) -> bool:
        if isinstance(target, Symbol):
            return head in self.store.symbols
        return signature(target) in self.store.special_values.get(head, ())

    def _with_earlier_uses_renamed(
        self, assigned: Assigned, head: str, binds_late: bool
    ) -> Assigned:
        """In x = x + 1, the second x is the caller's. So is one that the caller gives a value."""
        key = signature(assigned.target)
        earlier = self.forest.substituted(
            assigned.target, {head: self.forest.symbol(assigned.target.position, head + EARLIER)}
        )

        def renamed(root: Node) -> Node:
            return self.forest.mapped(root, lambda x: earlier if is_target(x) else x)

        def is_target(node: Node) -> bool:
            symbol = root_symbol(node)
            return symbol is not None and symbol.name == head and signature(node) == key

        uses_itself = not assigned.is_delayed and any(map(is_target, descend(assigned.value)))
        is_callers = is_given(assigned.target, self._keys)
        if binds_late and not (uses_itself or is_callers):
            return assigned
        if binds_late and not uses_itself:
            self.notes[ambiguities.GIVEN_FIRST] = None
        self.rewrite(renamed)
        self.rewrite_statements(renamed)
        return assigned._replace(value=renamed(assigned.value)) if uses_itself else assigned

    def define(self, head: str, function: Function) -> None:
        self.changed(head)
        self.store.define(head, function)

    def clear(self, name: str) -> None:
        self.changed(name)
        self.store.clear(name)

    def put_in_doubt(self, names: Iterable[str], why: Refusal) -> None:
        """A statement that is not understood might assign ``names``."""
        for name in names:
            self.changed(name)
            self._looked_up.add(name)
            self.store.put_in_doubt(name, why)

    def assignable(self, names: set[str]) -> set[str]:
        """Of the names in a statement that could not be parsed, those that may be variables."""
        variables = {x for x in names if x in self.given or self.store.defines(x)}
        return (names - FUNCTIONS.keys() - {*FIXED}) | variables

    def doubt_everything(self, why: Refusal) -> None:
        self.put_in_doubt(self.store.names(), why)
        self.store.doubt_all_heads(why)

    def aliases_of(self, name: str) -> set[str]:
        """The names that an assignment to a part or an index of ``name`` might change."""
        assigned = self.store.symbols.get(name)
        alias = root_symbol(assigned.value) if assigned else None
        if assigned is None or alias is None:
            return {name}
        is_value_of_function = alias.name in FUNCTIONS and alias is not assigned.value
        return {name} if is_value_of_function else {name, alias.name}
