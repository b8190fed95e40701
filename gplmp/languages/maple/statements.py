"""Maple's statements. A name that has no value yet stays a symbol, and gets a later one."""

from __future__ import annotations

from gplmp.languages.definitions.patterns import Function, Parameter
from gplmp.languages.definitions.statements import ANYTHING, Program, Statement, program_code
from gplmp.languages.maple.notation import translated
from gplmp.languages.maple.parser import (
    COMMANDS,
    WAY_OUT,
    Block,
    MapleParser,
    Parsed,
    assigned_within,
    mentioned_within,
    names_assigned,
)
from gplmp.languages.source import Fault
from gplmp.languages.spellings import FIXED
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Apply, Node, Symbol, is_named, name_applied, root_symbol


class MapleReader:
    def __init__(self, program: Program) -> None:
        self._program, self._evaluator = program, program.evaluator
        #: For each procedure or function: the names that it assigns, and those that it mentions.
        self._procedures: dict[str, tuple[set[str], set[str]]] = {}

    def read(self, text: str, setting: Setting, offset: int = 0) -> None:
        parser = MapleParser(text, setting, offset)
        while parser.kind not in ("end", "quit", "done", "stop"):
            if parser.kind in (";", ":"):
                parser.advance()
                continue
            state, start = parser.state(), parser.here
            try:
                parsed = parser.statement()
                if parser.kind not in (";", ":", "end"):
                    raise parser.unexpected("an operator or the end of the statement")
            except Fault as fault:
                names = parser.pass_over(state, fault, (";", ":"))
                self._skip(fault, start, self._evaluator.assignable(names))
                continue
            self._run(parsed)
            if isinstance(parsed.left, Symbol) and parsed.right is not None:
                parser.declare(parsed.left.name)

    def _skip(self, fault: Fault, start: int, names: set[str]) -> None:
        why = self._program.skipped(fault, start)
        if ANYTHING in names:
            self._evaluator.doubt_everything(why)
        aliases = map(self._evaluator.aliases_of, names - {ANYTHING})
        self._evaluator.put_in_doubt(set().union(*aliases), why)

    def _might_assign(self, node: Node) -> set[str]:
        assigned = assigned_within(node)
        waiting = mentioned_within(node) & self._procedures.keys() if self._procedures else set()
        called = set()
        while waiting:
            called.add(name := waiting.pop())
            own, mentioned = self._procedures[name]
            assigned |= own
            waiting |= (mentioned & self._procedures.keys()) - called
        return assigned

    def _run(self, parsed: Parsed) -> None:
        left, right, start = parsed.left, parsed.right, parsed.span.start
        if right is None:
            self._expression(parsed)
        elif root_symbol(left) is None or name_applied(left) in ("sequence", "||", "::"):
            fault = Fault(program_code("an assignment to this left side", WAY_OUT), start)
            self._skip(fault, start, names_assigned(left) | self._might_assign(right))
        elif isinstance(right, Block) and right.is_procedure:
            self._remember(left, right)
            self._skip(Fault(right.error, start), start, names_assigned(left))
        elif isinstance(left, Symbol) and name_applied(right) == "->":
            self._remember(left, right)
            self._define(parsed, left, *right.operands[1:])
        else:
            self._remember(left, right)
            statement = Statement(self._value(right, start), parsed.right_span, parsed.span)
            statement.syntax = right
            if isinstance(left, Symbol):
                self._clear_calls(left.name)
            self._program.assign(self._translated(left), statement)

    def _remember(self, left: Node, right: Node) -> None:
        if isinstance(right, Block) or name_applied(right) == "->" or self._procedures:
            for name in names_assigned(left):
                self._procedures[name] = assigned_within(right), mentioned_within(right)

    def _clear_calls(self, name: str) -> None:
        """An assignment to a name ends its table, or the function that it was."""
        if self._evaluator.store.defines_calls_of(name):
            self._evaluator.clear(name)

    def _expression(self, parsed: Parsed) -> None:
        node, start = parsed.left, parsed.span.start
        if is_named(node, "restart"):
            for name in self._evaluator.store.names():
                self._evaluator.clear(name)
            self._evaluator.store.doubt_all_heads(None)
        elif isinstance(node, Block) or name_applied(node) in COMMANDS - {"subs"}:
            problem = (
                node.error if isinstance(node, Block) else program_code(name_applied(node), WAY_OUT)
            )
            self._skip(Fault(problem, start), start, self._might_assign(node))
        else:
            self._program.add(Statement(self._value(node, start), parsed.span, syntax=node))

    def _translated(self, node: Node) -> Node:
        return translated(self._evaluator.forest, node, self._own_names())

    def _own_names(self) -> set[str]:
        """Those that Maple's meaning does not apply to."""
        return {*self._evaluator.given, *self._evaluator.store.functions}

    def _value(self, written: Node, start: int) -> Node:
        if names := self._might_assign(written):
            self._skip(Fault(program_code("what this calls", WAY_OUT), start), start, names)
        return self._evaluator.value(self._translated(written))

    def _define(self, parsed: Parsed, head: Symbol, variables: Node, body: Node) -> None:
        """``f := x -> body``, or with ``(x, y)``."""
        evaluator, start = self._evaluator, parsed.span.start
        symbols = variables.operands[1:] if name_applied(variables) == "sequence" else (variables,)
        names = [x.name for x in symbols if isinstance(x, Symbol)]
        if len(names) < len(symbols) or head.name in FIXED:
            self._skip(Fault(program_code("this function", WAY_OUT), start), start, {head.name})
            return
        evaluator.clear(head.name)
        value = translated(evaluator.forest, body, {*self._own_names(), head.name, *names})
        evaluator.define(head.name, Function((len(names),), tuple(map(Parameter, names)), value))
        generic: Apply = evaluator.forest.apply(start, head, symbols, "(")
        statement = Statement(generic, parsed.right_span, parsed.span, syntax=body)
        statement.is_function = statement.is_delayed = True
        self._program.add(statement)
