"""``gplmp.fit``: the closed form of each value, as a rational combination of a basis."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gplmp.api.texts import Files, Select, reading_options
from gplmp.core.errors import GPLError, InputError, MissingError, PrecisionError, brief, warn
from gplmp.core.output import FilePath
from gplmp.core.progress import progress_bar
from gplmp.evaluation import regularization
from gplmp.evaluation.settings import Settings
from gplmp.expressions.coefficients import Coefficient, coefficients_of
from gplmp.expressions.expression import Expression, warn_of
from gplmp.expressions.measurements import MeasuringScope, measured_text, require_no_exact_decimals
from gplmp.expressions.python_values import as_source, is_list, keyed
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.fitting.bases import BASES
from gplmp.fitting.failures import failure_of
from gplmp.fitting.further_points import agree, further_point, varying, without_a_lone_point
from gplmp.fitting.lattices import require_flint
from gplmp.fitting.plans import Request
from gplmp.fitting.samples import Point, Samples
from gplmp.fitting.search import Search, Target
from gplmp.fitting.spaces import LOCK, times_i
from gplmp.fitting.spelling import sum_of
from gplmp.fitting.targets import OwnBasis, targets_of
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.single_values import split_list
from gplmp.languages.source import Source
from gplmp.languages.template import variables_in
from gplmp.languages.tree import Indexed, Symbol, descend

_MOST_POINTS = 10_000
_INTERPOLATION = (
    "no relation: a combination of the basis fits the given points, but fails at a point between "
    "them. To go further, add elements to the basis, and give more points"
)
_UNCONFIRMED = (
    "a closed form could not be tested at a point that the search did not see, so it may hold at "
    "the given points only"
)


@dataclass(frozen=True)
class Fit:
    """A closed form. It is evidence, and no proof."""

    #: What ``evaluate`` reads.
    text: str
    #: By the text of its element, each coefficient that is not 0.
    coefficients: dict[str, Fraction]
    #: The digits on which it holds, beyond those that the search saw.
    confirmed_digits: int
    #: The value's label, or its own text; for a coefficient, with its power.
    label: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Problem:
    """All that a fit is given. See :func:`fit`."""

    sources: Sequence[Source]
    basis: Any
    weight: int | None
    at: Mapping[str, Any]
    grid: Mapping[str, Any]
    points: FilePath | Iterable[Mapping[Any, Any]] | None
    series: Expansion | None
    reading: ReadingOptions
    settings: Settings

    @property
    def has_built_in_basis(self) -> bool:
        return self.basis is None or (isinstance(self.basis, str) and self.basis in BASES)


def _values_in(source: Source, reading: ReadingOptions, given: frozenset[str]) -> list[Expression]:
    return Expression.all_of(Document(source, reading, given))


def _elements(basis: Any, reading: ReadingOptions, given: frozenset[str]) -> list[Expression]:
    """Those of a basis that is not built in: a file, a list, or a text with commas."""
    reading = replace(reading, select=())
    if isinstance(basis, os.PathLike) or (isinstance(basis, str) and os.path.isfile(basis)):
        return _values_in(Source.read(basis), replace(reading, dialect=None), given)
    if not isinstance(basis, str) and not is_list(basis):
        raise InputError(f"a basis must be a name, a list or a file, not {type(basis).__name__}")
    texts = split_list(basis) if isinstance(basis, str) else map(measured_text, basis)
    return [x for text in texts for x in _values_in(Source(text, "basis"), reading, given)]


def _points(problem: Problem, expressions: Sequence[Expression]) -> list[Point]:
    if not problem.grid and problem.points is None:
        return [problem.at]
    from gplmp.tables.point_files import points_from
    from gplmp.tables.points import axes_of, spell_point

    at = spell_point(problem.at)
    nodes = {node for x in expressions for node in descend(x.entry.node)}
    names = {node.tag() for node in nodes if isinstance(node, Symbol | Indexed)}
    variables = names | variables_in(at.values(), at)
    points = points_from(problem.points, axes_of(problem.grid), at, variables)
    if points.size > _MOST_POINTS:
        raise InputError(
            f"a fit accepts at most {_MOST_POINTS:,} points, and about a dozen are enough"
        )
    return [points.fixed(at) | points.values(i) for i in range(points.size)]


def _read(problem: Problem, names: Iterable[str]) -> tuple[list[Expression], list[Expression]]:
    """The values, and the elements of the user's own basis."""
    given, reading = frozenset(names), replace(problem.reading, measures=True)
    expanded_in = set(variables_of(problem.series))
    values = [x for s in problem.sources for x in _values_in(s, reading, given | expanded_in)]
    return values, [] if problem.has_built_in_basis else _elements(problem.basis, reading, given)


def _basis(problem: Problem, elements: Samples) -> Request | OwnBasis:
    basis, weight = problem.basis, problem.weight
    is_whole = isinstance(weight, numbers.Integral) and not isinstance(weight, bool)
    if weight is not None and not (is_whole and weight >= 0):
        raise InputError(f"the weight must be 0 or a positive integer, not {weight!r}")
    if problem.has_built_in_basis:
        request = Request(
            BASES[basis] if basis else None, weight and int(weight), len(elements.points)
        )
        request.require_within_limits()
        return request
    if weight is not None:
        raise InputError(f"a weight goes with the bases {', '.join(BASES)}, not with a list")
    try:
        return OwnBasis(elements)
    except MissingError as error:
        if isinstance(basis, str) and len(elements.expressions) == 1:
            what = f"'{brief(basis)}' is not a file, and is none of the bases {', '.join(BASES)}"
            raise InputError(f"{what}. As an expression: {error}") from None
        raise


def _outcome(expression: Expression, targets: Sequence[Target]) -> Fit | GPLError:
    coefficients: dict[str, Fraction] = {}
    for target in targets:
        is_imaginary = target.parts[0].which == "im"
        if target.relation is None:
            error = failure_of(target)
            if sum(x.relation != {} for x in targets) == 1:
                return error
            return type(error)(f"for the {'imaginary' if is_imaginary else 'real'} part, {error}")
        coefficients |= {times_i(x) if is_imaginary else x: c for x, c in target.relation.items()}
    searched = [x for x in targets if x.tries] or targets
    confirmed = min(target.confirmed for target in searched)
    return Fit(sum_of(coefficients.items()), coefficients, confirmed, expression.label())


def _is_fixed_by_fewer_points(problem: Problem, elements: Samples) -> bool:
    """Whether the search would find the same without one point, which then confirms it."""
    fewer = without_a_lone_point(elements.points)
    try:
        return bool(
            fewer and _basis(problem, Samples(elements.expressions, fewer, problem.settings))
        )
    except InputError:
        return False


def _interpolations(
    problem: Problem, fits: Mapping[Expression, Fit], elements: Samples, digits: int
) -> set[Expression]:
    """The values whose closed forms hold at the given points only."""
    point = further_point(elements.points)
    reading = ReadingOptions(dialect="gplmp", li_order=problem.reading.li_order, measures=True)
    texts = [_values_in(Source(x.text), reading, frozenset(point))[0] for x in fits.values()]
    values, forms = (Samples(x, [point], problem.settings) for x in (list(fits), texts))
    for samples in (values, forms):
        samples.refine(samples.all_parts(), digits)
    verdicts = {x: agree(values, forms, row) for row, x in enumerate(fits)}
    # The given points may lie on a curve, or be the only ones at which there are values.
    is_curve = len(varying(elements.points)) > 1
    doubtful = {x for x, holds in verdicts.items() if holds is None or (is_curve and not holds)}
    if doubtful and _is_fixed_by_fewer_points(problem, elements):
        verdicts |= dict.fromkeys(doubtful, True)
    warn([_UNCONFIRMED] if None in verdicts.values() else [])
    return {x for x, holds in verdicts.items() if holds is False}


def _is_needless_zero(expression: Expression, outcome: Fit | GPLError) -> bool:
    """A term with a logarithm or a half-integer power is left out if it vanishes."""
    if not isinstance(expression, Coefficient) or isinstance(outcome, GPLError):
        return False
    return not outcome.coefficients and not all(x.is_laurent for x in expression.term)


def _outcomes(
    expressions: list[Expression], values: Samples, targets: list[Target]
) -> list[tuple[Expression, Fit | GPLError]]:
    by_row: dict[int, list[Target]] = {}
    for target in targets:
        by_row.setdefault(target.parts[0].row, []).append(target)
    outcomes = [
        (x, values.failures.get(row) or _outcome(x, by_row[row]))
        for row, x in enumerate(expressions)
    ]
    return [pair for pair in outcomes if not _is_needless_zero(*pair)]


def solved(problem: Problem, progress: bool) -> list[tuple[Expression, Fit | GPLError]]:
    """Each value, with its closed form or why it has none."""
    require_flint()
    expressions, elements = _read(problem, [*problem.at, *problem.grid])
    points = _points(problem, [*expressions, *elements])
    if points[0].keys() != {*problem.at, *problem.grid}:  # A name may change how a text is read.
        expressions, elements = _read(problem, points[0])
    warn_of([*expressions, *elements])
    require_no_exact_decimals([*expressions, *elements])
    if problem.series:
        expressions, kept = coefficients_of(
            expressions, problem.series, points[0], problem.settings, MeasuringScope
        )
        points = [{name: point[name] for name in kept} for point in points]
    values = Samples(expressions, points, problem.settings)
    own_elements = Samples(elements, points, problem.settings)
    with LOCK:
        targets = targets_of(values, _basis(problem, own_elements))
        with progress_bar(progress, "try", None, title="searching") as advance:
            Search(values, targets).run(advance)
    warn([regularization.WARNING] if values.has_marks else [])
    outcomes = _outcomes(expressions, values, targets)
    fits = {x: outcome for x, outcome in outcomes if isinstance(outcome, Fit)}
    if not (fits and varying(points)):
        return outcomes
    digits = max(target.all_digits for target in targets)
    refuted = _interpolations(problem, fits, own_elements, digits)
    return [(x, PrecisionError(_INTERPOLATION) if x in refuted else y) for x, y in outcomes]


def _unwrapped(outcome: Fit | GPLError, where: str) -> Fit:
    if isinstance(outcome, GPLError):
        raise type(outcome)(f"{where}{outcome}")
    return outcome


def fit(
    text: Any,
    at: Mapping[Any, Any] | None = None,
    *,
    basis: Any = None,
    weight: int | None = None,
    grid: Mapping[Any, str | Sequence[Any]] | None = None,
    points: FilePath | Iterable[Mapping[Any, Any]] | None = None,
    series: Any = None,
    order: int | Sequence[int | None] | None = None,
    regularize: bool = True,
    default_side: int = 1,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    definitions: Files = None,
    progress: bool = False,
    limit: Any = None,
) -> Any:
    """Find the closed form of a value, as a rational combination of a basis.

    The digits rise automatically. A relation counts only if it also holds on at least 30 digits
    that the search did not use. This needs the extra ``fit``.

    Parameters
    ----------
    text : str, pathlib.Path, number or list
        The expression or expressions. A decimal or a floating-point number is a measurement, which
        is right to its last digit.
    at : dict, optional
        The values of the variables.
    basis : str, path or list, optional
        "zeta", "alternating", "fourth-roots" or "sixth-roots"; or a list or a file of expressions.
        By default the letters of the expression choose it. If they do not, all four are tried, from
        small to large.
    weight : int, optional
        The highest weight in a built-in basis.
    grid, points
        As for :func:`write_table`. The relation must hold at every point.
    series, order, limit
        Fit each coefficient or limit, as given by :func:`evaluate_series`.
    regularize
        As for :func:`G`.
    default_side, dialect, li_order, select, definitions
        How to read the texts, as for :func:`evaluate`.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    ClosedForm or list of ClosedForm
        Each has a ``text`` that :func:`evaluate` reads, its ``coefficients`` by basis element, a
        ``label`` and its ``confirmed_digits``. You get a list for a list of texts, for a text with
        several values, and with ``series``.

    Raises
    ------
    PrecisionError
        If there is no relation. The message says what was ruled out.

    Examples
    --------
    >>> from gplmp import fit
    >>> form = fit("Li(2, 1/2)")
    >>> form.text
    'Pi^2/12 - log(2)^2/2'
    >>> form.coefficients
    {'Pi^2': Fraction(1, 12), 'log(2)^2': Fraction(-1, 2)}
    """
    texts = [
        x if isinstance(x, os.PathLike) else measured_text(x)
        for x in (text if is_list(text) else [text])
    ]
    problem = Problem(
        sources=[
            as_source(x, (), f"texts[{i}]" if is_list(text) else "") for i, x in enumerate(texts)
        ],
        basis=list(basis) if is_list(basis) else basis,
        weight=weight,
        at=keyed(at),
        grid=keyed(grid),
        points=points,
        series=Expansion.if_any(series, order, keyed(at), limit),
        reading=reading_options(dialect, li_order, select, definitions),
        settings=Settings(30, regularize=regularize, default_side=default_side),
    )
    outcomes = solved(problem, progress)
    if not outcomes and not is_list(text):
        raise InputError("the text holds no expression")
    if len(outcomes) == 1 and not is_list(text) and series is None:
        ((_, outcome),) = outcomes
        return _unwrapped(outcome, "")
    return [_unwrapped(outcome, f"{brief(x.label(), 60)}: ") for x, outcome in outcomes]
