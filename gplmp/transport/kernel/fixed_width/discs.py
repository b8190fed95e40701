"""Lays out the discs of a group: ``transport/discs.py``, on balls.

Each centre and step is a ball around a true number, and those numbers tile the path exactly. Floats
only choose among the tilings, and :func:`set_ratios` checks what the proof needs of the choice.
"""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel.fixed_width import balls
from gplmp.transport.kernel.fixed_width.balls import (
    Real,
    add,
    ball_in,
    multiply,
    put_ball,
    subtract,
)
from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    inner,
    is_negative,
    keep_out_of_line,
    size_of,
    store,
)
from gplmp.transport.kernel.layout import CENTRE, COMPLEX, REAL
from gplmp.transport.kernel.records import BOTH_SIDES, END, START, Alphabet, Route

# Ratios of the distance to the nearest letter to a disc's half width.
_USUAL, _LEAST = 1 + math.sqrt(2), 1.75
_LARGEST_RATIO = 0.6


@inner
def _rough_gap(a: Real, b: Real) -> float:
    gap = a.rough - b.rough
    return gap if abs(gap) > 1e-9 else subtract(a, b).rough


@inner
def _put_disc(route: Route, index: int, centre: Real, step: Real, spot: int) -> None:
    put_ball(route.extents, 2 * index, centre)
    put_ball(route.extents, 2 * index + 1, step)
    disc = route.discs[index]
    disc.spot, disc.enters, disc.leaves = spot, spot != START, spot != END


@inner
def _fill(alphabet: Alphabet, used: int, route: Route, count: int, start: Real, stop: Real) -> int:
    """Add plain discs from ``start`` to ``stop``. Returns the new count, which may be too high."""
    keep_out_of_line()
    zero = start.mantissa - start.mantissa
    while count < len(route.discs) - 2:
        half = _rough_gap(stop, start) / 2
        is_last, stride = True, math.inf
        for i in range(used):
            x = _rough_gap(ball_in(alphabet.places, 2 * alphabet.used[i], zero), start)
            y = ball_in(alphabet.places, 2 * alphabet.used[i] + 1, zero).rough
            is_last &= (x - half) * (x - half) + y * y >= _LEAST**2 * half * half
            # The half width h for which |a - start - h| is the usual multiple of h.
            root = math.sqrt(_USUAL**2 * x * x + (_USUAL**2 - 1) * y * y)
            stride = min(stride, (root - x) / (_USUAL**2 - 1))
        step = balls.halved(subtract(stop, start)) if is_last else balls.from_float(stride, zero)
        centre = add(start, step)
        _put_disc(route, count, centre, step, -1)
        if is_last:
            return count + 1
        start, count = add(centre, step), count + 1
    return count


@inner
def _sort_stops(alphabet: Alphabet, used: int, zero: Any) -> int:
    """The two ends, and between them the group's spots on the path. Returns their count."""
    stops, count = alphabet.stops, 1
    stops[0] = START
    for i in range(used):
        spot = alphabet.used[i]
        if spot > END and alphabet.spots[spot].on_path:
            place, at = ball_in(alphabet.places, 2 * spot, zero), count
            while (
                at > 1 and _rough_gap(ball_in(alphabet.places, 2 * stops[at - 1], zero), place) > 0
            ):
                stops[at], at = stops[at - 1], at - 1
            stops[at], count = spot, count + 1
    stops[count] = END
    return count + 1


@inner
def _distance(alphabet: Alphabet, used: int, place: Real) -> float:
    """To the nearest letter that is off the path, or 4 if that is less."""
    zero, square = place.mantissa - place.mantissa, 16.0
    for i in range(used):
        spot = alphabet.used[i]
        if not alphabet.spots[spot].on_path:
            x = _rough_gap(ball_in(alphabet.places, 2 * spot, zero), place)
            y = ball_in(alphabet.places, 2 * spot + 1, zero).rough
            square = min(square, x * x + y * y)
    return math.sqrt(square)


@inner
def _short(length: float, zero: Any) -> Real:
    """Just below ``length``, and with its logarithm in the table."""
    fraction, exponent = math.frexp(length)
    return balls.from_float(math.ldexp(math.floor(64 * fraction) / 64, exponent), zero)


@inner
def lay_out(zero: Any, alphabet: Alphabet, used: int, group: int, route: Route) -> tuple[int, int]:
    """The count of the discs, and of those in the forward chain. It is 0 on failure."""
    stops = _sort_stops(alphabet, used, zero)
    far_away = balls.from_float(8.0, zero)
    # The room of a disc on either side, and whether the one before has taken all of its own.
    before, is_joined = far_away, True
    reached, count, meeting = balls.around_zero(zero, 0.0), 0, -1
    for i in range(stops):
        spot = alphabet.stops[i]
        place, is_letter = (
            ball_in(alphabet.places, 2 * spot, zero),
            alphabet.spots[spot].group == group,
        )
        after, is_alone = far_away, stops == 2 and alphabet.spots[START + END - spot].group != group
        if spot != END:
            following = alphabet.stops[i + 1]
            after = subtract(ball_in(alphabet.places, 2 * following, zero), place)
            if balls.sign(after) <= 0:
                return 0, 0
            if is_letter and alphabet.spots[following].group == group:
                after = balls.halved(after)
        step, takes_before, takes_after = balls.around_zero(zero, 0.0), True, True
        if is_letter:
            distance, takes_before = _distance(alphabet, used, place), before.rough < after.rough
            step, takes_after = before if takes_before else after, not takes_before
            if step.rough * (_LEAST if is_alone else _USUAL) > distance:
                step, takes_before, takes_after = _short(distance / _USUAL, zero), False, False
        has_disc_before = i > 1 or alphabet.spots[START].group == group
        if i and not (is_joined and takes_before and (is_letter or has_disc_before)):
            count = _fill(alphabet, used, route, count, reached, subtract(place, step))
        if count >= len(route.discs) - 2:
            return 0, 0
        # Real letters give real series until a chain crosses one, so the chains meet there.
        if stops > 3 and i == stops // 2:
            meeting = count
        if is_letter:
            _put_disc(route, count, place, step, spot)
            count += 1
            if alphabet.spots[spot].side == BOTH_SIDES:
                _put_disc(route, count, place, step, spot)
                route.discs[count - 1].leaves = route.discs[count].enters = False
                count += 1
        if stops == 3 and i == 1:
            meeting = count
        reached, before, is_joined = add(place, step), after, takes_after
    if meeting < 0:
        meeting = count - (alphabet.spots[END].group == group)
    return count, meeting


@inner
def set_ratios(
    alphabet: Alphabet, used: int, route: Route, own: int, centre: Real, step: Real, unit: float
) -> bool:
    """r = step/(a - centre) for each spot but ``own``, to about ``unit``. False if one is large."""
    keep_out_of_line()
    zero = step.mantissa - step.mantissa
    size = size_of(zero)
    for i in range(used):
        spot = alphabet.used[i]
        ratio = route.ratios[spot]
        if spot == own:
            ratio.kind = CENTRE
            continue
        x = subtract(ball_in(alphabet.places, 2 * spot, zero), centre)
        im = ball_in(alphabet.places, 2 * spot + 1, zero)
        if alphabet.spots[spot].is_real:
            ratio.kind, re = REAL, multiply(step, balls.inverse_root(x, False, unit))
        else:
            norm = add(multiply(x, x), multiply(im, im))
            factor = multiply(step, balls.inverse_root(norm, False, unit))
            ratio.kind, re, im = COMPLEX, multiply(factor, x), balls.negated(multiply(factor, im))
        ratio.radius = re.radius + im.radius
        ratio.modulus = (
            math.sqrt(re.rough * re.rough + im.rough * im.rough) + ratio.radius + 2.0**-32
        )
        if not ratio.modulus <= _LARGEST_RATIO:
            return False
        ratio.re_whole = -1 if is_negative(re.mantissa) else 0
        ratio.im_whole = -1 if is_negative(im.mantissa) else 0
        store(address_of(route.fractions) + 2 * spot * size, balls.to_fixed(re, 8 * size))
        store(address_of(route.fractions) + (2 * spot + 1) * size, balls.to_fixed(im, 8 * size))
    return True
