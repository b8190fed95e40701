"""Reads the points of a path and the sides that are chosen for it."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from gplmp.core.errors import GPLError, InputError, brief, warn
from gplmp.equations.leg import described, name_of
from gplmp.equations.path import Path
from gplmp.equations.route import TINY, ChosenSide, Route
from gplmp.equations.system import System
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions.python_values import ValueReader, inum, keyed
from gplmp.expressions.scope import Scope
from gplmp.functions.argument_forms import scalar
from gplmp.languages.document import ReadingOptions
from gplmp.languages.forest import Forest
from gplmp.languages.single_values import value_of
from gplmp.languages.source import Fault
from gplmp.languages.tree import Node, Side, descend
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import UNKNOWN, Sided
from gplmp.solving.sources import exact_text
from gplmp.solving.systems import read_expression

#: The value of each variable, as text.
Point = dict[str, str]

_SIDE = re.compile(r"(?P<expression>.*\S)\s*(?P<sign>[-+])\s*i0\s*", re.DOTALL)


def point_of(values: Mapping[Any, Any] | None) -> Point:
    def text(value: Any) -> str:
        if isinstance(value, inum):
            return f"{exact_text(value.c)}{'+' if value.i0 > 0 else '-'}i0"
        return exact_text(value)

    return {name: text(value) for name, value in keyed(values).items()}


class Course(NamedTuple):
    """A path as the user gave it."""

    start: Point
    at: Point
    via: Sequence[Point] = ()
    sides: Sequence[str] = ()


def _tree(name: str, text: str) -> Node:
    """A value without its i0."""
    try:
        node = value_of(text)[0]
    except Fault as fault:
        raise InputError(f"the value of {name}: {fault.error}") from None
    return Forest().mapped(node, lambda x: x.operands[0] if isinstance(x, Side) else x)


def _with_values(node: Node, values: Mapping[str, Node]) -> Node:
    return Forest().mapped(node, lambda x: values.get(name_of(x) or "", x))


def _uses(node: Node, names: Collection[str]) -> bool:
    return any(name_of(x) in names for x in descend(node))


class Points:
    """The points of a course, and the values of the variables at its two ends."""

    def __init__(self, course: Course, settings: Settings, small: str | None = None) -> None:
        """The end may depend on a ``small`` variable, which goes to 0."""
        self._course, self._small = course, small
        if not course.start:
            raise InputError("--from (in Python, start=) must give the variables that move")
        if lacking := [name for name in course.start if name not in course.at]:
            raise InputError(f"--at must give every variable, but it lacks {brief(lacking[0])}")
        for point in course.via:
            if point.keys() != course.start.keys():
                raise InputError(
                    f"a point of --via must give the variables of --from: {', '.join(course.start)}"
                )
        self._trees = {name: _tree(name, text) for name, text in course.at.items()}
        #: The variables that are not in ``start``, but depend on those that are.
        self._following: list[str] = []
        for name, tree in self._trees.items():
            if name not in course.start and _uses(tree, [*course.start, *self._following]):
                self._following.append(name)
            if name not in course.start and small and _uses(tree, [small]):
                raise InputError(f"{name} depends on {small}, so it moves: give it in --from too")
        self._job = Job(settings)
        self._end = ValueReader(self._job).scope({small: TINY} | course.at if small else course.at)

    def _side(self, value: Any) -> int:
        return drift.side(scalar(value), self._job.judge)

    def _fixed(self) -> Point:
        moving = [*self._course.start, *self._following]
        return {name: text for name, text in self._course.at.items() if name not in moving}

    def _stop(self, point: Point) -> dict[str, Node]:
        """The values of the variables that move, as trees with no variable in them."""
        closed: dict[str, Node] = {}
        for name, text in (point if point is self._course.at else self._fixed() | point).items():
            closed[name] = _with_values(_tree(name, text), closed)
        return {name: closed[name] for name in self._course.start}

    def _own_side(self, name: str) -> int:
        """That of the i0 in a variable's own text, without those of the variables that it uses."""
        plain = {
            key: Sided(value.value) if isinstance(value, Sided) else value
            for key, value in self._end.variables.items()
            if key != name
        }
        scope = ValueReader(self._job).scope(plain | {name: self._course.at[name]})
        return self._side(scope.variables[name])

    def i0_signs(self) -> dict[str, int]:
        """An i0 at either end holds along the whole path. Two opposite ones decide nothing."""
        course, signs = self._course, {}
        start = ValueReader(self._job).scope(self._fixed() | course.start)
        for name, value in self._end.variables.items():
            if name in course.start:
                found = {self._side(value), self._side(start.variables[name])} - {0}
                signs[name] = UNKNOWN if len(found) > 1 else sum(found)
            elif isinstance(value, Sided) and value.drift:
                signs[name] = self._own_side(name)
        return {name: sign for name, sign in signs.items() if sign}

    def route(self, reading: ReadingOptions) -> Route:
        course = self._course
        signs = self.i0_signs()
        stops = [self._stop(point) for point in (course.start, *course.via, course.at)]
        others = {name: tree for name, tree in self._trees.items() if name not in course.start}
        chosen = [self._chosen(text, reading) for text in course.sides]
        return Route(stops, others, signs, chosen, self._small)

    def _chosen(self, text: str, reading: ReadingOptions) -> ChosenSide:
        if not isinstance(text, str) or not (match := _SIDE.fullmatch(text)):
            raise InputError(
                f"a side is an expression and then +i0 or -i0, such as 's-4+i0', "
                f"not {brief(repr(text))}"
            )
        name = f"the side '{brief(text, 40)}'"
        expression = read_expression(match["expression"], name, reading, self._course.at)
        return ChosenSide(expression, 1 if match["sign"] == "+" else -1)

    def at_start(self, job: Job, kind: type[Scope] = Scope) -> Scope:
        """The variables at the start. One with no i0 there has the one that it has at the end."""
        course, reader = self._course, ValueReader(job)
        values = reader.scope(self._fixed() | course.start).variables
        for name in course.start:
            first, side = scalar(values[name]), self._side(self._end.variables[name])
            if side in (1, -1) and not first.drift:
                values[name] = drift.literal(first.value, side)
        return reader.scope(values | {name: course.at[name] for name in self._following}, kind)

    def _roots_below_cut(self, scope: Scope, system: System, path: Path) -> dict[str, Node]:
        """The roots that are negative in ``scope``, and that a given side puts below the cut."""
        found, chosen, judge = {}, path.chosen_roots, self._job.judge
        for key, radicand in system.radicands().items():
            with suppress(Fault, GPLError):  # It may be infinite at a singular end.
                value = scalar(scope.value(radicand))
                side = chosen.implied.get(key) or drift.side(value, judge)
                if (
                    key not in chosen.stated
                    and side == -1
                    and sides.is_negative(value.value, judge)
                ):
                    found[key] = radicand
        return found

    def warn_of_roots(self, system: System, path: Path, route: Route) -> None:
        """Warn where the principal value of a root is not the one that the i0s suggest."""
        if not (route.i0_signs or route.sides):
            return
        ends = {"start": self.at_start(self._job)} | ({"end": self._end} if path.parity else {})
        for where, scope in ends.items():
            roots = self._roots_below_cut(scope, system, path)
            signs = path.parity.signs(frozenset(roots)) if path.parity else None
            if signs is None or -1 in signs:
                warn(
                    [_other_sign(described(radicand, 2_000), where) for radicand in roots.values()]
                )


def _other_sign(radicand: str, where: str) -> str:
    return (
        f"sqrt({radicand}) has its principal value at the {where}, although the sides that are "
        f"given put it below its cut. For that other sign add --side '{radicand} - i0' "
        f"(in Python, sides=); to keep this one, add --side '{radicand} + i0'"
    )
