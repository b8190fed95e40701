"""One straight leg of the path, for t from 0 to 1. On it each tree is an exact element."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from flint import acb, arb, ctx, fmpq, fmpq_poly

from gplmp.core.errors import InputError, MissingError, UndefinedError, brief
from gplmp.equations.algebraic import Element, Field
from gplmp.equations.arb_balls import power_of_two, sign_of, to_fmpq, with_enough_precision
from gplmp.equations.neighbourhood import Neighbourhood, Sheet
from gplmp.equations.singular_points import SingularPoint
from gplmp.languages.spellings import CONSTANTS
from gplmp.languages.tree import (
    Call,
    Indexed,
    Node,
    Number,
    Power,
    Product,
    Refusal,
    Side,
    Sum,
    Symbol,
    signature,
)
from gplmp.languages.writing import first_refusal, standalone
from gplmp.numbers.exact import I
from gplmp.numbers.judge import ceiling_at_height

T = TypeVar("T")

#: The parameter of a leg. No text can have this name.
PARAMETER = Symbol(0, "(t)")
#: A set of square roots, each given by the signature of its radicand.
Roots = frozenset[str]
NO_ROOTS: Roots = frozenset()


def described(node: Node, width: int = 120) -> str:
    """A short text of a tree, for a message."""
    return "an expression" if first_refusal(node) else brief(standalone(node), width)


def name_of(node: Node) -> str | None:
    """The key of a variable, or None for any other node."""
    return node.tag() if isinstance(node, Symbol | Indexed) else None


def as_power(node: Node) -> tuple[Node, fmpq] | None:
    """The base and exponent of an integer or half-integer power, however it is written."""
    if isinstance(node, Call) and node.name == "sqrt" and len(node.operands) == 1:
        return node.operands[0], fmpq(1, 2)
    is_power = isinstance(node, Power) or (isinstance(node, Call) and node.name == "pow")
    if is_power and len(node.operands) == 2:
        base, exponent = node.operands
        if isinstance(exponent, Number) and exponent.value.is_real:
            if exponent.value.re.denominator <= 2:
                return base, to_fmpq(exponent.value.re)
    return None


def factors_of(root: Node) -> Iterator[tuple[Node, fmpq]]:
    """The bases and exponents that ``root`` is written as a product of, without its numbers."""
    waiting = [(root, fmpq(1))]
    while waiting:
        node, exponent = waiting.pop()
        if isinstance(node, Product):
            waiting += [(x, exponent) for x in node.operands]
        elif power := as_power(node):
            waiting.append((power[0], exponent * power[1]))
        elif not (isinstance(node, Number) and node.value):
            yield node, exponent


def real_sign(z: acb, height: int) -> int:
    """The sign of the real part, by the zero rule. ``height`` is the length of the input."""
    if z.real.is_zero():
        return 0
    ceiling = ceiling_at_height(height, 0)
    if ctx.prec > ceiling and z.real.abs_upper() < z.abs_lower() * power_of_two(-ceiling):
        return 0
    return sign_of(z.real)


class WrittenRoot(NamedTuple):
    radicand: Node
    value: Element


class Leg:
    def __init__(
        self, coordinates: Mapping[str, Node], negated: Roots = NO_ROOTS, below: Roots = NO_ROOTS
    ) -> None:
        """``coordinates`` has a tree for each variable, in ``PARAMETER`` and other variables.

        At t = 0 each root has its principal value, except for those that are ``negated``. A root
        that is 0 or infinite there gets the sign from its leading term. For the roots in ``below``,
        the principal value on the negative axis is the limit from below.
        """
        self.coordinates, self._negated, self._below = coordinates, negated, below
        self.field = Field()
        #: The leading coefficients of the generators at t = 0. The first generator is i.
        self.start_sheet: Sheet = {0: acb(0, 1)}
        self.field.imaginary_unit()
        #: The square roots met so far that are not 0, by the signatures of their radicands.
        self.roots: dict[str, WrittenRoot] = {}
        self._values: dict[Node, Element] = {PARAMETER: self.field.parameter()}
        self._dlogs: dict[Node, Element] = {}

    def with_negated(self, negated: Roots) -> Leg:
        """The same leg with other signs for its roots. Elements of both can be compared."""
        other = Leg(self.coordinates, negated, self._below)
        other.field, other.start_sheet = self.field, self.start_sheet
        other._values = {PARAMETER: self.field.parameter()}
        return other

    def constant_sheet(self) -> Sheet:
        return {j: x for j, x in self.start_sheet.items() if not self.field.moving >> j & 1}

    def near(self, point: SingularPoint, power: int = 1) -> Neighbourhood:
        """A neighbourhood of a singular point, for questions that do not depend on the signs of the
        roots that move."""
        sheet = self.constant_sheet()
        return Neighbourhood(self.field, point.value(), arb(1), power, point.polynomial, sheet)

    def _is_principal_at(self, end: int, sheet: Sheet, key: str, root: Element) -> bool:
        """Whether a root has its principal value at t = ``end``, which is 0 or 1. ``sheet`` has the
        leading coefficients of the generators there."""
        height, side = (root * root).height(), -1 if key in self._below else 1

        def decide() -> bool:
            step, vanishing = arb(1 - 2 * end), fmpq_poly([-end, 1])
            leading = Neighbourhood(self.field, arb(end), step, 2, vanishing, sheet).leading(root)
            return (real_sign(leading, height) or side * sign_of(leading.imag)) > 0

        return with_enough_precision(decide)

    def negated_at_end(self, sheet: Sheet) -> Roots:
        """The roots that arrive at t = 1 with the opposite of their principal value."""
        sheet = self.constant_sheet() | sheet
        return frozenset(
            key
            for key, x in self.roots.items()
            if not self._is_principal_at(1, sheet, key, x.value)
        )

    def singular_factors(self) -> list[Node]:
        """The factors of all letters, divisors and radicands that have been met so far."""
        found = dict.fromkeys(self._dlogs)
        for node in self._values:
            if (power := as_power(node)) and (power[1] < 0 or power[1].q == 2):
                found |= dict.fromkeys(factor for factor, _ in factors_of(power[0]))
        return list(found)

    def _needed_by(self, node: Node) -> tuple[Node, ...]:
        if (name := name_of(node)) is not None:
            return (self.coordinates[name],) if name in self.coordinates else ()
        if power := as_power(node):
            return (power[0],)
        return node.operands if isinstance(node, Sum | Product) else ()

    def _from_the_leaves(
        self, root: Node, found: dict[Node, T], combine: Callable[[Node, list[T]], T]
    ) -> T:
        stack = [root]
        while stack:
            node = stack[-1]
            if node in found:
                stack.pop()
                continue
            needed = self._needed_by(node)
            if waiting := [x for x in needed if x not in found]:
                stack += waiting
            else:
                found[node] = combine(node, [found[x] for x in needed])
        return found[root]

    def value(self, root: Node) -> Element:
        return self._from_the_leaves(root, self._values, self._combined)

    def variables_in(self, root: Node) -> set[str]:
        """The variables that ``root`` depends on, also through others."""

        def combine(node: Node, operands: list[set[str]]) -> set[str]:
            return ({node.tag()} & self.coordinates.keys()).union(*operands)

        return self._from_the_leaves(root, {}, combine)

    def partial_derivative(self, root: Node, variable: str) -> Element:
        zero = self.field.constant(0)

        def combine(node: Node, slopes: list[Element]) -> Element:
            if name_of(node) == variable:
                return self.field.constant(1)
            if not any(slopes):
                return zero
            if power := as_power(node):
                base, exponent = power
                return (self.value(node) / self.value(base) * slopes[0]).times(exponent)
            if not isinstance(node, Product):
                return sum(slopes, zero)
            product, total = self.field.constant(1), zero
            for factor, slope in zip(map(self.value, node.operands), slopes, strict=True):
                product, total = product * factor, total * factor + product * slope
            return total

        return self._from_the_leaves(root, {}, combine)

    def _combined(self, node: Node, operands: list[Element]) -> Element:
        if isinstance(node, Number):
            return self.field.exact(node.value)
        if isinstance(node, Sum):
            return sum(operands[1:], operands[0])
        if isinstance(node, Product):
            product = operands[0]
            for factor in operands[1:]:
                product = product * factor
            return product
        if (name := name_of(node)) is not None:
            return operands[0] if operands else self._constant(name)
        if power := as_power(node):
            return self._power(*power, operands[0])
        if isinstance(node, Refusal):
            raise node.error
        if isinstance(node, Side):
            raise InputError(
                "a letter or an entry cannot have an i0: give it to a variable of --at, "
                "or use --side (in Python, sides=)"
            )
        raise _not_algebraic(described(node))

    def _constant(self, name: str) -> Element:
        if name == "I":
            return self.field.exact(I)
        if name in CONSTANTS:
            raise _not_algebraic(name)
        raise MissingError(f"unknown variable '{brief(name)}'")

    def _power(self, base: Node, exponent: fmpq, value: Element) -> Element:
        if not value and exponent <= 0:
            raise UndefinedError(f"the divisor {described(base)} vanishes along the whole path")
        if exponent.q == 2:
            value = self._root(base, value)
        return value ** int(exponent.p)

    def _root(self, node: Node, radicand: Element) -> Element:
        if not radicand:
            return radicand
        key = signature(node)
        if key not in self.roots:
            if radicand.has_moving_roots():
                raise InputError(f"nested square roots are not supported: sqrt({described(node)})")
            root = self.field.some_root(radicand)
            if self._is_principal_at(0, self.start_sheet, key, root) == (key in self._negated):
                root = root.times(-1)
            self.roots[key] = WrittenRoot(node, root)
        return self.roots[key].value

    def dlog(self, letter: Node) -> Element:
        """The derivative of log(letter) with respect to t."""
        total = self.field.constant(0)
        for factor, exponent in factors_of(letter):
            if factor not in self._dlogs:
                value = self.value(factor)
                if not value:
                    raise UndefinedError(
                        f"the letter {described(letter)} vanishes or is infinite along the whole "
                        "path: choose another path, or solve the equation for that special case"
                    )
                self._dlogs[factor] = value.derivative() / value
            total = total + self._dlogs[factor].times(exponent)
        return total


def _not_algebraic(text: str) -> InputError:
    return InputError(
        f"{text} cannot be part of an equation or its path: letters, entries and points must be "
        "rational in the variables and in square roots"
    )
