"""The heads of Mathematica that are understood, beside the functions. ``FORMS`` lists them all."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Generator, Sequence
from typing import TypeGuard

from gplmp.core.errors import LimitError
from gplmp.languages.definitions import conditions, lists
from gplmp.languages.definitions.evaluator import Steps
from gplmp.languages.definitions.interpreter import Interpreter
from gplmp.languages.definitions.statements import program_code
from gplmp.languages.definitions.store import Assigned
from gplmp.languages.mathematica import heads
from gplmp.languages.mathematica.scoping import declared, with_own_locals
from gplmp.languages.mathematica.sparse_arrays import sparse_array
from gplmp.languages.spellings import FIXED
from gplmp.languages.tree import (
    Apply,
    Choice,
    List,
    Node,
    Number,
    Refusal,
    Rule,
    Symbol,
    name_applied,
    signature,
)
from gplmp.numbers.exact import ONE, Exact, rational

_MOST_ROUNDS = 1_000
_serial_numbers = itertools.count(1)


def _refused(node: Node, what: str) -> Refusal:
    return Refusal(node.position, program_code(what, heads.WAY_OUT))


# FullForm.


def _operator(evaluator: Interpreter, node: Apply) -> Steps:
    forest, position, parts = evaluator.forest, node.position, [*node.arguments]
    if node.name in ("Subtract", "Minus"):
        parts[-1] = forest.negative(position, parts[-1])
    elif node.name == "Divide":
        parts[-1] = forest.inverse(position, parts[-1])
    combine = forest.product if node.name in ("Times", "Divide") else forest.sum
    return (yield combine(position, parts))


def _list(evaluator: Interpreter, node: Apply) -> Steps:
    bracket = "{" if node.name == "List" else "<|"
    items = node.arguments if node.name == "List" else lists.leaves(node.arguments)
    return (yield evaluator.forest.listed(node.position, items, bracket))


def _rule(evaluator: Interpreter, node: Apply) -> Steps:
    arrow = "->" if node.name == "Rule" else ":>"
    return (yield Rule(node.position, node.arguments, arrow, None, None))


# Parts and rules.


def _part(evaluator: Interpreter, node: Apply) -> Steps:
    value, *indices = yield from evaluator.each(node.arguments)
    for index in indices:
        value = lists.part(value, index)
    return value


def _join(evaluator: Interpreter, node: Apply) -> Steps:
    """Join of lists. Dispatch only makes a list of rules faster."""
    parts = yield from evaluator.each(node.arguments)
    if refusal := next((x for x in parts if isinstance(x, Refusal)), None):
        return refusal
    if node.name == "Dispatch" and isinstance(parts[0], Rule):
        return parts[0]
    if not all(isinstance(x, List) and x.bracket == "{" for x in parts):
        return _refused(node, f"{node.name} of something other than lists")
    for written, part in zip(node.arguments, parts, strict=True):
        if isinstance(written, Symbol) and all(isinstance(x, Rule) for x in part.operands):
            evaluator.rule_lists.add(written.name)
    items = [item for part in parts for item in part.operands]
    return evaluator.within_limits(evaluator.forest.listed(node.position, items))


def _replace_all(evaluator: Interpreter, node: Apply) -> Steps:
    return (yield from evaluator.replace_all(node.arguments[0], node.arguments[1]))


def _replace_repeated(evaluator: Interpreter, node: Apply) -> Steps:
    value, rules = (yield node.arguments[0]), node.arguments[1]
    for _ in range(_MOST_ROUNDS):
        before, value = value, (yield from evaluator.replace_all(value, rules))
        if isinstance(value, Refusal) or signature(value) == signature(before):
            return value
        if refusal := evaluator.count_call(node.position, value.depth):
            return refusal
    return Refusal(node.position, LimitError("the rules of //. never end"))


# Choices.


def _truth(evaluator: Interpreter, node: Node, holds: bool) -> Node:
    return conditions.truth(evaluator.forest, node.position, holds)


def _first_that_holds(
    evaluator: Interpreter, node: Node, cases: Sequence[Sequence[Node]], default: Node
) -> Steps:
    for condition, value in reversed(cases):
        default = Choice(node.position, (condition, value, default))
    return (yield default)


def _if(evaluator: Interpreter, node: Apply) -> Steps:
    condition, then, *rest = node.arguments
    otherwise = rest[0] if rest else evaluator.forest.symbol(node.position, "Null")
    return (yield from _first_that_holds(evaluator, node, [(condition, then)], otherwise))


def _which(evaluator: Interpreter, node: Apply) -> Steps:
    parts = node.arguments
    if len(parts) % 2:
        return Refusal(node.position, "Which needs pairs of a condition and a value")
    cases = [*zip(parts[::2], parts[1::2], strict=True)]
    default = Refusal(node.position, "no condition of Which holds")
    return (yield from _first_that_holds(evaluator, node, cases, default))


def _piecewise(evaluator: Interpreter, node: Apply) -> Steps:
    pieces, *rest = node.arguments
    if not isinstance(pieces, List):
        pieces = yield pieces
    pairs = [x for x in pieces.operands if isinstance(x, List) and len(x.operands) == 2]
    if not isinstance(pieces, List) or len(pairs) < len(pieces.operands):
        return Refusal(node.position, "Piecewise needs a list of pairs {value, condition}")
    default = rest[0] if rest else evaluator.forest.fraction(node.position, 0)
    return (
        yield from _first_that_holds(evaluator, node, [x.operands[::-1] for x in pairs], default)
    )


def _logic(evaluator: Interpreter, node: Apply) -> Steps:
    yes, no = _truth(evaluator, node, True), _truth(evaluator, node, False)
    if node.name == "Or":
        return (
            yield from _first_that_holds(evaluator, node, [(x, yes) for x in node.arguments], no)
        )
    value = no if node.name == "Not" else yes
    for condition in reversed(node.arguments):
        value = Choice(node.position, (condition, value, yes if node.name == "Not" else no))
    return (yield value)


# Local variables.


def _with(evaluator: Interpreter, node: Apply) -> Steps:
    declarations, body = node.arguments
    values = {}
    for declaration in declarations.operands if isinstance(declarations, List) else [node]:
        symbol = declared(declaration)
        if name_applied(declaration) != "Set" or not isinstance(symbol, Symbol):
            return _refused(node, "With of something other than {name = value, ...}")
        values[symbol.name] = yield declaration.operands[2]
        if isinstance(refusal := values[symbol.name], Refusal):
            return refusal
    return (yield from _statements(evaluator, evaluator.forest.substituted(body, values), ()))


def _module(evaluator: Interpreter, node: Apply) -> Steps:
    number = next(_serial_numbers)
    declarations, body = with_own_locals(evaluator.forest, [*node.arguments], number)
    symbols = [declared(x) for x in declarations.operands]
    if not isinstance(declarations, List) or not all(isinstance(x, Symbol) for x in symbols):
        return _refused(node, "Module of something other than {name, name = value, ...}")
    steps: list[Node] = [x for x in declarations.operands if isinstance(x, Apply)]
    steps += body.operands[1:] if name_applied(body) == "CompoundExpression" else [body]
    body = evaluator.forest.named(node.position, "CompoundExpression", *steps, bracket="[")
    return (
        yield from _statements(evaluator, body, [x.name for x in symbols if isinstance(x, Symbol)])
    )


def _statements(evaluator: Interpreter, body: Node, local_names: Collection[str]) -> Steps:
    """Plain assignments to the local variables, and then a value."""
    steps = [*body.operands[1:]] if name_applied(body) == "CompoundExpression" else [body]
    value = body
    for place, step in enumerate(steps, 1):
        target = declared(step)
        if (
            name_applied(step) == "Set"
            and isinstance(target, Symbol)
            and target.name in local_names
        ):
            value = yield step.operands[2]
            evaluator.set_symbol(target.name, Assigned(target, value))
        else:
            value = yield step
        if isinstance(value, Refusal):
            break
        if place < len(steps) and target is step:
            return _refused(body, "a statement that is not a plain assignment")
    return value


# Loops.


def _is_exact_real(node: Node) -> TypeGuard[Number]:
    return isinstance(node, Number) and not node.is_decimal and node.value.is_real


def _progression(
    evaluator: Interpreter, position: int, bounds: list[Exact]
) -> list[Node] | Refusal:
    """``bounds`` are the last number; the first and the last; or those two and the step."""
    first, last = (ONE, bounds[0]) if len(bounds) == 1 else bounds[:2]
    step = bounds[2] if len(bounds) == 3 else ONE
    if not step:
        return Refusal(position, "the step of a range is 0")
    count = max(0, int(((last - first) / step).re // 1) + 1)
    return evaluator.count_call(position, count) or [
        evaluator.forest.number(position, first + step * rational(k)) for k in range(count)
    ]


def _range(
    evaluator: Interpreter, iterator: Node
) -> Generator[Node, Node, Sequence[Node] | Refusal]:
    """The values that {n}, {i, n}, {i, m, n}, {i, m, n, step} or {i, {values}} runs over."""
    parts = iterator.operands if isinstance(iterator, List) else (iterator,)
    bounds = yield from evaluator.each(parts[1:] or parts)
    if len(parts) == 2 and isinstance(bounds[0], List):
        return bounds[0].operands
    exact = [x.value for x in bounds if _is_exact_real(x)]
    if not 0 < len(exact) == len(bounds) <= 3:
        refusal = next((x for x in bounds if isinstance(x, Refusal)), None)
        problem = "a range needs exact numbers as its bounds, which the text itself gives"
        return refusal or Refusal(iterator.position, f"{problem}. {heads.WAY_OUT}")
    return _progression(evaluator, iterator.position, exact)


def _loop(evaluator: Interpreter, node: Apply) -> Steps:
    """Sum, Product and Table. As in Mathematica, the iterator is assigned for the while."""
    body, iterator, *inner = node.arguments
    if inner:
        body = evaluator.forest.rebuilt(node, [node.head, body, *inner])
    has_name = isinstance(iterator, List) and len(iterator.operands) > 1
    symbol = iterator.operands[0] if has_name else evaluator.forest.symbol(0, "$0")
    if not isinstance(symbol, Symbol) or symbol.name in (*FIXED, *heads.CONSTANTS):
        return _refused(node, "an iterator that is not a symbol")
    if not has_name and node.name != "Table":
        return _refused(node, f"{node.name} with no range")
    points = yield from _range(evaluator, iterator)
    if isinstance(points, Refusal):
        return points
    name, outer_iterators, terms = symbol.name, evaluator.iterators, []
    hidden, version = evaluator.store.symbols.get(name), evaluator.store.versions.get(name, 0)
    evaluator.iterators = outer_iterators | {
        name: hidden is not None and name not in outer_iterators
    }
    for point in points:
        evaluator.set_symbol(name, Assigned(symbol, point))
        terms.append((yield body))
    evaluator.set_symbol(name, hidden)
    evaluator.store.versions[name], evaluator.iterators = version, outer_iterators
    return (yield _collected(evaluator, node, terms))


def _collected(evaluator: Interpreter, node: Apply, terms: list[Node]) -> Node:
    forest, position = evaluator.forest, node.position
    if node.name == "Table":
        return forest.listed(position, terms)
    if node.name == "Sum":
        return forest.sum(position, terms or [forest.fraction(position, 0)])
    return forest.product(position, terms or [forest.fraction(position, 1)])


_MANY = 10**9
#: Each head that is understood: how, and with how few and how many arguments.
FORMS: dict[str, tuple[Callable[[Interpreter, Apply], Steps], int, int]] = {
    "Plus": (_operator, 1, _MANY),
    "Times": (_operator, 1, _MANY),
    "Subtract": (_operator, 2, 2),
    "Divide": (_operator, 2, 2),
    "Minus": (_operator, 1, 1),
    "List": (_list, 0, _MANY),
    "Association": (_list, 0, _MANY),
    "Rule": (_rule, 2, 2),
    "RuleDelayed": (_rule, 2, 2),
    "Part": (_part, 2, _MANY),
    "Join": (_join, 1, _MANY),
    "SparseArray": (sparse_array, 1, 4),
    "Dispatch": (_join, 1, 1),
    "ReplaceAll": (_replace_all, 2, 2),
    "ReplaceRepeated": (_replace_repeated, 2, 2),
    "If": (_if, 2, 3),
    "Which": (_which, 2, _MANY),
    "Piecewise": (_piecewise, 1, 2),
    "And": (_logic, 1, _MANY),
    "Or": (_logic, 1, _MANY),
    "Not": (_logic, 1, 1),
    "With": (_with, 2, 2),
    "Module": (_module, 2, 2),
    "Sum": (_loop, 2, _MANY),
    "Product": (_loop, 2, _MANY),
    "Table": (_loop, 2, _MANY),
}
