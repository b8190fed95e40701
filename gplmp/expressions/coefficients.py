"""The coefficients of a series as expressions of their own, for use at many points."""

from __future__ import annotations

from collections.abc import Collection, Container, Mapping, Sequence
from typing import Any

from gplmp.core.errors import GPLError, InputError, MissingError, is_malformed, warn
from gplmp.core.limits import MAX_SERIES_TERMS
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions import series_forms
from gplmp.expressions.entries import series_of, with_series_values
from gplmp.expressions.expanding import Expanded
from gplmp.expressions.expression import Expression
from gplmp.expressions.missing_names import all_missing
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.scope import Scope
from gplmp.expressions.terms import (
    Expansion,
    Factor,
    Term,
    coefficient_text,
    has_logarithms,
    label_of,
)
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


class Coefficient(Expression):
    """That of one term. If all ``terms`` of the series are meant to be given, and at some point it
    has another, the first of them is refused."""

    def __init__(
        self,
        document: Document,
        entry: Entry,
        how: Expansion,
        term: Term,
        terms: Sequence[Term] = (),
    ) -> None:
        self._hold(document, entry)
        self._how, self.term, self._terms = how, term, terms

    def label(self) -> str:
        return f"{super().label()} {label_of(self.term)}".rstrip()

    def of_text(self, text: str) -> str:
        """This coefficient of the expression ``text``."""
        return coefficient_text(text, self.term, has_logarithms(self._terms))

    def _refusal(self, problem: str) -> GPLError:
        return self.document.error(Fault(InputError(problem), self.entry.position))

    def _unlisted(self, series: Expanded, scope: Scope) -> Term | None:
        for term in sorted(series.numbers.keys() - self._terms):
            number = series.numbers[term]
            if isinstance(number, GPLError) or not scope.job.judge.is_zero(number):
                return term
        return None

    def number(self, scope: Scope) -> Number | GPLError:
        try:
            series = series_of(scope, self.document, self.entry, self._how)
            missed = self._unlisted(series, scope) if self.term in self._terms[:1] else None
        except MissingError as error:
            return all_missing(
                error, scope.with_series(self._how.variables).missing(self.entry.node)
            )
        except GPLError as error:
            return error
        if missed is not None:
            return self._refusal(
                f"at this point the series has a term in {label_of(missed)}, which it lacks at "
                "other points. Use evaluate_series to get that term"
            )
        number = series.number(self.term)
        return self._refusal(f"here {number}") if is_malformed(number) else number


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


def fixed_terms(root: Node, how: Expansion) -> list[Term] | None:
    """The terms to give, if they are the same at every point, as those of a limit and of a
    polynomial in the variable and its inverse are."""
    last = how.inner or how
    limit = (Factor(last.variable, is_limit=True),) if last.is_limit else ()
    if how.is_limit:
        return [limit]
    if how.inner and not limit:
        return None
    found: dict[Node, tuple[int, int]] = {}
    for node in innermost_first(root, found):
        is_variable = isinstance(node, Symbol) and node.name == how.variable
        degrees = (1, 1) if is_variable else _degrees(node, [found[x] for x in node.operands])
        if degrees is None or max(map(abs, degrees)) > MAX_SERIES_TERMS // 2:
            return None
        found[node] = degrees
    low, top = found[root]
    top = top if how.order is None else how.order
    return [(Factor(how.variable, k), *limit) for k in range(min(low, top), top + 1)]


def ends_early(terms: Sequence[Term], how: Expansion) -> list[str]:
    """The warnings about a series that has these terms."""
    steps = zip(terms[-1], (how, how.inner), strict=False)
    return [
        x.ends_early() for last, x in steps if x and x.order is not None and last.power < x.order
    ]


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


def widest_terms(
    x: Expression,
    how: Expansion,
    at: Mapping[str, Any],
    moving: Collection[str],
    settings: Settings,
) -> list[Term] | None:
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
        if name in how.variables or not has_series.isdisjoint(node.operands):
            has_series.add(node)
        if name in moving or not moves.isdisjoint(node.operands):
            moves.add(node)
            if node in has_series:
                moving_series.add(node)
            if not _is_analytic(node) or _may_have_poles(node, moving_series):
                return None
    try:
        return _sampled_terms(x, x.entry, how, _at_samples(at, settings, Scope))
    except GPLError:
        return None


def _sampled_terms(
    x: Expression, entry: Entry, how: Expansion, scopes: Sequence[Scope]
) -> list[Term]:
    """Those at the first sample at which the series has a value."""
    errors = []
    for scope in scopes:
        try:
            return list(series_of(scope, x.document, entry, how).numbers)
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
    entries, others = with_series_values([x.entry for x in expressions], fixed, how)
    rest = {key: value for key, value in at.items() if value is None or key in (others or {})}
    scopes: list[Scope] = []
    coefficients: list[Expression] = []
    for x, entry in zip(expressions, entries, strict=True):
        if (terms := fixed_terms(entry.node, how)) is None:
            scopes = scopes or _at_samples(rest, settings, kind)
            terms = _sampled_terms(x, entry, how, scopes)
        warn(ends_early(terms, how))
        coefficients += [Coefficient(x.document, entry, how, term, terms) for term in terms]
    return coefficients, rest
