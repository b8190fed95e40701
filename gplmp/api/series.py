"""The coefficients of one value in an expansion variable, as users get them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import Any

from mpmath import mpc

from gplmp.api.enclosure import Enclosure
from gplmp.core.errors import GPLError, InputError, brief
from gplmp.expressions.terms import Term, label_of
from gplmp.expressions.whole_documents import Result

#: The power of the variable, and that of its logarithm.
Powers = tuple[int | Fraction, int]

_LAURENT_ONLY = ("coefficients", "enclosures")


@dataclass(frozen=True, repr=False)
class Series:
    """The series of one value in a variable h.

    Attributes
    ----------
    label : str
        The value's label, or its own text.
    coefficients : dict
        The coefficient of each power of h, in rising order from the leading one. If the series has
        logarithms or half-integer powers, reading this raises InputError.
    enclosures : dict
        The same, each with a bound on its error.
    terms : dict
        For any series, the coefficient of h^p log(h)^k under the key ``(p, k)``. A half-integer p
        is a ``Fraction``. Such terms, and those with a logarithm, are left out if they are 0.
    term_enclosures : dict
        The same, each with a bound on its error.
    """

    label: str
    coefficients: dict[int, mpc] = field(compare=False)
    enclosures: dict[int, Enclosure] = field(compare=False)
    terms: dict[Powers, mpc] = field(default_factory=dict)
    term_enclosures: dict[Powers, Enclosure] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.terms:
            self.terms.update({(power, 0): x for power, x in self.coefficients.items()})
            self.term_enclosures.update({(power, 0): x for power, x in self.enclosures.items()})
        if not self._is_laurent():
            for name in _LAURENT_ONLY:
                object.__delattr__(self, name)

    def _is_laurent(self) -> bool:
        return all(isinstance(power, int) and not log for power, log in self.terms)

    def __getattr__(self, name: str) -> Any:
        if name not in _LAURENT_ONLY:
            raise AttributeError(name)
        raise InputError(
            f"the series of {brief(self.label)} has logarithms or half-integer powers, which "
            f"{name} cannot show: use terms and term_enclosures"
        )

    def __repr__(self) -> str:
        names = _LAURENT_ONLY if self._is_laurent() else ("terms", "term_enclosures")
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in ("label", *names))
        return f"Series({fields})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _series_of_terms, (self.label, self.term_enclosures)


def _series_of_terms(label: str, terms: dict[Powers, Enclosure]) -> Series:
    enclosures = {
        power: x for (power, log), x in terms.items() if isinstance(power, int) and not log
    }
    coefficients = {power: x.mid for power, x in enclosures.items()}
    return Series(label, coefficients, enclosures, {key: x.mid for key, x in terms.items()}, terms)


def series_of_enclosures(label: str, enclosures: dict[int, Enclosure]) -> Series:
    return _series_of_terms(label, {(power, 0): x for power, x in enclosures.items()})


def _powers_of(term: Term) -> Term:
    return tuple(factor for factor in term if not factor.is_limit)


def _enclosure(result: Result) -> Enclosure:
    error = result.outcome
    if not isinstance(error, GPLError):
        return Enclosure.of(error)
    if len(_powers_of(result.term)) == len(result.term):
        raise error
    name = brief(result.label or result.text(300), 60)
    raise type(error)(f"{name} {label_of(result.term)}: {error}")


def series_from(results: Iterable[Result]) -> list[Series]:
    """One for each value. With two variables there is one for each term in the first."""
    found = []
    for (_, outer), group in groupby(results, lambda x: (id(x.entry), _powers_of(x.term)[:-1])):
        listed, terms = list(group), {}
        for result in listed:
            enclosure = _enclosure(result)
            factor = _powers_of(result.term)[-1]
            terms[factor.power, factor.log] = enclosure
        label = f"{listed[0].label or listed[0].text()} {label_of(outer)}".rstrip()
        found.append(_series_of_terms(label, terms))
    return found
