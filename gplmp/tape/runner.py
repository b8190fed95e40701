"""Runs one tape at some points."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from gplmp.core.errors import GPLError
from gplmp.evaluation.choice_of_method import Polylog
from gplmp.languages.tree import Node, descend, signature
from gplmp.numbers.ball import Ball, UnresolvedError
from gplmp.numbers.exact import Exact
from gplmp.numbers.number import Formula, Number, approximate, walk
from gplmp.tape.assembly import Tape
from gplmp.tape.instructions import Complex
from gplmp.tape.recording import Variable
from gplmp.transport.kernel import loading
from gplmp.transport.kernel.entries import run_instructions, run_polylogs
from gplmp.transport.kernel.layout import FREE_BITS
from gplmp.transport.kernel.located_words import balls_of
from gplmp.transport.kernel.records import Array
from gplmp.transport.kernel.values import Values
from gplmp.transport.kernel.workspace import ROUGH, complex_ball, failed

#: The bits that the polylogarithms get for what cancels in a sum: at first, and if that is too few.
_FOR_CANCELLING = (16, 72, 1000)


def numbers_at(points: Array, index: int) -> list[Number]:
    """A row of ``points`` has the variables at one point, as finite doubles or as numbers."""
    row: list[Any] = points[index].tolist()
    return row if points.dtype == object else [Exact(mpq(z.real), mpq(z.imag)) for z in row]


def _put(registers: Array, place: Complex, parts: tuple[bytes, bytes]) -> None:
    for slot, ball in zip(place, parts, strict=True):
        if slot >= 0:
            registers[slot] = np.frombuffer(ball, np.int64)


def _rare_ball(root: Formula, numbers: Sequence[Number], prec: int) -> Ball:
    """Compute one function in Python. Its ball is not cached, because other threads may be at other
    points."""
    balls: dict[Formula, Ball] = {}
    for formula in walk([root]):
        if isinstance(formula, Variable):
            balls[formula] = approximate(numbers[formula.index], prec)
        elif isinstance(formula, Polylog):
            balls[formula] = approximate(formula, prec)
        else:
            operands = [
                Ball.exact(x, prec) if isinstance(x, Exact) else balls[x] for x in formula.operands
            ]
            balls[formula] = formula.compute(operands, prec)
    return balls[root]


class Taken(NamedTuple):
    #: The places of the points that the tape holds at, and their values, point after point.
    taken: Array
    values: Values


class Runner:
    """``roots`` has the tree of each value."""

    def __init__(self, tape: Tape, roots: Sequence[Node | None], regularize: bool) -> None:
        self.tape, self._roots, self._regularize = tape, roots, regularize
        self._kernel, self._tag = loading.kernel(tape.width), (0,) * tape.width

    def _run(self, instructions: Array, registers: Array) -> None:
        run_instructions(instructions, self.tape.constants, registers)

    def _put_doubles(self, points: Array, registers: Array) -> None:
        doubles = registers.view(np.float64)[:, :, ROUGH]
        for index, (re, im) in self.tape.variables.items():
            doubles[:, re] = points[:, index].real
            if im >= 0:
                doubles[:, im] = points[:, index].imag
        self._run(self.tape.from_doubles, registers)

    def _with_inputs(self, points: Array) -> Array:
        """The registers of each point, with its variables and its rare functions."""
        tape, are_doubles = self.tape, points.dtype != object
        registers = np.empty((len(points), tape.registers, tape.width + 3), np.int64)
        if are_doubles:
            self._put_doubles(points, registers)
            if not tape.rare:
                return registers
        for i in range(len(points)):
            numbers = numbers_at(points, i)
            for index, place in () if are_doubles else tape.variables.items():
                _put(registers[i], place, self._input(numbers[index]))
            for formula, place in tape.rare:
                _put(registers[i], place, self._rare(formula, numbers))
        return registers

    def _input(self, number: Number) -> tuple[bytes, bytes]:
        try:
            return balls_of(number, self.tape.prec, self.tape.width)
        except GPLError:
            return failed(self.tape.width), failed(self.tape.width)

    def _rare(self, formula: Formula, numbers: Sequence[Number]) -> tuple[bytes, bytes]:
        width = self.tape.width
        prec = self.tape.prec if formula.nesting else 64 * width
        try:
            return complex_ball(_rare_ball(formula, numbers, prec), formula.is_real, width)
        except (GPLError, UnresolvedError):
            return failed(width), failed(width)

    def _possible(self, registers: Array, count: int) -> Array:
        """For each point and each of the first ``count`` guards, the signs that its ball allows."""
        possible = np.empty((len(registers), count), np.uint8)
        slots = self.tape.guards.slots[:count]
        self._kernel.signs(self._tag, slots, self.tape.constants, registers, possible)
        return possible

    def _may_hold(self, possible: Array) -> Array:
        """For each point, whether no guard is proven to have another answer."""
        allowed = self.tape.guards.allowed[: possible.shape[1]]
        return np.flatnonzero((possible & allowed).all(axis=1))

    @cached_property
    def _rows_of_guards(self) -> list[list[int]]:
        """The values whose texts have a part that asked for each guard."""
        owners = self.tape.guards.owners
        kinds = {type(node) for nodes in owners for node in nodes}
        rows: dict[str, list[int]] = {}
        by_root: dict[Node, list[int]] = {}
        for row, root in enumerate(self._roots):
            if root is not None:
                by_root.setdefault(root, []).append(row)
        for root, own in by_root.items():
            for key in {signature(node) for node in descend(root) if type(node) in kinds}:
                rows.setdefault(key, []).extend(own)
        every = [*range(len(self._roots))]

        def rows_with(node: Node | None) -> list[int]:
            return every if node is None else rows.get(signature(node), every)

        return [[row for node in set(nodes) for row in rows_with(node)] for nodes in owners]

    def _hand_back(self, values: Values, possible: Array) -> None:
        """Leave out each value that depends on a guard which the balls do not prove."""
        unproven = possible & ~self.tape.guards.allowed
        if unproven.any():
            errors = values.errors.reshape(len(possible), -1)
            for point, guard in zip(*unproven.nonzero(), strict=True):
                errors[point, self._rows_of_guards[guard]] = math.inf

    def _attempt(self, points: Array, bits: int, is_last_tape: bool) -> Taken:
        tape, registers, taken = self.tape, self._with_inputs(points), np.arange(len(points))
        self._run(tape.first, registers)
        if tape.guards.early and not is_last_tape:
            taken = self._may_hold(self._possible(registers, tape.guards.early))
            registers = registers[taken] if len(taken) < len(points) else registers
        for polylogs, instructions in tape.later:
            run_polylogs(polylogs, tape.weight, tape.constants, registers, bits, self._regularize)
            self._run(instructions, registers)
        possible = self._possible(registers, len(tape.guards.slots))
        if not is_last_tape and len(holding := self._may_hold(possible)) < len(taken):
            taken, registers, possible = taken[holding], registers[holding], possible[holding]
        values = Values.gathered(tape.outputs, tape.constants, registers)
        self._hand_back(values, possible)
        return Taken(taken, values)

    def run(self, points: Array, bits: int, is_last_tape: bool = False) -> Taken:
        """Run the tape. Unless it ``is_last_tape``, points at which a guard has another answer are
        left for another tape."""
        if self.tape.is_bare or not self.tape.later:
            return self._attempt(points, bits, is_last_tape)
        taken, values = self._attempt(points, bits + _FOR_CANCELLING[0], is_last_tape)
        count, allowed = len(self._roots), 2.0 ** (64 * self.tape.width - FREE_BITS - bits - 5)
        for extra in _FOR_CANCELLING[1:]:
            errors = values.errors.reshape(len(taken), count)
            lacking = np.flatnonzero(((allowed < errors) & (errors < math.inf)).any(axis=1))
            if not len(lacking):
                break
            again = self._attempt(points[taken[lacking]], bits + extra, True)
            values.put(lacking, again.values, count)
        return Taken(taken, values)
