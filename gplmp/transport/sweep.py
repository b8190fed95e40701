"""Carries the values of a tree of suffixes along a chain of discs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from gmpy2 import mpz

from gplmp.core.cache import cached
from gplmp.gpl.integral import Letter, Point
from gplmp.gpl.options import Options
from gplmp.numbers import elementary
from gplmp.numbers.ball import Ball, UnresolvedError
from gplmp.numbers.exact import Exact
from gplmp.transport.bounds import Precision
from gplmp.transport.discs import Disc
from gplmp.transport.kernel import loading
from gplmp.transport.moments import Moments
from gplmp.transport.quadratic import over_root
from gplmp.transport.series import NIL, Fixed, Ratio, Series, ratio
from gplmp.transport.streams import Stream
from gplmp.transport.tree import Tree

#: From this many bits on, stored series would take more than about 500 MB.
STREAM_BITS = 40_000

# Moments cost as much as three series, and then a quarter of one for each leaf.
_LEAVES_FOR_MOMENTS = 6
_LONG_PRODUCT_BITS = 1500


def divided_powers(x: Ball, count: int, point: int, field: int) -> list[Fixed]:
    """x^k/k! for k from 0 to ``count``, each within 2 units of 2^-point."""
    powers = [(mpz(1) << point, NIL)]
    power = x
    for k in range(1, count + 1):
        if k > 1:
            power = power * x / Ball.integer(k, x.prec)
        if power.error > -point - 1:
            raise UnresolvedError
        re, im = power.to_fixed(point)
        powers.append((re, over_root(im, field)))
    return powers


@cached(16)
def _half_turn(side: int, count: int, point: int, field: int) -> list[Fixed]:
    return divided_powers(elementary.i_pi(side, point + 16 + 8 * count), count, point, field)


class Sweep:
    """The values of every node of ``tree``, as they move along the path.

    No series has more than ``logs`` logarithms.
    """

    def __init__(
        self,
        tree: Tree,
        alphabet: Sequence[Letter],
        places: Mapping[Point, Exact],
        precision: Precision,
        logs: int,
        options: Options,
    ) -> None:
        self._tree, self._alphabet, self._places = tree, alphabet, places
        self._precision, self._logs, self._options = precision, logs, options
        self.values: list[Fixed] = [(NIL, NIL)] * len(tree)
        self.values[0] = precision.integer(mpz(1) << precision.point), NIL
        self._popular: list[int] = []
        if len(tree) > 2 * _LEAVES_FOR_MOMENTS and precision.point < STREAM_BITS // 8:
            leaves = Counter(a for a, c in zip(tree.letter, tree.last_child, strict=True) if not c)
            self._popular = [a for a, n in leaves.items() if n >= _LEAVES_FOR_MOMENTS]

    def start_with(self, letter: int, values: Sequence[Fixed]) -> None:
        """Set the words made of ``letter`` alone, given their values by weight."""
        tree = self._tree
        weight = {0: 0}
        for node in range(1, len(tree)):
            if tree.letter[node] == letter and tree.parent[node] in weight:
                weight[node] = weight[tree.parent[node]] + 1
                re, im = map(self._precision.integer, values[weight[node]])
                self.values[node] = re, im

    def cross(self, disc: Disc) -> None:
        """Move the values over one disc."""
        ratios = [
            None if x.point is disc.point else ratio(self._places[x.point], disc, self._precision)
            for x in self._alphabet
        ]
        if self._options.max_terms is not None:
            decay = min((r.decay for r in ratios if r), default=float("inf"))
            self._options.check_terms((self._precision.point - self._precision.cut) / decay)
        side = next((x.side for x in self._alphabet if x.point is disc.point), 0)
        weights = self._weights(disc, side)
        crossed = self._compiled_walk(disc, ratios)
        if crossed is None:
            self._walk(disc, ratios, weights)
            return
        for node, rows in enumerate(crossed, 1):
            self.values[node] = self._read_off(node, rows, disc, weights)

    def _weights(self, disc: Disc, side: int) -> list[Fixed]:
        """L^k/k! where the path leaves: L has turned by pi if it went around a letter."""
        precision = self._precision
        if disc.point is None or not disc.enters:
            return [(precision.integer(mpz(1) << precision.fine), NIL)]
        side = side if disc.step > 0 else -side
        turn = _half_turn(side, self._logs, precision.fine, precision.field)
        return [(precision.integer(re), precision.integer(im)) for re, im in turn]

    def _read_off(self, node: int, rows: list[Fixed], disc: Disc, weights: list[Fixed]) -> Fixed:
        """The sum of rows[k] L^k/k!. The rows are taken at u = 1, or at u = 0 if the path ends
        there."""
        if len(rows) == 1:
            return rows[0]
        if not disc.leaves:
            weights = self._weights(disc, self._alphabet[self._tree.letter[node]].side or 1)
        re = im = NIL
        for (a, b), (c, d) in zip(rows, weights, strict=False):
            re += a * c - b * d * self._precision.field
            im += a * d + b * c
        return re >> self._precision.fine, im >> self._precision.fine

    def _moments(
        self, disc: Disc, ratios: list[Ratio | None], weights: list[Fixed]
    ) -> dict[int, Moments]:
        """The moments of each letter. They need full products, which at high precision cost more
        than products with a short ratio."""
        is_long = self._precision.point > _LONG_PRODUCT_BITS
        return {
            a: Moments(r, disc.enters, weights, self._precision)
            for a in self._popular
            if disc.leaves and (r := ratios[a]) and not (r.is_short and is_long)
        }

    def _compiled_walk(self, disc: Disc, ratios: list[Ratio | None]) -> list[list[Fixed]] | None:
        """What :func:`_fix_constant` gives for each node, if the kernel of any length runs."""
        are_short = all([r is None or r.is_short for r in ratios])
        precision, nodes = self._precision, len(self._tree)
        kernel = loading.long_kernel(precision.point, nodes, are_short, self._options)
        if kernel is None:
            return None
        from gplmp.transport.kernel.any_length.crossing import crossed

        return crossed(kernel, self._tree, self.values, ratios, disc, precision, self._logs)

    def _walk(self, disc: Disc, ratios: list[Ratio | None], weights: list[Fixed]) -> None:
        """Compute each node's series from that of its parent, which is kept until its last child is
        done."""
        tree, values, moments = self._tree, self.values, self._moments(disc, ratios, weights)
        kind = Stream if self._precision.point > STREAM_BITS else Series
        series: dict[int, Any] = {0: kind.constant(values[0][0])}
        for node in range(1, len(tree)):
            parent, a = tree.parent[node], tree.letter[node]
            inner = series.pop(parent) if tree.last_child[parent] == node else series[parent]
            r, is_leaf = ratios[a], not tree.last_child[node]
            if is_leaf and r and disc.leaves and (a in moments or inner.is_plain()):
                gain = moments[a].gain(inner) if a in moments else inner.gain(r, disc.enters)
                values[node] = values[node][0] + gain[0], values[node][1] + gain[1]
                continue
            f = inner.primitive(r)
            rows = _fix_constant(f, values[node], disc)
            values[node] = self._read_off(node, rows, disc, weights)
            if not is_leaf:
                series[node] = f


def _fix_constant(f: Series | Stream, value: Fixed, disc: Disc) -> list[Fixed]:
    """Choose the constant of ``f`` so that it equals ``value`` where the path enters the disc.
    Returns the sums of its rows where the path ends."""
    (re, im), (odd, sums) = value, f.sums()
    if disc.enters:  # At u = -1, L is 0, and row 0 is its even terms less its odd ones.
        re, im = re + 2 * odd[0] - sums[0][0], im + 2 * odd[1] - sums[0][1]
    f.set_constant((re, im))
    if not disc.leaves:
        return f.constants()
    sums[0] = sums[0][0] + re, sums[0][1] + im
    return sums
