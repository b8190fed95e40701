"""Whether a definition applies to a call.

The other system would simplify the arguments first, and gplmp does not. So an answer is True or
False only where it is sure. Otherwise it is a condition, to be decided at each point.
"""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Collection
from typing import NamedTuple

from gplmp.languages.forest import Forest
from gplmp.languages.spellings import CONSTANTS, EARLIER, FUNCTIONS, is_word
from gplmp.languages.tree import (
    Apply,
    Choice,
    List,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    descend,
    innermost_first,
    root_symbol,
    signature,
    symbols_in,
)

#: True, False, or a condition under which it may be true.
Verdict = bool | Node

#: What a parameter takes: anything, or what passes IntegerQ, NumberQ or NumericQ.
ANY, INTEGER, NUMBER, NUMERIC = "any", "integer", "number", "numeric"

# Rational functions are told apart by their values at a random point modulo this prime.
_PRIME = 2**64 - 59
_ROOT_OF_MINUS_ONE = pow(2, (_PRIME - 1) // 4, _PRIME)
#: Any name of Mathematica's own looks like this.
MAY_BE_BUILT_IN = re.compile(r"\$?[A-Z][A-Za-z0-9]*[a-z][A-Za-z0-9]*|[DN]")


class Parameter(NamedTuple):
    """A pattern such as x_ or n_Integer. Its name may be empty."""

    name: str
    kind: str = ANY


def flattened(call: Node) -> tuple[tuple[int, ...], list[Node]]:
    """For f[a][b, c]: the lengths of its groups of arguments, and all the arguments."""
    groups: list[tuple[Node, ...]] = []
    while isinstance(call, Apply):
        groups.insert(0, call.arguments)
        call = call.head
    return tuple(map(len, groups)), [argument for group in groups for argument in group]


class Function(NamedTuple):
    """A definition with patterns. A parameter that is a node stands for itself."""

    groups: tuple[int, ...]
    parameters: tuple[Parameter | Node, ...]
    body: Node

    def covers(self, other: Function) -> bool:
        """Whether this applies to every call that ``other`` applies to."""
        if self.groups != other.groups:
            return False
        bound: dict[str, object] = {}
        pairs = zip(self.parameters, other.parameters, strict=True)
        for place, (mine, theirs) in enumerate(pairs):
            if isinstance(mine, Node):
                if not isinstance(theirs, Node) or signature(mine) != signature(theirs):
                    return False
                continue
            identity = signature(theirs) if isinstance(theirs, Node) else theirs.name or place
            if mine.name and bound.setdefault(mine.name, identity) != identity:
                return False
            if mine.kind != ANY and mine.kind != _kind_of(theirs):
                return False
        return True


def _kind_of(parameter: Parameter | Node) -> str:
    if isinstance(parameter, Parameter):
        return parameter.kind
    return INTEGER if isinstance(parameter, Number) and parameter.integer() is not None else ANY


class Match(NamedTuple):
    verdict: Verdict
    values: dict[str, Node]
    #: Arguments that a test asks to be numbers, and that will be numbers only in the end.
    not_yet_numbers: list[Node]


def _residue(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode(errors="surrogatepass")).digest(), "big")


def _value_at_random_point(node: Node, values: list[int], seed: int) -> int | None:
    """``values`` are those of its operands. Raises ValueError on a division by zero."""
    match node:
        case Number():
            re, im = node.value.re, node.value.im
            parts = (int(x.numerator) * pow(int(x.denominator), -1, _PRIME) for x in (re, im))
            return next(parts) + _ROOT_OF_MINUS_ONE * next(parts)
        case Symbol():
            return _ROOT_OF_MINUS_ONE if node.name == "I" else _residue(f"{seed} {node.name}")
        case Sum():
            return sum(values)
        case Product():
            return math.prod(values)
        case Power() if isinstance(exponent := node.operands[1], Number):
            whole = exponent.value.integer()
            return None if whole is None else pow(values[0], whole, _PRIME)
        case Apply() if node.name not in FUNCTIONS and not MAY_BE_BUILT_IN.fullmatch(node.name):
            return _residue(str(values))
    return None


def fingerprint(root: Node, seed: int = 0) -> int | None:
    """Two rational functions of symbols differ if these do. None for any other tree."""
    values: dict[Node, int] = {}
    for node in innermost_first(root, values):
        try:
            value = _value_at_random_point(node, [values[x] for x in node.operands], seed)
        except ValueError:
            return None
        if value is None:
            return None
        values[node] = value % _PRIME
    return values[root]


def surely_differ(a: Node, b: Node) -> bool:
    """Whether they are different functions of their symbols."""
    prints = fingerprint(a), fingerprint(b)
    return None not in prints and prints[0] != prints[1]


class Matcher:
    """``given`` are the names, and the heads of indexed symbols, that the caller gives values."""

    def __init__(self, forest: Forest, given: Collection[str]) -> None:
        self._forest, self._given = forest, given

    def has_unknowns(self, root: Node) -> bool:
        """Whether it has a symbol that gets no value from the caller."""

        def is_given(node: Node) -> bool:
            symbol = root_symbol(node)
            return symbol is not None and symbol.name.rstrip(EARLIER) in self._given

        return any(
            isinstance(node, Symbol)
            and not (is_given(node) or node.name in CONSTANTS or node.name in FUNCTIONS)
            for node in descend(root, enters=lambda node: not is_given(node))
        )

    def both(self, first: Verdict, second: Verdict) -> Verdict:
        if isinstance(first, bool):
            return second if first else False
        if isinstance(second, bool):
            return first if second else False
        return Choice(first.position, (first, second, self._forest.symbol(0, "False")))

    def equal(self, a: Node, b: Node) -> Verdict:
        if signature(a) == signature(b):
            return True
        if isinstance(a, List) and isinstance(b, List):
            verdict: Verdict = len(a.operands) == len(b.operands)
            for pair in zip(a.operands, b.operands, strict=False):
                verdict = self.both(verdict, self.equal(*pair))
            return verdict
        if isinstance(a, Number) and isinstance(b, Number):
            return False
        if any(isinstance(x, List) or is_word(x) for x in (a, b)):
            if all(isinstance(x, List) or fingerprint(x) is not None for x in (a, b)):
                return False
        if (self.has_unknowns(a) or self.has_unknowns(b)) and surely_differ(a, b):
            return False
        return self._forest.comparison(a.position, "==", a, b)

    def is_integer(self, node: Node) -> Verdict:
        if isinstance(node, Number):
            return node.integer() is not None
        if isinstance(node, List):
            return False
        if self.has_unknowns(node) and fingerprint(node, 0) != fingerprint(node, 1):
            return False
        forest, position = self._forest, node.position
        angle = forest.product(position, [forest.symbol(position, "Pi"), node])
        sine = forest.named(position, "sin", angle)
        return forest.comparison(position, "==", sine, forest.fraction(position, 0))

    def _passes(self, test: str, node: Node) -> bool:
        """Whether NumberQ or NumericQ surely holds."""
        if test == NUMBER:
            return isinstance(node, Number)
        return all(
            name not in self._given
            and (
                name in ("I", "E", "Pi") or (name in FUNCTIONS and MAY_BE_BUILT_IN.fullmatch(name))
            )
            for name in symbols_in(node)
        )

    def equal_calls(self, a: Node, b: Node) -> Verdict:
        """Whether two calls of one head have the same arguments."""
        groups, arguments = flattened(a)
        return self.match(Function(groups, tuple(arguments), a), b).verdict

    def match(self, function: Function, call: Node) -> Match:
        groups, arguments = flattened(call)
        found = Match(groups == function.groups, {}, [])
        verdict = found.verdict
        for parameter, argument in zip(function.parameters, arguments, strict=False):
            if verdict is False:
                break
            if isinstance(parameter, Node):
                verdict = self.both(verdict, self.equal(argument, parameter))
                continue
            if parameter.kind == INTEGER:
                verdict = self.both(verdict, self.is_integer(argument))
            elif parameter.kind != ANY and (isinstance(argument, List) or is_word(argument)):
                verdict = False
            elif parameter.kind != ANY and not self._passes(parameter.kind, argument):
                found.not_yet_numbers.append(argument)
            if parameter.name in found.values:  # As in f[x_, x_].
                verdict = self.both(verdict, self.equal(argument, found.values[parameter.name]))
            elif parameter.name:
                found.values[parameter.name] = argument
        return found._replace(verdict=verdict)
