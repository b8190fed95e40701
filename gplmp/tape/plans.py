"""Expressions that are evaluated at many points: by a tape, and where that fails the exact way."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import repeat, takewhile
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import mpmath

from gplmp.core.errors import GPLError
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.regularization import with_mark
from gplmp.evaluation.rising_precision import KEPT_BITS
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import Expression, evaluate_expressions
from gplmp.expressions.python_values import ValueReader
from gplmp.functions.argument_forms import Value, moving
from gplmp.gpl.options import current_options
from gplmp.languages.tree import Call, descend
from gplmp.numbers.ball import Ball
from gplmp.numbers.decimals import rounds_plainly
from gplmp.numbers.judge import bits_for
from gplmp.transport.kernel.loading import USUAL_WEIGHT, chosen_width, plain_work

if TYPE_CHECKING:
    from gplmp.tape.choice_of_tape import Tapes
    from gplmp.transport.kernel.records import Array
    from gplmp.transport.kernel.values import Values

T = TypeVar("T")

#: Aiming at these, the true errors are far below the last place of a double.
_DOUBLE_BITS = 56


class Computed(NamedTuple):
    """The values at some points, one point after the other. Each form leaves out those that lack
    the relative ``bits``."""

    values: Values
    bits: int
    #: The places of those that are marked as regularised.
    marked: Collection[int] = ()

    def doubles(self) -> Array:
        """NaN for a value that is left out. Rounding takes 2^-53 of the error that is allowed."""
        return self.values.doubles(self.bits + 1, max(self.bits, 53) + KEPT_BITS)

    def numbers(self) -> list[mpmath.mpc | None]:
        return self.values.numbers(self.bits, self.bits + KEPT_BITS)

    def decimals(self, digits: int) -> list[tuple[str, str] | Ball | None]:
        """A marked value comes as a ball, which keeps its mark."""
        found: list[tuple[str, str] | Ball | None] = [*self.values.decimals(digits)]
        balls = self.balls() if self.marked else []
        for place in self.marked:
            ball = balls[place]
            found[place] = ball if ball and rounds_plainly(ball, digits) else None
        return found

    def balls(self) -> list[Ball | None]:
        tidy = (x and x.tidy(self.bits + KEPT_BITS) for x in self.values.balls(self.bits))
        balls = [x if x and (x.accuracy() >= self.bits or x.is_zero()) else None for x in tidy]
        for place in self.marked:
            if ball := balls[place]:
                balls[place] = with_mark(ball)
        return balls


def kernel_width(settings: Settings, count: int, points: int = 1) -> int | None:
    """That of the kernel for ``count`` polylogarithms a point, if it may run and is worth it."""
    if settings.verify or settings.method == "reduction":
        return None
    bits = bits_for(settings.digits + settings.guard) + 16
    work = points * plain_work(count, USUAL_WEIGHT, bits)
    return chosen_width(bits, USUAL_WEIGHT, current_options(), expected=work)


def aim(settings: Settings) -> int:
    """The relative bits to ask of the kernel."""
    bits = bits_for(settings.digits + settings.guard) + 2
    return max(bits, _DOUBLE_BITS if settings.digits == 15 else 0, current_options().tail_bits)


def _share_an_i0(some: Sequence[Value], others: Sequence[Value]) -> bool:
    sources = {term.source for x in moving(some) for term in x.drift}
    return any(term.source in sources for x in moving(others) for term in x.drift)


class Plan:
    """Safe in threads. Only constants are kept from one point to the next."""

    def __init__(
        self,
        expressions: Sequence[Expression | GPLError],
        settings: Settings,
        at: Mapping[str, Any],
        variables: Sequence[str],
        most_tapes: int = 48,
    ) -> None:
        """``at`` has every name, in the order in which they may use each other. Its values for the
        ``variables`` do not count."""
        self._expressions, self._settings = expressions, settings
        self._at, self._variables, self._most_tapes = dict(at), variables, most_tapes
        unseen = set(variables)
        #: The names up to the last variable.
        self._leading = []
        for key in takewhile(lambda _: unseen, at):
            self._leading.append(key)
            unseen.discard(key)
        self._tapes: Tapes | None = None

    @property
    def has_tapes(self) -> bool:
        return self._tapes is not None

    @cached_property
    def _work(self) -> int:
        """About how many polylogarithms a point has."""
        roots = {x.entry.node for x in self._expressions if isinstance(x, Expression)}
        if len(roots) >= 100:
            return len(roots)
        return sum(isinstance(x, Call) for root in roots for x in descend(root))

    def _ready_tapes(self, points: int) -> Tapes | None:
        """None if the kernel is not to run, or is not worth it for so many ``points``."""
        width = kernel_width(self._settings, max(self._work, 1), points)
        if width is None or not self._expressions:
            return None
        tapes = self._tapes
        if tapes is None or tapes.width != width:
            from gplmp.tape.choice_of_tape import Tapes

            tapes = Tapes(
                self._expressions,
                self._at,
                self._variables,
                self._settings,
                width,
                self._most_tapes,
            )
            self._tapes = tapes
        return tapes

    def _all_at(self, point: Sequence[Any]) -> dict[str, Any]:
        return self._at | dict(zip(self._variables, point, strict=True))

    def _read(self, point: Sequence[Any]) -> list[object] | None:
        """The values of the variables. None if the point is not for a tape."""
        at = self._all_at(point)
        try:
            scope = ValueReader(Job(self._settings)).scope({key: at[key] for key in self._leading})
        except GPLError:
            return None
        values = dict(scope.variables)
        own = [values.pop(key) for key in self._variables]
        # On a tape, the i0 of a variable is unrelated to that of any fixed value.
        return None if _share_an_i0(own, [*values.values()]) else [*own]

    def compiled(self, points: Sequence[Sequence[Any]] | Array, expected: int) -> Computed | None:
        """What the tapes make of ``points``, out of the ``expected`` ones in all.

        Each has a value for each variable. They may be the rows of an array of complex doubles.
        """
        if (tapes := self._ready_tapes(expected)) is None:
            return None
        try:
            if isinstance(points, Sequence):
                values, marked = tapes.at_numbers([*map(self._read, points)], aim(self._settings))
            else:
                values, marked = tapes.at_doubles(points, aim(self._settings))
        except MemoryError:
            return None  # The plain series take less.
        return Computed(values, bits_for(self._settings.digits + self._settings.guard), marked)

    def outcomes(self, point: Sequence[Any], rows: Sequence[int]) -> list[Outcome]:
        """The values in ``rows``, as ``evaluate_many`` finds them."""
        chosen = [self._expressions[row] for row in rows]
        return evaluate_expressions(chosen, self._all_at(point), self._settings) if chosen else []

    def of_point(self, taped: Sequence[T | None] | None, index: int) -> Sequence[T | None]:
        """One point's share of a form of :class:`Computed`. Without one, no value is there."""
        count = len(self._expressions)
        return [None] * count if taped is None else taped[index * count : (index + 1) * count]

    def completed(self, point: Sequence[Any], taped: Sequence[T | None]) -> list[T | Outcome]:
        """The values at ``point``: those that the tape has left out go the exact way."""
        rest: Iterator[Outcome]
        try:
            rest = iter(self.outcomes(point, [row for row, x in enumerate(taped) if x is None]))
        except GPLError as error:  # A variable has no value at this point.
            rest = repeat(error)
        return [next(rest) if x is None else x for x in taped]

    def enclosed(self, points: Sequence[Sequence[Any]], expected: int) -> list[list[Outcome]]:
        """All the values at each of ``points``, by whichever way."""
        computed = self.compiled(points, expected)
        balls = computed.balls() if computed else None
        return [self.completed(point, self.of_point(balls, i)) for i, point in enumerate(points)]
