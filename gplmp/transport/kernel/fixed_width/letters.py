"""Locates the letters of a path from their balls: ``gpl/integral.py``, with no zero rule.

A letter is 0, is y, or equals another only if their slots or their exact values are the same. One
that the balls leave in doubt gets no spot, and its words get no value.
"""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel.fixed_width import balls, logarithm
from gplmp.transport.kernel.fixed_width.balls import (
    Memory,
    Real,
    add,
    is_exactly_zero,
    multiply,
    put_ball,
    read,
    sign,
    subtract,
)
from gplmp.transport.kernel.fixed_width.wide import inner
from gplmp.transport.kernel.records import END, NOWHERE, SCALED, START, Alphabet, Tables

#: A letter within this distance of 0 shapes the chain of discs.
_NEAR = 1.75
_OFF_PATH, _INSIDE, _IN_DOUBT = range(3)


@inner
def _are_equal(memory: Memory, a: Any, b: Any, zero: Any) -> bool:
    """Whether two records, which have the slots ``re`` and ``im``, are known to be equal."""
    if a.re != b.re and not balls.are_one_number(
        read(memory, a.re, zero), read(memory, b.re, zero)
    ):
        return False
    return bool(
        a.im == b.im or balls.are_one_number(read(memory, a.im, zero), read(memory, b.im, zero))
    )


@inner
def _put_spot(alphabet: Alphabet, index: int, re: Real, im: Real, on_path: bool) -> None:
    put_ball(alphabet.places, 2 * index, re)
    put_ball(alphabet.places, 2 * index + 1, im)
    spot = alphabet.spots[index]
    spot.on_path, spot.is_real, spot.group = on_path, is_exactly_zero(im), -1
    spot.is_near = re.rough * re.rough + im.rough * im.rough < _NEAR**2
    spot.far = max(1.0, math.sqrt((re.rough - 0.4) * (re.rough - 0.4) + im.rough * im.rough))


@inner
def _side_on_path(letter: Any, y_re: Real) -> int:
    """The side of a letter on the path, or 0 if it is not known."""
    if abs(letter.side) != 1:
        return 0
    if letter.is_default and not is_exactly_zero(y_re):
        return int(letter.side * sign(y_re))
    return int(letter.side)


@inner
def _reciprocal(re: Real, im: Real) -> tuple[Real, Real]:
    if is_exactly_zero(im):
        return balls.inverse_root(re, False, 0.0), im
    over_norm = balls.inverse_root(add(multiply(re, re), multiply(im, im)), False, 0.0)
    return multiply(re, over_norm), balls.negated(multiply(im, over_norm))


@inner
def _end_at(memory: Memory, letter: Any, path: Any, zero: Any) -> int:
    """START if the letter is 0, END if it is y, and else NOWHERE."""
    re, im = read(memory, letter.re, zero), read(memory, letter.im, zero)
    if is_exactly_zero(re) and is_exactly_zero(im):
        return START
    if path.side == SCALED:
        is_y = balls.are_one_number(re, balls.one(zero)) and is_exactly_zero(im)
    else:
        is_y = _are_equal(memory, letter, path, zero)
    return END if is_y else NOWHERE


@inner
def _position(re: Real, im: Real) -> int:
    """What the balls prove of z/y."""
    if not re.radius + im.radius < math.inf:
        return _IN_DOUBT
    from_start, from_end = sign(re), sign(subtract(re, balls.one(re.mantissa - re.mantissa)))
    if sign(im) or from_start < 0 or from_end > 0:
        return _OFF_PATH
    return _INSIDE if is_exactly_zero(im) and from_start and from_end else _IN_DOUBT


@inner
def _spot_on_path(
    memory: Memory, letters: Any, index: int, alphabet: Alphabet, count: int, zero: Any
) -> int:
    """The spot of an equal letter among the first ``count`` spots, or otherwise a new spot."""
    for other in range(count - 1, END, -1):
        spot = alphabet.spots[other]
        if spot.on_path and _are_equal(memory, letters[index], letters[spot.letter], zero):
            return other
    return count


@inner
def locate(zero: Any, memory: Memory, path: Any, letters: Any, alphabet: Alphabet) -> bool:
    """Fill the alphabet. False if y may be 0."""
    nothing, one = balls.around_zero(zero, 0.0), balls.one(zero)
    y_re, y_im = one, nothing
    if path.side != SCALED:
        y_re, y_im = read(memory, path.re, zero), read(memory, path.im, zero)
    over_re, over_im = _reciprocal(y_re, y_im)
    if not over_re.radius + over_im.radius < math.inf:
        return False
    _put_spot(alphabet, START, nothing, nothing, True)
    _put_spot(alphabet, END, one, nothing, True)
    count = 2
    for i in range(path.first_letter, path.stop_letter):
        letter, located = letters[i], alphabet.located[i]
        located.spot, located.side = _end_at(memory, letter, path, zero), 0
        if located.spot != NOWHERE:
            continue
        z_re, z_im = read(memory, letter.re, zero), read(memory, letter.im, zero)
        re = subtract(multiply(z_re, over_re), multiply(z_im, over_im))
        im = add(multiply(z_re, over_im), multiply(z_im, over_re))
        position = _position(re, im)
        if position == _OFF_PATH:
            located.spot = count
        elif position == _INSIDE and _side_on_path(letter, y_re):
            located.spot = _spot_on_path(memory, letters, i, alphabet, count, zero)
            located.side = _side_on_path(letter, y_re)
        if located.spot == count:
            _put_spot(alphabet, count, re, im, position == _INSIDE)
            alphabet.spots[count].letter = i
            count += 1
    return True


@inner
def log_y(zero: Any, memory: Memory, path: Any, tables: Tables, tolerance: float) -> Any:
    """The real and the imaginary part of log y."""
    re, im = read(memory, path.re, zero), read(memory, path.im, zero)
    if path.side == SCALED:
        return re, im
    if not is_exactly_zero(im):
        log_norm = logarithm.log(add(multiply(re, re), multiply(im, im)), tables, tolerance)
        return balls.halved(log_norm), logarithm.angle(re, im, tables, tolerance)
    if re.rough < 0:
        is_known = abs(path.side) == 1
        im = logarithm.quarter_turns(2 * path.side, tables, zero)
        re = balls.negated(re) if is_known else balls.around_zero(zero, math.inf)
    return logarithm.log(re, tables, tolerance), im
