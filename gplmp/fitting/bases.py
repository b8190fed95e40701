"""The built-in bases. Each is all products of some generators, which Lyndon words count.

A generator is real. It is *odd* if it is i times it that occurs in polylogarithms, as pi does.
That the products are independent is a conjecture, for zeta(5)/pi^5 as for the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

Indices = tuple[int, ...]


class Generator(NamedTuple):
    text: str
    weight: int
    is_odd: bool = False


#: A product of generators. The empty one is 1.
Monomial = tuple[Generator, ...]

PI = Generator("Pi", 1, is_odd=True)
ROOT_3 = Generator("sqrt(3)", 0)


class Kind(NamedTuple):
    """A class of monomials: by the count of their odd factors, and with or without sqrt(3)."""

    is_odd: bool
    has_root: bool = False


def _compositions(weight: int, parts: Sequence[int]) -> Iterator[Indices]:
    """An index 0 stands for one letter, and so has the weight 1."""
    if weight == 0:
        yield ()
    for first in parts:
        if (left := weight - max(first, 1)) >= 0:
            yield from ((first, *rest) for rest in _compositions(left, parts))


def _is_lyndon(word: Indices) -> bool:
    """Whether it is greater than each of its rotations."""
    return all(word > word[i:] + word[:i] for i in range(1, len(word)))


def _lyndon_words(weight: int, parts: Sequence[int]) -> list[Indices]:
    return sorted(filter(_is_lyndon, _compositions(weight, parts)), key=lambda w: (len(w), w))


def _is_then_ones(word: Indices, first: int) -> bool:
    return word[0] == first and set(word[1:]) == {1}


#: Words that are no generators, and what the data mine has in their place.
_EXTENDED = {(7, 5), (7, 5, 3), (9, 7), (7, 7, 3), (11, 7), (7, 5, 3, 3)}


def _zeta_values(weight: int) -> Iterator[Generator]:
    """Lyndon words in the odd numbers from 3, as in the data mine.

    Bluemlein, Broadhurst and Vermaseren, arXiv:0907.2557. To extend a word is to lower its first
    two indices by 1, and to add two indices 1.
    """
    for word in _lyndon_words(weight, range(3, weight + 1, 2)):
        if word in _EXTENDED:
            word = (word[0] - 1, word[1] - 1, *word[2:], 1, 1)
        yield Generator(f"zeta({list(word) if word[1:] else weight})", weight)


def _alternating_sums(weight: int) -> Iterator[Generator]:
    """Lyndon words in the odd numbers, with a sign on the outermost sum.

    Broadhurst, arXiv:hep-th/9604128, and Deligne, Publ. Math. IHES 112 (2010) 101.
    """
    for word in _lyndon_words(weight, range(1, weight + 1, 2)):
        if len(word) == 1:
            yield Generator(f"zeta({weight})" if weight > 1 else "log(2)", weight)
        elif _is_then_ones(word, 3):
            yield Generator(f"Li({weight}, 1/2)", weight)
        else:
            yield Generator(f"zeta({[-word[0], *word[1:]]})", weight)


def _part_of(value: str, weight: int, depth: int) -> Generator:
    """By the parity theorem, the other part is one of lower depth."""
    is_odd = (weight + depth) % 2 == 1
    return Generator(f"{'Im' if is_odd else 'Re'}({value})", weight, is_odd)


def _depth_one(weight: int, angle: str) -> Generator:
    if weight % 2:
        return Generator(f"zeta({weight})", weight)
    return Generator(f"Cl({weight}, {angle})", weight, is_odd=True)


def _fourth_roots(weight: int) -> Iterator[Generator]:
    """Lyndon words in all positive numbers, as Li(word; i, 1, ..., 1). Deligne, as above."""
    for word in _lyndon_words(weight, range(1, weight + 1)):
        if word == (1,):
            yield Generator("log(2)", 1)
        elif word == (2,):
            yield Generator("Catalan", 2, is_odd=True)
        elif len(word) == 1:
            yield _depth_one(weight, "Pi/2")
        elif _is_then_ones(word, 2):
            yield _part_of(f"Li({weight}, (1+I)/2)", weight, len(word))
        elif _is_then_ones(word, 3):
            yield Generator(f"Li({weight}, 1/2)", weight)
        else:
            arguments = ", ".join(["I"] + ["1"] * (len(word) - 1))
            yield _part_of(f"Li({list(word)}, [{arguments}])", weight, len(word))


_CUBE_ROOT = "exp(2*I*Pi/3)"


def _sixth_root_generator(word: Indices, weight: int) -> Generator:
    """An index m stands for m - 1 zeros and a cube root of 1, and the index 0 for the letter -1."""
    if len(word) == 1:
        if weight == 1:
            return Generator("log(3)" if word[0] else "log(2)", 1)
        return _depth_one(weight, "Pi/3")
    if set(word[1:]) == {0} and word[0] in (1, 3):
        return Generator(f"Li({weight}, {'1/4' if word[0] == 1 else '1/2'})", weight)
    if word == (1,) * (weight - 1) + (0,):
        return Generator(f"Li({weight}, 1/3)", weight)
    letters: list[str] = []
    for m in word:
        letters += ["0"] * (m - 1) + [_CUBE_ROOT] if m else ["-1"]
    return _part_of(f"G({', '.join(letters)}; 1)", weight, len(word))


def _sixth_roots(weight: int) -> Iterator[Generator]:
    """Lyndon words in 0, a cube root of 1, and -1, in which no -1 follows a 0.

    Conjectured by Broadhurst, arXiv:1409.7204, and proven motivically by Schnetz, arXiv:1711.05118.
    """
    for word in _lyndon_words(weight, range(weight + 1)):
        yield _sixth_root_generator(word, weight)


class Basis(NamedTuple):
    name: str
    generators: Callable[[int], Iterator[Generator]]
    #: Whether its values are real, so that pi occurs only squared.
    is_real: bool
    #: Past this weight the search takes too long, or the rule has exceptions that are not listed.
    most_weight: int
    #: Whether its letters have sqrt(3) in them, which then occurs in coefficients too.
    has_root: bool = False


#: From small to large.
BASES = {
    basis.name: basis
    for basis in (
        Basis("zeta", _zeta_values, True, 18),
        Basis("alternating", _alternating_sums, True, 12),
        Basis("fourth-roots", _fourth_roots, False, 8),
        Basis("sixth-roots", _sixth_roots, False, 6, has_root=True),
    )
}


def _products(generators: Sequence[Generator], weight: int) -> Iterator[Monomial]:
    if weight == 0:
        yield ()
    for i, first in enumerate(generators):
        if first.weight <= weight:
            yield from ((first, *x) for x in _products(generators[i:], weight - first.weight))


@cache
def monomials(basis: Basis, weight: int, kind: Kind) -> tuple[Monomial, ...]:
    if kind.has_root:
        return tuple((ROOT_3, *x) for x in monomials(basis, weight, Kind(kind.is_odd)))
    generators = [PI, *(x for w in range(1, weight + 1) for x in basis.generators(w))]
    products = _products(generators, weight)
    return tuple(x for x in products if sum(factor.is_odd for factor in x) % 2 == kind.is_odd)


def spelt(monomial: Monomial) -> str:
    powers = [(factor.text, len(list(run))) for factor, run in groupby(monomial)]
    return "*".join(text if n == 1 else f"{text}^{n}" for text, n in powers) or "1"
