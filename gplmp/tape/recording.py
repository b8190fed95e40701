"""Follows the exact way at one point, with variables that it cannot look into.

So it builds formulas that hold at other points too, provided that each question that it asked has
the same answer there. Such a question is a *guard*. Only polylogarithms are set aside whole, as
their letters are located anew at each point.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from gplmp.core.errors import GPLError, LimitError
from gplmp.core.limits import MAX_POLYLOG_NESTING
from gplmp.evaluation.gpls_of_a_call import Job, run_length
from gplmp.evaluation.regularization import NO_ENDS
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import Expression
from gplmp.expressions.python_values import ValueReader
from gplmp.expressions.scope import Scope
from gplmp.functions.argument_forms import Value
from gplmp.languages.tree import Node
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift
from gplmp.numbers.ball import Ball
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO
from gplmp.numbers.judge import Judge
from gplmp.numbers.number import Formula, Number, approximate, attempt, nesting
from gplmp.transport.kernel.layout import MOST_WEIGHT

T = TypeVar("T")

_PAST_ANY_TAPE = 576


class Variable(Formula):
    """The variable at the place ``index``, which is ``value`` at the point of the recording."""

    __slots__ = ("index", "value")

    def __init__(self, index: int, value: Number) -> None:
        super().__init__((), value.is_real)
        self.index, self.value = index, value

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return approximate(self.value, prec)


class Letter(NamedTuple):
    value: Number
    #: Its side if it is on the path, which may be UNKNOWN.
    side: int
    #: Whether that is the side of the letter itself, rather than of the letter over y.
    is_default: bool


class Word(Formula):
    """A GPL that depends on the variables. Its operands are y and the letters."""

    __slots__ = ("_arguments", "_job", "letters", "y_side")

    def __init__(
        self, job: Job, arguments: Sequence[Sided], letters: Sequence[Letter], y_side: int
    ) -> None:
        """``arguments`` are y and then the letters, as the exact ``job`` would take them."""
        super().__init__(tuple([x.value for x in arguments]), False)
        self._job, self._arguments, self.letters, self.y_side = job, arguments, letters, y_side
        self.nesting += 1

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return approximate(self._job.G(self._arguments[1:], self._arguments[0]), prec)


class Guard(NamedTuple):
    """A ``question`` about a number, which is "sign", "is_zero" or "is_finite", and its answer."""

    number: Number
    question: str
    answer: int
    #: The part of the text that asked. None stands for all of it.
    owner: Node | None


class _RecordingJudge(Judge):
    def __init__(self, bits: int) -> None:
        super().__init__(bits)
        self.guards: list[Guard] = []
        self.owner: Node | None = None
        self._varying: dict[Formula, bool] = {}

    def varies(self, number: Number | None) -> bool:
        if not isinstance(number, Formula):
            return False
        known, stack = self._varying, [number]
        while stack:
            formula = stack.pop()
            if formula in known:
                continue
            inner = [x for x in formula.operands if isinstance(x, Formula)]
            if waiting := [x for x in inner if x not in known]:
                stack += [formula, *waiting]
            else:
                known[formula] = isinstance(formula, Variable | Word) or any(map(known.get, inner))
        return known[number]

    def resolve(self, number: Number) -> Ball | None:
        """Guess the answer without raising the precision. That is enough, because every run of the
        tape must prove the guard."""
        if not self.varies(number):
            return super().resolve(number)
        ball = attempt(number, self.bits + (64 if nesting([number]) else _PAST_ANY_TAPE))
        return ball if ball is not None and ball.accuracy() > 2 else None

    def _noted(self, number: Number, question: str, answer: int) -> int:
        if self.varies(number):
            self.guards.append(Guard(number, question, answer, self.owner))
        return answer

    def is_zero(self, number: Number) -> bool:
        return bool(self._noted(number, "is_zero", super().is_zero(number)))

    def sign(self, real: Number) -> int:
        return self._noted(real, "sign", super().sign(real))

    def rely_on(self, number: Formula) -> None:
        self._noted(number, "is_finite", True)


class _RecordingJob(Job):
    judge: _RecordingJudge

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.judge = _RecordingJudge(self.bits)
        self.exact = Job(settings)
        self._words: dict[Hashable, Word] = {}
        self._gaps: dict[tuple[Number, Number], Number] = {}

    def require_exact_way(self) -> None:
        raise LimitError("no tape takes a limit, or a series of a polylogarithm")

    def _varies(self, x: Sided) -> bool:
        return self.judge.varies(x.value) or any(self.judge.varies(t.slope) for t in x.drift)

    def _letter(self, z: Sided, y: Sided) -> Letter:
        if (z.drift or y.drift) and (side := drift.side_of_path(z, y, self.judge)):
            return Letter(z.value, side, False)
        return Letter(z.value, z.default or self.settings.default_side, True)

    def _equals_y(self, z: Number, y: Number) -> bool:
        """Whether the letter equals y. The case y = 0 does not matter, as the kernel gives no value
        there."""
        if z is y or z == ZERO:
            return z is y
        if (z, y) not in self._gaps:
            self._gaps[z, y] = ar.subtract(z, y)
        return self.judge.is_zero(self._gaps[z, y])

    def _guard_ends(self, letters: Sequence[Sided], y: Sided) -> None:
        """Add guards, so that a point at which a variable makes the GPL diverge is not treated as
        an ordinary point."""
        leading = run_length(letters, lambda z: self._equals_y(z.value, y.value))
        trailing = run_length(letters[::-1], lambda z: self.judge.is_zero(z.value))
        if leading or trailing:
            self._note_ends(letters, y, leading, trailing)

    def G(self, letters: Sequence[Sided], y: Sided) -> Number:
        if not letters or not any(map(self._varies, (y, *letters))):
            self.exact.last_ends = NO_ENDS
            constant = self.exact.G(letters, y)
            self.last_ends = self.exact.last_ends
            return constant
        depth = nesting([x.value for x in (y, *letters)])
        if len(letters) > MOST_WEIGHT or depth >= MAX_POLYLOG_NESTING or y.value == ZERO:
            raise LimitError("no tape takes this polylogarithm")
        sided, y_side = tuple([self._letter(z, y) for z in letters]), drift.side(y, self.judge) or 1
        if self.settings.marks:
            self._guard_ends(letters, y)
        key = sided, y.value, y_side
        if key not in self._words:
            self._words[key] = Word(self.exact, [y, *letters], sided, y_side)
        # A word that diverges is an error even where it is multiplied by 0.
        self.judge.rely_on(self._words[key])
        return self._words[key]


class _RecordingScope(Scope):
    """Tells the judge which part of the text is asking."""

    job: _RecordingJob

    def _asked_by(self, node: Node, find: Callable[[Node], T]) -> T:
        judge = self.job.judge
        outer, judge.owner = judge.owner, node
        try:
            return find(node)
        finally:
            judge.owner = outer

    def _computed(self, node: Node) -> Value:
        return self._asked_by(node, super()._computed)

    def _holds(self, condition: Node) -> bool:
        return self._asked_by(condition, super()._holds)


class Recording(NamedTuple):
    #: For each expression its formula, or None if it has none at this point.
    values: list[Number | None]
    guards: list[Guard]
    #: What computes the polylogarithms that no variable reaches.
    job: Job


def record(
    expressions: Sequence[object],
    at: Mapping[str, Any],
    point: Mapping[str, tuple[Number, int]],
    settings: Settings,
) -> Recording:
    """``point`` has the value and the side of each variable, and ``at`` the order of all names."""
    job = _RecordingJob(settings)
    variables = {key: Variable(i, value) for i, (key, (value, _)) in enumerate(point.items())}
    given = dict(at)
    for key, (_, side) in point.items():
        given[key] = drift.literal(variables[key], side) if side else Sided(variables[key])
    values: list[Number | None] = [None] * len(expressions)
    try:
        scope = ValueReader(job).scope(given, _RecordingScope)
    except GPLError:
        expressions = ()
    job.judge.guards = [guard._replace(owner=None) for guard in job.judge.guards]
    for row, expression in enumerate(expressions):
        if isinstance(expression, Expression):
            number = expression.number(scope)
            values[row] = None if isinstance(number, GPLError) else number
    return Recording(values, job.judge.guards, job.exact)
