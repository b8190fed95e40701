"""Gives a tree its value, given the variables."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TypeVar

from gmpy2 import next_prime

from gplmp.core.errors import GPLError, InputError, MissingError, brief, not_finite
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.regularization import NO_ENDS, Ends
from gplmp.expressions import regularized_calls, series_forms
from gplmp.expressions.expanding import Expanded
from gplmp.expressions.missing_names import Missing
from gplmp.expressions.terms import Expansion
from gplmp.functions import argument_forms, comparisons, elementary_series, series_arithmetic
from gplmp.functions.argument_forms import Value, operand, with_side
from gplmp.functions.laurent import Laurent, Operand, TooShallowError
from gplmp.functions.leading_terms import without_zeros
from gplmp.languages import spellings
from gplmp.languages.definitions.meaning import head_of
from gplmp.languages.definitions.series import BOUND
from gplmp.languages.source import Fault
from gplmp.languages.tree import (
    Call,
    Choice,
    Comparison,
    Indexed,
    List,
    Node,
    Number,
    Power,
    Product,
    Refusal,
    Side,
    Sum,
    Symbol,
    descend,
    signature,
)
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, I, rational
from gplmp.numbers.number import Constant, Exp, Sqrt

T = TypeVar("T")

_REPORT_EVERY = 100_000
_LONG_SUM = 1_000
#: A deeper tree is evaluated from the leaves up, so that Python's stack stays short.
_DEEPEST_RECURSION = 24
#: An argument up to this depth is recognised in other texts too.
_DEEPEST_SHARED = 12


def _constant(name: str) -> Sided:
    if name == "I":
        return Sided(I)
    if name == "E":
        return Sided(Exp((ONE,), True))
    if name == "GoldenRatio":
        return Sided(ar.divide(ar.add((ONE, Sqrt(rational(5), 1, True))), rational(2)))
    if name == "Degree":
        return Sided(ar.divide(Constant("Pi"), rational(180)))
    return Sided(Constant(name))


class Scope:
    """The caller's variables, and the values found with them so far."""

    def __init__(self, job: Job) -> None:
        self.job = job
        #: If one variable is expanded in, this is it as a series.
        self.seed: Laurent | None = None
        self.variables: dict[str, Value] = {}
        self._constants: dict[str, Sided] = {}
        self._values: dict[Node, Value] = {}
        self._by_signature: dict[str, Value] = {}
        self._faults: dict[Node, Fault] = {}
        self._truths: dict[Node, bool] = {}
        self._seeded: dict[tuple[str, int, bool], Scope] = {}
        #: The rank of each variable that is a series here. A later one is expanded in first.
        self._ranks: dict[str, int] = {}
        self._expanded: dict[tuple[Node, Expansion], Expanded] = {}
        self._report: Callable[[int], object] = lambda position: None
        self._next_report = math.inf

    def report_to(self, report: Callable[[int], object]) -> None:
        """Have ``report`` told, now and then, how far in the text the work has come."""
        self._report, self._next_report = report, _REPORT_EVERY

    def define(self, key: str, value: Value) -> None:
        if key in spellings.RESERVED:
            raise InputError(f"{key} is a constant, and cannot be a variable")
        for found in (self._values, self._by_signature, self._faults, self._truths, self._expanded):
            found.clear()
        vars(self).pop("_with_all_moved", None)
        self.variables[key] = value

    def _of_its_kind(self) -> Scope:
        return type(self)(self.job)

    def at_generic_points(self, node: Node, find: Callable[[Scope], T]) -> list[T]:
        """What ``find`` gives if the variables in ``node`` have no special values.

        All are moved at once. If that fails, as one of them must be an integer, each is moved
        alone. If none can be moved, none is.
        """
        try:
            return [find(self._with_all_moved)]
        except (Fault, GPLError):
            names = {x.name for x in descend(node) if isinstance(x, Symbol | Indexed)}
        found = []
        for key in self.variables:
            if head_of(key) in names:
                with suppress(Fault, GPLError):
                    found.append(find(_GenericScope(self, [key])))
        return found or [find(_GenericScope(self, ()))]

    @cached_property
    def _with_all_moved(self) -> Scope:
        return _GenericScope(self, self.variables)

    def seeded(self, variable: str, depth: int, is_mirrored: bool = False) -> Scope:
        """The scope in which ``variable`` is a series that keeps ``depth`` orders.

        If ``is_mirrored``, it is the negative of the series' own variable.
        """
        if (
            self.seed
            and (self.seed.variable, self.seed.depth) == (variable, depth)
            and not is_mirrored
        ):
            return self
        key = variable, depth, is_mirrored
        if key not in self._seeded:
            scope = self._seeded[key] = self._of_its_kind()
            scope.variables, scope._constants = dict(self.variables), self._constants
            scope._ranks = {variable: 2 * len(self._ranks) + 2} | self._ranks
            scope.seed = seed = Laurent.seed(variable, depth, scope._ranks[variable])
            scope._report, scope._next_report = self._report, self._next_report
            scope.define(variable, series_arithmetic.negate(seed) if is_mirrored else seed)
        return self._seeded[key]

    def with_series(self, variables: Iterable[str]) -> Scope:
        """A scope in which these variables do not count as missing."""
        scope = self
        for variable in variables:
            scope = scope.seeded(variable, 1)
        return scope

    def expanded(self, node: Node, how: Expansion) -> Expanded:
        if (node, how) not in self._expanded:
            self._expanded[node, how] = Expanded(self, node, how)
        return self._expanded[node, how]

    def value(self, node: Node) -> Value:
        value = self._values.get(node)
        if value is not None:
            return value
        if node.depth > _DEEPEST_RECURSION:
            self._from_the_leaves_up(node)
        return self._computed(node)

    def _computed(self, node: Node) -> Value:
        try:
            value = self._values[node] = self._value_of(node)
        except GPLError as error:
            raise Fault(error, node.position, node) from None
        return value

    def _from_the_leaves_up(self, root: Node) -> None:
        """Find the values, or the faults, of the deep nodes that ``root`` needs."""
        if root in self._faults:
            fault = self._faults[root]
            raise Fault(fault.error, fault.position, fault.node)
        stack = [(root, self._needed(root))]
        while stack:
            node, needed = stack[-1]
            try:
                inner = next(filter(self._is_waiting, needed), None)
                if inner is not None:
                    stack.append((inner, self._needed(inner)))
                    continue
                if isinstance(node, Comparison):
                    self._holds(node)
                elif node is not root:
                    self._computed(node)
            except Fault as fault:
                self._faults[node] = fault
            stack.pop()

    def _is_waiting(self, node: Node) -> bool:
        if node.depth <= _DEEPEST_RECURSION:
            return False
        return not (node in self._values or node in self._faults or node in self._truths)

    def _needed(self, node: Node) -> Iterator[Node]:
        if isinstance(node, Choice):
            yield node.operands[0]
            yield self._branch(node)
        elif not isinstance(node, Indexed) and not series_forms.has_own_variable(node):
            yield from node.operands

    def _value_of(self, node: Node) -> Value:
        if type(node) is Product:
            if node.position > self._next_report:
                self._next_report = node.position + _REPORT_EVERY
                self._report(node.position)
            factors = [operand(self.value(x)) for x in node.operands]
            return self._with_marks_of(factors, series_arithmetic.multiply(*factors))
        if type(node) is Number:
            return Sided(node.value)
        if type(node) is Symbol:
            return self._symbol(node)
        if type(node) is Call:
            return self._call(node)
        if type(node) is Sum:
            value_of = self._term if len(node.operands) > _LONG_SUM else self.value
            return series_arithmetic.add(*[operand(value_of(x)) for x in node.operands])
        if type(node) is Power:
            return self._power(node)
        if type(node) is List:
            return [self.argument(item) for item in node.operands]
        if type(node) is Side:
            return with_side(operand(self.value(node.operands[0])), node.sign)
        if type(node) is Choice:
            return self.value(self._branch(node))
        if type(node) is Indexed:
            return self._indexed(node)
        if isinstance(node, Refusal):
            raise node.error
        raise InputError("expected a number, but found a comparison")

    def _term(self, node: Node) -> Value:
        """A term of a long sum seldom recurs, so its value is not kept."""
        value = self.value(node)
        if type(node) is Product and node.depth <= _DEEPEST_RECURSION:
            del self._values[node]
        return value

    def _branch(self, choice: Node) -> Node:
        return choice.operands[1 if self._holds(choice.operands[0]) else 2]

    def _holds(self, condition: Node) -> bool:
        while isinstance(condition, Choice):
            condition = self._branch(condition)
        if isinstance(condition, Symbol) and condition.name in ("True", "False"):
            return condition.name == "True"
        if condition not in self._truths:
            if not isinstance(condition, Comparison):
                self.value(condition)
                raise Fault("a condition must be a comparison of numbers", condition.position)
            left, right = map(self.value, condition.operands)
            try:
                self._truths[condition] = comparisons.holds(
                    condition.operator, operand(left), operand(right), self.job.judge
                )
            except GPLError as error:
                raise Fault(error, condition.position, condition) from None
        return self._truths[condition]

    def _symbol(self, node: Symbol) -> Value:
        name = node.name
        if name in self.variables:
            return self.variables[name]
        if (constant := spellings.CONSTANTS.get(name)) is not None:
            if constant not in self._constants:
                self._constants[constant] = _constant(constant)
            return self._constants[constant]
        if name.lower() in spellings.NOT_FINITE:
            raise not_finite(name)
        if spellings.is_word(node):
            raise InputError(f"expected a number, but found {brief(name)}")
        if name in spellings.NEVER_VARIABLES:
            raise InputError(f"the function {name} needs arguments in brackets")
        raise MissingError(
            f"unknown {'function' if node.is_called else 'variable'} '{brief(name)}'"
        )

    def _given_for(self, node: Indexed) -> Value | None:
        return self.variables.get(node.key, self.variables.get(f"{node.name}[_]"))

    def _indexed(self, node: Indexed) -> Value:
        value = self._given_for(node)
        if value is None:
            raise MissingError(f"unknown function '{brief(node.name)}'")
        return value

    def _lacks_a_value(self, node: Symbol) -> bool:
        try:
            self._symbol(node)
        except InputError as error:
            return isinstance(error, MissingError)
        return False

    def _is_an_index(self, node: Node) -> bool:
        """Whether it has only integers and names with no value, as in H[1, top] or P[1 - z]."""
        if isinstance(node, Symbol):
            return spellings.is_word(node) or self._lacks_a_value(node)
        if isinstance(node, List | Indexed | Sum | Product | Power):
            return all(map(self._is_an_index, node.operands))
        return isinstance(node, Number) and node.integer() is not None

    def missing(self, root: Node) -> list[Missing]:
        """The variables, indexed symbols and functions in ``root`` that have no value."""
        found: dict[Missing, None] = {}
        for node in descend(root, lambda node: not isinstance(node, Indexed)):
            if isinstance(node, Indexed) and self._given_for(node) is None:
                is_symbol = node.depth <= _DEEPEST_SHARED and self._is_an_index(node)
                found[Missing(node.key, "" if is_symbol else node.name)] = None
            elif isinstance(node, Symbol) and not node.name.endswith(BOUND):
                if self._lacks_a_value(node):
                    found[Missing(node.name, node.name if node.is_called else "")] = None
        return list(found)

    def _power(self, node: Power) -> Operand:
        if order := series_forms.power_of_order_term(self, node):
            return order
        base, exponent = (operand(self.value(x)) for x in node.operands)
        if base is self._constants.get("E"):
            return elementary_series.exp(exponent, self.job.judge)
        return elementary_series.power(base, exponent, self.job.judge)

    def argument(self, node: Node) -> Value:
        """Equal letters of several texts get one value, so that their GPLs share the work."""
        if type(node) is Number:
            return Sided(node.value)
        if not 0 < node.depth <= _DEEPEST_SHARED or node in self._values:
            return self.value(node)
        if type(node.operands[-1]) is Side:  # No other text has this infinitesimal.
            return self.value(node)
        key = signature(node)
        if key not in self._by_signature:
            self._by_signature[key] = self.value(node)
        return self._by_signature[key]

    def arguments(self, node: Call) -> list[Value]:
        return [self.argument(x) for x in node.operands]

    def _call(self, node: Call) -> Value:
        if node.name in series_forms.FORMS:
            return series_forms.FORMS[node.name](self, node)
        arguments = self.arguments(node)
        value, ends = self._applied(node, arguments)
        if ends is not NO_ENDS and self._needs_a_mark(node, arguments, ends):
            self.job.has_marks = True
            return regularized_calls.marked_throughout(value)
        return self._with_marks_of(arguments, value)

    def _applied(self, node: Call, arguments: list[Value]) -> tuple[Value, Ends]:
        self.job.last_ends = NO_ENDS
        return argument_forms.HANDLERS[node.name](self.job, arguments), self.job.last_ends

    def _needs_a_mark(self, node: Call, arguments: list[Value], ends: Ends) -> bool:
        """Whether the call is regularised at this point, but would not be at most others."""
        if regularized_calls.diverges_elsewhere(node, ends):
            return True
        if not regularized_calls.may_be_due_to_a_variable(node, arguments, ends):
            return False

        def ends_in(scope: Scope) -> Ends:
            return scope._applied(node, scope.arguments(node))[1]

        return any(map(ends.exceed, self.at_generic_points(node, ends_in)))

    def _with_marks_of(self, operands: Sequence[Value], value: Value) -> Value:
        """A product with 0, or a polylogarithm, does not keep its operands in its formula."""
        if self.job.has_marks and regularized_calls.holds_a_mark(operands):
            return regularized_calls.marked(value)
        return value


def _moved(value: Value, primes: Iterator[int]) -> Value:
    """A fraction between 0 and 1 that has no simple relation to any other."""
    if isinstance(value, list):
        return [_moved(x, primes) for x in value]
    if isinstance(value, Laurent):
        return value
    prime = next(primes)
    return value._replace(value=rational(pow(3, 100, prime), prime))


def _large_primes() -> Iterator[int]:
    prime = 10**9
    while True:
        yield (prime := int(next_prime(prime)))


class _GenericScope(Scope):
    """Some variables of another scope are moved to arbitrary values. It shows what a text means
    as a formula in them. Each choice still takes the branch of the ``original`` point."""

    def __init__(self, original: Scope, keys: Collection[str]) -> None:
        super().__init__(original.job)
        self._original, self._constants, self.seed = original, original._constants, original.seed
        self._ranks, primes = original._ranks, _large_primes()
        for key, value in original.variables.items():
            self.variables[key] = _moved(value, primes) if key in keys else value

    def _of_its_kind(self) -> Scope:
        return _GenericScope(self._original, ())

    def at_generic_points(self, node: Node, find: Callable[[Scope], T]) -> list[T]:
        return [find(self)]

    def _needs_a_mark(self, node: Call, arguments: list[Value], ends: Ends) -> bool:
        return False

    def _holds(self, condition: Node) -> bool:
        return self._original._holds(condition)

    def _symbol(self, node: Symbol) -> Value:
        return self.variables.get(node.name) or self._original._symbol(node)

    def _value_of(self, node: Node) -> Value:
        """A leading coefficient that vanishes here does so identically, so it is dropped."""
        value = super()._value_of(node)
        if isinstance(value, Laurent):
            with suppress(TooShallowError):  # A coefficient that is a series may not tell.
                return without_zeros(value, self.job.judge)
        return value
