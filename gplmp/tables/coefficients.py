"""A table of series has a row for each coefficient, which is an ordinary function."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from gplmp.core.errors import GPLError, InputError, is_malformed, warn
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions.coefficients import ends_early, fixed_terms, widest_terms
from gplmp.expressions.entries import series_of
from gplmp.expressions.expression import Expression, require_values
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.scope import Scope
from gplmp.expressions.terms import Expansion, Factor, Term, has_logarithms, label_of
from gplmp.languages.template import Template, depending_on, resolved
from gplmp.tables.function_lists import Function, Functions
from gplmp.tables.points import Point, Points
from gplmp.tables.stored_expressions import LONG, expression_of

_FEW_POINTS = 2


def _rows(function: Function, terms: list[Term]) -> Iterator[Function]:
    names_logarithms = has_logarithms(terms)
    for term in terms:
        label = f"{function.label} {label_of(term)}".strip()
        yield function._replace(label=label, term=term, has_logarithms=names_logarithms)


def _united(first: Iterable[Term], second: Iterable[Term]) -> list[Term]:
    """In a series in one variable, no integer power between the others is left out."""
    terms = sorted({*first, *second})
    if len(terms[0]) == 1 and not (lowest := terms[0][0]).is_limit:
        powers = range(math.ceil(lowest.power), math.floor(terms[-1][0].power))
        return sorted({*terms, *((Factor(lowest.variable, power),) for power in powers)})
    return terms


def with_series_values(functions: Functions, at: Point, how: Expansion) -> Point:
    """Put in those values of ``at`` that use an expansion variable, and return the others."""
    values = resolved(depending_on(how.variables, at))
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


def _terms_at_points(
    functions: dict[int, Function], how: Expansion, at: Point, points: Points, settings: Settings
) -> dict[int, list[Term]]:
    """Each term that a function has at any point. No polylogarithm is evaluated to find them."""
    given = frozenset((*at, *points.names, *how.variables))
    expressions = {i: _expression(function, given) for i, function in functions.items()}
    found: dict[int, list[Term]] = {}
    widest: dict[int, list[Term] | None] = {}
    if points.size > _FEW_POINTS:
        names, moving = at | dict.fromkeys(points.names) | points.derived, points.values(0)
        widest = {i: widest_terms(x, how, names, moving, settings) for i, x in expressions.items()}
    for place, scope in _scopes(at, points, settings):
        still_open = {
            i: x for i, x in expressions.items() if i not in found or found[i] != widest.get(i)
        }
        if not still_open:
            break
        for i, x in still_open.items():
            try:
                terms = series_of(scope, x.document, x.entry, how).numbers
            except GPLError as error:
                require_values(expressions.values(), scope.with_series(how.variables), error)
                has_failed_everywhere = i not in found and place == points.size - 1
                if has_failed_everywhere and is_malformed(error):
                    raise InputError(functions[i].located(error)) from None
            else:
                found[i] = _united(found.get(i, ()), terms)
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
    given = frozenset((*at, *points.names, *how.variables))
    terms: dict[int, list[Term]] = {}
    for i, x in enumerate(functions):
        if how.is_limit or len(x.text) >= LONG:
            if own := fixed_terms(_expression(x, given).entry.node, how):
                terms[i] = own
    others = {i: x for i, x in enumerate(functions) if i not in terms}
    terms |= _terms_at_points(others, how, at, points, settings)
    warn({note: None for listed in terms.values() for note in ends_early(listed, how)})
    # A function that diverges everywhere gets one row, which says so.
    last = tuple(Factor(x.variable, x.order or 0, 0, x.is_limit) for x in (how, how.inner) if x)
    return [row for i, x in enumerate(functions) for row in _rows(x, terms.get(i, [last]))]
