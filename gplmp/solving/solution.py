"""The terms of a solution, and the same in the form that the values of a text have."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from gplmp.equations.end_series import EndSeries
from gplmp.equations.local_solution import State
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.limits import divergence
from gplmp.expressions.expression import AS_WRITTEN
from gplmp.expressions.terms import Expansion, Factor, Term
from gplmp.expressions.whole_documents import Result
from gplmp.languages.document import Document, Entry
from gplmp.languages.source import Source
from gplmp.languages.tree import Symbol
from gplmp.numbers.ball import NOTHING, Ball

#: The coefficient of each term of one master.
Terms = dict[Term, Ball]


def at_end(state: State, point: int, how: Expansion, powers: range) -> list[Terms]:
    terms = [(Factor(how.variable, power),) for power in powers]
    return [
        {term: x.ball(point) for term, x in zip(terms, master, strict=True)}
        for master in zip(*state, strict=True)
    ]


def near_end(series: EndSeries, how: Expansion, powers: range) -> list[Terms]:
    assert how.inner is not None
    small, top = how.inner.variable, how.inner.order or 0
    return [
        {
            (Factor(how.variable, power), Factor(small, p if p % 1 else int(p), log)): ball
            for order, power in enumerate(powers)
            for (p, log), ball in series.terms(order, master, top).items()
        }
        for master in range(len(series.signs))
    ]


def _limits(terms: Terms) -> Iterator[tuple[Term, Outcome]]:
    for first, group in groupby(terms, lambda term: term[0]):
        constant, *logarithms = group
        small = constant[1].variable
        outcome: Outcome = terms[constant]
        for term in logarithms:
            if terms[term].size != NOTHING:
                outcome = divergence(small, term[1].label(), terms[term])
        yield (first, Factor(small, is_limit=True)), outcome


class Solution(NamedTuple):
    labels: list[str]
    masters: list[Terms]
    how: Expansion
    digits: int
    has_half_powers: bool

    def _outcomes(self, terms: Terms) -> Iterator[tuple[Term, Outcome]]:
        if self.how.inner and self.how.inner.is_limit:
            return _limits(terms)
        return ((x, ball) for x, ball in terms.items() if x[-1].is_laurent or ball.size != NOTHING)

    def results(self) -> list[Result]:
        document, results = Document(Source("0"), AS_WRITTEN), []
        for label, terms in zip(self.labels, self.masters, strict=True):
            entry = Entry(Symbol(0, label), None, label)
            for term, outcome in self._outcomes(terms):
                results.append(
                    Result(document, entry, outcome, self.digits, term, self.has_half_powers)
                )
        return results
