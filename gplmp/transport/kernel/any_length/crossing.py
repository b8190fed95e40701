"""Hands the kernel of any length a tree and a disc, and reads back its integers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, islice

import numpy as np
from gmpy2 import mpz

from gplmp.transport.bounds import Precision
from gplmp.transport.discs import HALVES, Disc
from gplmp.transport.kernel.any_length.records import Crossed, Crossing, LongKernel, Room, library
from gplmp.transport.kernel.layout import CENTRE, COMPLEX, REAL
from gplmp.transport.kernel.records import Array
from gplmp.transport.series import NIL, Fixed, Ratio
from gplmp.transport.tree import Tree

_RATIO = np.dtype([("kind", np.int64), ("shift", np.int64), ("decay", np.float64)])
_SCRATCH_INTEGERS = 9
#: The most bytes that the series of one walk may take.
_MOST_BYTES = 1_000_000_000


def _packed(integers: Iterable[mpz], limbs: int) -> Array:
    plus, minus, size = np.int64(1).tobytes(), np.int64(-1).tobytes(), 8 * limbs
    nothing = bytes(8 + size)
    rows = [
        (plus if x > 0 else minus) + abs(x).to_bytes(size, "little") if x else nothing
        for x in integers
    ]
    return np.frombuffer(bytearray().join(rows), np.int64).reshape(-1, 1 + limbs)


def _unpacked(rows: Array) -> list[mpz]:
    raw, size = rows[:, 1:].tobytes(), 8 * (rows.shape[1] - 1)
    integers = [NIL] * len(rows)
    for i in np.flatnonzero(rows[:, 1:].any(axis=1)).tolist():
        integers[i] = mpz.from_bytes(raw[i * size : (i + 1) * size], "little")
    for i in np.flatnonzero(rows[:, 0] < 0).tolist():
        integers[i] = -integers[i]
    return integers


def _crossing(
    tree: Tree, values: Sequence[Fixed], ratios: Sequence[Ratio | None], disc: Disc, p: Precision
) -> Crossing:
    limbs = p.fine // 64 + 2  # Every series is below 2^(fine - point) times 1.
    facts = [
        (CENTRE, 0, 0.0) if r is None else (COMPLEX if r.im else REAL, r.shift, r.decay)
        for r in ratios
    ]
    factors = [(NIL,) * 4 if r is None else (r.re, r.im, r.field_im, r.divisor) for r in ratios]
    return Crossing(
        depths=np.array(tree.depth, np.int64),
        letters=np.array(tree.letter, np.int64),
        values=_packed(chain.from_iterable(values), limbs),
        ratios=np.array(facts, _RATIO),
        factors=_packed(chain.from_iterable(factors), limbs),
        cut=p.cut,
        enters=disc.enters,
        leaves=disc.leaves,
    )


def _room(depths: int, rows: int, terms: int) -> Room:
    def integers(*shape: int) -> Array:
        return np.empty((*shape, 2), np.int64)

    lengths, counts = np.empty((depths, 2 * rows), np.int64), np.empty(depths, np.int64)
    sums, scratch = integers(2 * rows, 2), integers(_SCRATCH_INTEGERS)
    return Room(integers(depths, 2 * rows, terms), lengths, counts, sums, scratch)


def example_arguments() -> tuple[object, ...]:
    """Arguments of the types that the kernel is compiled for."""
    crossing = _crossing(Tree([]), [(NIL, NIL)], [None], HALVES.forward[0], Precision(0, 0, 0, 0))
    return library(), _room(1, 1, 1), crossing, Crossed(crossing.depths, crossing.values)


def crossed(
    kernel: LongKernel,
    tree: Tree,
    values: Sequence[Fixed],
    ratios: Sequence[Ratio | None],
    disc: Disc,
    precision: Precision,
    logs: int,
) -> list[list[Fixed]] | None:
    """The rows of each node but the root where the path ends, or None if they take too much."""
    depths, rows = max(tree.depth) + 1, logs + 1
    decay = min([r.decay for r in ratios if r], default=precision.fine)
    terms = int(precision.fine / decay) + 8 * depths + 32
    if depths * rows * terms * (precision.point // 8) > _MOST_BYTES:
        return None
    try:
        crossing = _crossing(tree, values, ratios, disc, precision)
        parts = np.zeros((2 * rows * len(tree), crossing.values.shape[1]), np.int64)
        out, room = Crossed(np.zeros(len(tree), np.int64), parts), _room(depths, rows, terms)
    except MemoryError:
        return None
    if not kernel.cross(library(), room, crossing, out):
        return None
    integers = _unpacked(parts[: 2 * out.rows.sum()])
    pairs = zip(integers[::2], integers[1::2], strict=True)
    return [list(islice(pairs, count)) for count in out.rows[1:].tolist()]
