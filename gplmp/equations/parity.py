"""Which masters are odd in a set of square roots.

If changing the sign of the roots turns the matrix A into S A S, with a diagonal S of signs, then S
times a solution is a solution again. The matrix fixes S up to one sign for each connected block of
masters. The lowest order of a block is constant, and a master that is rational there is even.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from gplmp.core.errors import GPLError, InputError
from gplmp.equations.algebraic import Element
from gplmp.equations.leg import Leg, Roots, described
from gplmp.equations.route import Route
from gplmp.equations.system import System

#: Entries are compared by their values modulo this prime, at one point of a generic line.
_PRIME = 2**127 - 1
_POINT = fmpq(1000003, 1 << 21)


class LeadingTerm(NamedTuple):
    """The first coefficient of a master at the start that is not 0."""

    order: int
    is_rational: bool


def _residue(numerator: int, denominator: int) -> int:
    return int(numerator) * pow(int(denominator), -1, _PRIME) % _PRIME


def _fingerprint(x: Element) -> int:
    """A number that is linear in ``x``. Each product of roots stands for a fixed random number."""
    total, below = 0, x.denominator(_POINT)
    for mask, part in x.parts.items():
        value = part(_POINT) / below
        total += _residue(value.p, value.q) * random.Random(mask).getrandbits(126)
    return total % _PRIME


class Parity:
    def __init__(self, system: System, route: Route, leading: Sequence[LeadingTerm | None]) -> None:
        self._system, self._leading = system, leading
        self._leg = Leg(route.generic_line(route.independent()))
        self._entries: dict[Roots, dict[tuple[int, int], int]] = {}
        self._signs: dict[Roots, list[int] | str] = {}

    def _entries_with(self, negated: Roots) -> dict[tuple[int, int], int]:
        if negated not in self._entries:
            forms = [*map(_fingerprint, self._system.elements(self._leg.with_negated(negated)))]
            entries = self._entries[negated] = {}
            for k, matrix in self._system.steps[0].matrices.items():
                for i, row in matrix.items():
                    for j, x in row.items():
                        term = forms[k] * _residue(x.numerator, x.denominator)
                        entries[i, j] = (entries.get((i, j), 0) + term) % _PRIME
        return self._entries[negated]

    def _links(self, roots: Roots) -> list[list[tuple[int, int]]] | None:
        """For each master, those that it is coupled to, with the product of their two signs."""
        links: list[list[tuple[int, int]]] = [[] for _ in self._leading]
        try:
            before, after = self._entries_with(frozenset()), self._entries_with(roots)
        except GPLError:
            return None
        for (i, j), entry in before.items():
            if after[i, j] not in (entry, -entry % _PRIME):
                return None
            if entry:
                sign = 1 if after[i, j] == entry else -1
                links[i].append((j, sign))
                links[j].append((i, sign))
        return links

    def _overall_sign(self, block: dict[int, int]) -> int | None:
        terms = {i: term for i in block if (term := self._leading[i]) is not None}
        if not terms or -1 not in block.values():  # It vanishes, or does not involve the roots.
            return 1
        lowest = min(term.order for term in terms.values())
        signs = {block[i] for i, term in terms.items() if term.order == lowest and term.is_rational}
        return signs.pop() if len(signs) == 1 else None

    def _find(self, roots: Roots) -> list[int] | str:
        """The signs, or why there are none."""
        not_symmetric = "the masters are not each even or odd in it"
        if (links := self._links(roots)) is None:
            return not_symmetric
        signs = [0] * len(links)
        for first in range(len(links)):
            if signs[first]:
                continue
            block, waiting = {first: 1}, [first]
            while waiting:
                i = waiting.pop()
                for j, sign in links[i]:
                    if j not in block:
                        waiting.append(j)
                    if block.setdefault(j, block[i] * sign) != block[i] * sign:
                        return not_symmetric
            if (overall := self._overall_sign(block)) is None:
                return (
                    f"the boundary does not tell whether master {first + 1} is even or odd in it, "
                    "as only masters with a rational leading term are known to be even"
                )
            for i, sign in block.items():
                signs[i] = sign * overall
        return signs

    def signs(self, roots: Roots) -> list[int] | None:
        """-1 for each master that is odd in ``roots``, or None if that is not determined."""
        if not roots:
            return [1] * len(self._leading)
        if roots not in self._signs:
            self._signs[roots] = self._find(roots)
        found = self._signs[roots]
        return None if isinstance(found, str) else found

    def required_signs(self, roots: Roots) -> list[int]:
        if (signs := self.signs(roots)) is not None:
            return signs
        radicands = self._system.radicands()
        names = [f"sqrt({described(radicands[key])})" for key in sorted(roots) if key in radicands]
        raise InputError(
            f"{' and '.join(names) or 'a square root'} arrives with the opposite of its principal "
            f"value, and {self._signs[roots]}. If the radicand is negative at the end, "
            "--side 'RADICAND-i0' (in Python, sides=) asks for the other sign"
        )
