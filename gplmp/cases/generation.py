"""Random GPLs: the paper's random set, and each kind of degenerate input.

A generator takes its choices from ``pick(low, high)``, so one recipe serves both a seeded run and
Hypothesis, which shrinks every choice towards ``low``.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from gplmp.cases.case import Case
from gplmp.core.errors import InputError
from gplmp.expressions.python_values import inum
from gplmp.numbers.exact import ONE, ZERO, Exact, I, rational

T = TypeVar("T")
Pick = Callable[[int, int], int]
Letter = tuple[Exact, int]

#: The kinds of validation_data/hard.tsv.
HARD_KINDS = (
    "trailing-zeros",
    "repeated-on-path",
    "both-sides",
    "unit-circle",
    "equal-modulus",
    "near-endpoint",
    "near-origin",
    "near-path",
    "cluster",
    "tiny-value",
    "large-argument",
    "regularised",
    "negative-argument",
    "complex-argument",
    "on-complex-ray",
)
KINDS = ("generic", *HARD_KINDS)

_LEAST_WEIGHT = {"repeated-on-path": 2, "both-sides": 3, "equal-modulus": 2, "cluster": 2}
_ON_PATH = ("cluster", "both-sides", "repeated-on-path", "on-complex-ray", "negative-argument")
_ODD_ARGUMENT = ("negative-argument", "complex-argument", "on-complex-ray")

# The points of modulus 65 with integer coordinates, up to quarter turns.
_ON_CIRCLE = [
    (65, 0),
    (39, 52),
    (52, 39),
    (25, 60),
    (60, 25),
    (33, 56),
    (56, 33),
    (16, 63),
    (63, 16),
]


@dataclass(frozen=True)
class Support:
    """What a candidate program can take."""

    max_weight: int = 4
    real_positive_y: bool = False
    regularize: bool = True
    #: Whether every number must be exact in double precision, with bits to spare.
    binary: bool = False

    def allows(self, case: Case) -> bool:
        y = complex(case.y)
        return (
            case.weight <= self.max_weight
            and (not self.real_positive_y or (y.imag == 0 and y.real > 0))
            and (self.regularize or not case.is_regularised())
        )

    def kinds(self, wanted: Sequence[str]) -> list[str]:
        """Those of ``wanted`` that are possible."""
        for kind in wanted:
            if kind not in KINDS:
                raise InputError(f"unknown kind {kind!r}: the kinds are {', '.join(KINDS)}")
        possible = [
            kind
            for kind in wanted
            if _LEAST_WEIGHT.get(kind, 1) <= self.max_weight
            and not (self.real_positive_y and kind in _ODD_ARGUMENT)
            and (self.regularize or kind != "regularised")
        ]
        if not possible:
            raise InputError(f"the options leave no case of the kinds {', '.join(wanted)}")
        return possible


class Generator:
    def __init__(self, pick: Pick, support: Support) -> None:
        self._pick, self._support = pick, support
        self._grid = 64 if support.binary else 1000

    def one_of(self, items: Sequence[T]) -> T:
        return items[self._pick(0, len(items) - 1)]

    def _sign(self) -> int:
        return self.one_of((1, -1))

    def _between(self, low: float, high: float) -> Exact:
        """A number strictly between ``low`` and ``high``."""
        steps = self._pick(int(low * self._grid) + 1, int(high * self._grid) - 1)
        return rational(steps, self._grid)

    def _real(self) -> Exact:
        return self._between(0, 3) * rational(self._sign())

    def _complex(self) -> Exact:
        return self._real() + I * self._between(0, 2) * rational(self._sign())

    def _small(self, sum_must_be_exact: bool = False) -> Exact:
        if not self._support.binary:
            return rational(1, 10 ** self._pick(6, 40))
        return rational(1, 1 << self._pick(16, 44 if sum_must_be_exact else 100))

    def _turn(self) -> Exact:
        """A point of modulus 65/64 in binary, and of modulus 1 otherwise."""
        re, im = self.one_of(_ON_CIRCLE)
        radius = rational(64 if self._support.binary else 65)
        return (rational(re) + I * rational(im)) * I ** self._pick(0, 3) / radius

    def letter(self, earlier: Sequence[Letter] = ()) -> Letter:
        """Zero, a simple number, a real one, a complex one, or one of ``earlier``."""
        sort = self._pick(0, 10)
        if sort < 2:
            return self.one_of((rational(2), rational(1, 2), ONE, -ONE, I)), self._sign()
        if sort < 4:
            return ZERO, 1
        if sort == 10 and earlier:
            return self.one_of(earlier)
        return (self._real(), self._sign()) if sort < 7 else (self._complex(), 1)

    def word(self, least: int, most: int) -> list[Letter]:
        """Each weight is equally likely.

        Whether to go on is asked before each letter, so that shrinking can drop any one of them.
        """
        letters: list[Letter] = []
        while len(letters) < most:
            if not self._pick(int(len(letters) < least), most - len(letters)):
                break
            letters.append(self.letter(letters))
        return letters

    def _argument(self, kind: str) -> Letter:
        if kind == "negative-argument":
            return -self._between(0, 4), self._sign()
        if kind in ("complex-argument", "on-complex-ray"):
            return self._complex(), 1
        if kind == "regularised" and not self._support.real_positive_y and self._pick(0, 1):
            return self._complex(), 1
        if kind in ("tiny-value", "large-argument"):
            return self._small() ** (1 if kind == "tiny-value" else -1), 1
        if kind == "unit-circle" and self._support.binary:
            return rational(65, 64), 1
        free = kind in ("generic", "trailing-zeros") and self._pick(0, 1)
        return self._between(0, 3) if free else ONE, 1

    def _special(self, kind: str, y: Exact) -> list[Letter]:
        """The letters that make a case what it is."""
        most = self._support.max_weight
        if kind == "trailing-zeros":
            return [(ZERO, 1)] * self._pick(1, max(1, most - 1))
        if kind == "regularised":
            return [(y, 1)] * self._pick(1, min(most, 2))
        if kind == "unit-circle":
            return [(self._turn(), 1) for _ in range(self._pick(1, most))]
        if kind == "equal-modulus":
            radius, count = self._between(0, 1), self._pick(2, min(most, 3))
            return [(radius * self._turn(), self._sign()) for _ in range(count)]
        if kind == "near-endpoint":
            gap = self._small(sum_must_be_exact=True) * rational(self._sign())
            return [(y + gap, self._sign())]
        if kind == "near-origin":
            return [(self._small() * rational(self._sign()), self._sign())]
        if kind == "near-path":
            return [(self._between(0, 1) + I * self._small() * rational(self._sign()), 1)]
        return self._on_path(kind, y) if kind in _ON_PATH else []

    def _on_path(self, kind: str, y: Exact) -> list[Letter]:
        """A letter between 0 and y, and the company that its kind gives it."""
        place, side = y * self._between(0, 1), self._sign()
        if kind == "cluster":
            return [(place, side), (place + self._small(sum_must_be_exact=True), self._sign())]
        if kind == "both-sides":
            middle = self.letter()
            return [(place, side), middle if middle[0] != place else (ZERO, 1), (place, -side)]
        if kind == "repeated-on-path":
            return [(place, side)] * self._pick(2, min(self._support.max_weight, 3))
        return [(place, side)]

    def case(self, kind: str) -> Case:
        y, y_side = self._argument(kind)
        special = self._special(kind, y)
        letters = self.word(0 if special else 1, self._support.max_weight - len(special))
        if kind == "trailing-zeros":
            letters += special
        elif kind in ("regularised", "both-sides"):
            start = 0 if kind == "regularised" else self._pick(0, len(letters))
            letters[start:start] = special
        else:
            for letter in special:
                letters.insert(self._pick(0, len(letters)), letter)
        if letters[0][0] == y and not self._support.regularize:
            letters[0] = y + y, 1
        return unpinched(letters, inum(y, y_side))


def unpinched(letters: Sequence[Letter], y: inum) -> Case:
    """The case in which a letter that repeats its neighbour takes its side too."""
    word: list[Letter] = []
    for letter in letters:
        word.append(word[-1] if word and word[-1][0] == letter[0] else letter)
    return Case(tuple(inum(*letter) for letter in word), y)


def hard_cases(count: int, seed: int, support: Support) -> Iterator[Case]:
    """Each possible kind in turn."""
    generator, kinds = Generator(random.Random(seed).randint, support), support.kinds(HARD_KINDS)
    return (generator.case(kinds[i % len(kinds)]) for i in range(count))


def random_cases(count: int, seed: int, weights: Sequence[int] = range(1, 6)) -> Iterator[Case]:
    """The paper's set 5: words from a pool of 10 zeros, 50 real and 50 complex letters, |z| < 3."""
    rng = random.Random(seed)

    def coordinate() -> Exact:
        return rational(rng.randint(-29_999, 29_999), 10_000)

    pool = [(ZERO, 1)] * 10 + [(coordinate(), rng.choice((1, -1))) for _ in range(50)]
    while len(pool) < 110:
        if (z := coordinate() + I * coordinate()).norm() < 9:
            pool.append((z, 1))
    return (
        unpinched(rng.choices(pool, k=weights[i % len(weights)]), inum(ONE)) for i in range(count)
    )
