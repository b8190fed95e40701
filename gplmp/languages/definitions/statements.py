"""What the readers of all the languages make of a text: its statements, and its faults."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from gplmp.core.errors import GPLError, InputError, brief
from gplmp.core.limits import checked_digits
from gplmp.languages.definitions.interpreter import Interpreter
from gplmp.languages.definitions.store import Assigned
from gplmp.languages.source import Fault
from gplmp.languages.tree import Node, Number, Refusal, Span, is_named, root_symbol

#: Among the names that a statement might assign, this stands for all.
ANYTHING = "*"

#: Where a value was written, or a text for it.
Written = Span | str | None


@dataclass(slots=True)
class Statement:
    """A statement that has a value."""

    value: Node
    written: Written
    #: For an assignment, where its left side was written.
    label: Span | None = None
    #: False after ginsh's terminator ":".
    is_shown: bool = True
    #: What the last ``Digits=`` statement before it set.
    digits: int | None = None
    #: Whether ``value`` is still as it was written.
    is_delayed: bool = False
    #: Whether it defines a function. Then ``value`` is the call with its patterns as variables.
    is_function: bool = False
    #: Its right side as it was parsed, if that might mention a function.
    syntax: Node | None = None


def program_code(what: str, way_out: str) -> str:
    return f"{brief(what, 50)} is program code, which gplmp does not run. {way_out}"


class Program:
    """The reading of one text."""

    def __init__(self, evaluator: Interpreter) -> None:
        self.evaluator = evaluator
        self.statements: list[Statement] = []
        #: One for each statement that was skipped. Without ``select``, the first refuses the text.
        self.faults: list[Fault] = []
        self.digits: int | None = None
        evaluator.rewrite_statements = self.rewrite

    def rewrite(self, change: Callable[[Node], Node]) -> None:
        for statement in self.statements:
            if not statement.is_delayed:
                statement.value = change(statement.value)

    def add(self, statement: Statement) -> None:
        statement.digits = self.digits
        self.statements.append(statement)

    def skipped(self, fault: Fault, start: int) -> Refusal:
        """Note a statement that is skipped. Returns what stands for all that it might assign."""
        self.faults.append(fault)
        problem = "this statement is skipped, but it might assign a name that is needed"
        return Refusal(start, InputError(f"{problem} ({fault.error})"))

    def skip(self, fault: Fault, start: int, names: Iterable[str]) -> None:
        self.evaluator.put_in_doubt(names, self.skipped(fault, start))

    def assign(self, written: Node, statement: Statement, binds_late: bool = True) -> None:
        """``written = statement.value``, where the value is evaluated unless it is delayed."""
        target = self.evaluator.target(written)
        if isinstance(target, Refusal):
            symbol = root_symbol(written)
            start = statement.label.start if statement.label else target.position
            names = self.evaluator.aliases_of(symbol.name) if symbol else ()
            self.skip(Fault(target.error, start), start, names)
            return
        assigned = Assigned(target, statement.value, statement.is_delayed)
        statement.value = self.evaluator.assign(assigned, binds_late)
        if is_named(target, "Digits"):
            self._set_digits(self.evaluator.value(target), statement)
        else:
            self.add(statement)

    def _set_digits(self, value: Node, statement: Statement) -> None:
        try:
            digits = (value.value.integer() or 0) if isinstance(value, Number) else "a formula"
            self.digits = checked_digits(digits)
        except GPLError as error:
            start = statement.written.start if isinstance(statement.written, Span) else 0
            self.skip(Fault(error, start), start, ["Digits"])
