"""``prepare``, and arrays as arguments of G, Li, H and S: both make a prepared function."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gplmp.api.prepared import Prepared, Recipe, Text, expressions_in
from gplmp.api.texts import Files, Select, digits_of, reading_options
from gplmp.core.cache import cached
from gplmp.core.errors import (
    InputError,
    brief,
)
from gplmp.core.output import FilePath
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import Expression, missing_in, warn_of
from gplmp.expressions.missing_names import all_missing, require_same_spelling_in
from gplmp.expressions.python_values import is_list, keyed, portable, text_of
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.expressions.variable_names import key_of
from gplmp.languages.document import ReadingOptions
from gplmp.languages.source import Source


def _require_values(recipe: Recipe, expressions: list[Expression]) -> None:
    roots = [x.entry.node for x in expressions]
    if not (missing := missing_in(roots, recipe.given)):
        return
    if recipe.expansion:
        require_same_spelling_in(roots, recipe.expansion.variable, recipe.given)
    if functions := [x for x in missing if x.function]:
        first = InputError(f"unknown function '{brief(functions[0].function)}'")
        raise all_missing(first, functions)
    raise InputError(
        f"unknown variable '{brief(missing[0].key)}'. Use variables= or at= "
        f"to give a value to each of: {brief(', '.join(x.key for x in missing), 2000)}"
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


def _as_text(text: Any, given: Sequence[str]) -> Any:
    return Source.read(text) if isinstance(text, os.PathLike) else text_of(text, given)


def _as_texts(texts: Any, given: Sequence[str]) -> Text | tuple[Text, ...]:
    whole = _as_text(texts, given)
    if isinstance(whole, str | Source):
        return whole
    if not isinstance(whole, Iterable):
        raise InputError(f"expected a list of texts, not {type(texts).__name__}")
    return tuple(_as_text(x, given) for x in whole)


def prepare(
    texts: FilePath | Iterable[Any],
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
    """Turn expressions into a fast function of their variables.

    The texts are read and planned once. At every point the values are as accurate as those of
    :func:`evaluate_many`, also where letters meet each other, 0 or y, or cross the path.

    Parameters
    ----------
    texts : list, str or pathlib.Path
        A list of expressions, or one text or file that has several values.
    variables : str or list of str
        The variables, in the order of the function's positional arguments.
    at : dict, optional
        Fixed values. A value that is given as text may use the variables.
    digits, method, regularize, verify, default_side
        As for :func:`evaluate`.
    dialect, li_order, select, definitions
        How to read the text, as for :func:`evaluate`.
    divergent : {"raise", "nan"}
        Whether a divergent point raises an error that names it, or gets the value NaN.
    jobs : int
        The number of local processes that share an array of points.
    progress : bool
        Whether to show a progress bar for arrays.
    series, order : optional
        Make the values the coefficients in the variable ``series``, as for :func:`evaluate_series`.
    limit : str, optional
        A variable h. The result is the limit for h -> 0 from above.

    Returns
    -------
    Prepared
        The function. It can be pickled, and threads may share it.

    Examples
    --------
    >>> from gplmp import prepare
    >>> f = prepare(["G(1; x)", "G(0, 1; x)"], ["x"], digits=20)
    >>> [round(float(value.real), 6) for value in f(x="1/2")]
    [-0.693147, -0.582241]

    With ``series``, the labels name the coefficients:

    >>> f = prepare("box = x^eps/eps + G[1, x] + O[eps]", ["x"], series="eps")
    >>> f.labels, [round(float(value.real), 6) for value in f("1/3")]
    (['box eps^-1', 'box eps^0'], [1.0, -1.504077])
    """
    if divergent not in ("raise", "nan"):
        raise InputError(f"divergent must be 'raise' or 'nan', not {divergent!r}")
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
