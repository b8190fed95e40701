"""Tries the spaces of many values together, on more and more digits, until each has a relation."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from gplmp.core.errors import InputError, brief
from gplmp.fitting.lattices import (
    BITS_PER_DIGIT,
    LEAST_FURTHER_DIGITS,
    confirmed_digits,
    known_bits,
    scales_of,
)
from gplmp.fitting.plans import Try
from gplmp.fitting.samples import Part, Sample, Samples
from gplmp.fitting.spaces import Listed, Space
from gplmp.fitting.spelling import sum_of
from gplmp.numbers.ball import NOTHING
from gplmp.numbers.judge import ceiling_at_height

#: An exact value is confirmed on so many further digits, and then on those of the zero rule.
FURTHER_DIGITS = 100
#: The zero rule is applied as for a value that is wanted to so many bits.
_WANTED_BITS = 100
_USUAL_HEIGHT = 40
#: No more than these are not worth a confirmation of their own.
_FEW_DIGITS = 1000
#: For the rounding in the balls of a confirmation.
_SPARE_BITS = 6
#: A value above 2 to this power gets more digits, as those after the point count.
_LARGE_BITS = 64


@dataclass
class Target:
    """What one relation is sought for: one part of a value, or both if the basis is complex."""

    parts: tuple[Part, ...]
    tries: Sequence[Try]
    #: The digits of its longest measurement, all of which a relation must hold on, or else 0.
    measured_digits: int
    #: The digits after the point that it is known to. They are finite only for a measurement.
    known_digits: float
    relation: dict[str, Fraction] | None = None
    confirmed: int = 0
    #: The digits that the relation was confirmed on, with those that the search saw.
    all_digits: int = FURTHER_DIGITS
    #: For each space that was tried: no relation has all its coefficients below 10 to this power.
    ruled_out: dict[Space, float] = field(default_factory=dict)
    #: The spaces in which a measurement's digits have run out.
    exhausted: set[Space] = field(default_factory=set)


def digits_for(space: Space, size: float) -> int:
    """What a search must see to find coefficients of ``size`` digits, with room for LLL."""
    count = len(space.elements) + 1
    return math.ceil(count * (size + 0.5 + 0.01 * count))


def _spread(basis: Sequence[Sample]) -> int:
    """The bits by which its smallest element lies below the others."""
    scales = scales_of(basis)
    sizes = [max(x.size - s for x, s in zip(sample, scales, strict=True)) for sample in basis]
    return math.ceil(-min([0, *(size for size in sizes if size != NOTHING)]))


def _digits_to_see(space: Space, size: int) -> int:
    """:func:`digits_for`, with room for its smallest element."""
    return digits_for(space, size) + _spread(space.samples(FURTHER_DIGITS)) // 3


def _usable_bits(samples: Sequence[Sample], scales: Sequence[int], wanted: int) -> int:
    left_out = LEAST_FURTHER_DIGITS * BITS_PER_DIGIT + _SPARE_BITS
    return math.floor(min(wanted, known_bits(samples, scales) - left_out))


def _rising_digits(seen: int, height: float) -> list[int]:
    """The digits of each confirmation. A tiny term mostly shows long before the last."""
    last = math.ceil(ceiling_at_height(height, _WANTED_BITS) / BITS_PER_DIGIT)
    first = seen + FURTHER_DIGITS + math.ceil(height / BITS_PER_DIGIT)
    return [first, last] if last > first + _FEW_DIGITS else [max(first, last)]


def own_relation(space: Space, size: int) -> str | None:
    """One among its elements, with coefficients of up to about ``size`` digits."""
    digits = _digits_to_see(space, size)
    basis = space.samples(digits + FURTHER_DIGITS)
    bits = _usable_bits(basis, scales_of(basis), math.ceil(digits * BITS_PER_DIGIT))
    found = space.lattice.own_relation(basis, bits) if bits > 0 else None
    if found is None:
        return None
    for more in _rising_digits(digits, space.height()):
        basis = space.samples(more)
        if not confirmed_digits(found, basis, scales_of(basis), bits):
            return None
    sign = 1 if next(filter(None, found)) > 0 else -1
    return sum_of((x, Fraction(sign * c)) for x, c in zip(space.elements, found, strict=True) if c)


def require_independence(space: Space, size: int, points: int) -> None:
    if relation := own_relation(space, size):
        cure = "Leave out one of its terms, or give more points" if points else "Leave out a term"
        raise InputError(
            f"the basis has a relation of its own: {brief(relation, 2000)} = 0. {cure}"
        )


def _is_hopeless(target: Target, attempt: Try) -> bool:
    """Whether a measurement has not even a digit for each element of a space that is a guess."""
    spare = target.known_digits - LEAST_FURTHER_DIGITS
    return not attempt.is_asked_for and spare < len(attempt.space.elements)


class Search:
    def __init__(self, values: Samples, targets: Sequence[Target]) -> None:
        self._values, self._targets = values, targets

    def _is_open(self, target: Target) -> bool:
        return target.relation is None and target.parts[0].row not in self._values.failures

    def _own_sample(self, target: Target, digits: int) -> Sample:
        size = max(ball.size for part in target.parts for ball in self._values[part])
        self._values.refine(target.parts, digits + int(max(0, size - _LARGE_BITS) / BITS_PER_DIGIT))
        return tuple(ball for part in target.parts for ball in self._values[part])

    def _confirmations(self, target: Target, space: Space, seen: int) -> list[int]:
        if target.measured_digits:
            return [seen + FURTHER_DIGITS + target.measured_digits]
        return _rising_digits(seen, max(self._values.heights[target.parts[0].row], space.height()))

    def _try(self, target: Target, space: Space, digits: int) -> None:
        basis = space.samples(digits + FURTHER_DIGITS)
        own = self._own_sample(target, digits + FURTHER_DIGITS)
        scales, wanted = scales_of(basis), math.ceil(digits * BITS_PER_DIGIT)
        bits = _usable_bits([*basis, own], scales, wanted)
        if bits < wanted:
            target.exhausted.add(space)
        if bits <= len(basis):
            return
        coefficients, ruled_out = space.lattice.candidate(basis, own, bits)
        confirmed = confirmed_digits(coefficients, [*basis, own], scales, bits)
        *others, of_own = coefficients
        used = [i for i, c in enumerate(others) if c]
        for more in self._confirmations(target, space, digits):
            if confirmed:
                samples = [*space.samples(more, used), self._own_sample(target, more)]
                nonzero = [*(others[i] for i in used), of_own]
                confirmed = confirmed_digits(nonzero, samples, scales, bits)
        if not confirmed:
            target.ruled_out[space] = max(ruled_out, target.ruled_out.get(space, NOTHING))
        elif confirmed >= LEAST_FURTHER_DIGITS and of_own and self._is_open(target):
            target.relation = {space.elements[i]: Fraction(-others[i], of_own) for i in used}
            target.confirmed, target.all_digits = confirmed, more

    def _run(self, attempt: Try, targets: list[Target], advance: Callable[[int], object]) -> None:
        space = attempt.space
        if isinstance(space, Listed):
            require_independence(space, attempt.size, len(self._values.points[0]))
        digits = _digits_to_see(space, attempt.size)
        digits = math.ceil(min(digits, max(FURTHER_DIGITS, *(x.known_digits for x in targets))))
        parts = [part for target in targets for part in target.parts]
        # The digits of a usual confirmation are computed now, while all values are in one batch.
        self._values.refine(parts, _rising_digits(digits, _USUAL_HEIGHT)[-1])
        for target in filter(self._is_open, targets):
            self._try(target, space, digits)
            advance(1)

    def _by_try(self) -> dict[Try, list[Target]]:
        found: dict[Try, list[Target]] = {}
        for target in self._targets:
            for attempt in target.tries:
                found.setdefault(attempt, []).append(target)
        return found

    def run(self, advance: Callable[[int], object]) -> None:
        """``advance`` is told of each try."""
        by_try = self._by_try()
        for attempt in sorted(by_try, key=lambda x: x.rank):
            for target in by_try[attempt]:
                if _is_hopeless(target, attempt):
                    target.exhausted.add(attempt.space)
            waiting = [x for x in by_try[attempt] if attempt.space not in x.exhausted]
            if waiting := list(filter(self._is_open, waiting)):
                self._run(attempt, waiting, advance)
