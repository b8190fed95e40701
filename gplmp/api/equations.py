"""Differential equations and iterated integrals."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mpmath import mpc

from gplmp.api.enclosure import Enclosure
from gplmp.api.series import Series, series_from
from gplmp.api.texts import Files, reading_options
from gplmp.core.errors import InputError
from gplmp.core.limits import checked_digits
from gplmp.expressions.python_values import is_list, keyed
from gplmp.expressions.terms import Expansion
from gplmp.languages.source import Source
from gplmp.numbers.exact import Exact, from_mpf, log2
from gplmp.solving.sources import exact_text, source_of

if TYPE_CHECKING:
    from gplmp.solving.boundary import EnclosedSeries
    from gplmp.solving.routes import Course

Point = Mapping[Any, Any]


def _course(
    start: Point, at: Point, via: Point | Iterable[Point], sides: str | Iterable[str]
) -> Course:
    from gplmp.solving.routes import Course, point_of

    if not isinstance(via, Iterable) or not isinstance(sides, Iterable):
        raise InputError("via must be a list of points, and sides must be a list of texts")
    points = [via] if isinstance(via, Mapping) else via
    listed = [sides] if isinstance(sides, str) else list(sides)
    return Course(point_of(start), point_of(at), [*map(point_of, points)], listed)


def _matrix(matrix: Any) -> Source | dict[str, Source]:
    if not isinstance(matrix, Mapping):
        return source_of(matrix, "the matrix")
    if not matrix:
        raise InputError("the dictionary of derivative matrices is empty")
    return {key: source_of(x, f"the derivative by {key}") for key, x in keyed(matrix).items()}


def _midpoint_and_error(x: Enclosure) -> tuple[Exact, float]:
    radius = from_mpf(x.radius._mpf_)
    return Exact(*map(from_mpf, x.mid._mpc_)), log2(radius) + 1e-6 if radius else float("-inf")


def _boundary(boundary: Any) -> Source | list[EnclosedSeries]:
    from gplmp.solving.boundary import EnclosedSeries

    if isinstance(boundary, list | tuple) and boundary:
        if all(isinstance(x, Series) for x in boundary):
            return [
                EnclosedSeries(
                    x.label, {k: _midpoint_and_error(y) for k, y in x.enclosures.items()}
                )
                for x in boundary
            ]
    return source_of(boundary, "the boundary", measures=True)


def solve(
    matrix: Any,
    boundary: Any,
    start: Point,
    at: Point,
    *,
    series: Any = "eps",
    order: int | Sequence[int | None] | None = None,
    limit: Any = None,
    digits: int | None = None,
    via: Point | Iterable[Point] = (),
    sides: str | Iterable[str] = (),
    definitions: Files = None,
    dialect: str | None = None,
) -> list[Series]:
    """Solve the canonical differential equation dF = eps dA F along a path.

    This needs the extra ``solve``.

    Parameters
    ----------
    matrix : file, text, nested list or dict
        The square matrix A, which is linear in logarithms of letters. Or a dictionary with the
        derivative of A by each variable that moves. It may have a factor eps, or none.
    boundary : file, text, list or dict
        F at the start: a series in eps for each master, a table of coefficients, or the result of
        an earlier call. A decimal is a measurement, whose error is carried to the result.
    start : dict
        The first values of the variables that move. The start may be a singular point.
    at : dict
        The values of all variables at the end. An ``i0`` holds along the whole path.
    series : str
        The name of the expansion variable. With ``"eps,h"``, each coefficient is expanded in a
        small variable h that ``at`` depends on, as in ``{"x": "1 - h"}``.
    order : int or pair of int, optional
        The highest power of each. For eps, the default is the highest that the boundary has.
    limit : str, optional
        A small variable that ``at`` depends on. The result is the limit as it goes to 0.
    digits : int, optional
        The number of correct digits. The default is ``mpmath.mp.dps``.
    via : list of dict
        Points to go through, which may be complex. The path is straight between them.
    sides : list of str
        Such as ``"s - 4 + i0"``: the side on which to pass where the expression vanishes.
    definitions : file or list of files, optional
        Assignments and rules that apply to the matrix and the boundary, such as the letters.
    dialect : str, optional
        The language of the texts, as for :func:`evaluate`.

    Returns
    -------
    list of Series
        One for each master. A coefficient that cannot be told from 0, and is proven to be below
        10^-digits, is 0. Its enclosure has the bound.

    Raises
    ------
    PrecisionError
        If the decimals of the boundary do not determine so many digits.
    InputError
        If the path crosses a threshold whose side is not given, or the system is not canonical.

    Examples
    --------
    F = x^eps solves dF = eps dlog(x) F, so its coefficients are log(x)^n/n!.

    >>> from gplmp import solve
    >>> (f,) = solve("{{Log[x]}}", "{1 + O[eps]^3}", start={"x": 1}, at={"x": 2})
    >>> [round(float(c.real), 6) for c in f.coefficients.values()]
    [1.0, 0.693147, 0.240227]
    """
    from gplmp.solving.problem import Problem

    digits = checked_digits(digits)
    course = _course(start, at, via, sides)
    problem = Problem(
        _matrix(matrix),
        _boundary(boundary),
        frozenset(course.at),
        Expansion.checked(series, order, course.at, limit),
        reading_options(dialect, None, None, definitions),
    )
    return series_from(problem.solve(course, digits).results())


def iterated(
    words: Iterable[Iterable[Any]],
    start: Point,
    at: Point,
    *,
    digits: int | None = None,
    via: Point | Iterable[Point] = (),
    sides: str | Iterable[str] = (),
    definitions: Files = None,
    dialect: str | None = None,
) -> list[mpc]:
    """Chen's iterated integrals of the forms dlog(W), from ``start`` to ``at``.

    This needs the extra ``solve``.

    Parameters
    ----------
    words : list of lists
        Each word is a list of letters W, the innermost first, as in a symbol. A letter is an
        expression that is rational in the variables and in square roots.
    start, at, digits, via, sides, definitions, dialect
        As for :func:`solve`. Each root has its principal value at the start, and is continued
        along the path.

    Returns
    -------
    list of mpc
        One for each word. A value that cannot be told from 0, and is proven to be below
        10^-digits, is 0.

    Examples
    --------
    The symbol of -Li2(x) is (1 - x) ⊗ x.

    >>> from gplmp import iterated
    >>> (value,) = iterated([["1 - x", "x"]], start={"x": 0}, at={"x": -1})
    >>> round(float(value.real), 6)  # pi^2/12
    0.822467
    """
    from gplmp.solving.problem import iterated_integrals

    digits = checked_digits(digits)
    if not is_list(words) or not all(map(is_list, words := list(words))):
        raise InputError("words must be a list of words, and each word must be a list of letters")
    texts = [[exact_text(letter) for letter in word] for word in words]
    reading = reading_options(dialect, None, None, definitions)
    course = _course(start, at, via, sides)
    return [ball.mid for ball in iterated_integrals(texts, course, reading, digits)]
