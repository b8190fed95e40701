"""One call's work: it applies the conventions, picks the method, batches, and raises precision."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import mpmath

from gplmp.core.ball import Ball, UnresolvedError, log_add
from gplmp.core.errors import DivergentError, GPLError, InputError, LimitError, PrecisionError
from gplmp.core.exact import ONE, ZERO, Exact
from gplmp.core.integral import END_LETTER, ZERO_LETTER, Integral, Path, Word
from gplmp.core.judge import Judge, bits_for, ceiling, unresolved
from gplmp.core.limits import (
    MAX_DIGITS,
    MAX_POLYLOG_NESTING,
    check_weight,
    exponent_error,
)
from gplmp.core.number import Formula, Number, attempt, height, is_out_of_range, nesting, walk
from gplmp.core.options import current_options
from gplmp.core.sides import Sided
from gplmp.reduction.reducer import reduce
from gplmp.transport.batches import transport
from gplmp.transport.closed_forms import closed_form

METHODS = ("auto", "transport", "reduction")

#: A value, or why there is none.
Outcome = Ball | GPLError

_MAX_RISES = 24


def checked_digits(digits: object) -> int:
    """``digits`` as an int; None means the caller's ``mp.dps``."""
    if digits is None:
        digits = mpmath.mp.dps
    if isinstance(digits, bool) or not isinstance(digits, numbers.Integral) or int(digits) < 1:
        raise InputError(f"digits must be a positive integer, not {digits!r}")
    if int(digits) > MAX_DIGITS:
        raise LimitError(f"digits is past the limit of {MAX_DIGITS:,}")
    return int(digits)


@dataclass(frozen=True)
class Settings:
    digits: int
    method: str = "auto"
    regularize: bool = True
    verify: bool = False
    default_side: int = 1
    #: Digits beyond ``digits``, for a value that will be rounded to ``digits`` when printed.
    guard: int = 0

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"unknown method {self.method!r}: choose from {', '.join(METHODS)}")
        if self.default_side not in (1, -1):
            raise InputError(f"the default side must be +1 or -1, not {self.default_side!r}")


class Polylog(Formula):
    """A GPL as a number."""

    __slots__ = ("failure", "gpl", "methods")

    def __init__(self, gpl: Integral, methods: Methods) -> None:
        real = all(x.point.value.is_real and not x.side for x in gpl.word)
        super().__init__((), real and (gpl.word[-1] != ZERO_LETTER or gpl.path.log_y().is_real))
        self.nesting = 1 + nesting([gpl.path.y.value, *(x.point.value for x in gpl.word)])
        if self.nesting > MAX_POLYLOG_NESTING:
            raise LimitError(f"polylogarithms are nested past the limit of {MAX_POLYLOG_NESTING}")
        self.gpl, self.methods = gpl, methods
        self.failure: GPLError | None = None

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        if self.failure is None:
            self.methods.compute([self], prec)
        if self.failure is not None:
            raise self.failure
        if self.ball is None or self.ball.prec < prec:
            raise UnresolvedError
        return self.ball

    def height(self) -> float:
        inputs = {self.gpl.path.y.value, *(x.point.value for x in self.gpl.word)}
        return max(map(height, inputs)) * math.ceil(len(self.gpl.word) / 4)


class Methods:
    """Hands GPLs to a method, under the options that held when the call began."""

    def __init__(self, method: str) -> None:
        self._method = method
        self._options = current_options()

    def _alone(self, gpl: Integral, prec: int) -> Ball | None:
        if self._method == "reduction":
            return reduce(gpl, prec, self._options)
        return closed_form(gpl, prec, self._options) if self._method == "auto" else None

    def compute(self, polylogs: Sequence[Polylog], prec: int) -> None:
        """Give each its ball or its failure. One with neither needs more precision."""
        outcomes: list[tuple[Polylog, Outcome]] = []
        batch = []
        for polylog in polylogs:
            try:
                ball = self._alone(polylog.gpl, prec)
            except GPLError as error:
                outcomes.append((polylog, error))
            except UnresolvedError:
                continue
            else:
                if ball is None:
                    batch.append(polylog)
                else:
                    outcomes.append((polylog, ball))
        if batch:
            values = transport([p.gpl for p in batch], prec, self._options)
            outcomes += zip(batch, values, strict=True)
        for polylog, outcome in outcomes:
            if isinstance(outcome, GPLError):
                polylog.failure = outcome
            elif is_out_of_range(outcome):
                polylog.failure = exponent_error()
            else:
                ball = outcome.real() if polylog.is_real else outcome
                polylog.ball = Ball(ball.re, ball.im, ball.error, prec)


def _check_finite(word: Word, regularize: bool) -> None:
    if word[0] == END_LETTER and not regularize:
        raise DivergentError(
            "the GPL diverges: its first letter equals y. "
            "Allow regularisation to get the value with G(y; y) = 0."
        )
    for i, (a, b) in enumerate(pairwise(word), 1):
        if a.point is b.point and a.side != b.side:
            raise DivergentError(
                f"the GPL diverges: the path is pinched between letters {i} and {i + 1}, which are "
                "equal and lie on opposite sides of it. Give both letters the same side."
            )


class Job:
    """Makes the numbers of one call, and then finds their digits."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.bits = bits_for(settings.digits + settings.guard)
        self.judge = Judge(self.bits)
        self._methods = Methods(settings.method)
        self._paths: dict[Sided, Path] = {}
        self._polylogs: dict[Integral, Polylog] = {}

    def G(self, letters: Sequence[Sided], y: Sided) -> Number:
        """G(letters; y), under the conventions of docs/conventions.md."""
        check_weight(len(letters))
        if not letters:
            return ONE
        path = self._paths.get(y)
        if path is None:
            if self.judge.is_zero(y.value):
                if all(self.judge.is_zero(z.value) for z in letters):
                    raise DivergentError("G(0, ..., 0; 0) diverges: it is a power of log 0")
                return ZERO
            path = self._paths[y] = Path(y, self.judge)
        word = path.word(letters, self.settings.default_side)
        gpl = Integral(word, path)
        if gpl not in self._polylogs:
            _check_finite(word, self.settings.regularize)
            vanishing = word[0] == END_LETTER or (word[0] == ZERO_LETTER and y.value == ONE)
            if vanishing and word.count(word[0]) == len(word):
                return ZERO  # A power of G(y; y) or of log 1.
            self._polylogs[gpl] = Polylog(gpl, self._methods)
        return self._polylogs[gpl]

    def enclose(self, roots: Sequence[Number | GPLError]) -> list[Outcome]:
        """Each number to the digits asked for, or 0 with a bound if it cannot be told from 0."""
        results: dict[int, Outcome] = {i: x for i, x in enumerate(roots) if isinstance(x, GPLError)}
        numbers = {i: root for i, root in enumerate(roots) if not isinstance(root, GPLError)}
        bare = all(isinstance(x, Polylog | Exact) for x in numbers.values())
        waiting = {self.bits + (4 if bare else 24): list(numbers)}
        rises = dict.fromkeys(numbers, 0)
        while waiting:
            prec = min(waiting)
            indices = waiting.pop(prec)
            formulas = walk([numbers[i] for i in indices], prec)
            batch = [x for x in formulas if isinstance(x, Polylog) and x.failure is None]
            self._methods.compute(batch, prec)
            for i in indices:
                try:
                    result = self._settle(numbers[i], prec, rises[i])
                except GPLError as error:
                    results[i] = error
                    continue
                if isinstance(result, Ball):
                    results[i] = result
                else:
                    rises[i] += 1
                    waiting.setdefault(result + -result % 32, []).append(i)
        return [results[i] for i in range(len(roots))]

    def _settle(self, number: Number, prec: int, rises: int) -> Ball | int:
        """The result, or the working precision to try next."""
        ball = attempt(number, prec)
        if ball is not None:
            prec = max(prec, ball.prec)
            ball = ball.tidy(self.bits + 16)
            if ball.is_zero() or ball.accuracy() >= self.bits - 0.5:
                return ball
        if rises == _MAX_RISES:
            raise unresolved(prec)
        if ball is not None and ball.accuracy() > 0:
            return prec + math.ceil(self.bits - ball.accuracy()) + (16 << rises // 2)
        top = ceiling(number, self.bits)
        if prec < top:
            return min(2 * prec + 64, top)
        if ball is None:
            raise unresolved(prec)
        bound = max(ball.size, ball.error) + 1
        if bound > -top / 2:  # The sum's terms are huge, or lose much: 0 would say too little.
            return prec + math.ceil(bound + top / 2) + 32
        return Ball.integer(0, prec).widened(bound)


Builder = Callable[[Job], Sequence[Number | GPLError]]


def _run_once(settings: Settings, build: Builder) -> list[Outcome]:
    job = Job(settings)
    return job.enclose(build(job))


def run(settings: Settings, build: Builder) -> list[Outcome]:
    """Evaluate the numbers that ``build`` makes; with ``verify``, by both methods."""
    if not settings.verify:
        return _run_once(settings, build)
    proven = "transport" if settings.method == "reduction" else settings.method
    first = _run_once(replace(settings, method=proven), build)
    second = _run_once(replace(settings, method="reduction"), build)
    return [_verified(a, b, settings) for a, b in zip(first, second, strict=True)]


def _verified(proven: Outcome, reduced: Outcome, settings: Settings) -> Outcome:
    if isinstance(proven, GPLError):
        return proven
    if isinstance(reduced, GPLError):
        return type(reduced)(f"the value could not be verified, because {reduced}")
    gap = proven.mid_exact() - reduced.mid_exact()
    if gap.log_modulus() > log_add(proven.error, reduced.error):
        a, b = (mpmath.nstr(x.mid, min(settings.digits + 5, 2000)) for x in (proven, reduced))
        message = f"the two methods disagree: transport gives {a}, and reduction gives {b}"
        return PrecisionError(message)
    return reduced if settings.method == "reduction" else proven


def unwrap(outcome: Outcome) -> Ball:
    if isinstance(outcome, GPLError):
        raise outcome
    return outcome
