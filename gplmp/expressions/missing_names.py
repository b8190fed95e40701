"""What to tell the user about names that have no value."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError, MissingError, brief, some_of
from gplmp.languages.spellings import plain_name
from gplmp.languages.tree import List, Node, Symbol, descend

_MOST_LISTED = 300
_OF_VARIABLES = ". Give a value with --at (in Python, at=) to each of"
_OF_FUNCTIONS = ". Check the spelling of these functions, or define them in a file for --with"
#: The usual names of the dimensional regulator, each with the spelling that messages give it.
_REGULATORS = {
    plain_name(name): name for name in "eps ep e epsilon Eps Ep Epsilon \u03f5 \u03b5".split()
}


class Missing(NamedTuple):
    """A name that has no value."""

    key: str
    #: Its name, if it is used as a function, and not as a variable or an indexed symbol.
    function: str = ""


def _listed(names: Iterable[str]) -> str:
    return some_of([brief(name, 200) for name in dict.fromkeys(names)], _MOST_LISTED)


def all_missing(error: GPLError, missing: Iterable[Missing]) -> MissingError:
    """``error``, with advice on every name that lacks a value. Earlier advice is replaced."""
    problem = str(error).partition(_OF_VARIABLES)[0].partition(_OF_FUNCTIONS)[0]
    names = list(missing)
    if variables := _listed(x.key for x in names if not x.function):
        problem += f"{_OF_VARIABLES}: {variables}"
    if functions := _listed(x.function for x in names if x.function):
        problem += f"{_OF_FUNCTIONS}: {functions}"
    return MissingError(problem)


def require_same_spelling(variable: str, names: Iterable[str], given: Collection[str]) -> None:
    """Refuse to expand in eps if a text, whose ``names`` these are, spells it in another way."""
    others = []
    for name in names if variable in _REGULATORS else ():
        if name == variable:
            return
        if name in _REGULATORS and name not in given:
            others.append(_REGULATORS[name])
    if others:
        raise InputError(
            f"the text has no variable {_REGULATORS[variable]}, but it has {others[0]}. "
            f"To expand in that, give --series {others[0]} (in Python, name it as the variable)"
        )


def require_same_spelling_in(roots: Iterable[Node], variable: str, given: Collection[str]) -> None:
    """As :func:`require_same_spelling`, for the symbols in these trees."""
    names = (x.name for x in descend(List(0, tuple(roots))) if isinstance(x, Symbol))
    require_same_spelling(variable, names, given)
