"""The cases that a program implements, as its user states them, and random cases among them."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from gplmp.cases.case import Case, exact_of
from gplmp.cases.generation import Support, unpinched
from gplmp.core.errors import InputError, brief
from gplmp.core.limits import MAX_WEIGHT
from gplmp.expressions.python_values import inum, is_list
from gplmp.languages.single_values import split_list
from gplmp.numbers.decimals import to_bits
from gplmp.numbers.exact import ONE, ZERO, Exact, I, rational

#: Random coordinates have this many equally spaced values.
_STEPS = 1 << 14
_USUAL_RANGE = rational(-3), rational(3)


@dataclass(frozen=True)
class Domain:
    support: Support
    alphabet: tuple[Exact, ...] = ()
    weights: tuple[int, ...] = ()
    is_real: bool = False
    #: The lowest and the highest y, which is then real.
    y_range: tuple[Exact, ...] = ()

    @property
    def is_stated(self) -> bool:
        """Whether it is so narrow that cases must be made for it."""
        return bool(self.alphabet or self.weights or self.is_real or self.y_range)

    def allows(self, case: Case) -> bool:
        if not self.support.allows(case):
            return False
        if not self.is_stated:
            return True
        letters, y = [*map(exact_of, case.letters)], exact_of(case.y)
        if self.y_range and not (y.is_real and self.y_range[0].re <= y.re <= self.y_range[1].re):
            return False
        return (
            (not self.weights or case.weight in self.weights)
            and (not self.alphabet or all(z in self.alphabet for z in letters))
            and (not self.is_real or all(z.is_real for z in (*letters, y)))
        )

    def weights_or(self, usual: Iterable[int]) -> list[int]:
        return [x for x in self.weights or usual if x <= self.support.max_weight]


def _numbers(given: Any, what: str, bits: int | None) -> tuple[Exact, ...]:
    """They are rounded as the cases are."""
    if not is_list(given):
        raise InputError(f"{what} must be a list of numbers, not {brief(repr(given))}")
    exact = [exact_of(Case.of([], z).y) for z in given]
    return tuple(z if bits is None else to_bits(z, bits) for z in exact)


def _alphabet(given: Any, bits: int | None) -> tuple[Exact, ...]:
    letters = _numbers(split_list(given) if isinstance(given, str) else given, "the alphabet", bits)
    if not letters:
        raise InputError("the alphabet has no letter")
    return tuple(dict.fromkeys(letters))


def _weights(given: Any) -> tuple[int, ...]:
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not listed or not all(isinstance(x, int) and 1 <= x <= MAX_WEIGHT for x in listed):
        raise InputError(
            f"the weights must be integers from 1 to {MAX_WEIGHT:,}, not {brief(repr(given))}"
        )
    return tuple(dict.fromkeys(listed))


def _y_range(given: Any, bits: int | None) -> tuple[Exact, ...]:
    ends = _numbers(given.split(":") if isinstance(given, str) else given, "the range of y", bits)
    if len(ends) != 2 or not all(x.is_real for x in ends) or ends[0].re > ends[1].re:
        raise InputError(
            f"the range of y needs two real numbers, the lower one first, not {brief(repr(given))}"
        )
    return ends


def domain_of(
    support: Support, alphabet: Any, weights: Any, is_real: bool, y_range: Any, bits: int | None
) -> Domain:
    domain = Domain(
        support,
        () if alphabet is None else _alphabet(alphabet, bits),
        () if weights is None else _weights(weights),
        bool(is_real),
        () if y_range is None else _y_range(y_range, bits),
    )
    if is_real and not all(z.is_real for z in domain.alphabet):
        raise InputError("the arguments are to be real, but the alphabet has a complex letter")
    return domain


class _Sampler:
    def __init__(self, domain: Domain, seed: int) -> None:
        self._domain, self._rng = domain, random.Random(seed)

    def _between(self, low: Exact, high: Exact) -> Exact:
        return low + (high - low) * rational(self._rng.randint(1, _STEPS - 1), _STEPS)

    def _number(self, is_real: bool) -> Exact:
        real = self._between(*_USUAL_RANGE)
        return real if is_real or self._rng.random() < 0.5 else real + I * self._number(True)

    def _letter(self) -> Exact:
        if self._domain.alphabet:
            return self._rng.choice(self._domain.alphabet)
        return ZERO if self._rng.random() < 0.1 else self._number(self._domain.is_real)

    def _usual_y(self) -> Exact:
        domain = self._domain
        if domain.y_range:
            return self._between(*domain.y_range)
        if domain.support.real_positive_y:
            return self._between(ZERO, _USUAL_RANGE[1])
        return self._number(domain.is_real)

    def _hard_y(self, letters: Sequence[Exact]) -> Exact:
        """At or near a letter or an end of the range, or tiny, or large."""
        small = rational(self._rng.choice((1, -1)), 1 << self._rng.randint(8, 44))
        special = self._rng.choice([*letters, *self._domain.y_range])
        return self._rng.choice((special, special + small, small, ONE / small, -special))

    def case(self, weight: int, is_hard: bool) -> Case:
        letters, side = [self._letter() for _ in range(weight)], self._rng.choice((1, -1))
        y = self._hard_y(letters) if is_hard else self._usual_y()
        return unpinched([(z, side if z else 1) for z in letters], inum(y))


def cases_in(
    domain: Domain, weights: Sequence[int], seed: int, is_hard: bool = False
) -> Iterator[Case]:
    """An endless stream, with each weight in turn. Some of its cases lie outside the domain."""
    sampler = _Sampler(domain, seed)
    return (sampler.case(weight, is_hard) for weight in cycle(weights))
