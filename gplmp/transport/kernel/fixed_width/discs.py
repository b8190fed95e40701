"""Lays out the discs of a group: ``transport/discs.py``, on balls.

Each centre and step is a ball around a true number, and those numbers tile the path exactly. Floats
only choose among the tilings, and :func:`set_ratios` checks what the proof needs of the choice.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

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
#: The room of a disc beyond an end of the path.
_FAR_AWAY = 8.0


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
    """The distance to the nearest letter that is off the path, or 4 if that is less."""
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
    """A length just below ``length``, whose logarithm is in the table."""
    fraction, exponent = math.frexp(length)
    return balls.from_float(math.ldexp(math.floor(64 * fraction) / 64, exponent), zero)


class _Reach(NamedTuple):
    """How far a letter's disc reaches, and whether it takes all the room on either side."""

    step: Real
    takes_before: bool
    takes_after: bool


@inner
def _room_after(alphabet: Alphabet, index: int, group: int, zero: Any) -> Real:
    """The gap to the next stop. Two letters share theirs evenly."""
    spot = alphabet.stops[index]
    if spot == END:
        return balls.from_float(_FAR_AWAY, zero)
    following = alphabet.stops[index + 1]
    places = alphabet.places
    gap = subtract(ball_in(places, 2 * following, zero), ball_in(places, 2 * spot, zero))
    are_letters = alphabet.spots[spot].group == group and alphabet.spots[following].group == group
    return balls.halved(gap) if are_letters else gap


@inner
def _reach(before: Real, after: Real, distance: float, is_alone: bool) -> _Reach:
    """The smaller room, unless a letter off the path, at ``distance``, is too near for that."""
    takes_before = before.rough < after.rough
    step = before if takes_before else after
    if step.rough * (_LEAST if is_alone else _USUAL) > distance:
        return _Reach(_short(distance / _USUAL, step.mantissa - step.mantissa), False, False)
    return _Reach(step, takes_before, not takes_before)


@inner
def _put_letter(route: Route, count: int, place: Real, step: Real, spot: int, side: int) -> int:
    """A point that is passed on both sides gets two half discs. Returns the new count."""
    _put_disc(route, count, place, step, spot)
    if side != BOTH_SIDES:
        return count + 1
    _put_disc(route, count + 1, place, step, spot)
    route.discs[count].leaves = route.discs[count + 1].enters = False
    return count + 2


@inner
def _meeting(alphabet: Alphabet, route: Route, count: int, stops: int) -> int:
    """The count of the discs in the forward chain.

    Real letters give real series until a chain crosses one, so the chains meet at the middle letter
    on the path: after it if it is the only one. With none, they meet at the disc of the end.
    """
    middle = END if stops == 2 else alphabet.stops[stops // 2]
    first = 0
    while first < count and route.discs[first].spot != middle:
        first += 1
    if stops == 3:
        return first + (2 if alphabet.spots[middle].side == BOTH_SIDES else 1)
    return first


@inner
def lay_out(zero: Any, alphabet: Alphabet, used: int, group: int, route: Route) -> tuple[int, int]:
    """Lay out the discs. Returns their number, which is 0 on failure, and the number in the forward
    chain. Each stop that is a letter gets a disc, and plain discs fill the gaps between the stops.
    """
    stops, spots = _sort_stops(alphabet, used, zero), alphabet.spots
    no_disc = _Reach(balls.around_zero(zero, 0.0), True, True)
    before, earlier = balls.from_float(_FAR_AWAY, zero), no_disc
    reached, count = no_disc.step, 0
    for i in range(stops):
        spot, after = alphabet.stops[i], _room_after(alphabet, i, group, zero)
        if balls.sign(after) <= 0:
            return 0, 0
        place, is_letter = ball_in(alphabet.places, 2 * spot, zero), spots[spot].group == group
        reach = no_disc
        if is_letter:
            is_alone = stops == 2 and spots[START + END - spot].group != group
            reach = _reach(before, after, _distance(alphabet, used, place), is_alone)
        has_disc = is_letter or i > 1 or spots[START].group == group
        if i and not (has_disc and earlier.takes_after and reach.takes_before):
            count = _fill(alphabet, used, route, count, reached, subtract(place, reach.step))
        if count >= len(route.discs) - 2:
            return 0, 0
        if is_letter:
            count = _put_letter(route, count, place, reach.step, spot, spots[spot].side)
        reached, before, earlier = add(place, reach.step), after, reach
    return count, _meeting(alphabet, route, count, stops)


@inner
def set_ratios(
    alphabet: Alphabet, used: int, route: Route, own: int, centre: Real, step: Real, unit: float
) -> bool:
    """Set r = step/(a - centre) for each spot except ``own``, to about ``unit``. Returns False if a
    ratio is too large for the proof."""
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
