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
from gplmp.transport.kernel.records import END, SCALED, START, Alphabet, Tables

#: A letter within this distance of 0 shapes the chain of discs.
_NEAR = 1.75


@inner
def _are_equal(memory: Memory, a: Any, b: Any, zero: Any) -> bool:
    """For two records that have the slots ``re`` and ``im``."""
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
    """0 if it is not known."""
    if abs(letter.side) != 1:
        return 0
    if letter.is_default and not is_exactly_zero(y_re):
        return int(letter.side * sign(y_re))
    return int(letter.side)


@inner
def locate(zero: Any, memory: Memory, path: Any, letters: Any, alphabet: Alphabet) -> bool:
    """Fill the alphabet. False if y may be 0."""
    nothing, one = balls.around_zero(zero, 0.0), balls.one(zero)
    is_scaled = path.side == SCALED
    y_re = one if is_scaled else read(memory, path.re, zero)
    y_im = nothing if is_scaled else read(memory, path.im, zero)
    if is_exactly_zero(y_im):
        over_re, over_im = balls.inverse_root(y_re, False, 0.0), nothing
    else:
        over_norm = balls.inverse_root(add(multiply(y_re, y_re), multiply(y_im, y_im)), False, 0.0)
        over_re, over_im = multiply(y_re, over_norm), balls.negated(multiply(y_im, over_norm))
    if not over_re.radius + over_im.radius < math.inf:
        return False
    _put_spot(alphabet, START, nothing, nothing, True)
    _put_spot(alphabet, END, one, nothing, True)
    count = 2
    for i in range(path.first_letter, path.stop_letter):
        letter, located = letters[i], alphabet.located[i]
        z_re, z_im = read(memory, letter.re, zero), read(memory, letter.im, zero)
        located.spot, located.side = -1, 0
        if is_exactly_zero(z_re) and is_exactly_zero(z_im):
            located.spot = START
            continue
        if is_scaled:
            is_y = balls.are_one_number(z_re, one) and is_exactly_zero(z_im)
        else:
            is_y = _are_equal(memory, letter, path, zero)
        if is_y:
            located.spot = END
            continue
        re = subtract(multiply(z_re, over_re), multiply(z_im, over_im))
        im = add(multiply(z_re, over_im), multiply(z_im, over_re))
        from_start, from_end = sign(re), sign(subtract(re, one))
        if not re.radius + im.radius < math.inf:
            continue
        if sign(im) or from_start < 0 or from_end > 0:
            _put_spot(alphabet, count, re, im, False)
            located.spot = count
        elif is_exactly_zero(im) and from_start and from_end and _side_on_path(letter, y_re):
            _put_spot(alphabet, count, re, im, True)
            alphabet.spots[count].letter = i
            located.spot, located.side = count, _side_on_path(letter, y_re)
            for other in range(2, count):
                spot = alphabet.spots[other]
                if spot.on_path and _are_equal(memory, letter, letters[spot.letter], zero):
                    located.spot = other
        count += located.spot == count
    return True


@inner
def log_y(zero: Any, memory: Memory, path: Any, tables: Tables, tolerance: float) -> Any:
    """Its two parts."""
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
