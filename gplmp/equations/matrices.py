"""Splits the trees of a matrix into constant rational matrices and the forms that they multiply."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.core.errors import InputError
from gplmp.equations.algebraic import Element
from gplmp.equations.layers import Matrix
from gplmp.equations.leg import Leg, described
from gplmp.languages.spellings import CONSTANTS
from gplmp.languages.tree import (
    Call,
    Indexed,
    Node,
    Number,
    Product,
    Refusal,
    Sum,
    Symbol,
    descend,
    innermost_first,
)

_ONE = mpq(1)


class LogForm(NamedTuple):
    """The differential of log(letter) times constant factors. With no letter it must be 0."""

    letter: Node | None
    factors: tuple[Node, ...]

    def trees(self) -> tuple[Node, ...]:
        return self.factors if self.letter is None else (self.letter, *self.factors)

    def with_trees(self, new: Mapping[Node, Node]) -> LogForm:
        return LogForm(self.letter and new[self.letter], tuple(new[x] for x in self.factors))

    def on(self, leg: Leg) -> Element:
        coefficient = leg.field.constant(1)
        for factor in self.factors:
            coefficient = coefficient * leg.value(factor)
        if not coefficient.is_constant():
            moving = next(x for x in self.factors if not leg.value(x).is_constant())
            raise _not_linear(moving)
        if self.letter is None or not coefficient:
            return leg.field.constant(0)
        return leg.dlog(self.letter) * coefficient


class EntryForm(NamedTuple):
    """The sum of each entry times the differential of its variable."""

    entries: tuple[tuple[str, Node], ...]

    def trees(self) -> tuple[Node, ...]:
        return tuple(entry for _, entry in self.entries)

    def with_trees(self, new: Mapping[Node, Node]) -> EntryForm:
        return EntryForm(tuple((variable, new[entry]) for variable, entry in self.entries))

    def on(self, leg: Leg) -> Element:
        total = leg.field.constant(0)
        for variable, entry in self.entries:
            if speed := leg.value(leg.coordinates[variable]).derivative():
                total = total + leg.value(entry) * speed
        return total


Form = LogForm | EntryForm
_Terms = dict[LogForm, mpq]


def _not_linear(node: Node) -> InputError:
    return InputError(
        f"the matrix must be linear in logarithms, with constant coefficients, but it has "
        f"{described(node)}. If it is the derivative by a variable x, give it with "
        "--derivative x=FILE (in Python, as {'x': matrix})"
    )


def _without_rational(nodes: Sequence[Node]) -> tuple[mpq, tuple[Node, ...]]:
    """A product as a rational number and its other factors."""
    rational, others, waiting = _ONE, [], list(reversed(nodes))
    while waiting:
        node = waiting.pop()
        if isinstance(node, Product):
            waiting += reversed(node.operands)
        elif isinstance(node, Number) and node.value.is_real:
            rational *= node.value.re
        else:
            others.append(node)
    return rational, tuple(others)


def _letter_of(node: Node) -> Node | None:
    is_log = isinstance(node, Call) and node.name == "log"
    is_dlog = isinstance(node, Indexed) and node.name in ("dlog", "dLog")
    return node.operands[0] if (is_log or is_dlog) and len(node.operands) == 1 else None


def _has_variables(root: Node) -> bool:
    names = (x for x in descend(root) if isinstance(x, Symbol | Indexed | Refusal))
    return any(x.tag() not in CONSTANTS for x in names)


def _free_term(node: Node) -> _Terms:
    """The term that a tree with no logarithm contributes."""
    rational, factors = _without_rational([node])
    return {LogForm(None, factors): rational} if rational and _has_variables(node) else {}


def _terms(node: Node, of_operands: list[_Terms | None]) -> _Terms | None:
    """The logarithmic forms in a tree, with their coefficients. None if it has no logarithm."""
    if (letter := _letter_of(node)) is not None:
        return {LogForm(letter, ()): _ONE}
    with_logs = [terms for terms in of_operands if terms is not None]
    if not with_logs:
        return None
    total: _Terms = {}
    if isinstance(node, Sum):
        for operand, terms in zip(node.operands, of_operands, strict=True):
            for form, rational in (_free_term(operand) if terms is None else terms).items():
                total[form] = total.get(form, 0) + rational
    elif isinstance(node, Product) and len(with_logs) == 1:
        pairs = zip(node.operands, of_operands, strict=True)
        scale, factors = _without_rational([x for x, terms in pairs if terms is None])
        for form, rational in with_logs[0].items() if scale else ():
            total[LogForm(form.letter, factors + form.factors)] = rational * scale
    else:
        raise _not_linear(node)
    return total


def _places(size: int) -> Iterator[tuple[int, int]]:
    return ((i, j) for i in range(size) for j in range(size))


def of_logarithms(entries: Sequence[Node], size: int) -> dict[Form, Matrix]:
    """``entries`` are those of a square matrix that is linear in logarithms, row after row."""
    matrices: dict[Form, Matrix] = {}
    found: dict[Node, _Terms | None] = {}
    for (i, j), entry in zip(_places(size), entries, strict=True):
        if isinstance(entry, Number):
            continue
        for node in innermost_first(entry, found):
            found[node] = _terms(node, [found[x] for x in node.operands])
        terms = found[entry]
        for form, rational in (_free_term(entry) if terms is None else terms).items():
            if rational:
                matrices.setdefault(form, {}).setdefault(i, {})[j] = rational
    return matrices


def of_derivatives(entries: Mapping[str, Sequence[Node]], size: int) -> dict[Form, Matrix]:
    """``entries`` are those of a square matrix for each variable, row after row."""
    matrices: dict[Form, Matrix] = {}
    for (i, j), *at_place in zip(_places(size), *entries.values(), strict=True):
        pairs = zip(entries, at_place, strict=True)
        if present := tuple((x, entry) for x, entry in pairs if not _is_zero(entry)):
            matrices.setdefault(EntryForm(present), {}).setdefault(i, {})[j] = _ONE
    return matrices


def _is_zero(node: Node) -> bool:
    return isinstance(node, Number) and not node.value
