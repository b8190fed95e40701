"""Files of definitions: their assignments hold in a text, and their rules apply to its values."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from gplmp.core.errors import brief
from gplmp.languages.definition_files import Definitions
from gplmp.languages.definitions import rules
from gplmp.languages.definitions.interpreter import Interpreter
from gplmp.languages.definitions.meaning import is_given, key_of
from gplmp.languages.definitions.patterns import surely_differ
from gplmp.languages.definitions.store import Assigned, Store
from gplmp.languages.mathematica.definitions import function_of, is_pattern_call
from gplmp.languages.readers import Text, evaluator_for, read
from gplmp.languages.source import Fault, Source
from gplmp.languages.spellings import FUNCTIONS
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import (
    Choice,
    List,
    Node,
    Number,
    Power,
    Product,
    Refusal,
    Rule,
    Sum,
    Symbol,
    descend,
    name_applied,
    root_symbol,
    signature,
    symbols_in,
)

_ONLY_SYMBOLS = "gplmp applies only rules for symbols, such as x -> 1 or v[1] -> 2"


class Library(NamedTuple):
    texts: list[Text]
    store: Store
    rules: list[Rule]
    notes: dict[str, None]
    own_side_names: frozenset[str]

    def text_at(self, position: int) -> Text:
        return next(text for text in self.texts if position >= text.offset)

    def evaluator_for(self, text: Text, keys: Collection[str], setting: Setting) -> Interpreter:
        """One that starts with these definitions. ``setting`` learns of their names."""
        evaluator = evaluator_for([text, *self.texts], keys, setting.notes)
        evaluator.store = self.store.copy()
        setting.notes |= self.notes
        setting.own_side_names = self.own_side_names
        targets = [rule.operands[0] for rule in self.rules]
        names = [x.name for x in targets if isinstance(x, Symbol)]
        setting.variables = [*setting.variables, *names]
        setting.indexed = [*setting.indexed, *map(name_applied, targets)]
        return evaluator

    def with_rules(
        self, values: Sequence[Node], evaluator: Interpreter, keys: Collection[str]
    ) -> list[Node]:
        """A rule for a sum, a product, a power or a function's value is not applied. It is skipped
        with a warning, and a value that has its left side is refused."""
        skipped = [rule for rule in self.rules if _is_for_a_formula(rule)]
        _RuleDefinitions(evaluator, keys).define([x for x in self.rules if x not in skipped])
        results = [*map(evaluator.value, values)]
        for rule in skipped:
            text = self.text_at(rule.position)
            origin = text.source.origin(rule.position - text.offset)
            evaluator.notes[f"{origin}: the rule is skipped, as {_ONLY_SYMBOLS}"] = None
            for place, trees in enumerate(zip(values, results, strict=True)):
                if any(_has_part(tree, rule.operands[0]) for tree in trees):
                    results[place] = Refusal(
                        rule.position, f"this rule applies, but {_ONLY_SYMBOLS}"
                    )
        return results


def _is_for_a_formula(rule: Rule) -> bool:
    target = rule.operands[0]
    is_formula = isinstance(target, Sum | Product | Power) or name_applied(target) in FUNCTIONS
    return is_formula and not rules.has_pattern(target)


def _has_part(root: Node, part: Node) -> bool:
    """As in Mathematica, some of the terms of a sum are a part of it, and likewise factors."""
    if not isinstance(part, Sum | Product):
        return any(signature(node) == signature(part) for node in descend(root))
    wanted = set(map(signature, part.operands))
    alike = (node for node in descend(root) if type(node) is type(part))
    return any(wanted <= set(map(signature, node.operands)) for node in alike)


def _rules_in(value: Node) -> Iterator[Rule]:
    if isinstance(value, Rule):
        yield value
    elif isinstance(value, List) and value.bracket != "<|":
        for item in value.operands:
            yield from _rules_in(item)


def _refuse_given(store: Store, keys: Collection[str]) -> None:
    """A value that the caller gives is not silently replaced."""
    for table in (store.symbols, *store.special_values.values()):
        for key, assigned in table.items():
            if is_given(assigned.target, keys):
                table[key] = assigned._replace(value=_given_twice(assigned.target))


def _given_twice(target: Node) -> Refusal:
    problem = f"{brief(key_of(target))} has a value in the definitions, and is given one too"
    return Refusal(target.position, f"{problem}: leave out one of them")


def _texts(definitions: Definitions, dialect: str | None) -> list[Text]:
    """Their positions are negative, and do not overlap. A file's own suffix beats ``dialect``."""
    texts, offset = [], 0
    for name, content in definitions:
        offset -= len(content) + 1
        text = Text.of(Source(content, name), None, offset)
        if dialect and not text.is_declared:
            text = Text.of(text.source, dialect, offset)
        texts.append(text)
    return texts


def _values_in(text: Text, evaluator: Interpreter, setting: Setting) -> list[Node]:
    """A file of which nothing is understood is an error."""
    try:
        program = read(text, evaluator, setting)
        if program.faults and not program.statements:
            raise program.faults[0]
    except Fault as fault:
        raise text.source.error(Fault(fault.error, fault.position - text.offset)) from None
    return [x.value for x in program.statements if not x.is_function]


@functools.lru_cache(2)
def library_of(
    definitions: Definitions,
    keys: frozenset[str],
    dialect: str | None,
    own_side_names: frozenset[str],
) -> Library:
    """Whatever a file has that is not understood is skipped, as under ``select``."""
    texts = _texts(definitions, dialect)
    notes: dict[str, None] = {}
    evaluator = evaluator_for(texts, keys, notes)
    own_side_names = own_side_names.union(*(text.own_side_names() for text in texts))
    variables = [key for key in keys if "[" not in key]
    setting = Setting(variables=variables, own_side_names=own_side_names, notes=notes)
    values = [value for text in texts for value in _values_in(text, evaluator, setting)]
    found = [rule for value in values for rule in _rules_in(evaluator.value(value))]
    _refuse_given(evaluator.store, keys)
    return Library(texts, evaluator.store, list(dict.fromkeys(found)), notes, own_side_names)


class _RuleDefinitions:
    """Makes each rule a definition, so that it reaches every value and every other rule."""

    def __init__(self, evaluator: Interpreter, keys: Collection[str]) -> None:
        self._evaluator, self._keys = evaluator, keys
        self._values: dict[str, Node] = {}
        #: Each rule that has the left side of an earlier one, with the value of that.
        self._repeated: list[tuple[Rule, Node]] = []

    def define(self, listed: list[Rule]) -> None:
        # Symbols come first, as they may stand in the indices of the others.
        for rule in sorted(listed, key=lambda rule: not isinstance(rule.operands[0], Symbol)):
            self._define(rule)
        for rule, earlier in self._repeated:
            if surely_differ(*map(self._evaluator.value, (rule.operands[1], earlier))):
                raise Fault(_contradiction(rule), rule.position)

    def _define(self, rule: Rule) -> None:
        evaluator, (written, value) = self._evaluator, rule.operands
        symbol = root_symbol(written)
        if isinstance(written, Number):
            raise Fault("this rule contradicts an assignment in the definitions", rule.position)
        if symbol is not None and symbol.name not in FUNCTIONS and is_pattern_call(written):
            function = function_of(written, value)
            if not isinstance(function, Refusal):
                evaluator.define(symbol.name, function)
                return
        if symbol is not None and symbol.name in rules.BROUGHT_IN:
            problem = (
                f"the rule for {symbol.name} would also change the copy of it that is hidden "
                "within other functions"
            )
            evaluator.put_in_doubt(rules.BROUGHT_IN[symbol.name], Refusal(rule.position, problem))
        if symbol is None or rules.problem_with(written):
            self._put_in_doubt(rule)
        elif symbol.name not in evaluator.store.symbols or signature(symbol) in self._values:
            self._assign(rule, evaluator.target(written), value)

    def _assign(self, rule: Rule, target: Node, value: Node) -> None:
        if isinstance(target, Refusal):
            raise Fault(target.error, rule.position)
        if is_given(target, self._keys):
            value = _given_twice(target)
        elif (earlier := self._values.get(signature(target))) is not None:
            if signature(value) == signature(earlier):
                return
            self._repeated.append((rule, earlier))
            are_equal = self._evaluator.forest.comparison(rule.position, "==", value, earlier)
            refusal = Refusal(rule.position, _contradiction(rule))
            value = Choice(rule.position, (are_equal, earlier, refusal))
        self._values[signature(target)] = value
        self._evaluator.store_value(Assigned(target, value, is_delayed=True))

    def _put_in_doubt(self, rule: Rule) -> None:
        """A rule that is not understood leaves no value to anything that it might apply to."""
        target = rule.operands[0]
        if isinstance(target, Refusal):
            raise Fault(target.error, rule.position)
        symbol = root_symbol(target)
        names = {x for x in ([symbol.name] if symbol else symbols_in(target)) if "_" not in x}
        if not names:
            raise Fault(rules.ONLY_SYMBOLS, rule.position)
        self._evaluator.put_in_doubt(names, Refusal(rule.position, rules.ONLY_SYMBOLS))


def _contradiction(rule: Rule) -> str:
    name = brief(key_of(rule.operands[0]))
    return f"the definitions have two rules for {name} that contradict each other"
