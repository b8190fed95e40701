"""The values of texts, and their coefficients in an expansion variable."""

from __future__ import annotations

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
from gplmp.expressions.python_values import At, ValueReader, given_keys, keyed, text_of
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.expressions.whole_documents import Result, evaluate_document
from gplmp.languages.definition_files import definitions_of
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.source import Source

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
    document = Document(Source(text_of(text, given)), reading, given)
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
    """The value of an expression: a text in any dialect, or sympy's. The text is never run.

    ``at`` gives the variables their values, such as ``{"x": "3/10", "s": "5-i0", "v[1]": 2}``.

    Keywords:
        digits, method, regularize, verify: as for :func:`G`. A script's ``Digits`` counts too.
        default_side: +1 or -1, the side of a letter on the path that has none.
        dialect: "gplmp", "mathematica", "ginsh", "form" or "maple". By default the text tells.
        li_order: whether Li of two lists sums in "descending" order (n1 > n2) or "ascending".
        select: names to evaluate. All that they do not depend on is skipped, however odd.
        definitions: a file, or several, whose assignments and lists of rules apply to the text.

    >>> mpmath.nstr(evaluate("G(1, x; 1) + Pi^2/6", at={"x": 2}, digits=20).real, 20)
    '0.82246703342411321824'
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
    texts: Iterable[Any],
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
    """:func:`evaluate` of each text, with the work shared. One string gives all the values in it.

    The keywords and sides are those of :func:`evaluate`.
    """
    reading = reading_options(dialect, li_order, select, definitions)
    how = Expansion.if_any(None, None, given_keys(at), limit)
    if isinstance(texts, str):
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
    text: str,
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
    """Every value of a text of lists, rules or statements, each with its label or its own text.

    The keywords and sides are those of :func:`evaluate`.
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
    """The Laurent coefficients in ``variable`` of every value in a text.

    They run from the leading power through ``order``, but never past what a truncated input
    determines. With no ``order`` they are all that are known, or all of a polynomial. The other
    keywords and the sides are those of :func:`evaluate`.

    >>> (box,) = evaluate_series("Gamma[1 + eps]/eps", "eps", order=0)
    >>> {power: mpmath.nstr(c.real) for power, c in box.coefficients.items()}
    {-1: '1.0', 0: '-0.577216'}
    """
    settings = Settings(checked_digits(digits), method, regularize, verify, default_side)
    how = Expansion.checked(variable, order, given_keys(at), limit)
    reading = reading_options(dialect, li_order, select, definitions)
    with collecting_rarely():
        return series_from(_results(text, at, reading, settings, digits is None, how))
