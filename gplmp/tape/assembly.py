"""Turns a recording into a tape: the arrays that the compiled code runs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from gplmp.core.errors import GPLError
from gplmp.evaluation.regularization import is_marked
from gplmp.languages.tree import Node
from gplmp.numbers.arithmetic import without_sign
from gplmp.numbers.exact import ZERO
from gplmp.numbers.number import Formula, Number
from gplmp.tape.instructions import GIVEN, NOUGHT, Complex, Steps
from gplmp.tape.lowering import Lowering, Spelling
from gplmp.tape.recording import Guard, Recording, Word
from gplmp.transport.kernel import records
from gplmp.transport.kernel.entries import from_doubles, run_instructions
from gplmp.transport.kernel.located_words import balls_of
from gplmp.transport.kernel.placing import PlacedWord, polylogs_of
from gplmp.transport.kernel.records import NEGATIVE, POSITIVE, Array, Polylogs
from gplmp.transport.kernel.workspace import as_balls, failed, rational_ball

#: For a step and what its ball may be, the parts of the text that asked.
_Owners = dict[tuple[int, int], list[Node | None]]

_ALLOWED = {
    ("sign", -1): NEGATIVE,
    ("sign", 0): records.ZERO,
    ("sign", 1): POSITIVE,
    ("is_zero", True): records.ZERO,
    ("is_zero", False): NEGATIVE + POSITIVE,
    ("is_finite", True): NEGATIVE + records.ZERO + POSITIVE,
}


class Guards(NamedTuple):
    slots: Array
    #: The signs that each ball is allowed to have.
    allowed: Array
    owners: list[list[Node | None]]
    #: The number of leading guards that need no polylogarithm.
    early: int


class Tape(NamedTuple):
    width: int
    constants: Array
    registers: int
    #: The slots of the variables that are used, by their places.
    variables: dict[int, Complex]
    #: The functions that Python computes at each point, with their slots.
    rare: list[tuple[Formula, Complex]]
    #: The instructions that make balls of variables which are given as doubles.
    from_doubles: Array
    #: The instructions before any polylogarithm; then polylogarithms and instructions in turn.
    first: Array
    later: list[tuple[Polylogs, Array]]
    weight: int
    guards: Guards
    outputs: Array
    #: The places of the values that are marked as regularised.
    marked: list[int]
    #: Whether no value is more than one polylogarithm, so that nothing can cancel.
    is_bare: bool
    #: The working precision of the constants that hold a polylogarithm.
    prec: int

    @property
    def size(self) -> int:
        return len(self.first) + sum(len(x.spellings) + len(steps) for x, steps in self.later)


def _slots_of(place: Complex, slots: Mapping[int, int]) -> Complex:
    return Complex(slots[place.re], slots[place.im])


def _placed(spelling: Spelling, value: Complex, slots: Mapping[int, int]) -> PlacedWord:
    y = (*_slots_of(spelling.y.place, slots), spelling.y.side)
    letters = [(*_slots_of(z, slots), side, is_default) for z, side, is_default in spelling.letters]
    return PlacedWord(y, letters, _slots_of(value, slots))


def _guarded_steps(lowering: Lowering, guards: Sequence[Guard]) -> _Owners:
    """The steps that have a guard, with the lower levels first."""
    owners: _Owners = {}
    levels = lowering.steps.levels
    for guard in guards:
        z = lowering.place(guard.number)
        step = lowering.steps.norm(z) if guard.question == "is_zero" and z.im else z.re
        owners.setdefault((step, _ALLOWED[guard.question, guard.answer]), []).append(guard.owner)
    return {key: owners[key] for key in sorted(owners, key=lambda key: levels[key[0]])}


def _constants(
    lowering: Lowering, slots: Mapping[int, int], instructions: Array, prec: int, width: int
) -> Array:
    """The balls of the constants. Python computes some, and ``instructions`` compute the others."""
    balls = [failed(width)] * -min(slots.values())
    for x, step in lowering.rationals.items():
        balls[-1 - slots[step]] = rational_ball(x, width)
    for formula, place in lowering.constants:
        try:
            parts = balls_of(formula, prec, width)
        except GPLError:
            continue
        for step, ball in zip(place, parts, strict=True):
            if step != NOUGHT:
                balls[-1 - slots[step]] = ball
    constants = as_balls(balls, width)
    run_instructions(instructions, constants)
    return constants


def _instructions(steps: Steps, order: Sequence[int], slots: Mapping[int, int]) -> dict[int, Array]:
    """The instructions of each level."""
    instructions = {1: np.empty(0, records.INSTRUCTION)}
    for level, run in groupby(order, steps.levels.__getitem__):
        listed = []
        for step in run:
            operation, a, b = steps.operations[step]
            if operation != GIVEN:
                listed.append((operation, slots[step], slots[a], slots[b]))
        instructions[level] = np.array(listed, records.INSTRUCTION)
    return instructions


def _later(
    lowering: Lowering, instructions: Mapping[int, Array], slots: Mapping[int, int]
) -> list[tuple[Polylogs, Array]]:
    words: dict[int, list[PlacedWord]] = {}
    for spelling, value in lowering.words.items():
        words.setdefault(lowering.steps.levels[value.re], []).append(
            _placed(spelling, value, slots)
        )
    return [(polylogs_of(words[level]), instructions[level]) for level in sorted(words)]


def _guards(owners: _Owners, levels: Sequence[int], slots: Mapping[int, int]) -> Guards:
    return Guards(
        np.array([slots[step] for step, _ in owners], np.int64),
        np.array([allowed for _, allowed in owners], np.uint8),
        [*owners.values()],
        sum(levels[step] <= 1 for step, _ in owners),
    )


def _read_later(lowering: Lowering, outputs: Sequence[Complex], owners: _Owners) -> Iterator[int]:
    """The steps that something other than an instruction reads."""
    for place in outputs:
        yield from place
    for word in lowering.words:
        yield from word.y.place
        for place, _, _ in word.letters:
            yield from place
    for step, _ in owners:
        yield step


def _is_bare(value: Number | None) -> bool:
    return value is None or value == ZERO or isinstance(without_sign(value)[1], Word)


def _outputs(
    values: Sequence[Number | None], places: Sequence[Complex], slots: Mapping[int, int]
) -> Array:
    listed = [(*_slots_of(z, slots), _is_bare(x)) for z, x in zip(places, values, strict=True)]
    return np.array(listed, records.OUTPUT)


def _cannot_cancel(outputs: Array) -> bool:
    """Whether every output is a single polylogarithm or a constant."""
    are_constants = (outputs["re"] < 0) & (outputs["im"] < 0)
    return bool((are_constants | (outputs["may_vanish"] != 0)).all())


def _registers_of(variables: Iterable[Complex]) -> list[int]:
    """The imaginary part of a real variable has none: it is the constant 0."""
    return [slot for place in variables for slot in place if slot >= 0]


def assemble(recording: Recording, width: int) -> Tape:
    lowering, values, job = Lowering(), recording.values, recording.job
    lowering.lower([*(x for x in values if x is not None), *(x.number for x in recording.guards)])
    steps, owners = lowering.steps, _guarded_steps(lowering, recording.guards)
    places = [lowering.failure if x is None else lowering.place(x) for x in values]
    slots, order, registers = steps.allotted(_read_later(lowering, places, owners))
    instructions = _instructions(steps, order, slots)

    prec = max(job.bits + 8, min(job.bits + 64, 64 * width - 64))
    job.methods.compute(lowering.constant_polylogs(), prec)
    variables = {i: _slots_of(place, slots) for i, place in lowering.variables.items()}
    outputs = _outputs(values, places, slots)
    return Tape(
        width=width,
        constants=_constants(lowering, slots, instructions[0], prec, width),
        registers=registers,
        variables=variables,
        rare=[(formula, _slots_of(place, slots)) for formula, place in lowering.rare],
        from_doubles=from_doubles(_registers_of(variables.values())),
        first=instructions[1],
        later=_later(lowering, instructions, slots),
        weight=max([0, *(len(x.letters) for x in lowering.words)]),
        guards=_guards(owners, steps.levels, slots),
        outputs=outputs,
        marked=[row for row, x in enumerate(values) if is_marked(x)],
        is_bare=_cannot_cancel(outputs),
        prec=prec,
    )
