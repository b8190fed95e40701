"""Reads the values at the start of a path: a series for each master, or a table of coefficients."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError, LimitError, MissingError, counted, warn
from gplmp.core.limits import MAX_WEIGHT
from gplmp.evaluation import regularization
from gplmp.expressions.entries import number_of, series_of
from gplmp.expressions.expression import Expression
from gplmp.expressions.measurements import Measured, least_precise, require_no_exact_decimals
from gplmp.expressions.missing_names import all_missing, require_same_spelling_in
from gplmp.expressions.scope import Scope
from gplmp.expressions.terms import Expansion
from gplmp.functions.argument_forms import scalar
from gplmp.functions.laurent import Laurent
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.selection import Shape
from gplmp.languages.source import Source
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.exact import ZERO, Exact
from gplmp.numbers.number import Number
from gplmp.solving.systems import described_shape, document_with

_PART = re.compile(r"\[\[\d+\]\]$")
_NUMBERED = re.compile(r"(?P<head>[^\[(]+)[\[(](?P<index>\d{1,9})[\])]")
#: A short decimal has at most 4 places, and a long one has at least 15.
_SHORT_DECIMAL_BITS, _LONG_DECIMAL_BITS = 14, 49


class EnclosedSeries(NamedTuple):
    """An earlier result: by power, the midpoint and log2 of the radius."""

    label: str
    terms: dict[int, tuple[Exact, float]]


class Boundary(NamedTuple):
    labels: list[str]
    powers: range
    #: By order, the coefficient of each master.
    numbers: list[list[Number]]


def _labels(given: Sequence[str | None]) -> list[str]:
    """The masters' own labels, where they have any."""
    numbered = [match for label in given if (match := _NUMBERED.fullmatch(label or ""))]
    indices = [int(match["index"]) for match in numbered]
    if len({match["head"] for match in numbered}) == 1 and len(indices) == len(given):
        if indices != sorted(indices) and sorted(indices) == [*range(1, len(given) + 1)]:
            raise InputError(
                "the labels of the boundary are not in rising order, so it is unclear which "
                "belongs to which row of the matrix: list them in the order of its rows, "
                "numbered accordingly or not at all"
            )
    return [x if x and not _PART.search(x) else f"F[{i}]" for i, x in enumerate(given, 1)]


def _known_powers(low: int, limit: float, how: Expansion, what: str) -> range:
    """From ``low`` to the order asked for, where ``limit`` is the first power that is not known."""
    top = int(limit) - 1 if how.order is None else how.order
    if top >= limit:
        raise InputError(
            f"{what} ends at {how.variable}^{int(limit) - 1}, so it does not determine "
            f"{how.variable}^{top}"
        )
    if top - low > MAX_WEIGHT:
        raise LimitError(f"the number of orders is past the limit of {MAX_WEIGHT:,}")
    return range(min(low, top), top + 1)


def _of_enclosures(masters: Sequence[EnclosedSeries], how: Expansion) -> Boundary:
    low, limit = min(min(x.terms) for x in masters), min(max(x.terms) for x in masters) + 1
    powers = _known_powers(low, limit, how, "the boundary")

    def number(master: EnclosedSeries, power: int) -> Number:
        middle, error = master.terms.get(power, (ZERO, -math.inf))
        return middle if error == -math.inf else Measured(middle, error)

    labels = [x.label if len(x.label) < 40 else None for x in masters]
    return Boundary(_labels(labels), powers, [[number(x, k) for x in masters] for k in powers])


def _with_dropped_zeros(lowest: list[Number], higher: list[Number]) -> list[Number]:
    """Programs print an exact -1/4 as -0.25, also in a table of long decimals.

    At order 0, where coefficients are rational, such a number gets the precision of the others.
    """
    others = least_precise(higher)
    if others is None or others.error > -_LONG_DECIMAL_BITS:
        return lowest

    def restored(number: Number) -> Number:
        sign, x = ar.without_sign(number)
        if not isinstance(x, Measured) or x.error < -_SHORT_DECIMAL_BITS or not x.value.is_real:
            return number
        if not x.value or x.value.re.denominator not in (1, 2, 4, 8, 16):
            return number
        value = x.value if sign > 0 else -x.value
        warn(
            [
                f"the boundary has the short decimal {float(value.re)} at order 0, among long "
                f"ones. It is taken to be {value} with its trailing zeros dropped: write {value} "
                f"to confirm that, or give its precision with a mark, as in {float(value.re)}`2"
            ]
        )
        return Measured(value, others.error)

    return [*map(restored, lowest)]


def _of_table(document: Document, scope: Scope, size: int, how: Expansion) -> Boundary:
    assert document.shape is not None
    rows, columns = document.shape
    if rows == columns == size > 1:
        raise InputError(
            f"the boundary is a square table, so it is unclear whether a row is a master or an "
            f"order: write it as a list of polynomials in {how.variable}"
        )
    is_by_master = rows == size
    orders = columns if is_by_master else rows
    powers = _known_powers(0, orders, how, "the table of the boundary")

    def number(i: int, power: int) -> Number:
        if power < 0:
            return ZERO
        entry = document.entries[i * columns + power if is_by_master else power * columns + i]
        found = number_of(scope, document, entry)
        if isinstance(found, GPLError):
            raise found
        return found

    firsts = [x.label and _PART.sub("", x.label) for x in document.entries[::columns]]
    labels = _labels(firsts if is_by_master else [None] * size)
    numbers = [[number(i, k) for i in range(size)] for k in powers]
    if "`" not in document.source.text:
        higher = [number(i, k) for k in range(1, orders) for i in range(size)]
        numbers[0] = _with_dropped_zeros(numbers[0], higher)
    return Boundary(labels, powers, numbers)


def _degree(x: Laurent) -> int:
    return (x.low + len(x.terms) - 1) // x.split if x.terms else 0


def _of_series(document: Document, scope: Scope, how: Expansion) -> Boundary:
    expansions = [series_of(scope, document, entry, how) for entry in document.entries]
    if not all(factor.is_laurent for x in expansions for (factor,) in x.numbers):
        raise InputError(f"the boundary must have only integer powers of {how.variable}")
    masters = [x.outer for x in expansions]
    low = min([x.low // x.split for x in masters if x.terms], default=0)
    limit = min(x.limit / x.split for x in masters)
    if all(x.order == math.inf for x in masters):
        degree = max(map(_degree, masters))
        if how.order is None:
            limit = degree + 1
        elif how.order > degree:
            warn(
                [
                    f"the boundary is a polynomial of degree {degree} in {how.variable}, and its "
                    f"coefficients up to {how.variable}^{how.order} are taken to be 0. If it is a "
                    "series that was cut off, the higher orders of the result are wrong"
                ]
            )
    powers = _known_powers(low, limit, how, "a series in the boundary")
    labels = _labels([entry.label for entry in document.entries])
    numbers = [[scalar(x[power * x.split]).value for x in masters] for power in powers]
    return Boundary(labels, powers, numbers)


class BoundaryText:
    """A boundary that is read once, and evaluated at the start of each path."""

    def __init__(
        self,
        given: Source | Sequence[EnclosedSeries],
        reading: ReadingOptions,
        variables: Collection[str],
        how: Expansion,
        size: int,
    ) -> None:
        self._how, self._size = how, size
        self._read: Document | Sequence[EnclosedSeries]
        if isinstance(given, Source):
            names = {*variables, how.variable}
            measuring = replace(reading, measures=True)
            document = self._read = document_with(self._fits, given, measuring, names)
            require_no_exact_decimals(Expression.all_of(document))
            warn(document.notes)
            shape = document.shape
            is_whole = shape is not None and math.prod(shape) == len(document.entries)
        else:
            self._read, shape, is_whole = given, (len(given),), True
        if not (is_whole and self._fits(shape)):
            raise InputError(
                f"the matrix has {counted(size, 'row')}, so the boundary must be a list of that "
                f"length or a table with that many rows or columns, but it {described_shape(shape)}"
            )

    def _fits(self, shape: Shape) -> bool:
        return shape is not None and len(shape) <= 2 and self._size in (shape or (1,))

    def at(self, scope: Scope) -> Boundary:
        document, how = self._read, self._how
        if not isinstance(document, Document):
            return _of_enclosures(document, how)
        try:
            if len(document.shape or ()) == 2:
                boundary = _of_table(document, scope, self._size, how)
            else:
                boundary = _of_series(document, scope, how)
        except MissingError as error:
            lookup = scope.seeded(how.variable, 1)
            missing = [name for x in document.entries for name in lookup.missing(x.node)]
            if not missing:
                raise InputError(
                    f"a table of coefficients cannot have {how.variable} in it"
                ) from None
            roots = (entry.node for entry in document.entries)
            require_same_spelling_in(roots, how.variable, scope.variables)
            raise all_missing(error, missing) from None
        if any(regularization.is_marked(x) for order in boundary.numbers for x in order):
            warn([regularization.WARNING])
        return boundary
