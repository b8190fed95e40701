"""Evaluates words that share one chain of discs.

The suffixes go forward from 0, the prefixes backward from 1, and where they meet at t,

    G(a1, ..., am; 1) = sum over j of (-1)^j I(aj, ..., a1; from 1 to t) F[a(j+1), ..., am](t).
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.core.errors import LimitError
from gplmp.core.limits import MAX_CLEARANCE_BITS, MAX_SERIES_WORK, term_work
from gplmp.gpl.integral import END_LETTER, ZERO_LETTER, Letter, Path, Point, Word
from gplmp.gpl.options import Options
from gplmp.gpl.words import run_length
from gplmp.numbers import elementary
from gplmp.numbers.ball import Ball
from gplmp.numbers.drift import known
from gplmp.numbers.exact import ONE, Exact, magnitude
from gplmp.numbers.judge import rationalise
from gplmp.transport.bounds import Precision, choose_precision, growth_bits
from gplmp.transport.discs import HALVES, Disc, Route, plan_route, two_sided
from gplmp.transport.quadratic import Places, shortened, times_root
from gplmp.transport.series import NIL, SHORT_FROM_BITS, Fixed
from gplmp.transport.sweep import STREAM_BITS, Sweep, divided_powers
from gplmp.transport.tree import Spelling, Tree


def _longest_run(word: Word) -> int:
    """The most logarithms that a series of this word can hold."""
    longest = run = 0
    for i, letter in enumerate(word):
        run = (run + 1 if word[i - 1] == letter else 1) if letter.side else 0
        longest = max(longest, run)
    return longest


class _Chain(NamedTuple):
    #: The value of each node of a tree.
    values: list[Fixed]
    #: For each word the nodes of its suffixes, or of its prefixes, shortest first.
    nodes: list[list[int]]

    @classmethod
    def of(cls, values: list[Fixed], tree: Tree, spellings: list[Spelling]) -> _Chain:
        return cls(values, [tree.chains[spelling] for spelling in spellings])


class Group:
    """Distinct words on one path, wanted to an absolute error of 2^-bits."""

    def __init__(self, words: Sequence[Word], path: Path, bits: int, options: Options) -> None:
        self._words, self._path, self._options = words, path, options
        self._index = {letter: i for i, letter in enumerate(dict.fromkeys(chain(*words)))}
        self._alphabet = list(self._index)
        self._weight = max(map(len, words))
        self._zeros = max(run_length(word[::-1], ZERO_LETTER) for word in words)
        self._ones = max(run_length(word, END_LETTER) for word in words)
        self._logs = max(self._zeros, self._ones)
        if any([letter.side for letter in self._alphabet]):
            self._logs = max(self._logs, *map(_longest_run, words))
        self._places, self._route, self._precision = self._prepare(bits)

    def _prepare(self, bits: int) -> tuple[Mapping[Point, Exact], Route, Precision]:
        """Plan the route, with irrational letters rounded as finely as the proof asks."""
        points = {x.point: x.point.value for x in self._alphabet}
        are_exact = all([isinstance(x, Exact) for x in points.values()])
        clearance = self._path.clearance(points)
        self._check_clearance(clearance)
        letter_bits = bits + clearance + 4 * self._weight + 96
        while True:
            near = {point: rationalise(value, letter_bits + 4) for point, value in points.items()}
            places = Places(near)
            if bits > SHORT_FROM_BITS and not are_exact:
                places = shortened(near, letter_bits + 1)
                near = {point: Exact(places.of[point].re, z.im) for point, z in near.items()}
            route = plan_route(near, clearance, two_sided(self._alphabet))
            discs = route.forward + route.backward
            growth = growth_bits(len(discs), self._weight, self._start_bits(route))
            precision = choose_precision(
                bits, growth, self._weight, self._logs, self._options, places.field
            )
            needed = precision.fine + clearance + 12
            if needed <= letter_bits or are_exact:
                return places.of, route, precision
            letter_bits = needed + 16

    def _check_clearance(self, bits: int) -> None:
        if bits > MAX_CLEARANCE_BITS * self._options.effort:
            raise LimitError(
                f"a letter is about 1e-{bits * math.log10(2):,.0f} (in units of y) from the "
                "path or from another letter on it, which is past the limit of transport: use the "
                "method 'reduction', or raise the option effort"
            )

    def _start_bits(self, route: Route) -> float:
        """log2 Lambda, which bounds the powers of logarithms that the two chains start from."""
        bits = 0.0
        if self._zeros:
            size = self._path.log_y_bound() + _log_bound(route.forward[0])
            bits = self._zeros * math.log2(max(1, size / 4))
        if self._ones:
            bits = max(bits, self._ones * math.log2(max(1, _log_bound(route.backward[0]) / 4)))
        return bits

    def check_work(self) -> None:
        """Refuse if the longest word, taken alone, would pass the limit on work."""
        point, discs = self._precision.point, len(self._route.forward) + len(self._route.backward)
        if point * discs * self._weight < 1e4 * self._options.effort:
            return
        short = all(16 * z.height() < point for z in self._places.values())
        per_term = term_work(point, short)
        far = min((z.magnitude() - 1 for z in self._places.values() if z), default=point)
        series = self._weight * (self._weight / 2 + 1 if point > STREAM_BITS else 1)
        parts = (1 if all(z.is_real for z in self._places.values()) else 3) * (1 + self._logs / 4)
        work = discs * series * parts * (point / max(1.3, far) + self._weight / 2) * per_term
        if work > MAX_SERIES_WORK * self._options.effort:
            raise LimitError(
                f"transport would need about {work / 6e7:,.0f} minutes, which is past its limit on "
                "work: ask for fewer digits, or raise the option effort"
            )

    def _sweep(
        self, tree: Tree, discs: list[Disc], start: Letter, run: int, path: Path | None
    ) -> list[Fixed]:
        precision = self._precision
        sweep = Sweep(tree, self._alphabet, self._places, precision, self._logs, self._options)
        if run:
            # A word of `start` alone begins as (log u + log |step| + log y)^k / k!.
            log = start_log(discs[0].step, path, precision.fine + 32 + 28 * run)
            powers = divided_powers(log, run, precision.point, precision.field)
            sweep.start_with(self._index[start], powers)
        for disc in discs:
            sweep.cross(disc)
        return sweep.values

    def _mirror(self) -> list[int] | None:
        """For each letter a, the letter 1 - a, if t -> 1 - t turns one chain into the other."""
        if self._route is not HALVES or (self._zeros and self._ones and self._path.y != ONE):
            return None
        places = [self._places[letter.point] for letter in self._alphabet]
        index = {z: i for i, z in enumerate(places)}
        return [index[ONE - z] for z in places] if all([ONE - z in index for z in places]) else None

    def _chains(self, spellings: list[Spelling]) -> tuple[_Chain, _Chain | None]:
        """The values of the suffixes and of the prefixes, at the point where the two
        chains meet."""
        route, path = self._route, self._path
        suffixes = [spelling[::-1] for spelling in spellings]
        if mirror := self._mirror():
            prefixes = [tuple(map(mirror.__getitem__, spelling)) for spelling in spellings]
            tree, run = Tree({*suffixes, *prefixes}), max(self._zeros, self._ones)
            both = self._sweep(tree, route.forward, ZERO_LETTER, run, path if self._zeros else None)
            return _Chain.of(both, tree, suffixes), _Chain.of(both, tree, prefixes)
        tree = Tree(suffixes)
        inner = self._sweep(tree, route.forward, ZERO_LETTER, self._zeros, path)
        forward = _Chain.of(inner, tree, suffixes)
        if not route.backward:
            return forward, None
        tree = Tree(spellings)
        outer = self._sweep(tree, route.backward, END_LETTER, self._ones, None)
        return forward, _Chain.of(outer, tree, spellings)

    def evaluate(self, prec: int) -> Mapping[Word, Ball]:
        """The values of the words, as balls with a working precision of ``prec`` bits."""
        spellings = [tuple(map(self._index.__getitem__, word)) for word in self._words]
        (forward, backward), precision = self._chains(spellings), self._precision
        balls = {}
        for i, word in enumerate(self._words):
            if backward is None:
                re, im = forward.values[forward.nodes[i][-1]]
            else:
                re, im = _join(backward, forward, i, precision)
            im = times_root(im, precision.field)
            balls[word] = Ball.fixed(re, im, precision.point, precision.error, prec)
        return balls


def start_log(step: mpq, path: Path | None, prec: int) -> Ball:
    """log |step| + log y, or log |step| alone if there is no ``path``."""
    step = abs(step)
    if path is None:
        return elementary.log_exact(Exact(step), 1, prec)
    if isinstance(path.y, Exact):
        return elementary.log_exact(path.y * Exact(step), known(path.side), prec)
    log_y = Ball.exact(rationalise(path.log_y(), prec), prec).widened(-prec)
    return log_y + elementary.log_exact(Exact(step), 1, prec)


def _log_bound(disc: Disc) -> float:
    """An upper bound on |log |step||."""
    return (abs(magnitude(disc.step)) + 1) * 0.7


def _join(backward: _Chain, forward: _Chain, word: int, precision: Precision) -> Fixed:
    """The sum in this module's docstring, starting from the longest prefix."""
    re = im = NIL
    for prefix, suffix in zip(reversed(backward.nodes[word]), forward.nodes[word], strict=True):
        (a, b), (c, d) = backward.values[prefix], forward.values[suffix]
        if b or d:
            re, im = a * c - b * d * precision.field - re, a * d + b * c - im
        else:
            re, im = a * c - re, -im
    return re >> precision.point, im >> precision.point
