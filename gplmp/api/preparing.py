"""``prepare``, and arrays as arguments of G, Li, H and S: both make a prepared function."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gplmp.api.prepared import Prepared, Recipe, expressions_in
from gplmp.api.texts import Files, Select, digits_of, reading_options
from gplmp.core.cache import cached
from gplmp.core.errors import (
    InputError,
    brief,
)
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import Expression, free_names, warn_of
from gplmp.expressions.python_values import is_list, keyed, portable, text_of
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.expressions.variable_names import key_of
from gplmp.languages.document import ReadingOptions


def _require_values(recipe: Recipe, expressions: list[Expression]) -> None:
    if missing := free_names((x.entry.node for x in expressions), recipe.given):
        raise InputError(
            f"unknown variable '{brief(missing[0])}'. Put in variables=, or give a value with at=, "
            f"each of: {brief(', '.join(missing), 2000)}"
        )


def _names_of(variables: Any) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The key of each variable, and its name as the caller may use it for a keyword."""
    if isinstance(variables, set | frozenset):
        variables = sorted(variables, key=str)
    written = (
        list(variables) if is_list(variables) or isinstance(variables, Mapping) else [variables]
    )
    spellings = [x if isinstance(x, str) and x.isidentifier() else key_of(x) for x in written]
    return tuple(map(key_of, written)), tuple(spellings)


def _as_texts(texts: Any, given: Sequence[str]) -> str | tuple[str, ...]:
    whole = text_of(texts, given)
    if not isinstance(whole, Iterable):
        raise InputError(f"expected a list of texts, not {type(texts).__name__}")
    return whole if isinstance(whole, str) else tuple(text_of(x, given) for x in whole)


def prepare(
    texts: str | Iterable[Any],
    variables: str | Iterable[Any] = (),
    *,
    at: Mapping[Any, Any] | None = None,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
    default_side: int = 1,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    divergent: str = "raise",
    jobs: int = 1,
    progress: bool = False,
    definitions: Files = None,
    series: Any = None,
    order: int | Sequence[int | None] | None = None,
    limit: Any = None,
) -> Prepared:
    """Parse and plan ``texts`` once, and return a function of ``variables``.

    ``f(x="3/10", y=0.1)`` gives a list of ``mpc``, as right as those of :func:`evaluate_many`, with
    the same sides and keywords. NumPy arrays broadcast, and give an array of the shape
    points + (values,): of ``complex128`` at 15 digits or fewer, and of ``mpc`` above. A value past
    the range of a double raises LimitError.

    Keywords:
        at: fixed values. One given as text may use the variables.
        series, order: give the Laurent coefficients in this variable, as :func:`evaluate_series`
            does. ``labels`` names them.
        divergent: "raise", which names the point, or "nan".
        jobs, progress: local processes, and a progress bar, for arrays. The call takes them too.

    >>> from mpmath import nstr
    >>> f = prepare(["G(1; x)", "G(0, 1; x)"], ["x"], digits=20)
    >>> [nstr(value.real, 20) for value in f(x="1/2")]
    ['-0.69314718055994530942', '-0.5822405264650125059']
    """
    if divergent not in ("raise", "nan"):
        raise InputError(f"divergent is 'raise' or 'nan', not {divergent!r}")
    if jobs != 1:
        from gplmp.core.workers import checked_jobs

        checked_jobs(jobs)
    names, spellings = _names_of(variables)
    fixed = tuple((key, portable(value)) for key, value in keyed(at).items())
    given = [*names, *(key for key, _ in fixed)]
    for name in given:
        if given.count(name) > 1:
            raise InputError(f"the variable {name} is given twice")
    expansion = Expansion.if_any(series, order, given, limit)
    given += variables_of(expansion)
    listed = _as_texts(texts, given)
    reading = reading_options(dialect, li_order, select, definitions)
    expressions = expressions_in(listed, reading, frozenset(given))
    warn_of(expressions)
    settings = Settings(digits_of(expressions, digits), method, regularize, verify, default_side)
    recipe = Recipe(listed, names, fixed, reading, settings, divergent, spellings, expansion)
    _require_values(recipe, expressions)
    return Prepared(recipe, jobs, progress, expressions)


@cached(32)
def _prepared_call(call: str, names: tuple[str, ...], settings: Settings) -> Prepared:
    settings = replace(settings, marks=False)  # As for single numbers, which are taken as written.
    return Prepared(Recipe((call,), names, (), ReadingOptions("gplmp"), settings), expected=1)


def on_arrays(name: str, args: Sequence[Any], settings: Settings) -> Any:
    """The function ``name`` of ``args``, some of which hold arrays where a number could stand."""
    values: list[Any] = []

    def text(x: Any, listed: bool) -> str:
        if listed and is_list(x):
            return f"[{', '.join(text(inner, False) for inner in x)}]"
        if isinstance(x, numbers.Integral) and not isinstance(x, bool):
            return str(x)
        values.append(x)
        return f"x{len(values)}"

    # An array in the last place holds points, unless it is all that G is given.
    *lists, last = args
    is_last_a_list = not hasattr(last, "dtype") or (name == "G" and not lists)
    arguments = [*(text(x, True) for x in lists), text(last, is_last_a_list)]
    call = f"{name}({', '.join(arguments)})"
    names = tuple(f"x{i + 1}" for i in range(len(values)))
    return _prepared_call(call, names, settings)(*values)[..., 0]
