"""One row of a local series: the recurrences of ``transport/series.py``, on fewer and fewer limbs.

    g[n] = (g[n-1] - f[n]) * r        F[n] = (g[n-1] - above[n]) / n

f is the same row of the parent's series, and ``above`` is the row of the next power of L. A row is
summed in stages. Each ends once all that follows is sure to fit the limbs of the next.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from gplmp.transport.kernel.fixed_width.wide import (
    fits,
    inlined,
    inner,
    load,
    longer_zero,
    resized,
    scaled,
    size_of,
    store,
    zero_within,
)
from gplmp.transport.kernel.layout import CENTRE, COMPLEX, CUT_BITS, SPARE_BITS, STAGES


class Part(NamedTuple):
    """The addresses and lengths for the real or the imaginary part of a row."""

    parent: int
    parent_length: int
    above: int
    above_length: int
    out: int


class Ratio(NamedTuple):
    """Each part of r is the fraction at an address, plus a whole part of 0 or -1."""

    kind: int
    re: int
    re_whole: int
    im: int
    im_whole: int


class Row(NamedTuple):
    """With a real r the parts do not mix. Then each is a row of its own, and is ``re``."""

    re: Part
    im: Part
    r: Ratio
    #: The address of the fractions 1/n.
    reciprocals: int
    capacity: int


class Sums(NamedTuple):
    """For one part: the latest g, and the sums of its terms so far."""

    g: Any
    at_one: Any
    at_minus_one: Any


class Progress(NamedTuple):
    n: int
    re: Sums
    im: Sums


@inner
def _continued(sums: Sums, n: int, g: Any, total: Any, alternating: Any) -> Sums:
    """The sums, with those of a stage that ended at ``n`` added. The last term of ``alternating``
    has a positive sign."""
    at_minus_one = sums.at_minus_one - alternating if n & 1 else sums.at_minus_one + alternating
    return Sums(resized(g, sums.g), sums.at_one + total, at_minus_one)


@inner
def _real_stage(like: Any, bits: int, until: int, row: Row, before: Progress) -> Progress:
    """Continue the row at least up to ``until``, and until |g| is below 2^bits."""
    n, wide, part, r = before.n, before.re.g, row.re, row.r
    step, skip = size_of(wide), size_of(wide) - size_of(like)
    fraction, bound = load(r.re + skip, like), (like + 1) << bits
    g = resized(wide, like)
    total = alternating = longer_zero(like)
    while n < until or (n < row.capacity and not fits(g, bound)):
        if r.kind == CENTRE:
            g = load(part.parent + (n + 1) * step, like) if n + 1 < part.parent_length else like
        else:
            x = g - load(part.parent + n * step, like) if n < part.parent_length else g
            g = scaled(x, fraction, r.re_whole)
        n += 1
        c = g - load(part.above + n * step, like) if n < part.above_length else g
        c = scaled(c, load(row.reciprocals + n * step + skip, like), 0)
        store(part.out + n * step, resized(c, wide))
        total, alternating = total + c, resized(c, total) - alternating
    return Progress(n, _continued(before.re, n, g, total, alternating), before.im)


@inner
def _complex_stage(like: Any, bits: int, until: int, row: Row, before: Progress) -> Progress:
    n, wide, re, im, r = before.n, before.re.g, row.re, row.im, row.r
    step, skip = size_of(wide), size_of(wide) - size_of(like)
    a, b, bound = load(r.re + skip, like), load(r.im + skip, like), (like + 1) << bits
    g, h = resized(wide, like), resized(before.im.g, like)
    total = alternating = im_total = im_alternating = longer_zero(like)
    while n < until or (n < row.capacity and not (fits(g, bound) and fits(h, bound))):
        x = g - load(re.parent + n * step, like) if n < re.parent_length else g
        y = h - load(im.parent + n * step, like) if n < im.parent_length else h
        g = scaled(x, a, r.re_whole) - scaled(y, b, r.im_whole)
        h = scaled(x, b, r.im_whole) + scaled(y, a, r.re_whole)
        n += 1
        reciprocal = load(row.reciprocals + n * step + skip, like)
        c = scaled(g - load(re.above + n * step, like) if n < re.above_length else g, reciprocal, 0)
        d = scaled(h - load(im.above + n * step, like) if n < im.above_length else h, reciprocal, 0)
        store(re.out + n * step, resized(c, wide))
        store(im.out + n * step, resized(d, wide))
        total, alternating = total + c, resized(c, total) - alternating
        im_total, im_alternating = im_total + d, resized(d, total) - im_alternating
    re_sums = _continued(before.re, n, g, total, alternating)
    return Progress(n, re_sums, _continued(before.im, n, h, im_total, im_alternating))


@inlined
def _stage(like: Any, bits: int, until: int, row: Row, before: Progress) -> Any:
    if row.r.kind == COMPLEX:
        return _complex_stage(like, bits, until, row, before)
    return _real_stage(like, bits, until, row, before)


@inlined
def sum_row(zero: Any, first: int, row: Row, narrows_at: Any, depth: int) -> Progress:
    """Fill a row from n = 1, starting at the stage ``first``."""
    progress = Progress(0, Sums(zero, zero, zero), Sums(zero, zero, zero))
    last = len(STAGES) - 1
    for stage in range(first, last + 1):
        limbs = STAGES[stage]
        if stage < last:
            bits = 64 * STAGES[stage + 1] - SPARE_BITS
            until = max(3, narrows_at[depth - 1, stage], narrows_at[depth, stage] - 1)
        else:
            bits, re, im = CUT_BITS, row.re, row.im
            until = max(re.parent_length, re.above_length, im.parent_length, im.above_length)
        until = min(until, row.capacity)
        if limbs == 1:
            progress = _stage(zero_within(zero, 1), bits, until, row, progress)
        elif limbs == 2:
            progress = _stage(zero_within(zero, 2), bits, until, row, progress)
        elif limbs == 3:
            progress = _stage(zero_within(zero, 3), bits, until, row, progress)
        elif limbs == 4:
            progress = _stage(zero_within(zero, 4), bits, until, row, progress)
        elif limbs == 6:
            progress = _stage(zero_within(zero, 6), bits, until, row, progress)
        elif limbs == 8:
            progress = _stage(zero_within(zero, 8), bits, until, row, progress)
        elif limbs == 10:
            progress = _stage(zero_within(zero, 10), bits, until, row, progress)
        else:
            progress = _stage(zero, bits, until, row, progress)
        narrows_at[depth, stage] = max(narrows_at[depth, stage], progress.n + 1)
    return progress
