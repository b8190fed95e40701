"""Runs the instructions of a tape at each of some points, and tells the signs that it guards."""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel import records
from gplmp.transport.kernel.fixed_width import balls, logarithm
from gplmp.transport.kernel.fixed_width.balls import Memory, read, write
from gplmp.transport.kernel.fixed_width.wide import address_of, zero_of
from gplmp.transport.kernel.records import NEGATIVE, POSITIVE, UNDEFINED, ZERO, Tables


def run(tag: Any, instructions: Any, constants: Any, registers: Any, tables: Tables) -> None:
    zero = zero_of(tag)
    for point in range(len(registers)):
        memory = Memory(address_of(constants), address_of(registers[point]))
        for i in range(len(instructions)):
            instruction = instructions[i]
            operation = instruction.operation
            a, b = read(memory, instruction.a, zero), read(memory, instruction.b, zero)
            if operation == records.MULTIPLY:
                result = balls.multiply(a, b)
            elif operation == records.ADD:
                result = balls.add(a, b)
            elif operation == records.SUBTRACT:
                result = balls.subtract(a, b)
            elif operation == records.INVERSE:
                result = balls.inverse_root(a, False, 0.0)
            elif operation == records.SQRT:
                result = balls.multiply(a, balls.inverse_root(a, True, 0.0))
            elif operation == records.LOG:
                result = logarithm.log(a, tables, 0.0)
            elif operation == records.ANGLE:
                result = logarithm.angle(a, b, tables, 0.0)
            else:
                result = balls.from_float(a.rough, zero)
            write(memory, instruction.target, result)


def signs(tag: Any, slots: Any, constants: Any, registers: Any, possible: Any) -> None:
    """For each point and slot, the set of signs that its ball allows."""
    zero = zero_of(tag)
    for point in range(len(registers)):
        memory = Memory(address_of(constants), address_of(registers[point]))
        for i in range(len(slots)):
            x = read(memory, slots[i], zero)
            if balls.sign(x):
                possible[point, i] = POSITIVE if x.rough > 0 else NEGATIVE
            elif balls.is_exactly_zero(x):
                possible[point, i] = ZERO
            elif x.radius < math.inf:
                possible[point, i] = NEGATIVE + ZERO + POSITIVE
            else:
                possible[point, i] = NEGATIVE + ZERO + POSITIVE + UNDEFINED
