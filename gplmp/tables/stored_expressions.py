"""Long expressions that a table stores once, in its header, and that its rows refer to."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gplmp.core.cache import cached
from gplmp.core.errors import GPLError, InputError
from gplmp.evaluation.settings import Settings
from gplmp.expressions.coefficients import Coefficient, coefficient_text
from gplmp.expressions.entries import Expansion
from gplmp.expressions.expression import Expression, parsed
from gplmp.languages.mathematica.writing import mathematica_code, mathematica_string
from gplmp.languages.sided_values import SidedValues
from gplmp.languages.template import Template
from gplmp.tape.plans import Plan

#: A text of this length is parsed once for all its coefficients, and may be stored.
LONG = 500
#: Below this many repeated characters, a table is written in format 1.
_WORTH_STORING = 1_000_000

#: A symbol that holds a place in Mathematica's code.
_STAND_IN = "gplmpStandIn"

_NAME = r"expression\(([1-9][0-9]{0,8})\)"
_REFERENCE = re.compile(rf"{_NAME}|SeriesCoefficient\({_NAME}, \{{(\S+), 0, (-?[0-9]{{1,9}})\}}\)")


class Term(NamedTuple):
    """A power of the expansion variable."""

    variable: str
    power: int


class Subject(NamedTuple):
    """What a row has the value of: an expression, or one coefficient of it."""

    text: str
    term: Term | None = None

    def around(self, text: str) -> str:
        """The row's function, with ``text`` for the expression."""
        return text if self.term is None else coefficient_text(text, *self.term)

    def filled(self, values: Mapping[str, str]) -> str:
        """The row's function, with ``values`` put in."""
        return self.around(_filled(self.text, tuple(values.items())))

    def in_mathematica(self, values: Mapping[str, str]) -> str:
        """The same as a label of Mathematica's. The expression is translated only once."""
        inner = _filled_code(self.text, tuple(values.items()))
        outer = mathematica_code(self.around(_STAND_IN))
        if inner is None or outer is None or outer.count(_STAND_IN) != 1:
            return mathematica_string(self.filled(values))
        return outer.replace(_STAND_IN, inner)


_template = cached(256)(Template)


@cached(8)
def _filled(text: str, values: tuple[tuple[str, str], ...]) -> str:
    return SidedValues(dict(values)).filled(_template(text, frozenset(dict(values))))


@cached(256)
def _code_with_stand_ins(text: str, keys: tuple[str, ...]) -> list[str] | None:
    """Pieces of Mathematica's code, and between each two the place of a variable in ``keys``."""
    if _STAND_IN in text:
        return None
    stand_ins = tuple([(key, f"{_STAND_IN}{i}") for i, key in enumerate(keys)])
    code = mathematica_code(_filled(text, stand_ins))
    return None if code is None else re.split(f"{_STAND_IN}([0-9]+)", code)


@cached(8)
def _filled_code(text: str, values: tuple[tuple[str, str], ...]) -> str | None:
    pieces = _code_with_stand_ins(text, tuple(dict(values)))
    if pieces is None:
        return None
    codes = {place: mathematica_code(values[int(place)][1]) for place in set(pieces[1::2])}
    if None in codes.values():
        return None
    filled = pieces.copy()
    filled[1::2] = [f"({codes[place]})" for place in pieces[1::2]]
    return "".join(filled)


@cached(256)
def _long_expression(text: str, given: frozenset[str]) -> Expression | GPLError:
    return parsed(text, given=given)


def expression_of(text: str, given: frozenset[str]) -> Expression | GPLError:
    return _long_expression(text, given) if len(text) >= LONG else parsed(text, given=given)


def expressions_of(
    subjects: Sequence[Subject], given: frozenset[str]
) -> list[Expression | GPLError]:
    """The coefficients of a long expression share its tree, and its series."""
    tops: dict[str, int] = {}
    for text, term in subjects:
        if term is not None:
            tops[text] = max(term.power, tops.get(text, term.power))
    found = []
    for subject in subjects:
        text, term = subject
        if term is None or len(text) < LONG:
            found.append(expression_of(subject.around(text), given))
            continue
        whole = expression_of(text, given | {term.variable})
        if isinstance(whole, Expression):
            how = Expansion(term.variable, tops[text])
            whole = Coefficient(whole.document, whole.entry, how, term.power)
        found.append(whole)
    return found


def plan_of(subjects: Sequence[Subject], at: Mapping[str, str | None], settings: Settings) -> Plan:
    """``at`` has None for each variable that the points give."""
    variables = [key for key, value in at.items() if value is None]
    return Plan(expressions_of(subjects, frozenset(at)), settings, at, variables)


def worth_storing(subjects: Iterable[Subject], points: int) -> dict[str, int]:
    """The texts to store, each with its number."""
    counts = Counter(x.text for x in subjects if len(x.text) >= LONG)
    repeated = {text: len(text) * (count * points - 1) for text, count in counts.items()}
    if sum(repeated.values()) < _WORTH_STORING:
        return {}
    return {text: i for i, text in enumerate(filter(repeated.get, repeated), 1)}


def header_entries(numbers: Mapping[str, int]) -> dict[str, str]:
    return {f"expression-{number}": text for text, number in numbers.items()}


def stored_entries(entries: Mapping[str, str]) -> dict[str, str]:
    """Those of a header that hold expressions."""
    return {key: text for key, text in entries.items() if re.fullmatch(r"expression-[0-9]+", key)}


def reference(subject: Subject, number: int) -> str:
    """What stands in the row's column ``function``."""
    return subject.around(f"expression({number})")


def referred_to(cell: str, entries: Mapping[str, str]) -> Subject | None:
    """The inverse of :func:`reference`. None if ``cell`` is no reference."""
    match = _REFERENCE.fullmatch(cell)
    if match is None:
        return None
    whole, of_series, variable, power = match.groups()
    key = f"expression-{whole or of_series}"
    text = entries.get(key)
    if text is None:
        raise InputError(f"the header has no line {key}")
    return Subject(text, Term(variable, int(power)) if of_series else None)
