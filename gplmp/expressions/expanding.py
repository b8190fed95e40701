"""Finds a tree's series to a given order, and takes it apart into terms or a limit."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Protocol

from gplmp.core.errors import GPLError, InputError, LimitError, UndefinedError
from gplmp.core.limits import MAX_SERIES_TERMS
from gplmp.evaluation import limits
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.expressions import regularized_calls
from gplmp.expressions.terms import Expansion, Factor, Term
from gplmp.functions.argument_forms import Value, operand, scalar
from gplmp.functions.laurent import NIL, SPARE_DEPTH, Laurent, Operand, TooShallowError, numbers_in
from gplmp.languages.definitions.series import BOUND
from gplmp.languages.tree import Node
from gplmp.numbers import drift
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO
from gplmp.numbers.number import Number

FIRST_DEPTH = 8
#: How many leading terms may cancel before gplmp gives up.
_MOST_CANCELLED = 40


class Values(Protocol):
    """What gives trees their values."""

    job: Job
    seed: Laurent | None

    def value(self, node: Node) -> Value: ...

    def seeded(self, variable: str, depth: int, is_mirrored: bool = False) -> Values: ...

    def at_generic_points(self, node: Node, find: Callable[[Values], float]) -> list[float]: ...


def shown(variable: str) -> str:
    return variable.rstrip(BOUND)


def _in_variable(x: Operand, seed: Laurent | None) -> Laurent:
    assert seed is not None
    if isinstance(x, Sided) or x.rank < seed.rank:
        return seed.constant(x)
    if x.variable != seed.variable:
        raise InputError(f"the value is a series in {x.variable}, not in {seed.variable}")
    return x


def _missing_orders(x: Laurent, order: int | None) -> int:
    wanted = min(x.limit, x.degree + 1 if order is None else order * x.split + 1)
    if x.order >= wanted or wanted == math.inf:
        return 0
    return math.ceil((wanted - x.order) / x.split) + 1


def deepened(
    scope: Values,
    find: Callable[[Values], Sequence[Operand]],
    variable: str,
    order: int | None,
    is_mirrored: bool = False,
) -> list[Laurent]:
    """What ``find`` gives, through the power ``order`` or as far as it is determined.

    If ``is_mirrored``, the variable stands for its negative.
    """
    depth = first = FIRST_DEPTH if order is None else max(order, 0) + 1 + SPARE_DEPTH
    while depth <= MAX_SERIES_TERMS:
        inner = scope.seeded(variable, depth, is_mirrored)
        try:
            found = [_in_variable(x, inner.seed) for x in find(inner)]
        except TooShallowError as error:
            if error.variable != variable:
                raise
            if depth > first + _MOST_CANCELLED:
                raise UndefinedError(error.problem) from None
            depth += FIRST_DEPTH
            continue
        if not (missing := max(_missing_orders(x, order) for x in found)):
            return found
        depth += missing
    raise LimitError(f"a series is past the limit of {MAX_SERIES_TERMS:,} terms")


def expanded(
    scope: Values, node: Node, variable: str, order: int | None, is_mirrored: bool = False
) -> Laurent:
    return deepened(scope, lambda x: [operand(x.value(node))], variable, order, is_mirrored)[0]


def _steps(x: Laurent, order: int | None) -> range:
    """The powers to give of ``x``, in its steps. If it has no term among them, there is one 0."""
    if order is None and x.order < x.limit:
        raise InputError(
            f"the series in {x.variable} does not end: say how far to go with --order "
            "(in Python, order=)"
        )
    if order is not None:
        top = int(min(order * x.split, x.limit - 1))
    elif x.limit < math.inf:
        top = int(x.limit) - 1
    else:
        top = x.low + len(x.terms) - 1 if x.terms else 0
    terms = enumerate(x.terms, x.low)
    low = next((k for k, term in terms if not isinstance(term, Sided) or term.value != ZERO), top)
    return range(min(low, top - top % x.split), top + 1)


def by_logarithm(x: Laurent, step: int) -> list[Operand]:
    """The coefficients of the powers of the logarithm, at one step."""
    term = x[step]
    if isinstance(term, Laurent) and term.rank == x.rank - 1:
        return [term[k] for k in range(max(1, term.low + len(term.terms)))]
    return [term]


def _power_at(x: Laurent, step: int) -> int | Fraction:
    return Fraction(step, 2) if step % x.split else step // x.split


def terms_of(x: Laurent, order: int | None) -> Iterator[tuple[Factor, Operand]]:
    """All integer powers from the leading one on, and the other terms that are not plainly 0."""
    for step in _steps(x, order):
        for log, coefficient in enumerate(by_logarithm(x, step)):
            factor = Factor(x.variable, _power_at(x, step), log)
            if coefficient != NIL or factor.is_laurent:
                yield factor, regularized_calls.as_coefficient_of(x, coefficient)


def coefficient_of(x: Laurent, power: int | Fraction, log: int) -> Operand:
    step = power * x.split
    if step >= x.limit:
        raise InputError(f"the input does not determine {shown(x.variable)}^{power}")
    listed = [] if step % 1 else by_logarithm(x, int(step))
    return regularized_calls.as_coefficient_of(x, listed[log] if 0 <= log < len(listed) else NIL)


def diverging_terms(x: Laurent) -> list[tuple[str, Number]]:
    """The name and coefficient of each, from the largest on."""
    found = []
    for step in range(x.low, 1) if x.terms else ():
        for log, coefficient in reversed([*enumerate(by_logarithm(x, step))]):
            if step or log:
                name = Factor(shown(x.variable), _power_at(x, step), log).label()
                found.append((name, _number(coefficient, x).value))
    return found


def _number(coefficient: Operand, x: Laurent) -> Sided:
    if isinstance(coefficient, Laurent):
        raise InputError(
            f"the limit in {shown(x.variable)} depends on {shown(coefficient.variable)}: take it "
            "after the expansion, with --limit"
        )
    return coefficient


def limit_of(job: Job, x: Laurent, others: Sequence[tuple[str, Number]] = ()) -> Sided:
    """``others`` are further numbers that must vanish."""
    constant = _number(coefficient_of(x, 0, 0), x)
    vanishing = [*diverging_terms(x), *others]
    value = limits.limit(job, constant.value, vanishing, shown(x.variable))
    moving = [number for number in numbers_in(x) if number.drift]
    return drift.opaque(value, moving)


class Expanded:
    """The coefficients of one value at one point."""

    def __init__(self, scope: Values, node: Node, how: Expansion) -> None:
        self._job, self._last = scope.job, how.inner or how
        #: The warnings about series that stop before their order.
        self.notes: dict[str, None] = {}
        #: By the factor of the first of two variables, or by (), the series in the last one.
        self.parts: dict[Term, Laurent] = {}
        #: The series in the first variable.
        self.outer: Laurent
        if how.inner is None:
            self.outer = self.parts[()] = expanded(scope, node, how.variable, how.order)
        else:
            self._expand_twice(scope, node, how, how.inner)
        for step, x in ((how, self.outer), *((self._last, x) for x in self.parts.values())):
            if step.order is not None and not step.is_limit and x.limit <= step.order * x.split:
                self.notes[step.ends_early()] = None
        #: Each term that is to be given. Only a limit can have an error.
        self.numbers: dict[Term, Number | GPLError] = dict(self._numbers())

    def _expand_twice(self, scope: Values, node: Node, how: Expansion, inner: Expansion) -> None:
        def coefficients(values: Values) -> list[Operand]:
            self.outer = expanded(values, node, how.variable, how.order)
            return [x for _, x in terms_of(self.outer, how.order)]

        series = deepened(scope, coefficients, inner.variable, inner.order)
        firsts = [(factor,) for factor, _ in terms_of(self.outer, how.order)]
        self.parts = dict(zip(firsts, series, strict=True))

    def _numbers(self) -> Iterator[tuple[Term, Number | GPLError]]:
        last = self._last
        for first, x in self.parts.items():
            if last.is_limit:
                term = (*first, Factor(last.variable, is_limit=True))
                try:
                    yield term, limit_of(self._job, x).value
                except GPLError as error:
                    yield term, error
            else:
                for factor, coefficient in terms_of(x, last.order):
                    yield (*first, factor), scalar(coefficient).value

    def number(self, term: Term) -> Number | GPLError:
        """That of any term within the orders, also one that is not listed."""
        if term in self.numbers:
            return self.numbers[term]
        *first, last = term
        x, factor = (
            (self.parts[(*first,)], last) if (*first,) in self.parts else (self.outer, term[0])
        )
        try:
            return next(numbers_in(coefficient_of(x, factor.power, factor.log)), NIL).value
        except GPLError as error:
            return error
