"""Statements in gplmp's own spelling and in ginsh's: expressions and assignments.

As in ginsh, an assignment takes the values that names have at that point, and no later ones.
"""

from __future__ import annotations

import re
from collections import deque

from gplmp.languages import ambiguities
from gplmp.languages.definitions import series
from gplmp.languages.definitions.statements import Program, Statement, program_code
from gplmp.languages.definitions.store import Assigned
from gplmp.languages.native.parser import COMMANDS, GinshParser, NativeParser
from gplmp.languages.source import Fault
from gplmp.languages.spellings import FUNCTIONS
from gplmp.languages.syntax.geval import geval_line
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import (
    Apply,
    Node,
    Number,
    Refusal,
    Symbol,
    name_applied,
    root_symbol,
    symbols_in,
)

_COMMENTED_FUNCTION = re.compile(r"[ \t]*//[ \t]*(\w+)[ \t;]*$", re.MULTILINE)
_OF_GINSH = re.compile(r"%|\b(?:beta|coeff|acosh)\b")
_WAY_OUT = "Leave it out, or run ginsh and give its output"


class NativeReader:
    """It takes a text whole, or a script one statement at a time."""

    def __init__(self, program: Program, is_ginsh: bool) -> None:
        self._program, self._evaluator, self._is_ginsh = program, program.evaluator, is_ginsh
        #: The values of %, %% and %%%.
        self._previous: deque[Node] = deque(maxlen=3)
        #: After a :=, later values reach earlier results, as in Maple.
        self._binds_late = False
        self._kept_by_colon_equals: set[str] = set()
        self._needs_translating = self._is_script = False

    def read(self, text: str, setting: Setting, offset: int = 0) -> None:
        has_terminators = self._is_ginsh and (";" in text or ":" in text)
        parser = (GinshParser if has_terminators else NativeParser)(text, setting, offset)
        self._needs_translating = bool(_OF_GINSH.search(text))
        self._is_script = text.rstrip().endswith((";", ":"))
        while parser.kind != "end" and parser.word not in ("quit", "exit"):
            if parser.kind == ";":
                parser.advance()
                continue
            state, start = parser.state(), parser.here
            try:
                if has_terminators or not self._geval(parser):
                    self._statement(parser)
            except Fault as fault:
                names = parser.pass_over(state, fault, (";", ":")) - {"Digits"}
                why = self._program.skipped(fault, start)
                self._evaluator.put_in_doubt(self._evaluator.assignable(names), why)
                self._previous.extendleft([why] * 3)  # ginsh may or may not count it.

    def _geval(self, parser: NativeParser) -> bool:
        line = geval_line(parser) if parser.breaks_line() else None
        if line is not None:
            self._program.add(Statement(*line))
        return line is not None

    def _statement(self, parser: NativeParser) -> None:
        start = parser.here
        parser.begin_statement()
        left = parser.expression()
        statement, operator = Statement(left, parser.span_from(start)), parser.kind
        if operator in ("=", ":="):
            statement.label = parser.span_from(start)
            parser.advance()
            statement.value, statement.written = parser.value(0, parser.setting.is_data)
        comment = _COMMENTED_FUNCTION.match(parser.text, parser.last_stop)
        if comment and not self._is_ginsh and comment[1] in FUNCTIONS and comment[1] != "N":
            parser.setting.notes[ambiguities.COMMENT] = None
        statement.is_shown = parser.end_statement() != ":"
        if name_applied(left) in COMMANDS:
            fault = Fault(program_code(name_applied(left), _WAY_OUT), start)
            why = self._program.skipped(fault, start)
            self._evaluator.put_in_doubt(
                symbols_in(left) if name_applied(left) == "unassign" else (), why
            )
            self._previous.extendleft([why] * 3)
            return
        written = statement.value
        statement.value = self._evaluated(written)
        if statement.label is None:
            self._program.add(statement)
        else:
            self._assign(parser, left, operator, written, statement)
        self._previous.appendleft(statement.value)

    def _assign(
        self, parser: NativeParser, left: Node, operator: str, written: Node, statement: Statement
    ) -> None:
        symbol = root_symbol(left)
        name = symbol.name if symbol else ""
        if operator == ":=":
            self._binds_late = True
            if name in self._kept_by_colon_equals:
                parser.setting.notes[ambiguities.ASSIGNMENT] = None
            self._kept_by_colon_equals.update(
                filter(self._evaluator.store.defines, symbols_in(written))
            )
        if isinstance(left, Symbol):
            if name in parser.spaced_calls:
                problem = f"{name} was read as a function before it was assigned: write * there"
                raise Fault(f"{problem} for a product", left.position)
            parser.declare(name)
        self._program.assign(left, statement, self._binds_late)

    def _evaluated(self, written: Node) -> Node:
        if self._needs_translating:
            written = self._evaluator.forest.mapped(written, self._translated)
        return self._evaluator.value(written)

    def _translated(self, node: Node) -> Node:
        """What ginsh reads in a way of its own."""
        evaluator = self._evaluator
        if isinstance(node, Symbol) and node.name[0] == "%":
            if len(node.name) > len(self._previous):
                return Refusal(node.position, f"no value has come before this {node.name}")
            return self._previous[len(node.name) - 1]
        if not isinstance(node, Apply) or node.name in evaluator.given:
            return node
        if node.name == "beta" and len(node.arguments) == 2 and self._is_ginsh:
            return evaluator.forest.named(node.position, "Beta", *node.arguments)
        if node.name == "acosh" and self._is_ginsh and len(node.arguments) == 1:
            x = evaluator.value(node.arguments[0])
            if isinstance(x, Number) and x.value.is_real and x.value.re < -1:
                problem = "below -1, ginsh's acosh has the real part of the other sign"
                return Refusal(node.position, f"{problem}: write it with log and sqrt")
        return self._coefficient(node) if node.name == "coeff" and node.arguments[1:] else node

    def _coefficient(self, node: Apply) -> Node:
        """ginsh's coeff does not even multiply out a product."""
        value, variable = map(self._evaluator.value, node.arguments[:2])
        if (
            isinstance(variable, Symbol)
            and series.kind_of(value, variable.name) == series.POLYNOMIAL
        ):
            if self._is_ginsh or self._is_script:
                problem = "ginsh's coeff does not multiply out: write coeff(expand(...), ...)"
                return Refusal(node.position, problem)
            self._evaluator.notes[ambiguities.UNEXPANDED] = None
        return node

    @property
    def last_value(self) -> Node:
        return self._previous[0]

    def set_digits(self, digits: int) -> None:
        """ginsh has a value for Digits from the start."""
        forest = self._evaluator.forest
        self._evaluator.assign(Assigned(forest.symbol(0, "Digits"), forest.fraction(0, digits)))
        self._program.digits = digits
