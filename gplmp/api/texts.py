"""The values of texts, and their coefficients in an expansion variable."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import mpmath
from mpmath import mpc

from gplmp.api.series import Series, series_from, series_of_enclosures
from gplmp.core.errors import GPLError, InputError
from gplmp.core.limits import checked_digits
from gplmp.core.memory import collecting_rarely
from gplmp.core.output import FilePath
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.regularization import warn_if_regularized
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.coefficients import coefficients_of
from gplmp.expressions.expression import (
    AS_WRITTEN,
    Expression,
    evaluate_expressions,
    require_values,
    warn_of,
)
from gplmp.expressions.python_values import At, ValueReader, as_source, given_keys, keyed
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.expressions.whole_documents import Result, evaluate_document
from gplmp.languages.definition_files import definitions_of
from gplmp.languages.document import Document, ReadingOptions

Select = str | Iterable[str] | None
Files = FilePath | Iterable[FilePath] | None
#: Pickles that earlier versions wrote name this.
_series = series_of_enclosures


def reading_options(
    dialect: str | None, li_order: str | None, select: Select, definitions: Files
) -> ReadingOptions:
    if dialect is None and li_order is None and select is None and definitions is None:
        return AS_WRITTEN
    names = (select,) if isinstance(select, str) else tuple(select or ())
    return ReadingOptions(dialect, li_order, names, definitions=definitions_of(definitions))


def expressions_of(
    texts: Iterable[Any], reading: ReadingOptions, given: frozenset[str]
) -> list[Expression]:
    if not isinstance(texts, Iterable):
        raise InputError(f"expected a list of texts, not {type(texts).__name__}")
    with collecting_rarely():
        return [Expression(x, f"texts[{i}]", reading, given) for i, x in enumerate(texts)]


def digits_of(expressions: Iterable[Expression], digits: int | None) -> int:
    if digits is None:
        digits = max((x.digits or mpmath.mp.dps for x in expressions), default=None)
    return checked_digits(digits)


def _results(
    text: Any,
    at: At,
    reading: ReadingOptions,
    settings: Settings,
    own: bool,
    how: Expansion | None = None,
) -> list[Result]:
    given = given_keys(at).union(variables_of(how))
    document = Document(as_source(text, given), reading, given)
    return evaluate_document(document, at, settings, own, how)


def _limits(
    expressions: list[Expression], at: At, how: Expansion | None, settings: Settings
) -> tuple[list[Expression], At]:
    """Their limits, if one is asked for, and the variables that are left."""
    return coefficients_of(expressions, how, keyed(at), settings) if how else (expressions, at)


def evaluate(
    text: Any,
    at: Mapping[Any, Any] | None = None,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
    default_side: int = 1,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    definitions: Files = None,
    limit: Any = None,
) -> mpc:
    """The value of an expression.

    The accuracy holds for the whole expression: if terms cancel, the working precision rises.

    Parameters
    ----------
    text : str, pathlib.Path or sympy expression
        The expression, in the syntax of gplmp, Mathematica, FORM, Maple or ginsh. A ``Path`` names
        a file, which may be compressed. A string is never read as a file's name, and is never run
        as code.
    at : dict, optional
        The values of the variables, such as ``{"x": "3/10", "s": "5-i0", "v[1]": 2}``.
    digits : int, optional
        The relative error is at most 10^-digits. The default is the ``Digits`` of a script, or
        ``mpmath.mp.dps``.
    method, regularize, verify
        As for :func:`G`.
    default_side : {1, -1}
        The side of a letter on the path that has none.
    dialect : {"gplmp", "mathematica", "form", "maple", "ginsh"}, optional
        The language of the text. By default it is detected.
    li_order : {"descending", "ascending"}, optional
        The order of the sum in a multiple polylogarithm, as for :func:`Li`.
    select : str or list of str, optional
        The names to evaluate. Statements that they do not depend on are skipped.
    definitions : path or list of paths, optional
        Files whose assignments and lists of rules apply to the text.
    limit : str, optional
        A variable h. The result is the limit for h -> 0 from above.

    Returns
    -------
    mpc
        The value.

    Examples
    --------
    >>> from mpmath import nstr
    >>> from gplmp import evaluate
    >>> nstr(evaluate("G(1, x; 1) + Pi^2/6", at={"x": 2}, digits=20).real, 20)
    '0.82246703342411321824'

    Here the first 40 digits cancel:

    >>> nstr(evaluate("(PolyLog[2, x] - x)/x^2", at={"x": "1e-40"}).real)
    '0.25'
    """
    reading, given = reading_options(dialect, li_order, select, definitions), given_keys(at)
    how = Expansion.if_any(None, None, given, limit)
    expression = Expression(text, "", reading, given.union(variables_of(how)))
    warn_of([expression])
    digits = checked_digits(expression.digits if digits is None else digits)
    settings = Settings(digits, method, regularize, verify, default_side)
    outcomes = evaluate_expressions(*_limits([expression], at, how, settings), settings)
    warn_if_regularized(outcomes)
    return unwrap(outcomes[0]).mid


def evaluate_many(
    texts: FilePath | Iterable[Any],
    at: Mapping[Any, Any] | None = None,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
    default_side: int = 1,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    definitions: Files = None,
    limit: Any = None,
) -> list[mpc]:
    """The values of many expressions. This is faster than one call each, because they share work.

    Parameters
    ----------
    texts : list, str or pathlib.Path
        A list of expressions, or one text or file that has several values.
    at : dict, optional
        The values of the variables.
    digits, method, regularize, verify, default_side
        As for :func:`evaluate`.
    dialect, li_order, select, definitions
        How to read the text, as for :func:`evaluate`.
    limit : str, optional
        A variable h. The result is the limit for h -> 0 from above.

    Returns
    -------
    list of mpc
        The values, in order.

    Examples
    --------
    >>> from gplmp import evaluate_many
    >>> values = evaluate_many(["G(1; x)", "Li(2, x)"], at={"x": "1/2"})
    >>> [round(float(value.real), 6) for value in values]
    [-0.693147, 0.582241]
    """
    reading = reading_options(dialect, li_order, select, definitions)
    how = Expansion.if_any(None, None, given_keys(at), limit)
    if isinstance(texts, str | os.PathLike):
        settings = Settings(checked_digits(digits), method, regularize, verify, default_side)
        return [
            unwrap(x.outcome).mid
            for x in _results(texts, at, reading, settings, digits is None, how)
        ]
    expressions = expressions_of(texts, reading, given_keys(at).union(variables_of(how)))
    warn_of(expressions)
    settings = Settings(digits_of(expressions, digits), method, regularize, verify, default_side)
    expressions, at = _limits(expressions, at, how, settings)
    outcomes = evaluate_expressions(expressions, at, settings)
    if error := next((x for x in outcomes if isinstance(x, GPLError)), None):
        scope = ValueReader(Job(settings)).scope(at)
        require_values(expressions, scope.with_series(variables_of(how)), error)
    warn_if_regularized(outcomes)
    return [unwrap(outcome).mid for outcome in outcomes]


def evaluate_labelled(
    text: FilePath,
    at: Mapping[Any, Any] | None = None,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
    default_side: int = 1,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    definitions: Files = None,
    limit: Any = None,
) -> list[tuple[str, mpc]]:
    """Every value in a text of lists, rules or statements, each with its label.

    Parameters
    ----------
    text : str or pathlib.Path
        The text, or its file.
    at : dict, optional
        The values of the variables.
    digits, method, regularize, verify, default_side
        As for :func:`evaluate`.
    dialect, li_order, select, definitions
        How to read the text, as for :func:`evaluate`.
    limit : str, optional
        A variable h. The result is the limit for h -> 0 from above.

    Returns
    -------
    list of (str, mpc)
        The label and the value. A value with no label is given with its own text.

    Examples
    --------
    >>> from gplmp import evaluate_labelled
    >>> for label, value in evaluate_labelled("a = G[2, 1]; {b -> 2 a}"):
    ...     print(label, round(float(value.real), 6))
    a -0.693147
    b -1.386294
    """
    settings = Settings(checked_digits(digits), method, regularize, verify, default_side)
    reading = reading_options(dialect, li_order, select, definitions)
    how = Expansion.if_any(None, None, given_keys(at), limit)
    results = _results(text, at, reading, settings, digits is None, how)
    return [(x.label or x.text(), unwrap(x.outcome).mid) for x in results]


def evaluate_series(
    text: Any,
    variable: Any,
    at: Mapping[Any, Any] | None = None,
    *,
    order: int | Sequence[int | None] | None = None,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
    default_side: int = 1,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    definitions: Files = None,
    limit: Any = None,
) -> list[Series]:
    """The series of every value in a text, for a variable that goes to 0 from above.

    Parameters
    ----------
    text : str, pathlib.Path or sympy expression
        The text, or its file.
    variable : str
        The expansion variable. With ``"eps,h"``, each coefficient in eps is then expanded in h.
    at : dict, optional
        The values of the other variables. They may depend on the expansion variable, as in ``{"x":
        "1 - h"}``.
    order : int or pair of int, optional
        The highest power of each variable. A series never goes beyond what a truncated input
        determines. By default you get all known terms of a truncated series, or all terms of a
        polynomial.
    digits, method, regularize, verify, default_side
        As for :func:`evaluate`.
    dialect, li_order, select, definitions
        How to read the text, as for :func:`evaluate`.
    limit : str, optional
        A second variable h. Each coefficient is replaced by its limit for h -> 0 from above.

    Returns
    -------
    list of Series
        One for each value. With two variables, there is one for each term in the first.

    Examples
    --------
    >>> from gplmp import evaluate_series
    >>> (box,) = evaluate_series("Gamma[1 + eps]/eps", "eps", order=0)
    >>> {power: round(float(c.real), 6) for power, c in box.coefficients.items()}
    {-1: 1.0, 0: -0.577216}
    """
    settings = Settings(checked_digits(digits), method, regularize, verify, default_side)
    how = Expansion.checked(variable, order, given_keys(at), limit)
    reading = reading_options(dialect, li_order, select, definitions)
    with collecting_rarely():
        return series_from(_results(text, at, reading, settings, digits is None, how))
