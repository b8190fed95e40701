"""The left side of a definition, such as f[n_Integer, x_]. No other patterns are understood."""

from __future__ import annotations

import re

from gplmp.languages.definitions.patterns import (
    ANY,
    INTEGER,
    NUMBER,
    NUMERIC,
    Function,
    Parameter,
    flattened,
)
from gplmp.languages.definitions.rules import has_pattern
from gplmp.languages.definitions.statements import program_code
from gplmp.languages.forest import Forest
from gplmp.languages.mathematica.heads import WAY_OUT
from gplmp.languages.tree import Apply, Node, Refusal, Symbol, descend, name_applied, signature

_BLANK = re.compile(r"(?P<name>[^_\"]*)_(?P<head>Integer)?")
_TESTS = {"NumericQ": NUMERIC, "NumberQ": NUMBER, "IntegerQ": INTEGER}
_PATTERN_HEADS = frozenset(
    "Pattern Blank BlankSequence BlankNullSequence Alternatives Except Repeated RepeatedNull "
    "Condition PatternTest Optional OptionsPattern HoldPattern Verbatim".split()
)


def is_pattern_call(left: Node) -> bool:
    if not isinstance(left, Apply):
        return False
    arguments = flattened(left)[1]
    is_formed = any(name_applied(x) in _PATTERN_HEADS for x in descend(left))
    return is_formed or any(map(has_pattern, arguments))


def _parameter(node: Node) -> Parameter | None:
    kind = ANY
    if name_applied(node) == "PatternTest" and isinstance(test := node.operands[2], Symbol):
        node, kind = node.operands[1], _TESTS.get(test.name, "")
    blank = _BLANK.fullmatch(node.name) if isinstance(node, Symbol) else None
    if blank is None or not kind:
        return None
    return Parameter(blank["name"], INTEGER if blank["head"] else kind)


def function_of(target: Node, body: Node) -> Function | Refusal:
    groups, arguments = flattened(target)
    parameters: list[Parameter | Node] = []
    for argument in arguments:
        parameter = _parameter(argument)
        if parameter is None and has_pattern(argument):
            return Refusal(argument.position, program_code("this pattern", WAY_OUT))
        parameters.append(parameter or argument)
    return Function(groups, tuple(parameters), body)


def generic_call(forest: Forest, target: Node) -> Node:
    """f[x] for f[x_]."""
    if not isinstance(target, Apply):
        return target
    arguments = []
    for argument in target.arguments:
        parameter = _parameter(argument)
        name = parameter and (parameter.name or "_")
        arguments.append(forest.symbol(argument.position, name) if name else argument)
    return forest.rebuilt(target, [generic_call(forest, target.head), *arguments])


def remembered_value(forest: Forest, left: Node, right: Node) -> Node | None:
    """The value in f[n_] := f[n] = value. None for any other definition."""
    if name_applied(right) != "Set" or len(right.operands) != 3 or not is_pattern_call(left):
        return None
    _, target, value = right.operands
    return value if signature(target) == signature(generic_call(forest, left)) else None
