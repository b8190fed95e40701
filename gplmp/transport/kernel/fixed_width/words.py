"""The polylogarithms of a tape at each of some points: from the letters' balls to the words'."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from numba import int64

from gplmp.transport.kernel.fixed_width import (
    balls,
    chains,
    discs,
    letters,
    logarithm,
    pools,
    sweep,
    trees,
)
from gplmp.transport.kernel.fixed_width.balls import Memory, ball_in, write
from gplmp.transport.kernel.fixed_width.fixed import Fixed, Precision, size
from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    inlined,
    inner,
    power_of_two,
    size_of,
    zero_of,
)
from gplmp.transport.kernel.layout import HEADROOM, SPARE_POINT, STAGES
from gplmp.transport.kernel.records import (
    BOTH_SIDES,
    END,
    SCALED,
    START,
    Alphabet,
    Chain,
    Polylogs,
    Tables,
    Work,
)

#: Bits for a value that is smaller than its letters suggest: at first, and if that is too few.
_MARGINS = (3, 48)
_FINITE, _VANISHING, _IRREGULAR = range(3)


class Group(NamedTuple):
    #: The number that marks the group's spots.
    number: int
    #: The number of spots in the group.
    used: int
    weight: int
    #: A guess at -log2 of its smallest value.
    smallness: int
    #: Whether its letters are 0 and 1, and none of its words starts with 1. Then t -> 1 - t turns
    #: the backward chain into the forward one, which carries the prefixes too.
    is_mirrored: bool


@inner
def _kind(polylogs: Polylogs, word: Any, located: Any, y_is_one: bool, regularize: bool) -> int:
    """Classify a word as ``Job.G`` does: a divergent word is irregular, and a power of log 1
    vanishes."""
    first = before = located[polylogs.spellings[word.start]]
    is_power = True
    for k in range(word.start, word.start + word.weight):
        letter = located[polylogs.spellings[k]]
        if letter.spot < 0 or (letter.spot == before.spot and letter.side != before.side):
            return _IRREGULAR
        is_power &= letter.spot == first.spot
        before = letter
    if first.spot == END and not regularize:
        return _IRREGULAR
    if is_power and (first.spot == END or (first.spot == START and y_is_one)):
        return _VANISHING
    return _FINITE


@inner
def _classify(
    zero: Any, memory: Memory, polylogs: Polylogs, path: Any, work: Work, regularize: bool
) -> int:
    """Sort the words that need series into classes, and return their count."""
    has_path = letters.locate(zero, memory, path, polylogs.letters, work.alphabet)
    y_is_one = path.side != SCALED and balls.is_exactly_zero(balls.read(memory, path.im, zero))
    y_is_one = y_is_one and balls.are_one_number(balls.read(memory, path.re, zero), balls.one(zero))
    classes = 0
    for i in range(path.first_word, path.stop_word):
        word, kind = polylogs.words[i], _IRREGULAR
        if has_path:
            kind = _kind(polylogs, word, work.alphabet.located, y_is_one, regularize)
        so_far = balls.around_zero(zero, 0.0 if kind == _VANISHING else math.inf)
        write(memory, word.re, so_far)
        write(memory, word.im, so_far)
        if kind == _FINITE:
            classes = pools.add_word(work.pools, classes, polylogs, work.alphabet, i)
    return classes


@inner
def _group_of(polylogs: Polylogs, chosen: Any, alphabet: Alphabet, number: int) -> Group:
    """Mark the spots that the ``chosen`` words use, and guess their size from their first terms."""
    used, weight, smallest, starts_at_end = 0, 0, 1.0, False
    for i in range(len(chosen)):
        word, inverse_size, depth = polylogs.words[chosen[i]], 1.0, 0
        for k in range(word.start + word.weight - 1, word.start - 1, -1):
            letter = alphabet.located[polylogs.spellings[k]]
            spot = alphabet.spots[letter.spot]
            if spot.group != number:
                spot.group, spot.side = number, letter.side
                alphabet.used[used], used = letter.spot, used + 1
            elif spot.side != letter.side:
                spot.side = BOTH_SIDES
            depth += letter.spot != START
            inverse_size *= spot.far * max(depth, 1)
        weight, smallest = max(weight, word.weight), max(smallest, inverse_size)
        starts_at_end |= alphabet.located[polylogs.spellings[word.start]].spot == END
    has_both_ends = alphabet.spots[START].group == number and alphabet.spots[END].group == number
    is_mirrored = used == 2 and has_both_ends and not starts_at_end
    return Group(number, used, weight, int64(math.frexp(min(smallest, 1e300))[1]), is_mirrored)


@inner
def _start_logs(
    zero: Any,
    memory: Memory,
    path: Any,
    chain: Any,
    step: Any,
    spot: int,
    tables: Tables,
    point: int,
) -> bool:
    """The powers of log(step y) at the start, or those of log(step) at the end."""
    if not trees.child_of(chain.nodes, 0, spot, 0):
        return True
    tolerance = power_of_two(-point - 2)
    re, im = logarithm.log(step, tables, tolerance), balls.around_zero(zero, 0.0)
    if spot == START:
        log_re, im = letters.log_y(zero, memory, path, tables, tolerance)
        re = balls.add(re, log_re)
    return bool(chains.start_powers(chain, spot, re, im, tables, point))


@inner
def _is_real(
    zero: Any, memory: Memory, polylogs: Polylogs, path: Any, word: Any, alphabet: Any
) -> bool:
    for k in range(word.start, word.start + word.weight):
        letter = alphabet.located[polylogs.spellings[k]]
        if letter.side or not alphabet.spots[letter.spot].is_real:
            return False
    if alphabet.located[polylogs.spellings[word.start + word.weight - 1]].spot != START:
        return True
    is_positive = path.side == SCALED or balls.read(memory, path.re, zero).rough > 0
    return bool(is_positive and balls.is_exactly_zero(balls.read(memory, path.im, zero)))


@inner
def _put_value(
    memory: Memory, word: Any, value: Fixed, error: float, point: int, is_real: bool
) -> None:
    scale, radius = balls.bits_of(value.re) - point, error * power_of_two(-point)
    write(memory, word.re, balls.normalised(value.re, scale, radius))
    if is_real:
        write(memory, word.im, balls.around_zero(value.im, 0.0))
    else:
        write(memory, word.im, balls.normalised(value.im, scale, radius))


@inner
def _grow_tree(polylogs: Polylogs, chosen: Any, group: Group, work: Work, direction: int) -> int:
    """Build the tree of the forward or of the backward chain. Returns the number of its nodes."""
    located, backward = work.alphabet.located, work.backward
    chain = work.forward if direction > 0 else backward
    nodes, reading = chain.nodes, trees.SUFFIXES if direction > 0 else trees.PREFIXES
    count = trees.grow(nodes, trees.plant(nodes), chain.ends, polylogs, located, chosen, reading)
    if group.is_mirrored:
        reading = trees.MIRRORED_PREFIXES
        count = trees.grow(nodes, count, backward.ends, polylogs, located, chosen, reading)
    return int(count)


@inlined
def _cross_disc(
    zero: Any,
    index: int,
    direction: int,
    group: Group,
    work: Work,
    tables: Tables,
    precision: Precision,
) -> bool:
    alphabet, route, disc = work.alphabet, work.route, work.route.discs[index]
    centre = ball_in(route.extents, 2 * index, zero)
    step = ball_in(route.extents, 2 * index + 1, zero)
    chain, enters, leaves = work.forward, disc.enters != 0, disc.leaves != 0
    if direction < 0:
        chain, step, enters, leaves = work.backward, balls.negated(step), leaves, enters
    side = alphabet.spots[disc.spot].side if disc.spot >= 0 else 0
    unit = power_of_two(-precision.point)
    if not discs.set_ratios(alphabet, group.used, route, disc.spot, centre, step, unit):
        return False
    passage = sweep.Passage(enters, leaves, side, direction)
    return bool(sweep.cross(zero, chain, route, work.series, passage, tables, precision))


@inlined
def _run_chains(
    zero: Any,
    memory: Memory,
    polylogs: Polylogs,
    path: Any,
    chosen: Any,
    group: Group,
    work: Work,
    tables: Tables,
    precision: Precision,
) -> bool:
    """Carry the suffixes forward and the prefixes backward, until they meet."""
    count, meeting = discs.lay_out(zero, work.alphabet, group.used, group.number, work.route)
    has_backward_chain = meeting < count and not group.is_mirrored
    work.backward.ends[: len(chosen)] = 0
    is_sound, point = count > 0, precision.point
    for direction in (1, -1):
        if not is_sound or (direction < 0 and not has_backward_chain):
            break
        chain, first, stop, end = work.forward, 0, meeting, START
        if direction < 0:
            chain, first, stop, end = work.backward, count - 1, meeting - 1, END
        nodes = _grow_tree(polylogs, chosen, group, work, direction)
        chains.start(zero, chain, nodes, work.series, point)
        step = ball_in(work.route.extents, 2 * first + 1, zero)
        is_sound = _start_logs(zero, memory, path, chain, step, end, tables, point)
        for i in range(first, stop, direction):
            is_sound = is_sound and _cross_disc(zero, i, direction, group, work, tables, precision)
    return is_sound


@inlined
def _evaluate_group(
    zero: Any,
    memory: Memory,
    polylogs: Polylogs,
    path: Any,
    chosen: Any,
    group: Group,
    work: Work,
    tables: Tables,
    point: int,
    bits: int,
) -> int:
    """Give the words their values. Words that lack ``bits`` bits move to the front, and their
    number is returned."""
    lacking, prefixes = 0, work.backward
    if group.is_mirrored:
        prefixes = Chain(work.forward.nodes, work.forward.values, work.backward.ends)
    for stage in range(len(STAGES) - 1, -1, -1):
        precision = Precision(point, stage, STAGES[stage])
        if point + HEADROOM <= 64 * precision.limbs <= 8 * size_of(zero) and _run_chains(
            zero, memory, polylogs, path, chosen, group, work, tables, precision
        ):
            for i in range(len(chosen)):
                word = polylogs.words[chosen[i]]
                value, error = chains.join(
                    zero, work.forward, prefixes, i, work.suffixes, precision
                )
                is_real = _is_real(zero, memory, polylogs, path, word, work.alphabet)
                _put_value(memory, word, value, error, point, is_real)
                if size(value) * power_of_two(-bits) < 16 * error < math.inf:
                    chosen[lacking], lacking = chosen[i], lacking + 1
            break
    return lacking


def evaluate(
    tag: Any,
    polylogs: Polylogs,
    constants: Any,
    registers: Any,
    work: Work,
    tables: Tables,
    bits: int,
    regularize: bool,
) -> None:
    """Aim at ``bits`` relative bits. A word that the kernel cannot take gets an infinite radius."""
    zero = zero_of(tag)
    highest = 8 * size_of(zero) - HEADROOM
    for row in range(len(registers)):
        memory = Memory(address_of(constants), address_of(registers[row]))
        for path in polylogs.paths:
            classes = _classify(zero, memory, polylogs, path, work, regularize)
            for pool in range(pools.pooled(work.pools, classes)):
                count, point = pools.choose(work.pools, pool), 0
                for attempt in range(len(_MARGINS)):
                    if count and point < highest:
                        chosen, number = work.pools.chosen[:count], pool * len(_MARGINS) + attempt
                        group = _group_of(polylogs, chosen, work.alphabet, number)
                        point = bits + group.smallness + _MARGINS[attempt]
                        point = min(point + SPARE_POINT + group.weight, highest)
                        count = _evaluate_group(
                            zero, memory, polylogs, path, chosen, group, work, tables, point, bits
                        )
