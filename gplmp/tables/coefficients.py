"""A table of series has a row for each coefficient, which is an ordinary function."""

from __future__ import annotations

from collections.abc import Iterator

from gplmp.core.errors import GPLError, InputError, is_malformed, warn
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions.coefficients import polynomial_powers, widest_powers
from gplmp.expressions.entries import Expansion, series_of
from gplmp.expressions.expression import Expression, require_values
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.scope import Scope
from gplmp.languages.template import Template, depending_on, resolved
from gplmp.tables.function_lists import Function, Functions
from gplmp.tables.points import Point, Points
from gplmp.tables.stored_expressions import LONG, Term, expression_of

_FEW_POINTS = 2


def _rows(function: Function, variable: str, powers: range) -> Iterator[Function]:
    for power in powers:
        label = f"{function.label} {variable}^{power}".strip()
        yield function._replace(label=label, term=Term(variable, power))


def with_series_values(functions: Functions, at: Point, variable: str) -> Point:
    """Put in those values of ``at`` that use the expansion variable, and return the others."""
    values = resolved(depending_on([variable], at))
    functions.items = [x._replace(text=Template(x.text).fill(values)) for x in functions.items]
    return {key: value for key, value in at.items() if key not in values}


def _scopes(at: Point, points: Points, settings: Settings) -> Iterator[tuple[int, Scope]]:
    """That of each point at which all variables have values, with its place."""
    for place in range(points.size):
        try:
            yield place, ValueReader(Job(settings)).scope(at | points.values(place))
        except GPLError as error:
            if is_malformed(error):
                raise


def _powers_at_points(
    functions: dict[int, Function], how: Expansion, at: Point, points: Points, settings: Settings
) -> dict[int, range]:
    """Each power that a function has at any point. No polylogarithm is evaluated to find them."""
    given = frozenset((*at, *points.names, how.variable))
    expressions = {i: _expression(function, given) for i, function in functions.items()}
    found: dict[int, range] = {}
    widest: dict[int, range | None] = {}
    if points.size > _FEW_POINTS:
        names, moving = at | dict.fromkeys(points.names) | points.derived, points.values(0)
        widest = {i: widest_powers(x, how, names, moving, settings) for i, x in expressions.items()}
    for place, scope in _scopes(at, points, settings):
        still_open = {
            i: x for i, x in expressions.items() if i not in found or found[i] != widest.get(i)
        }
        if not still_open:
            break
        for i, x in still_open.items():
            try:
                _, powers = series_of(scope, x.document, x.entry, how)
            except GPLError as error:
                require_values(expressions.values(), scope.seeded(how.variable, 1), error)
                has_failed_everywhere = i not in found and place == points.size - 1
                if has_failed_everywhere and is_malformed(error):
                    raise InputError(functions[i].located(error)) from None
            else:
                so_far = found.get(i, powers)
                found[i] = range(min(so_far.start, powers.start), max(so_far.stop, powers.stop))
    return found


def _expression(function: Function, given: frozenset[str]) -> Expression:
    expression = expression_of(function.text, given)
    if isinstance(expression, GPLError):
        raise expression
    return expression


def coefficients(
    functions: list[Function], how: Expansion, at: Point, points: Points, settings: Settings
) -> list[Function]:
    """A long polynomial tells its powers itself. Any other is expanded at the points."""
    given = frozenset((*at, *points.names, how.variable))
    powers: dict[int, range] = {}
    for i, x in enumerate(functions):
        if len(x.text) >= LONG and (
            own := polynomial_powers(_expression(x, given).entry.node, how)
        ):
            powers[i] = own
    others = {i: x for i, x in enumerate(functions) if i not in powers}
    powers |= _powers_at_points(others, how, at, points, settings)
    if how.order is not None and any(x[-1] < how.order for x in powers.values()):
        warn([how.ends_early()])
    last = how.order or 0  # A function that diverges everywhere gets one row, which says so.
    return [
        row
        for i, function in enumerate(functions)
        for row in _rows(function, how.variable, powers.get(i, range(last, last + 1)))
    ]
