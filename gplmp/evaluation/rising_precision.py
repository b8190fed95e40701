"""Raises the working precision until each value has its digits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from gplmp.core.errors import GPLError, PrecisionError
from gplmp.core.splitting import pieces_needed
from gplmp.evaluation.choice_of_method import Outcome, Polylog
from gplmp.evaluation.components import Component
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.regularization import is_marked, with_mark
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.ball import NOTHING, Ball
from gplmp.numbers.decimals import decimal_exponent, round_exact, rounds_plainly
from gplmp.numbers.exact import Exact, from_binary
from gplmp.numbers.judge import ceiling, next_precision
from gplmp.numbers.number import Number, attempt, walk

#: Results hold this many bits beyond those asked for. The methods' true errors are far smaller
#: still, so that which one ran hardly ever shows.
KEPT_BITS = 10

_MAX_RISES = 48
#: A higher precision is a multiple of this, so that numbers share their batches.
_STEP = 32


def enclose(
    job: Job, roots: Sequence[Number | GPLError], shown: Sequence[int] | None = None
) -> list[Outcome]:
    """Each number to the digits asked for, or 0 with a bound if it is taken to be 0.

    With guard digits, each midpoint rounds as the true value does: to the job's digits, or to
    those in ``shown``.
    """
    results: dict[int, Outcome] = {i: x for i, x in enumerate(roots) if isinstance(x, GPLError)}
    numbers = {i: root for i, root in enumerate(roots) if not isinstance(root, GPLError)}
    #: The indices of the numbers that lack digits, grouped by their next working precision.
    waiting = {_first_precision(job, numbers.values()): list(numbers)}
    rises = dict.fromkeys(numbers, 0)
    while waiting:
        prec = min(waiting)
        places = waiting.pop(prec)
        compute_polylogs(job, [numbers[i] for i in places], prec)
        for i in places:
            try:
                result = _settle(numbers[i], job.bits, prec, rises[i])
                if not isinstance(result, Ball):
                    rises[i] += 1
                    waiting.setdefault(_STEP * pieces_needed(result, _STEP), []).append(i)
                    continue
                if job.settings.guard:
                    digits = job.settings.digits if shown is None else shown[i]
                    result = _clear_of_ties(job, numbers[i], result, digits)
                results[i] = with_mark(result) if is_marked(numbers[i]) else result
            except GPLError as error:
                results[i] = error
    return [results[i] for i in range(len(roots))]


def _first_precision(job: Job, numbers: Iterable[Number]) -> int:
    """The working precision to start with. A single GPL needs no extra bits for cancellation."""
    are_bare = all(isinstance(ar.without_sign(x)[1], Polylog | Exact) for x in numbers)
    return job.bits + (6 if are_bare else 24)


def compute_polylogs(job: Job, numbers: Sequence[Number], prec: int) -> None:
    """Compute all the polylogarithms that these numbers need, in one batch."""
    formulas = list(walk(numbers, prec))
    formulas += walk({x.composite: None for x in formulas if type(x) is Component}, prec)
    lacking = [x for x in dict.fromkeys(formulas) if isinstance(x, Polylog) and x.failure is None]
    job.methods.compute(lacking, prec)


def _settle(number: Number, bits: int, prec: int, rises: int) -> Ball | int:
    """The result, or the working precision to try next."""
    if isinstance(number, Exact):
        return Ball.exact(number, bits + 16)
    ball = attempt(number, prec)
    if ball is not None:
        result = ball.tidy(bits + KEPT_BITS)
        if result.accuracy() >= bits - 0.5 or result.is_zero():
            return result
    if rises == _MAX_RISES:
        raise PrecisionError(
            f"the value did not settle after the precision was raised {_MAX_RISES} times"
        )
    if ball is not None and ball.accuracy() > 0:
        missing = max(0, math.ceil(bits - ball.accuracy()))
        return max(prec, ball.prec) + missing + (16 << min(rises // 2, 12))
    higher = next_precision(number, ball, prec, bits)
    return Ball.integer(0, prec).widened(-ceiling(number, bits)) if higher is None else higher


def _clear_of_ties(job: Job, number: Number, ball: Ball, digits: int) -> Ball:
    """``ball``, with its middle on the same side as ``number`` of each tie in rounding.

    A number that is taken to be the tie itself goes towards the even digit.
    """
    if NOTHING in (ball.size, ball.error) or rounds_plainly(ball, digits):
        return ball
    middle, radius = ball.mid_exact(), from_binary(1, math.ceil(ball.error))
    parts = [middle.re, middle.im]
    exponent = decimal_exponent(max(map(abs, parts))) - digits + 1
    while True:
        unit = mpq(10) ** exponent
        for i, part_of in enumerate((ar.real_part, ar.imaginary_part)):
            below = parts[i] // unit
            tie = (below + mpq(1, 2)) * unit
            if abs(parts[i] - tie) <= radius:
                part = part_of(number)
                gap = part - Exact(tie) if isinstance(part, Exact) else ar.add((part, Exact(-tie)))
                parts[i] = tie + (job.judge.sign(gap) or (1 if below % 2 else -1)) * radius / 4
        # Rounding 9.99... up moves the last place.
        if max(map(abs, parts)) < unit * (10**digits - 1):
            break
        before, exponent = exponent, round_exact(Exact(*parts), digits).real.exponent
        if exponent == before:
            break
    if Exact(*parts) == middle:
        return ball
    return Ball.exact(Exact(*parts), int(ball.size - ball.error) + 16).widened(ball.error + 3)
