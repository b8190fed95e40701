"""The coefficients of a series as expressions of their own, for use at many points."""

from __future__ import annotations

from collections.abc import Collection, Container, Mapping, Sequence
from typing import Any

from gplmp.core.errors import GPLError, InputError, warn
from gplmp.core.limits import MAX_SERIES_TERMS
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions import regularized_calls, series_forms
from gplmp.expressions.entries import Expansion, series_of, with_series_values
from gplmp.expressions.expression import Expression
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.scope import Scope
from gplmp.languages.document import Document, Entry
from gplmp.languages.source import Fault
from gplmp.languages.spellings import POLYLOGS
from gplmp.languages.tree import (
    Call,
    Indexed,
    List,
    Node,
    Power,
    Product,
    Sum,
    Symbol,
    innermost_first,
)
from gplmp.languages.tree import Number as Numeral
from gplmp.numbers.number import Number

#: At these points a series has the powers that it has almost everywhere. Variable k gets the text.
_SAMPLES = ("log({k} + 11/10)/7", "-log({k} + 11/10)*7", "log({k} + 11/10)*7", "{k} + 2")


def coefficient_text(text: str, variable: str, power: int) -> str:
    """Assignments stay before it."""
    assignments, separator, value = text.rpartition(": ")
    return f"{assignments}{separator}SeriesCoefficient({value}, {{{variable}, 0, {power}}})"


class Coefficient(Expression):
    """That of ``power``. If all ``powers`` of the series are meant to be given, and at some point
    it has another, the first of them is refused."""

    def __init__(
        self, document: Document, entry: Entry, how: Expansion, power: int, powers: range = range(0)
    ) -> None:
        self._hold(document, entry)
        self._how, self.power, self._powers = how, power, powers

    def power_label(self) -> str:
        return f"{self._how.variable}^{self.power}"

    def label(self) -> str:
        return f"{super().label()} {self.power_label()}"

    def of_text(self, text: str) -> str:
        """This coefficient of the expression ``text``."""
        return coefficient_text(text, self._how.variable, self.power)

    def _refusal(self, problem: str) -> GPLError:
        return self.document.error(Fault(InputError(problem), self.entry.position))

    def number(self, scope: Scope) -> Number | GPLError:
        variable, power, is_zero = self._how.variable, self.power, scope.job.judge.is_zero
        try:
            series, here = series_of(scope, self.document, self.entry, self._how)
            others = [k for k in here if k not in self._powers] if power in self._powers[:1] else []
            if missed := [k for k in others if not is_zero(series[k].value)]:
                return self._refusal(
                    f"here the series has a term in {variable}^{missed[0]}, which it lacks at "
                    "other points: evaluate_series gives it"
                )
        except GPLError as error:
            return error
        if power >= series.limit:
            return self._refusal(f"here the input does not determine {variable}^{power}")
        return regularized_calls.coefficient(series, power).value


def _degrees(node: Node, parts: list[tuple[int, int]]) -> tuple[int, int] | None:
    """Bounds on the powers in ``node``, from those in its operands."""
    if isinstance(node, Call) and node.name in series_forms.FORMS:
        return None
    if all(part == (0, 0) for part in parts):
        return 0, 0
    lows, tops = zip(*parts, strict=True)
    if isinstance(node, Sum):
        return min(lows), max(tops)
    if isinstance(node, Product):
        return sum(lows), sum(tops)
    if isinstance(node, Power) and isinstance(exponent := node.operands[1], Numeral):
        n = exponent.integer()
        if n is not None and (n > 0 or isinstance(node.operands[0], Symbol)):
            return n * lows[0], n * tops[0]
    return None


def polynomial_powers(root: Node, how: Expansion) -> range | None:
    """Those to give of a polynomial in the variable and its inverse, whatever the point.

    None for any other expression.
    """
    found: dict[Node, tuple[int, int]] = {}
    for node in innermost_first(root, found):
        is_variable = isinstance(node, Symbol) and node.name == how.variable
        degrees = (1, 1) if is_variable else _degrees(node, [found[x] for x in node.operands])
        if degrees is None or max(map(abs, degrees)) > MAX_SERIES_TERMS // 2:
            return None
        found[node] = degrees
    low, top = found[root]
    top = top if how.order is None else how.order
    return range(min(low, top), top + 1)


def _is_analytic(node: Node) -> bool:
    if isinstance(node, Call):
        return node.name in POLYLOGS or node.name in ("log", "exp", "sqrt")
    return isinstance(node, Sum | Product | Power | Symbol | Indexed | List)


def _may_have_poles(node: Node, moving_series: Container[Node]) -> bool:
    """Whether ``node`` may start at a lower power where a coefficient of its operands vanishes."""
    if isinstance(node, Power):
        base, exponent = node.operands
        is_polynomial = isinstance(exponent, Numeral) and (exponent.integer() or 0) > 0
        return base in moving_series and not is_polynomial
    return isinstance(node, Call) and node.name != "exp" and node in moving_series


def widest_powers(
    x: Expression,
    how: Expansion,
    at: Mapping[str, Any],
    moving: Collection[str],
    settings: Settings,
) -> range | None:
    """Those of ``x`` almost everywhere, if no value of the ``moving`` variables gives it others.

    ``at`` has None for each variable of a point.
    """
    has_series: set[Node] = set()
    moves: set[Node] = set()
    moving_series: set[Node] = set()
    done: set[Node] = set()
    for node in innermost_first(x.entry.node, done):
        done.add(node)
        name = node.tag() if isinstance(node, Symbol | Indexed) else None
        if name == how.variable or not has_series.isdisjoint(node.operands):
            has_series.add(node)
        if name in moving or not moves.isdisjoint(node.operands):
            moves.add(node)
            if node in has_series:
                moving_series.add(node)
            if not _is_analytic(node) or _may_have_poles(node, moving_series):
                return None
    try:
        return _sampled_powers(x, x.entry, how, _at_samples(at, settings, Scope))
    except GPLError:
        return None


def _sampled_powers(x: Expression, entry: Entry, how: Expansion, scopes: Sequence[Scope]) -> range:
    """Those at the first sample at which the series has a value."""
    errors = []
    for scope in scopes:
        try:
            return series_of(scope, x.document, entry, how)[1]
        except GPLError as error:
            errors.append(error)
    raise errors[0]


def _at_samples(at: Mapping[str, Any], settings: Settings, kind: type[Scope]) -> list[Scope]:
    """The scope at each sample where all of ``at`` has a value. It has None for each variable."""
    scopes, errors = [], []
    for sample in _SAMPLES:
        point = {key: sample.format(k=k) for k, key in enumerate(at) if at[key] is None}
        try:
            scopes.append(ValueReader(Job(settings)).scope({**at, **point}, kind))
        except GPLError as error:
            errors.append(error)
    if not scopes:
        raise errors[0]
    return scopes


def coefficients_of(
    expressions: Sequence[Expression],
    how: Expansion,
    at: Mapping[str, Any],
    settings: Settings,
    kind: type[Scope] = Scope,
) -> tuple[list[Expression], dict[str, Any]]:
    """``at`` has None for each variable. Its values that use the expansion variable are put in, and
    the rest of it is returned."""
    fixed = {key: value for key, value in at.items() if value is not None}
    entries, others = with_series_values([x.entry for x in expressions], fixed, how.variable)
    rest = {key: value for key, value in at.items() if value is None or key in (others or {})}
    scopes = _at_samples(rest, settings, kind)
    coefficients: list[Expression] = []
    for x, entry in zip(expressions, entries, strict=True):
        powers = polynomial_powers(entry.node, how) or _sampled_powers(x, entry, how, scopes)
        if how.order is not None and powers[-1] < how.order:
            warn([how.ends_early()])
        coefficients += [Coefficient(x.document, entry, how, k, powers) for k in powers]
    return coefficients, rest
