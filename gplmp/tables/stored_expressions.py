"""Long expressions that a table stores once, in its header, and that its rows refer to."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from gplmp.core.cache import cached
from gplmp.core.errors import GPLError, InputError
from gplmp.evaluation.settings import Settings
from gplmp.expressions.coefficients import Coefficient
from gplmp.expressions.expression import Expression, parsed
from gplmp.expressions.terms import Expansion, Factor, Term, coefficient_text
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

_NAME = re.compile(r"expression\(([1-9][0-9]{0,8})\)")
_LIMIT = re.compile(r"Limit\((.*), (\S+)\)")
_COEFFICIENT = re.compile(
    r"SeriesCoefficient\((.*), \{(\S+), 0, (-?[0-9]{1,9}(?:/2)?)(?:, ([0-9]{1,4}))?\}\)"
)


class Subject(NamedTuple):
    """What a row has the value of: an expression, or one coefficient or limit of it."""

    text: str
    term: Term = ()
    #: Whether its series has logarithms, so that its text must name their power.
    has_logarithms: bool = False

    def around(self, text: str) -> str:
        """The row's function, with ``text`` for the expression."""
        return coefficient_text(text, self.term, self.has_logarithms) if self.term else text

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


def _expansion(terms: Sequence[Term]) -> Expansion:
    """The least one that has all these terms."""
    steps = [
        Expansion(
            factors[0].variable, math.ceil(max(x.power for x in factors)), None, factors[0].is_limit
        )
        for factors in zip(*terms, strict=True)
    ]
    return steps[0]._replace(inner=steps[1] if steps[1:] else None)


def _series_key(subject: Subject) -> tuple[object, ...]:
    return subject.text, *((factor.variable, factor.is_limit) for factor in subject.term)


def expressions_of(
    subjects: Sequence[Subject], given: frozenset[str]
) -> list[Expression | GPLError]:
    """The coefficients of a long expression share its tree, and its series."""
    terms: dict[tuple[object, ...], list[Term]] = {}
    for subject in subjects:
        if subject.term and len(subject.text) >= LONG:
            terms.setdefault(_series_key(subject), []).append(subject.term)
    expansions = {key: _expansion(listed) for key, listed in terms.items()}
    found = []
    for subject in subjects:
        if not (subject.term and (how := expansions.get(_series_key(subject)))):
            found.append(expression_of(subject.around(subject.text), given))
            continue
        whole = expression_of(subject.text, given.union(how.variables))
        if isinstance(whole, Expression):
            whole = Coefficient(whole.document, whole.entry, how, subject.term)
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


def _taken_apart(cell: str) -> Subject:
    """The inverse of ``Subject.around``."""
    term: Term = ()
    has_logarithms = False
    while len(term) < 2:
        if not term and (match := _LIMIT.fullmatch(cell)):
            factor = Factor(match[2], is_limit=True)
        elif match := _COEFFICIENT.fullmatch(cell):
            power = Fraction(match[3])
            factor = Factor(match[2], power if power % 1 else int(power), int(match[4] or 0))
            has_logarithms |= match[4] is not None
        else:
            break
        cell, term = match[1], (factor, *term)
    return Subject(cell, term, has_logarithms)


def referred_to(cell: str, entries: Mapping[str, str]) -> Subject | None:
    """The inverse of :func:`reference`. None if ``cell`` is no reference."""
    subject = _taken_apart(cell) if "expression(" in cell else None
    if subject is None or (match := _NAME.fullmatch(subject.text)) is None:
        return None
    key = f"expression-{match[1]}"
    if key not in entries:
        raise InputError(f"the header has no line {key}")
    return subject._replace(text=entries[key])
