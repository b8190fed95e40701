"""Which spaces to try for a value, with coefficients of what size, and in what order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gplmp.core.errors import LimitError
from gplmp.core.limits import MAX_SERIES_WORK
from gplmp.fitting.bases import BASES, Basis, Kind, monomials
from gplmp.fitting.guesses import Guess
from gplmp.fitting.spaces import Space, built_in
from gplmp.gpl.options import current_options

#: The digits of the coefficients that are tried in turn. The last is what a failure rules out.
_SIZES = (4, 8, 13, 20, 30)
#: A small space is tried once more, on this many digits in all.
_DIGITS_OF_SMALL_SPACES = 240
#: The most work of one try, in microseconds, if the weight is not known: in a basis that the user
#: has named, and in any. And that of a try with a weight, in a space that is less likely.
_WORK_IN_NAMED, _WORK_IN_ANY, _WORK_IF_UNLIKELY = 1e6, 0.04e6, 3e6
#: The size that the published closed forms of a space with a few dozen elements mostly stay below.
USUAL_SIZE = 13
#: Up to this weight the elements of the basis zeta are elements of all others, and soon searched.
_SINGLE_ZETAS = 7


class Try(NamedTuple):
    space: Space
    #: The digits of the coefficients.
    size: int
    #: Whether the user or the expression has given its weight.
    is_asked_for: bool
    cost: float

    @property
    def rank(self) -> tuple[bool, float]:
        """Tries run in this order."""
        return not self.is_asked_for, self.cost


def work_of(elements: int, size: int) -> float:
    """That of LLL, in about microseconds. The powers are fitted to timings."""
    return 0.004 * (elements + 1) ** 3.8 * size**1.4


def most_work() -> float:
    return MAX_SERIES_WORK * current_options().effort


def require_within_limits(elements: int) -> None:
    if work_of(elements, _SIZES[1]) > most_work():
        raise LimitError(
            f"a search among {elements:,} elements is past the limit on work: give fewer of them "
            "or a lower weight, or raise the option effort"
        )


def tries_in(space: Space, is_asked_for: bool, work: float, penalty: float = 1) -> list[Try]:
    """Those that take at most ``work``. A ``penalty`` puts them later."""
    count = len(space.elements)
    sizes = [size for size in _SIZES if count and work_of(count, size) <= work]
    if not is_asked_for:
        sizes = sizes[1::2] or sizes
    elif sizes and _DIGITS_OF_SMALL_SPACES // (count + 1) > sizes[-1]:
        sizes.append(_DIGITS_OF_SMALL_SPACES // (count + 1))
    return [Try(space, size, is_asked_for, penalty * work_of(count, size)) for size in sizes]


def _count(basis: Basis, weights: Iterable[int], kinds: Iterable[Kind] = (Kind(False),)) -> int:
    return sum(len(monomials(basis, weight, kind)) for kind in kinds for weight in weights)


def _require_reach(basis: Basis, weights: Sequence[int]) -> None:
    if max(weights) > basis.most_weight:
        raise LimitError(
            f"weight {max(weights)} is past the limit of {basis.most_weight} for the basis "
            f"{basis.name}: give a list of your own as the basis"
        )
    require_within_limits(_count(basis, weights))


class _Choice(NamedTuple):
    """Some weights of a basis, and the most work of a try there."""

    basis: Basis
    weights: tuple[int, ...]
    is_asked_for: bool
    work: float


class Request(NamedTuple):
    """What the user has said of the built-in bases, and the count of the points."""

    basis: Basis | None
    #: The highest weight.
    weight: int | None
    points: int

    def require_within_limits(self) -> None:
        """Before any value is computed."""
        if self.weight is not None:
            _require_reach(self.basis or BASES["zeta"], [self.weight])

    def _at_weights(self, weights: tuple[int, ...], suggested: Basis | None) -> Iterator[_Choice]:
        if basis := self.basis or suggested:
            _require_reach(basis, weights)
            yield _Choice(basis, weights, True, most_work())
            if suggested == BASES["zeta"] and not basis.is_real and weights[-1] <= _SINGLE_ZETAS:
                yield _Choice(suggested, weights, True, most_work())
            return
        for basis in BASES.values():
            if weights[-1] <= basis.most_weight:
                yield _Choice(basis, weights, True, _WORK_IF_UNLIKELY * current_options().effort)

    def _from_small_to_large(self) -> Iterator[_Choice]:
        work = (_WORK_IN_NAMED if self.basis else _WORK_IN_ANY) * current_options().effort
        for basis in [self.basis] if self.basis else BASES.values():
            top = basis.most_weight if self.weight is None else min(self.weight, basis.most_weight)
            for weight in range(top + 1):
                if work_of(_count(basis, [weight]), _SIZES[0]) > work:
                    break
                yield _Choice(basis, (weight,), False, work)
                yield _Choice(basis, tuple(range(weight + 1)), False, work)

    def _choices(self, guess: Guess) -> Iterator[_Choice]:
        suggested = tuple(sorted(guess.weights or ()))
        if suggested and (self.weight is None or suggested[-1] <= self.weight):
            yield from self._at_weights(suggested, guess.basis)
        if self.weight is not None and suggested[-1:] != (self.weight,):
            for choice in self._at_weights((self.weight,), guess.basis):
                yield choice
                work = min(choice.work, 10 * _WORK_IF_UNLIKELY * current_options().effort)
                yield choice._replace(weights=tuple(range(self.weight + 1)), work=work)
        if not suggested:
            yield from self._from_small_to_large()

    def _kinds(self, basis: Basis, is_imaginary: bool) -> Iterator[tuple[Kind, ...]]:
        """First the one that this part of a polylogarithm has.

        A real basis has no odd element, but an imaginary part may be pi times one of its own.
        """
        usual, other = Kind(is_imaginary), Kind(not is_imaginary)
        yield (usual,)
        if is_imaginary or not (self.basis and self.basis.is_real):
            yield (other,)
            yield usual, other
        if basis.has_root:  # i*sqrt(3) lies in the field of its letters.
            usual_with_root, other_with_root = (x._replace(has_root=True) for x in (usual, other))
            yield (other_with_root,)
            yield (usual_with_root,)
            yield usual, other_with_root
            yield usual, other, usual_with_root, other_with_root

    def _tries(self, choice: _Choice, is_imaginary: bool) -> Iterator[Try]:
        basis, weights, is_asked_for, most = choice
        for i, kinds in enumerate(self._kinds(basis, is_imaginary)):
            least = work_of(_count(basis, weights, kinds), _SIZES[0])
            work = most
            if len(kinds) > 1 or kinds[0].has_root:
                work = min(most / 10, _WORK_IF_UNLIKELY * current_options().effort)
                if least <= most / 10:
                    work = max(work, least)
            if least <= work:
                space = built_in(basis, weights, kinds, self.points)
                yield from tries_in(space, is_asked_for, work, penalty=20 if i else 1)

    def plan(self, guess: Guess, is_imaginary: bool) -> tuple[Try, ...]:
        """Raises LimitError if what is asked for is past the limits."""
        tries = [x for choice in self._choices(guess) for x in self._tries(choice, is_imaginary)]
        first: dict[tuple[tuple[str, ...], int], Try] = {}
        for x in sorted(tries, key=lambda x: x.rank):
            first.setdefault((tuple(x.space.elements), x.size), x)
        return tuple(first.values())
