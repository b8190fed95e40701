"""The tapes of one list of expressions, and which of them takes each point.

A tape holds for one *kind* of point, which tells for each variable whether it is real and what side
it has, and there for one set of answers to its guards.
"""

from __future__ import annotations

import threading
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gplmp.core.errors import GPLError
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import Expression
from gplmp.numbers import drift
from gplmp.numbers.drift import Sided
from gplmp.numbers.judge import Judge
from gplmp.tape.assembly import assemble
from gplmp.tape.recording import record
from gplmp.tape.runner import Runner, numbers_at
from gplmp.transport.kernel.records import Array
from gplmp.transport.kernel.values import Values

Kind = tuple[tuple[bool, int], ...]

_JUDGE = Judge(64)
#: The instructions of all the tapes together, past which no more are recorded.
_MOST_INSTRUCTIONS = 3_000_000
#: The balls of the points that are run together.
_MOST_REGISTERS = 30_000


def kind_of(point: Sequence[object]) -> Kind | None:
    """None unless each value is a number that has at most one i0, which is its own and moves it
    straight up or down. The size of an i0 is not known, so only its side counts."""
    kind, sources = [], set()
    for x in point:
        if not isinstance(x, Sided) or len(x.drift) > 1:
            return None
        side = drift.side(x, _JUDGE)
        for source, _, axis in x.drift:
            if axis != drift.IMAGINARY or source in sources or side == drift.UNKNOWN:
                return None
            sources.add(source)
        kind.append((x.value.is_real, side))
    return tuple(kind)


class Taped(NamedTuple):
    """The values at some points, one point after the other."""

    values: Values
    #: The places of those that are marked as regularised.
    marked: set[int]


class Tapes:
    """Safe in threads."""

    def __init__(
        self,
        expressions: Sequence[Expression | GPLError],
        at: Mapping[str, Any],
        variables: Sequence[str],
        settings: Settings,
        width: int,
        most: int,
    ) -> None:
        self._expressions, self._at, self._variables = expressions, at, variables
        self._settings, self.width, self._most = settings, width, most
        self._roots = [x.entry.node if isinstance(x, Expression) else None for x in expressions]
        self._runners: dict[Kind, list[Runner]] = {}
        self._lock = threading.Lock()

    def _is_full(self) -> bool:
        sizes = [x.tape.size for runners in self._runners.values() for x in runners]
        return len(sizes) >= self._most or sum(sizes) > _MOST_INSTRUCTIONS

    def _runner(self, kind: Kind, place: int, points: Array) -> Runner | None:
        """The tape at ``place`` among those of its kind. A new one is for the first point."""
        with self._lock:
            runners = self._runners.setdefault(kind, [])
            if place == len(runners) and not self._is_full():
                sided = zip(numbers_at(points, 0), (side for _, side in kind), strict=True)
                point = dict(zip(self._variables, sided, strict=True))
                recording = record(self._expressions, self._at, point, self._settings)
                tape = assemble(recording, self.width)
                runners.append(Runner(tape, self._roots, self._settings.regularize))
        return runners[place] if place < len(runners) else None

    def _missing(self, points: int) -> Taped:
        return Taped(Values.missing(points * len(self._expressions), self.width), set())

    def _fill(self, kind: Kind, points: Array, places: Array, bits: int, out: Taped) -> None:
        count, tried = len(self._expressions), 0
        while len(places):
            runner = self._runner(kind, tried, points[places])
            is_last = runner is None
            if runner is None and not (runner := self._runner(kind, 0, points[places])):
                return
            size, left = max(1, _MOST_REGISTERS // (runner.tape.registers + count)), []
            for start in range(0, len(places), size):
                block = places[start : start + size]
                taken, values = runner.run(points[block], bits, is_last)
                out.values.put(block[taken], values, count)
                for row in runner.tape.marked:
                    has_value = np.isfinite(values.errors[row::count])
                    out.marked.update((block[taken][has_value] * count + row).tolist())
                left.append(np.delete(block, taken) if len(taken) < len(block) else block[:0])
            places, tried = np.concatenate(left), tried + 1

    def at_numbers(self, points: Sequence[Sequence[object] | None], bits: int) -> Taped:
        """A point has a value for each variable, or is None if one has none."""
        out = self._missing(len(points))
        numbers = np.empty((len(points), len(self._variables)), object)
        kinds: dict[Kind, list[int]] = {}
        for i, point in enumerate(points):
            if point is not None and (kind := kind_of(point)) is not None:
                kinds.setdefault(kind, []).append(i)
                for k, x in enumerate(point):
                    assert isinstance(x, Sided)
                    numbers[i, k] = x.value
        for kind, places in kinds.items():
            self._fill(kind, numbers, np.array(places), bits, out)
        return out

    def at_doubles(self, points: Array, bits: int) -> Taped:
        """``points`` has a row of complex doubles for each point."""
        out = self._missing(len(points))
        are_real, waiting = points.imag == 0, np.flatnonzero(np.isfinite(points).all(axis=1))
        while len(waiting):
            pattern = are_real[waiting[0]]
            are_alike = (are_real[waiting] == pattern).all(axis=1)
            kind = tuple([(is_real, 0) for is_real in pattern.tolist()])
            self._fill(kind, points, waiting[are_alike], bits, out)
            waiting = waiting[~are_alike]
        return out
