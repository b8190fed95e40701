"""Carries a tree over one disc at any length: the walk of ``transport/sweep.py``, compiled."""

from __future__ import annotations

from typing import Any

from gplmp.transport.kernel.any_length.gmp import SIZE, call, first_limb, signed_limbs
from gplmp.transport.kernel.any_length.records import Crossed, Crossing, Library, Room
from gplmp.transport.kernel.any_length.series import (
    Part,
    Ratio,
    Terms,
    centre_row,
    complex_row,
    real_row,
)
from gplmp.transport.kernel.fixed_width.wide import address_of, inner, load_scalar
from gplmp.transport.kernel.layout import CENTRE, COMPLEX

#: In the scratch: four integers for a row, then views of a ratio's four and of a value's part.
_FACTORS, _VALUE = 4 * SIZE, 8 * SIZE
_OWN_SCRATCH = 4


@inner
def _view(gmp: Library, integer: int, rows: Any, index: int) -> int:
    """Have ``integer`` show a long integer that Python has given, without a copy."""
    limbs = address_of(rows) + index * rows.strides[0] + 8
    call(gmp.roinit_n, integer, limbs, rows[index, 0] * (rows.shape[1] - 1))
    return integer


@inner
def _hand_out(x: int, rows: Any, index: int) -> bool:
    """False if it does not fit."""
    count = abs(signed_limbs(x))
    if index >= len(rows) or count >= rows.shape[1]:
        return False
    rows[index, 0] = 1 if signed_limbs(x) > 0 else -1
    for i in range(count):
        rows[index, 1 + i] = load_scalar(first_limb(x) + 8 * i, 0)
    return True


@inner
def _first_term(room: Room, depth: int, part: int) -> int:
    terms = room.terms
    return int(address_of(terms) + depth * terms.strides[0] + part * terms.strides[1])


@inner
def _sums(room: Room, part: int) -> int:
    return int(address_of(room.sums) + 2 * part * SIZE)


@inner
def _empty_part(gmp: Library, room: Room, depth: int, part: int) -> None:
    room.lengths[depth, part] = 0
    call(gmp.set_ui, _first_term(room, depth, part), 0, 0)
    call(gmp.set_ui, _sums(room, part), 0, 0)
    call(gmp.set_ui, _sums(room, part) + SIZE, 0, 0)


@inner
def _part(room: Room, depth: int, part: int) -> Part:
    above_length = room.lengths[depth, part + 2] if part + 2 < 2 * room.rows[depth] else 0
    return Part(
        Terms(_first_term(room, depth - 1, part), room.lengths[depth - 1, part]),
        Terms(_first_term(room, depth, part + 2), above_length),
        _first_term(room, depth, part),
        _sums(room, part),
    )


@inner
def _ratio(gmp: Library, room: Room, crossing: Crossing, letter: int) -> Ratio:
    views, facts = address_of(room.scratch) + _FACTORS, crossing.ratios[letter]
    re = _view(gmp, views, crossing.factors, 4 * letter)
    im = _view(gmp, views + SIZE, crossing.factors, 4 * letter + 1)
    field_im = _view(gmp, views + 2 * SIZE, crossing.factors, 4 * letter + 2)
    divisor = _view(gmp, views + 3 * SIZE, crossing.factors, 4 * letter + 3)
    divisor = divisor if signed_limbs(divisor) else 0
    is_one = signed_limbs(re) == 1 and load_scalar(first_limb(re), 0) == 1
    return Ratio(re, im, field_im, divisor, facts.shift, facts.decay, crossing.cut, is_one)


@inner
def _primitive(gmp: Library, room: Room, depth: int, kind: int, r: Ratio) -> bool:
    """The terms n >= 1 of the series at ``depth``, from its top row down. False if too long."""
    scratch, capacity = address_of(room.scratch), room.terms.shape[2]
    room.rows[depth] = room.rows[depth - 1]
    for part in range(2 * room.rows[depth] - 2, -1, -2):
        _empty_part(gmp, room, depth, part)
        _empty_part(gmp, room, depth, part + 1)
        re, im = _part(room, depth, part), _part(room, depth, part + 1)
        if kind == CENTRE:
            lengths = centre_row(gmp, scratch, re), centre_row(gmp, scratch, im)
        elif kind == COMPLEX:
            lengths = complex_row(gmp, scratch, re, im, r, capacity)
        else:
            re_length = real_row(gmp, scratch, re, r, capacity)
            lengths = re_length, real_row(gmp, scratch, im, r, capacity)
        if max(lengths) > capacity:
            return False
        room.lengths[depth, part], room.lengths[depth, part + 1] = lengths
    return True


@inner
def _add_to_constant(gmp: Library, room: Room, depth: int, part: int, x: int) -> None:
    if signed_limbs(x):
        constant = _first_term(room, depth, part)
        call(gmp.add, constant, constant, x)
        call(gmp.add, _sums(room, part), _sums(room, part), x)
        room.lengths[depth, part] = max(room.lengths[depth, part], 1)


@inner
def _raise_constants(gmp: Library, room: Room, depth: int) -> bool:
    """With the letter at the centre, the constant of row k integrates to that of row k + 1."""
    top = 2 * room.rows[depth] - 2
    re, im = _first_term(room, depth - 1, top), _first_term(room, depth - 1, top + 1)
    if signed_limbs(re) or signed_limbs(im):
        if top + 4 > room.terms.shape[1]:
            return False
        _empty_part(gmp, room, depth, top + 2)
        _empty_part(gmp, room, depth, top + 3)
        room.rows[depth] += 1
    for part in range(2, 2 * room.rows[depth]):
        _add_to_constant(gmp, room, depth, part, _first_term(room, depth - 1, part - 2))
    return True


@inner
def _fix_constant(gmp: Library, room: Room, crossing: Crossing, node: int) -> None:
    """Have the series take the node's value at u = -1, where L = 0, or else at the centre."""
    constant = address_of(room.scratch)
    for part in range(2):
        call(gmp.set, constant, _view(gmp, constant + _VALUE, crossing.values, 2 * node + part), 0)
        if crossing.enters:
            call(gmp.sub, constant, constant, _sums(room, part))
            call(gmp.add, constant, constant, _sums(room, part) + SIZE)
        _add_to_constant(gmp, room, crossing.depths[node], part, constant)


@inner
def _at_end(gmp: Library, room: Room, depth: int, part: int, leaves: bool) -> int:
    """A part at u = 1, or at u = 0 if the path stays there."""
    if not leaves:
        return int(_first_term(room, depth, part))
    call(gmp.add, address_of(room.scratch), _sums(room, part), _sums(room, part) + SIZE)
    return int(address_of(room.scratch))


@inner
def _walk(gmp: Library, room: Room, crossing: Crossing, crossed: Crossed) -> bool:
    room.rows[0], written = 1, 0
    _empty_part(gmp, room, 0, 0)
    _empty_part(gmp, room, 0, 1)
    _fix_constant(gmp, room, crossing, 0)
    for node in range(1, len(crossing.depths)):
        depth, letter = crossing.depths[node], crossing.letters[node]
        kind = crossing.ratios[letter].kind
        if not _primitive(gmp, room, depth, kind, _ratio(gmp, room, crossing, letter)):
            return False
        if kind == CENTRE and not _raise_constants(gmp, room, depth):
            return False
        _fix_constant(gmp, room, crossing, node)
        crossed.rows[node] = room.rows[depth]
        for part in range(2 * room.rows[depth]):
            at_end = _at_end(gmp, room, depth, part, crossing.leaves)
            if not _hand_out(at_end, crossed.parts, written):
                return False
            written += 1
    return True


@inner
def _for_each_integer(function: int, room: Room) -> None:
    for start, count in (
        (address_of(room.terms), room.terms.size // 2),
        (address_of(room.sums), room.sums.size // 2),
        (address_of(room.scratch), _OWN_SCRATCH),
    ):
        for i in range(count):
            call(function, start + i * SIZE, 0, 0)


def cross(gmp: Library, room: Room, crossing: Crossing, crossed: Crossed) -> bool:
    """False if the room does not suffice."""
    _for_each_integer(gmp.init, room)
    has_fitted = _walk(gmp, room, crossing, crossed)
    _for_each_integer(gmp.clear, room)
    return bool(has_fitted)
