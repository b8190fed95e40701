"""Makes the nodes of one text, so that equal subtrees are one object and exact numbers fold."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from gplmp.core.errors import LimitError
from gplmp.core.limits import MAX_EXACT_BITS
from gplmp.languages.tree import (
    Apply,
    Call,
    Choice,
    Comparison,
    Indexed,
    List,
    Node,
    Number,
    Power,
    Product,
    Rule,
    Side,
    Sum,
    Symbol,
    innermost_first,
)
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.exact import Exact, rational

#: A power with more bits than this is left for the evaluation, which may not need it.
_MOST_FOLDED_BITS = MAX_EXACT_BITS // 40


def outside_in(
    root: Node,
    replacement: Callable[[Node], Node | None],
    rebuilt: Callable[[Node, list[Node]], Node],
) -> Node:
    """Each outermost node that has a ``replacement`` gets it. Those above them are ``rebuilt``."""
    done: dict[Node, Node] = {}
    stack = [(root, False)]
    while stack:
        node, has_operands = stack.pop()
        if has_operands:
            done[node] = rebuilt(node, [done[x] for x in node.operands])
        elif node in done:
            continue
        elif (value := replacement(node)) is not None:
            done[node] = value
        else:
            stack += [(node, True), *((x, False) for x in node.operands if x not in done)]
    return done[root]


class Forest:
    def __init__(self) -> None:
        self._symbols: dict[str, Symbol] = {}
        self._sums: dict[tuple[Node, ...], Node] = {}
        self._products: dict[tuple[Node, ...], Node] = {}
        self._others: dict[Hashable, Any] = {}

    def clear(self) -> None:
        for table in (self._symbols, self._sums, self._products, self._others):
            table.clear()

    def symbol(self, position: int, name: str) -> Symbol:
        found = self._symbols.get(name)
        if found is None:
            found = self._symbols[name] = Symbol(position, name)
        return found

    def number(self, position: int, value: Exact, is_decimal: bool = False) -> Number:
        key = value.re.numerator, value.re.denominator, value.im, is_decimal
        return self._others.get(key) or self._interned(key, Number(position, value, is_decimal))

    def fraction(self, position: int, numerator: int, denominator: int = 1) -> Number:
        return self.number(position, rational(numerator, denominator))

    def _interned(self, key: Hashable, node: Any) -> Any:
        self._others[key] = node
        return node

    def _folded(
        self, position: int, operands: Sequence[Node], operation: Callable[[list[Exact]], object]
    ) -> Node | None:
        numbers = []
        for operand in operands:
            if not isinstance(operand, Number):
                return None
            numbers.append(operand)
        try:
            value = operation([x.value for x in numbers])
        except LimitError:
            return None
        if not isinstance(value, Exact):
            return None
        return self.number(position, value, any(x.is_decimal for x in numbers))

    def sum(self, position: int, terms: Sequence[Node]) -> Node:
        if len(terms) == 1:
            return terms[0]
        key = tuple(terms)
        found = self._sums.get(key)
        if found is None:
            found = self._sums[key] = self._folded(position, key, ar.add) or Sum(position, key)
        return found

    def product(self, position: int, factors: Sequence[Node]) -> Node:
        if len(factors) == 1:
            return factors[0]
        key = tuple(factors)
        found = self._products.get(key)
        if found is None:
            found = self._folded(position, key, ar.multiply) or Product(position, key)
            self._products[key] = found
        return found

    def power(self, position: int, base: Node, exponent: Node) -> Node:
        key = base, exponent
        return self._others.get(key) or self._interned(
            key, self._folded(position, key, _exact_power) or Power(position, key)
        )

    def negative(self, position: int, node: Node) -> Node:
        return self.product(position, self.negated_factors(position, node))

    def negated_factors(self, position: int, node: Node) -> list[Node]:
        """The factors of -``node``. The sign goes into its first factor, if that is a number."""
        factors = [*node.operands] if isinstance(node, Product) else [node]
        if isinstance(first := factors[0], Number):
            return [self.number(position, -first.value, first.is_decimal), *factors[1:]]
        return [self.fraction(position, -1), *factors]

    def inverse(self, position: int, node: Node) -> Node:
        key = "/", node
        return self._others.get(key) or self._interned(
            key, self.power(position, node, self.fraction(position, -1))
        )

    def comparison(self, position: int, operator: str, left: Node, right: Node) -> Node:
        key = operator, left, right
        return self._others.get(key) or self._interned(key, Comparison(position, key[1:], operator))

    def listed(self, position: int, items: Sequence[Node], bracket: str = "{") -> List:
        """A list whose items have no place in the text."""
        key = "list", bracket, tuple(items)
        return self._others.get(key) or self._interned(key, List(position, key[2], bracket))

    def apply(
        self, position: int, head: Node, arguments: Sequence[Node], bracket: str, stop: int = 0
    ) -> Apply:
        operands = (head, *arguments)
        key = bracket, operands
        return self._others.get(key) or self._interned(
            key, Apply(position, operands, bracket, stop)
        )

    def named(self, position: int, name: str, *arguments: Node, bracket: str = "(") -> Apply:
        """The function ``name``, applied by a reader and not by the text."""
        return self.apply(position, self.symbol(position, name), arguments, bracket)

    def call(
        self, position: int, name: str, arguments: Sequence[Node], opening: str, stop: int = 0
    ) -> Call:
        key = name, opening, tuple(arguments)
        return self._others.get(key) or self._interned(
            key, Call(position, key[2], name, opening, stop)
        )

    def rebuilt(self, node: Node, operands: Sequence[Node]) -> Node:
        """``node`` with other operands."""
        position, new = node.position, tuple(operands)
        if new == node.operands:
            return node
        match node:
            case Product():
                return self.product(position, new)
            case Sum():
                return self.sum(position, new)
            case Power():
                return self.power(position, *new)
            case Apply():
                return self.apply(position, new[0], new[1:], node.bracket, node.stop)
            case Call():
                return self.call(position, node.name, new, node.opening, node.stop)
            case List():
                return List(position, new, node.bracket, node.spans)
            case Rule():
                return Rule(position, new, node.arrow, node.label_span, node.value_span)
            case Comparison():
                return self.comparison(position, node.operator, *new)
            case Choice():
                return Choice(position, new, node.versions)
            case Side():
                return Side(position, new[0], node.sign)
        assert isinstance(node, Indexed)
        return Indexed(position, new, node.name, node.key)

    def mapped(self, root: Node, change: Callable[[Node], Node]) -> Node:
        """``root`` with ``change`` applied to each node, from the leaves up."""
        done: dict[Node, Node] = {}
        for node in innermost_first(root, done):
            done[node] = change(self.rebuilt(node, [done[x] for x in node.operands]))
        return done[root]

    def substituted(self, root: Node, values: Mapping[str, Node]) -> Node:
        """``root`` with ``values`` for its symbols, all at once."""
        return self.mapped(root, lambda x: values.get(x.name, x) if isinstance(x, Symbol) else x)


def _exact_power(numbers: list[Exact]) -> object:
    base, exponent = numbers[0], numbers[1].integer()
    if exponent is None or (exponent <= 0 and not base):
        return None
    if abs(exponent) > 1 and abs(exponent) * (base.height() - base.is_real) > _MOST_FOLDED_BITS:
        return None
    return ar.integer_power(base, exponent)
