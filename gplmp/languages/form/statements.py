"""FORM's statements. An id acts on all expressions before it; one that none needs is a value."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from gplmp.languages.definitions.statements import Program, Statement, program_code
from gplmp.languages.detection import is_form_log
from gplmp.languages.form import logs
from gplmp.languages.form.identify import WAY_OUT, Identification
from gplmp.languages.form.notation import Notation
from gplmp.languages.form.parser import FormParser
from gplmp.languages.form.restrictions import Restriction
from gplmp.languages.source import Fault
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import (
    Apply,
    Node,
    Refusal,
    Rule,
    Symbol,
    root_symbol,
    signature,
    symbols_in,
)

_DEFINE = frozenset("l lo loc local g gl global".split())
_IDENTIFY, _ALSO = ("id", "identify"), ("al", "also")
_SYMBOLS = frozenset("s sy sym symbol symbols auto autodeclare".split())
_FUNCTIONS = frozenset(
    "c cf cfun cfunction cfunctions f fun function functions nf nfunction nfunctions t tensor "
    "tensors ct ctensor ctensors".split()
)
#: Statements that change no value.
_HARMLESS = frozenset(
    "v vector vectors i index indices table ctable set dimension on off format print b bracket "
    "brackets ab antibracket antibrackets nwrite write save".split()
)
#: Statements that act on the expressions before them, and on no later one.
_EXECUTABLE = frozenset(
    "multiply if else elseif endif repeat endrepeat while endwhile argument endargument term "
    "endterm inside endinside do enddo idnew idold once only many multi select splitarg factarg "
    "normalize trace4 tracen contract sum symmetrize antisymmetrize chainin chainout transform "
    "discard drop ndrop skip nskip hide unhide collect keep factorize denominators "
    "moduleoption".split()
)
_KEYWORDS = frozenset((*_DEFINE, *_IDENTIFY, *_ALSO, "fill", *_SYMBOLS, *_FUNCTIONS, *_HARMLESS))
_QUIET = re.compile(r"(?i)#\s*(?:[-+:]|(?:message|write|define|redefine|undefine)\b)")
_SETS_COMMENTS = re.compile(r"(?i)#[\s:]*comment\w*\s+[^*\s]")
_OPENS_BLOCK = re.compile(r"(?i)#\s*(?:do|if\w*|switch|procedure|inside)\b")


@dataclass
class _Module:
    """What has happened since the last .sort."""

    #: FORM would give the earlier value of an expression that is defined anew.
    redefined: set[str] = field(default_factory=set)
    has_identified: bool = False
    #: After Keep Brackets and the like, an id does not act on all of an expression.
    doubt: Refusal | None = None


class FormReader:
    def __init__(self, program: Program) -> None:
        self._program, self._evaluator = program, program.evaluator
        self._module = _Module()
        #: The loops, branches and procedures of the preprocessor that are open.
        self._blocks = 0
        #: Set by a statement that may change what all later ones mean, as Modulus does.
        self._doubt: Refusal | None = None
        self._expressions: set[str] = set()
        self._restrictions: list[Restriction] = []
        self._rules: list[tuple[Node, Node, Statement]] = []
        self._text = ""
        #: What a log prints that is not read, from the last to the first.
        self._unread: list[logs.Unread] = []

    def read(self, text: str, setting: Setting, offset: int = 0) -> None:
        self._text = text
        code = self._printed(text, setting, offset) if is_form_log(text) else text
        parser = FormParser(code, setting, offset)
        while self._skip_unread(parser):
            state, start = parser.state(), parser.here
            keyword = self._keyword(parser)
            if keyword not in _ALSO:
                self._identify()
            if parser.kind == "instruction" and not keyword:
                if not self._goes_on_after(parser.word, start):
                    break
                parser.advance()
                continue
            try:
                self._statement(parser, keyword, start)
            except Fault as fault:
                parser.pass_over(state, fault, (";",))
                self._skip(keyword, fault, start, parser.text[state[1] : state[1] + 200])
        self._identify()
        notation = Notation(self._evaluator.forest, self._evaluator.given)
        translated = self._once(
            lambda value: notation.translated(self._unrestricted(self._evaluator.value(value)))
        )
        self._program.rewrite(translated)
        self._evaluator.rewrite(translated)

    def _printed(self, log: str, setting: Setting, offset: int) -> str:
        printed = logs.printed_in(log)
        if printed.failure:
            raise Fault(printed.failure, len(log.rstrip()) + offset)
        setting.notes.update(dict.fromkeys(printed.warnings))
        self._unread = printed.unread[::-1]
        return printed.code

    def _skip_unread(self, parser: FormParser) -> bool:
        """Refuse the results of a log that lie before this token. False at the end of the text."""
        while self._unread and (parser.kind == "end" or self._unread[-1].position < parser.start):
            position, name, problem = self._unread.pop()
            start = position + parser.offset
            self._program.skip(Fault(problem, start), start, [name])
        return parser.kind != "end"

    def _keyword(self, parser: FormParser) -> str:
        """Pass the word that starts a statement. There is none in printed output."""
        state, word = parser.state(), parser.word.lower()
        if parser.kind != "name":
            return ""
        parser.advance()
        kind = parser.kind
        is_apart = kind in ("name", "number") and parser.start > parser.last_stop
        is_long_keyword = len(word) > 2 and (word in _KEYWORDS or word in _EXECUTABLE)
        if is_apart or (kind == "," and word in _KEYWORDS) or (is_long_keyword and kind != "="):
            if kind == ",":
                parser.advance()
            return word
        parser.restore(state)
        return ""

    def _goes_on_after(self, instruction: str, start: int) -> bool:
        word = instruction.split()[0].lower().rstrip(";")
        if word == ".end" and not self._blocks:
            return False
        if word.startswith((".sort", ".global")):
            self._module = _Module()
        elif _SETS_COMMENTS.match(instruction):
            problem = program_code("#commentchar", WAY_OUT)
            self._doubt = self._program.skipped(Fault(problem, start), start)
            self._doubt_expressions(self._doubt)
        elif not _QUIET.match(instruction):
            self._blocks += bool(_OPENS_BLOCK.match(instruction))
            self._blocks -= self._blocks > 0 and word.startswith("#end")
            problem = program_code("an instruction of the preprocessor", WAY_OUT)
            self._doubt_expressions(self._program.skipped(Fault(problem, start), start))
        return True

    def _statement(self, parser: FormParser, keyword: str, start: int) -> None:
        if keyword in _SYMBOLS or keyword in _FUNCTIONS:
            self._declaration(parser, is_automatic=keyword.startswith("auto"))
        elif keyword in _HARMLESS or (parser.kind == ";" and not keyword):
            while parser.kind not in (";", "end"):
                parser.advance()
        elif keyword and keyword not in _KEYWORDS:
            raise Fault(program_code(keyword.capitalize(), WAY_OUT), start)
        elif self._blocks:
            raise Fault(program_code("a statement within #do, #if or #procedure", WAY_OUT), start)
        else:
            self._equation(parser, keyword)
        if parser.kind == ";":
            parser.advance()

    def _declaration(self, parser: FormParser, is_automatic: bool) -> None:
        """Only a limit on a symbol's powers, or a function's symmetry, changes a value."""
        name = ""
        while parser.kind not in (";", "end", "instruction"):
            is_root_of_unity = parser.text.startswith("#=", parser.start)
            if name and (parser.kind == "(" or is_root_of_unity):
                place = parser.text, parser.start, parser.offset
                self._restrictions.append(Restriction.declared(name, is_automatic, *place))
            name = "".join(parser.word.split()) if parser.kind == "name" else ""
            parser.advance()

    def _equation(self, parser: FormParser, keyword: str) -> None:
        start = parser.here
        left = parser.expression()
        statement = Statement(left, parser.span_from(start))
        if parser.kind == "=":
            statement.label = parser.span_from(start)
            parser.advance()
            statement.value, statement.written = parser.value(0, parser.setting.is_data)
            if parser.text is not self._text:  # The log may have this result in several parts.
                first, stop = (x - parser.offset for x in statement.written)
                statement.written = parser.one_line(parser.text[first:stop])
        elif keyword or parser.kind != "end":
            written = parser.text[start - parser.offset : parser.stop]
            raise Fault(program_code(written, WAY_OUT), start)
        if parser.kind not in (";", "end"):
            raise parser.unexpected("an operator or ';'")
        is_rule = keyword in (*_IDENTIFY, *_ALSO)
        statement.value = self._value(statement.value, is_rule)
        if statement.label is None:
            self._program.add(statement)
        elif is_rule:
            self._add_rule(left, statement)
        else:
            self._assign(left, statement, is_table=keyword == "fill")

    def _value(self, written: Node, is_rule: bool) -> Node:
        names = symbols_in(written) if self._expressions else set()
        changed = self._expressions if is_rule and self._module.has_identified else set()
        if names & (self._module.redefined | changed):
            problem = "an expression is used in the module that changes it: put a .sort between"
            return Refusal(written.position, problem)
        return self._doubt or self._unrestricted(self._evaluator.value(written))

    def _unrestricted(self, value: Node) -> Node:
        refusals = (restriction.refusal_of(value) for restriction in self._restrictions)
        return next(filter(None, refusals), value)

    def _assign(self, left: Node, statement: Statement, is_table: bool) -> None:
        symbol = root_symbol(left)
        if symbol and not is_table and left is symbol:
            if symbol.name in self._expressions:
                self._module.redefined.add(symbol.name)
            self._expressions.add(symbol.name)
        self._program.assign(left, statement)

    def _add_rule(self, left: Node, statement: Statement) -> None:
        if not isinstance(left, Symbol | Apply):
            raise Fault(program_code("an id for a product or power", WAY_OUT), left.position)
        target = self._evaluator.value(left)
        if isinstance(left, Symbol) and left.name in self._expressions:
            target = left
        if root_symbol(target) is None:
            raise Fault(program_code("an id for a table's element", WAY_OUT), left.position)
        self._rules.append((target, statement.value, statement))

    def _identify(self) -> None:
        """Apply the id that has just ended, with its al."""
        if not self._rules:
            return
        rules, self._rules = self._rules, []
        evaluator, self._module.has_identified = self._evaluator, True
        if self._module.doubt is not None:
            self._doubt_expressions(self._module.doubt)
        identification = Identification(evaluator.forest, [rule[:2] for rule in rules])

        def applied(value: Node) -> Node:
            """A table's elements are put in before the id, and again after it."""
            value = self._unrestricted(evaluator.value(value))
            return self._unrestricted(evaluator.value(identification.applied_to(value)))

        self._rewrite_expressions(applied)
        for target, value, statement in rules:
            if signature(target) not in identification.used:
                span = statement.written
                assert not isinstance(span, str)
                rule = Rule(target.position, (target, value), "->", statement.label, span)
                self._program.add(Statement(rule, span))

    def _once(self, change: Callable[[Node], Node]) -> Callable[[Node], Node]:
        """A value is both a statement's and a name's. Of a rule, only the right side changes."""

        @cache
        def changed(value: Node) -> Node:
            if isinstance(value, Rule):
                target, right = value.operands
                return self._evaluator.forest.rebuilt(value, [target, change(right)])
            return change(value)

        return changed

    def _rewrite_expressions(self, change: Callable[[Node], Node]) -> None:
        """An id does not reach into a table, but it does act on each value that is shown."""
        change, symbols = self._once(change), self._evaluator.store.symbols
        values = {name: change(symbols[name].value) for name in self._expressions & symbols.keys()}
        self._program.rewrite(change)
        for name, value in values.items():
            if value is not symbols[name].value:
                self._evaluator.set_symbol(name, symbols[name]._replace(value=value))

    def _doubt_expressions(self, why: Refusal) -> None:
        self._rewrite_expressions(lambda value: value if isinstance(value, Refusal) else why)

    def _skip(self, keyword: str, fault: Fault, start: int, text: str) -> None:
        why = self._program.skipped(fault, start)
        if keyword in _DEFINE or keyword == "fill":
            defined = re.match(r"\w+[\s,]+(\w+)", text)
            self._evaluator.put_in_doubt([defined[1]] if defined else [], why)
            return
        self._doubt_expressions(why)
        if keyword in _EXECUTABLE:
            self._module.doubt = why
        elif keyword and keyword not in _KEYWORDS:
            self._doubt = why
