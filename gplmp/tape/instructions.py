"""A flat list of operations on real balls, in which no operation appears twice.

A *step* is a place in that list. Its *level* tells when it runs: 0 for a constant, 1 for what only
the variables reach, and 2 more after each polylogarithm that it needs.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from gplmp.transport.kernel import records
from gplmp.transport.kernel.records import ADD, INVERSE, MULTIPLY, SUBTRACT

#: The operation of a step that gets its ball from outside: a constant, an input or a word.
GIVEN = -1
#: The step that is exactly 0.
NOUGHT = 0


class Complex(NamedTuple):
    re: int
    im: int = NOUGHT


class Allotment(NamedTuple):
    #: The slot of each step that is needed, and those steps in the order in which they run.
    slots: dict[int, int]
    order: list[int]
    registers: int


class Steps:
    def __init__(self) -> None:
        self.operations: list[tuple[int, int, int]] = []
        self.levels: list[int] = []
        self._known: dict[tuple[int, int, int], int] = {}
        self.given(0)

    def given(self, level: int) -> int:
        self.operations.append((GIVEN, NOUGHT, NOUGHT))
        self.levels.append(level)
        return len(self.levels) - 1

    def step(self, operation: int, a: int, b: int = NOUGHT) -> int:
        key, levels = (operation, a, b), self.levels
        found = self._known.get(key)
        if found is None:
            found = self._known[key] = len(levels)
            self.operations.append(key)
            levels.append(max(levels[a], levels[b]))
        return found

    # Real numbers.

    def plus(self, a: int, b: int) -> int:
        return self.step(ADD, a, b) if a and b else a or b

    def minus(self, a: int, b: int) -> int:
        return self.step(SUBTRACT, a, b) if b else a

    def times(self, a: int, b: int) -> int:
        return self.step(MULTIPLY, a, b) if a and b else NOUGHT

    def _in_order(self, steps: Iterable[int]) -> list[int]:
        """Constants come first, so that all of them are combined only once."""
        return sorted(sorted(steps), key=self.levels.__getitem__)

    # Complex numbers.

    def sum(self, terms: Sequence[Complex]) -> Complex:
        re, im = (reduce(self.plus, self._in_order(part)) for part in zip(*terms, strict=True))
        return Complex(re, im)

    def _product_of_two(self, a: Complex, b: Complex) -> Complex:
        if not a.im:
            return Complex(self.times(a.re, b.re), self.times(a.re, b.im))
        return Complex(
            self.minus(self.times(a.re, b.re), self.times(a.im, b.im)),
            self.plus(self.times(a.re, b.im), self.times(a.im, b.re)),
        )

    def product(self, factors: Sequence[Complex]) -> Complex:
        others = sorted([x for x in factors if x.im])
        if reals := [x.re for x in factors if not x.im]:
            others.insert(0, Complex(reduce(self.times, self._in_order(reals))))
        return reduce(self._product_of_two, others)

    def norm(self, z: Complex) -> int:
        return self.plus(self.times(z.re, z.re), self.times(z.im, z.im))

    def inverse(self, z: Complex) -> Complex:
        if not z.im:
            return Complex(self.step(INVERSE, z.re))
        factor = Complex(self.step(INVERSE, self.norm(z)))
        return self._product_of_two(factor, Complex(z.re, self.minus(NOUGHT, z.im)))

    def power(self, base: Complex, exponent: int) -> Complex:
        """An integer power. The exponent is not 0."""
        result = base = base if exponent > 0 else self.inverse(base)
        for bit in bin(abs(exponent))[3:]:
            result = self._product_of_two(result, result)
            if bit == "1":
                result = self._product_of_two(result, base)
        return result

    def log(self, z: Complex, half: int) -> Complex:
        """The logarithm of a number off the real axis. ``half`` is the step of 1/2."""
        modulus = self.times(half, self.step(records.LOG, self.norm(z)))
        return Complex(modulus, self.step(records.ANGLE, z.re, z.im))

    def sqrt(self, z: Complex, half: int) -> Complex:
        """Off the real axis: with u^2 = (|z| + Re z)/2, it is u + i Im z/(2u)."""
        modulus = self.step(records.SQRT, self.norm(z))
        u = self.step(records.SQRT, self.times(half, self.plus(modulus, z.re)))
        return Complex(u, self.times(self.times(half, z.im), self.step(INVERSE, u)))

    # Slots.

    def _needed_for(self, steps: set[int]) -> list[int]:
        """The given steps and all the steps that they depend on, in the order in which they run."""
        needed = set(steps)
        for step in reversed(range(len(self.operations))):
            if step in needed:
                needed.update(self.operations[step][1:])
        return self._in_order(needed)

    def allotted(self, read_later: Iterable[int]) -> Allotment:
        """Give each step a slot. A register is reused once no instruction needs its step, unless
        that step is read later."""
        operations, levels = self.operations, self.levels
        given = (step for step, (operation, _, _) in enumerate(operations) if operation == GIVEN)
        lasting = {NOUGHT, *read_later, *given}
        order = self._needed_for(lasting)
        last_user = {operand: step for step in order for operand in operations[step][1:]}
        slots: dict[int, int] = {}
        free: list[int] = []
        constants = registers = 0
        for step in order:
            if levels[step] == 0:
                constants += 1
                slots[step] = -constants
                continue
            operation, *operands = operations[step]
            if free and operation != GIVEN:
                slots[step] = free.pop()
            else:
                slots[step], registers = registers, registers + 1
            for operand in set(operands):
                if levels[operand] and last_user[operand] == step and operand not in lasting:
                    free.append(slots[operand])
        return Allotment(slots, order, registers)
