"""Mathematica's statements: expressions, assignments, definitions, and the frame of a package."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gplmp.languages import ambiguities
from gplmp.languages.definitions import lists
from gplmp.languages.definitions.statements import Program, Statement, program_code
from gplmp.languages.mathematica import heads
from gplmp.languages.mathematica.definitions import (
    function_of,
    generic_call,
    is_pattern_call,
    remembered_value,
)
from gplmp.languages.mathematica.evaluation import MathematicaEvaluator
from gplmp.languages.mathematica.forms import FORMS
from gplmp.languages.mathematica.parser import ASSIGNMENT, SEQUENCE, MathematicaParser
from gplmp.languages.mathematica.scoping import without_last_return
from gplmp.languages.source import Fault
from gplmp.languages.spellings import is_word
from gplmp.languages.syntax import geval
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import (
    Apply,
    List,
    Node,
    Refusal,
    Span,
    Symbol,
    is_named,
    name_applied,
    root_symbol,
    symbols_in,
)

_HARMLESS_ATTRIBUTES = {"List", "NumericFunction", "ReadProtected"}
_NOT_DEFINABLE = heads.PROTECTED | heads.PROPERTIES | FORMS.keys()
_EVERY_NAME = ('"Global`*"', '"`*"', '"*"')
_SIGN_STARTS_LINE = (
    "Mathematica starts a new statement at this line, though it seems to continue the one before: "
    "put brackets around the expression, or end the line before with ';'"
)


class Parsed(NamedTuple):
    """``left``, or an assignment of ``right`` to it."""

    left: Node
    span: Span
    operator: str = ""
    right: Node | None = None
    right_span: Span | None = None
    is_shown: bool = True
    #: Why it must not be run, though it is valid.
    fault: Fault | None = None
    #: What to show in place of what was written.
    text: str | None = None


class Invalid(NamedTuple):
    """What is no valid syntax."""

    fault: Fault
    start: int
    names: set[str]


def _is_geval_line(parser: MathematicaParser) -> bool:
    """To Mathematica, 1 0 3 2 is a product. But nobody writes one so, on a line among others."""
    numbers = geval.numbers_on_line(parser) if parser.breaks_line() else []
    if not numbers or not parser.setting.is_declared or any("," in x for x in numbers):
        return bool(numbers)
    is_sum = all(x[0] in "+-" for x in numbers[1:])
    if len(numbers) < 3 or is_sum or ";" in "".join(numbers) or "\n" not in parser.text.strip():
        return False
    parser.setting.notes[ambiguities.GEVAL_LINE] = None
    return True


def _statement(parser: MathematicaParser) -> Parsed:
    start = parser.here
    if _is_geval_line(parser) and (line := geval.geval_line(parser)):
        return Parsed(line[0], parser.span_from(start), text=line[1])
    parser.begin_statement()
    left = parser.expression(ASSIGNMENT)
    if parser.kind in ("=", ":="):
        span, operator = parser.span_from(start), parser.kind
        parser.advance()
        parsed = Parsed(left, span, operator, *parser.value(SEQUENCE, parser.setting.is_data))
    else:
        parsed = Parsed(parser.rest(left, start, SEQUENCE), parser.span_from(start))
    if parser.setting.is_declared and (continued := parser.continued_at()) is not None:
        parser.begin_statement()
        parsed = parsed._replace(fault=Fault(_SIGN_STARTS_LINE, continued))
    return parsed._replace(is_shown=parser.end_statement() != ":")


def _statements(parser: MathematicaParser) -> Iterator[Parsed | Invalid]:
    while parser.kind != "end" and parser.word not in ("quit", "exit"):
        if parser.kind == ";":
            parser.advance()
            continue
        state, start = parser.state(), parser.here
        try:
            yield _statement(parser)
        except Fault as fault:
            yield Invalid(fault, start, parser.pass_over(state, fault, (";",)))


def parse(text: str, setting: Setting, offset: int = 0) -> list[Parsed | Invalid]:
    """If a name that was taken for a function or an exponent is a variable, parse once more."""
    first = replace(setting, notes={})
    parser = MathematicaParser(text, first, offset)
    statements = list(_statements(parser))
    if variables := (parser.assumed_free & parser.bare) - heads.CONSTANTS:
        again = replace(setting, variables={*setting.variables, *variables})
        return list(_statements(MathematicaParser(text, again, offset)))
    setting.notes |= first.notes
    return statements


class MathematicaReader:
    def __init__(self, program: Program) -> None:
        evaluator = program.evaluator
        assert isinstance(evaluator, MathematicaEvaluator)
        self._program, self._evaluator = program, evaluator
        self._start = self._offset = 0
        evaluator.skipped = lambda fault: program.skipped(fault, self._start)
        #: The assignments in each open context, the outermost first.
        self._contexts: list[tuple[str, list[Node]]] = [("Global`", [])]
        #: Assignments whose own names cannot be seen from here, with their context and extent.
        self._hidden: list[tuple[str, Span, list[Node]]] = []
        #: After a jump, no statement is sure to run.
        self._has_jumped = False

    def read(self, text: str, setting: Setting, offset: int = 0) -> None:
        self._offset = offset
        statements = parse(text, setting, offset)[::-1]
        while statements:
            statement = statements.pop()
            if isinstance(statement, Invalid):
                self._pass_over(statement)
            elif name_applied(statement.left) in ("Exit", "Quit"):
                return
            else:
                self._start = statement.span.start
                self._run(statement)

    def _pass_over(self, invalid: Invalid) -> None:
        why = self._program.skipped(invalid.fault, invalid.start)
        if invalid.names & heads.CHANGE_ANY:
            self._evaluator.doubt_everything(why)
        self._evaluator.put_in_doubt(
            self._evaluator.assignable(invalid.names - heads.PROTECTED), why
        )

    def _skip(self, whole: Node, problem: str | Fault) -> None:
        fault = problem if isinstance(problem, Fault) else Fault(problem, self._start)
        self._evaluator.doubt_effects(whole, self._program.skipped(fault, self._start))

    def _run(self, parsed: Parsed) -> None:
        whole = parsed.left
        if parsed.right is not None:
            head = "Set" if parsed.operator == "=" else "SetDelayed"
            whole = self._evaluator.forest.named(
                self._start, head, whole, parsed.right, bracket="["
            )
        if parsed.right is not None and name_applied(parsed.left) not in heads.REMARKS:
            self._contexts[-1][1].append(whole)
        if parsed.fault or self._has_jumped:
            self._skip(whole, parsed.fault or Fault("a jump comes before it", self._start))
        elif parsed.right is not None:
            self._assignment(parsed, parsed.right, whole)
        elif not self._is_command(whole):
            value = self._value(whole)
            written = parsed.text or parsed.span
            self._program.add(Statement(value, written, None, parsed.is_shown, syntax=whole))

    def _value(self, written: Node) -> Node:
        evaluator = self._evaluator
        value = evaluator.value(without_last_return(evaluator.forest, written))
        if refusal := next((x for x in lists.leaves([value]) if isinstance(x, Refusal)), None):
            evaluator.not_understood(written, refusal)
        return value

    # Assignments.

    def _problem_with(self, left: Node) -> str | None:
        symbol = root_symbol(left)
        if symbol is None or is_word(symbol):
            return program_code("an assignment to this left side", heads.WAY_OUT)
        if isinstance(left, Apply) and symbol.name in heads.REMARKS:
            return program_code(symbol.name, heads.WAY_OUT)
        if symbol.name in heads.CONSTANTS and symbol.name not in self._evaluator.given:
            return f"{symbol.name} is a constant, and cannot be a variable"
        if isinstance(left, Apply) and symbol.name in _NOT_DEFINABLE:
            return program_code(f"a definition of {symbol.name}", heads.WAY_OUT)
        if self._is_hidden(symbol):
            return (
                f"{symbol.name} here is a different symbol from the one with the same name in "
                "another context"
            )
        return None

    def _assignment(self, parsed: Parsed, right: Node, whole: Node) -> None:
        evaluator, left, is_delayed = self._evaluator, parsed.left, parsed.operator == ":="
        remembered = is_delayed and remembered_value(evaluator.forest, left, right)
        right = remembered or right
        problem = self._problem_with(left)
        if name_applied(right) == "Condition":
            problem = program_code("a condition /;", "Write it with If")
        if problem is not None:
            self._skip(whole, problem)
            return
        if is_named(left, "$Assumptions"):
            self._skip(whole, program_code("$Assumptions", heads.WAY_OUT))
            why = Refusal(self._start, "$Assumptions may change the value of what is simplified")
            evaluator.put_in_doubt(("Simplify", "FullSimplify", "FunctionExpand"), why)
            return
        value = without_last_return(evaluator.forest, right) if is_delayed else self._value(right)
        statement = Statement(value, parsed.right_span, parsed.span, parsed.is_shown, syntax=right)
        statement.is_delayed = is_delayed
        symbol = root_symbol(left)
        assert symbol is not None
        if is_pattern_call(left):
            self._define(symbol.name, left, statement, whole)
            if remembered:
                evaluator.store.remembering.add(symbol.name)
        else:
            self._program.assign(left, statement)
        code = right if is_delayed or isinstance(value, Refusal) else value
        indices = [x for x in left.operands if x is not symbol]
        evaluator.store.remember_code(symbol.name, List(0, (*indices, code)) if indices else code)

    def _define(self, head: str, left: Node, statement: Statement, whole: Node) -> None:
        evaluator = self._evaluator
        target = evaluator.target(left)
        function = target if isinstance(target, Refusal) else function_of(target, statement.value)
        if isinstance(function, Refusal):
            self._skip(whole, Fault(function.error, self._start))
            return
        evaluator.define(head, function)
        statement.value = generic_call(evaluator.forest, target)
        statement.is_function = statement.is_delayed = True
        self._program.add(statement)

    # Commands.

    def _is_command(self, node: Node) -> bool:
        """Run or skip a statement that has no value. False for any other."""
        name = node.name if isinstance(node, Apply | Symbol) else ""
        if name not in heads.PROGRAM_CODE or name in self._evaluator.given:
            return False
        arguments, problem = node.operands[1:], program_code(name, heads.WAY_OUT)
        if name in ("Clear", "ClearAll", "Remove", "Unset") and self._clears(name, arguments):
            return True
        if name in ("Protect", "Unprotect", "SetAttributes"):
            self._set_attributes(name, arguments, Fault(problem, self._start))
            return True
        if name in ("Begin", "BeginPackage", "End", "EndPackage"):
            self._change_context(name, arguments)
        self._has_jumped |= name in heads.JUMPS
        self._skip(node, problem)
        return True

    def _clears(self, command: str, arguments: tuple[Node, ...]) -> bool:
        evaluator, names = self._evaluator, []
        store = evaluator.store
        for argument in arguments:
            if isinstance(argument, Symbol) and argument.name in _EVERY_NAME:
                names += store.names()
                store.doubt_all_heads(None)
            elif isinstance(argument, Symbol) and not is_word(argument):
                names.append(argument.name)
            else:
                return False
        # Unset keeps the definitions of calls, and Remove changes what has the name within it.
        if command == "Unset" and any(map(store.defines_calls_of, names)):
            return False
        if command == "Remove" and any(map(store.defines, names)):
            return False
        if any(name in store.locks for name in names):
            return False
        for name in names:
            evaluator.clear(name)
        return True

    def _set_attributes(self, command: str, arguments: tuple[Node, ...], fault: Fault) -> None:
        why, store = self._program.skipped(fault, self._start), self._evaluator.store
        subjects = arguments[:1] if command == "SetAttributes" else arguments
        names = {name for subject in subjects for name in symbols_in(subject)}
        attributes = {x for node in arguments[1:] for x in symbols_in(node)} - _HARMLESS_ATTRIBUTES
        for name in names:
            if command == "Unprotect":
                if name not in store.doubts:
                    store.locks.pop(name, None)
            elif command == "Protect" or attributes:
                store.locks[name] = why
        if command == "SetAttributes" and attributes - {"Protected"}:
            self._evaluator.put_in_doubt(names, why)

    def _change_context(self, command: str, arguments: tuple[Node, ...]) -> None:
        """A package does not see the names before it, and nothing sees its private ones."""
        context = arguments[0].name if arguments and isinstance(arguments[0], Symbol) else ""
        present, earlier = self._contexts[-1]
        if command == "BeginPackage" and earlier:
            self._hidden.append(("Global`", Span(self._offset, self._start), earlier.copy()))
        if command.startswith("Begin"):
            self._contexts.append((present + context, []))
        elif len(self._contexts) > 1:
            context, statements = self._contexts.pop()
            if command == "End" and statements:
                self._hidden.append(
                    (context, Span(statements[0].position, self._start), statements)
                )

    def _is_hidden(self, symbol: Symbol) -> bool:
        """Whether its name was first used in a context that cannot be seen from here."""
        for context, span, statements in self._hidden:
            if context != self._contexts[-1][0] and span.start <= symbol.position < span.stop:
                for effects in map(self._evaluator.effects, statements):
                    if symbol.name in effects.mentioned - effects.placeholders:
                        return True
        return False
