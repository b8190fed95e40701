"""Which values of a text are given, and under which labels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from gplmp.core.errors import LimitError, MissingError, brief
from gplmp.languages.definitions.meaning import Meaning, key_of
from gplmp.languages.definitions.statements import Program, Statement, Written
from gplmp.languages.detection import GINSH, PLAIN
from gplmp.languages.readers import Text, parser_of
from gplmp.languages.source import Fault
from gplmp.languages.spellings import is_word
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import (
    List,
    Node,
    Rule,
    Span,
    Symbol,
    count_values,
    root_symbol,
    signature,
    symbols_in,
)
from gplmp.languages.writing import Writer, first_refusal

_MOST_NAMES_LISTED = 40

#: The lengths of nested lists, or None if they are ragged.
Shape = tuple[int, ...] | None


class Labelled(NamedTuple):
    value: Node
    written: Written
    label: str | None
    digits: int | None
    #: The left side of the rule that it is the value of.
    subject: Node | None = None


def _text_of(node: Node) -> str:
    return Writer().write(Meaning(()).of(node))


def _head_of(node: Node) -> str:
    symbol = root_symbol(node)
    return symbol.name if symbol else ""


def shape_of(node: Node) -> Shape:
    while isinstance(node, Rule):
        node = node.operands[1]
    return shape_of_list([*map(shape_of, node.operands)]) if isinstance(node, List) else ()


def shape_of_list(items: Sequence[Shape]) -> Shape:
    shapes = set(items) or {()}
    inner = shapes.pop()
    return None if shapes or inner is None else (len(items), *inner)


class Selection:
    def __init__(self, program: Program, text: Text, spelling: Callable[[Span], str]) -> None:
        self._program, self._evaluator = program, program.evaluator
        self._text, self._spelling = text, spelling

    def _labelled(self, statement: Statement) -> Labelled:
        """An assignment's value has all that the text has assigned, even later."""
        value, label = statement.value, None
        if statement.label is not None:
            label = _text_of(value) if statement.is_function else self._spelling(statement.label)
            value = self._evaluator.value(value)
        return Labelled(value, statement.written, label, statement.digits)

    # Without select.

    def shown(self, is_single: bool, with_hidden: bool, is_data: bool) -> list[Labelled]:
        statements = self._program.statements
        if is_single:
            earlier = [x for x in statements[:-1] if x.is_shown and x.label is None]
            statements = earlier + statements[-1:]
        else:
            statements = self._values_among([x for x in statements if x.is_shown or with_hidden])
        values = [] if self._program.faults else [self._labelled(x) for x in statements]
        if self._program.faults:
            raise self._refusal(is_data)
        return values if is_single else [x for x in values if not self._only_serves_as_rules(x)]

    def _values_among(self, statements: list[Statement]) -> list[Statement]:
        """A function counts as a value if the text has no other, or if it is unused and can be."""
        functions = Counter(x.is_function for x in statements)
        if not (functions[True] and functions[False]):
            return statements
        written = (x.syntax for x in self._program.statements if x.syntax is not None)
        used = set().union(*map(symbols_in, written))

        def stands_alone(call: Node) -> bool:
            head = _head_of(call)
            return head not in used and symbols_in(call) - {head} <= self._evaluator.given

        return [x for x in statements if not x.is_function or stands_alone(x.value)]

    def _only_serves_as_rules(self, shown: Labelled) -> bool:
        """Whether this is a list that /. uses, and that holds symbols with no value."""
        if shown.label not in self._evaluator.rule_lists:
            return False
        return any(self._evaluator.matcher.has_unknowns(x.value) for x in self.flattened([shown]))

    def _refusal(self, is_data: bool) -> Fault:
        fault = min(self._program.faults, key=lambda fault: fault.position)
        names = "" if self._text.dialect in (PLAIN, GINSH) or is_data else self._names()
        if not names:
            return fault
        hint = "Give --select NAME (in Python, select=) to skip all that NAME does not need"
        return Fault(type(fault.error)(f"{fault.error}. {hint}. {names}"), fault.position)

    def _names(self) -> str:
        """Those that need no program code."""
        names: dict[str, None] = {}
        for statement in self._program.statements:
            if len(names) > _MOST_NAMES_LISTED:
                break
            shown = self._labelled(statement)
            if statement.is_function and _head_of(shown.value) == _head_of(statement.value):
                continue
            values = [x for x in self._leaves(shown) if not is_word(x.value)]
            if values and not any(first_refusal(x.value) for x in values):
                labels = [shown.label] if shown.label else [x.label for x in values]
                names |= dict.fromkeys(filter(None, labels))
        listed = [brief(name, 40) for name in names][:_MOST_NAMES_LISTED]
        more = ", ..." if len(names) > len(listed) else ""
        return f"The names that can be selected are: {', '.join(listed)}{more}" if names else ""

    # With select.

    def named(self, name: str) -> list[Labelled]:
        """A name's value at the end of the text; all under a head; or those with that label."""
        target = self._parsed(name)
        if target is not None and (found := self._defined(target)):
            return found
        key = (name if target is None else key_of(target)).replace(" ", "")
        spellings = "|".join(map(re.escape, {key, name.replace(" ", "")}))
        wanted = re.compile(rf'(?:^|\[)"?(?:{spellings})"?(?:$|[\[\]])')
        statements = (self._labelled(x) for x in self._program.statements if not x.is_function)
        labelled = [x for statement in statements for x in self._leaves(statement) if x.label]
        if found := [x for x in labelled if wanted.search(str(x.label).replace(" ", ""))]:
            return found
        where = self._text.source.name or "the text"
        if self._program.faults:
            where = f"{where}, as far as gplmp reads it,"
        raise MissingError(f"{where} does not define {brief(name)}. {self._names()}")

    def _parsed(self, name: str) -> Node | None:
        try:
            parser = parser_of(self._text.dialect)(name, Setting(self._evaluator.forest))
            node = parser.expression()
        except Fault:
            return None
        return node if parser.kind == "end" and root_symbol(node) else None

    def _defined(self, target: Node) -> list[Labelled]:
        store, head = self._evaluator.store, _head_of(target)
        if not store.defines(head):
            return []
        targets = [target]
        if isinstance(target, Symbol) and head not in store.symbols and head not in store.doubts:
            targets = [x.target for x in store.special_values.get(head, {}).values()]
            functions = (x.value for x in self._program.statements if x.is_function)
            targets += {signature(x): x for x in functions if _head_of(x) == head}.values()
        values = [self._evaluator.value(x) for x in targets]
        if any(_head_of(value) == head for value in values):
            return []
        digits = self._program.digits
        return [
            Labelled(x, None, _text_of(t), digits) for t, x in zip(targets, values, strict=True)
        ]

    # Lists.

    def flattened(self, values: Iterable[Labelled]) -> Iterator[Labelled]:
        values, most = list(values), self._evaluator.most_values
        if sum(count_values(x.value) for x in values) > most:
            raise Fault(LimitError(f"the text is past the limit of {most:,} values"), 0)
        for value in values:
            yield from self._leaves(value)

    def _leaves(self, whole: Labelled, in_association: bool = False) -> Iterator[Labelled]:
        node = whole.value
        if isinstance(node, Rule):
            if not (in_association and node.arrow == "=="):
                yield from self._leaves(self._of_rule(node, whole, ""), in_association)
        elif not isinstance(node, List):
            yield whole
        else:
            for i, item in enumerate(node.operands):
                if node.bracket == "<|" and isinstance(item, Rule):
                    yield from self._leaves(self._of_rule(item, whole, whole.label or ""), True)
                else:
                    label = whole.label and f"{whole.label}[[{i + 1}]]"
                    element = Labelled(
                        item, node.spans[i] if node.spans else None, label, whole.digits
                    )
                    yield from self._leaves(element, in_association)

    def _of_rule(self, rule: Rule, outer: Labelled, association: str) -> Labelled:
        subject, value = rule.operands
        label = self._spelling(rule.label_span) if rule.label_span else _text_of(subject)
        if rule.arrow == ":>":
            value = self._evaluator.value(value)
        label = f"{association}[{label}]" if association else label
        return Labelled(value, rule.value_span, label, outer.digits, subject)
