"""Where to tabulate: exact grids, and lists of points."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from gplmp.core.errors import InputError, brief
from gplmp.expressions.python_values import inum, keyed, read_number, text_of
from gplmp.languages.single_values import one_line
from gplmp.languages.source import Fault, Source
from gplmp.languages.template import depending_on
from gplmp.numbers.decimals import spell
from gplmp.numbers.exact import Exact, to_exact

Point = dict[str, str]

_COUNT = re.compile(r"\s*[1-9][0-9]{0,11}\s*")


def spell_value(value: Any) -> str:
    """Text, on one line, that means exactly ``value``."""
    if isinstance(value, inum):
        return f"{spell_value(value.c)}{'+' if value.i0 > 0 else '-'}i0"
    value = text_of(value)
    if isinstance(value, str):
        source = Source(value, f"'{brief(value, 40)}'")
        try:
            return one_line(source.text)
        except Fault as fault:
            raise source.error(fault) from None
    number = to_exact(value)
    if number is None:
        raise InputError(f"expected a number, not {brief(repr(value))}")
    return spell(number)


def spell_point(point: Mapping[str, Any]) -> Point:
    if not isinstance(point, Mapping):
        raise InputError(f"a point maps names to values; it is not a {type(point).__name__}")
    return {name: spell_value(value) for name, value in keyed(point).items()}


class Axis(NamedTuple):
    """``size`` equally spaced values, both ends included."""

    name: str
    start: Exact
    stop: Exact
    size: int

    @classmethod
    def of(cls, name: str, spec: str | Sequence[Any]) -> Axis:
        parts = spec.split(":") if isinstance(spec, str) else list(spec)
        if len(parts) != 3 or not _COUNT.fullmatch(str(parts[-1])):
            raise InputError(f"the grid of {name} must be START:STOP:COUNT, such as 1/10:9/10:9")
        *ends, count = parts
        start, stop = map(read_number, ends)
        if start.drift or stop.drift:
            raise InputError(f"the grid of {name} cannot have a side: put i0 in the function")
        if not (isinstance(start.value, Exact) and isinstance(stop.value, Exact)):
            raise InputError(f"the ends of the grid of {name} must be rational")
        if int(count) == 1 and start != stop:
            raise InputError(f"the grid of {name} has two ends, so it needs at least 2 points")
        return cls(name, start.value, stop.value, int(count))

    def value(self, i: int) -> str:
        return str(self.start + (self.stop - self.start) * Exact(mpq(i, max(self.size - 1, 1))))


def axes_of(grid: Mapping[Any, Any] | None) -> list[Axis]:
    return [Axis.of(name, spec) for name, spec in keyed(grid).items()]


class Points:
    """Each listed point at each node of the grid. They are made when asked for, not stored."""

    def __init__(self, listed: list[Point] | None, axes: list[Axis], at: Point) -> None:
        self.listed, self.axes = [{}] if listed is None else listed, axes
        if not self.listed:
            raise InputError("the list of points is empty")
        if any(point.keys() != self.listed[0].keys() for point in self.listed):
            raise InputError("every point must give the same variables")
        self.names = [*self.listed[0], *(axis.name for axis in axes)]
        self.size = len(self.listed) * math.prod(axis.size for axis in axes)

        #: The values in ``at`` that depend on the point.
        self.derived = depending_on(self.names, at)

    def __getitem__(self, i: int) -> Point:
        nodes = {}
        for axis in reversed(self.axes):
            i, place = divmod(i, axis.size)
            nodes[axis.name] = axis.value(place)
        return self.listed[i] | dict(reversed(nodes.items()))

    def fixed(self, at: Point) -> Point:
        """Those of ``at`` that are the same at every point."""
        varying = (*self.names, *self.derived)
        return {name: value for name, value in at.items() if name not in varying}

    def values(self, i: int) -> Point:
        """The variables at point ``i``, each after those that it uses."""
        return self[i] | self.derived
