"""A value depends neither on the others in its list, nor on the order of the points, nor on how
many tapes there may be.

The members of a random list are one shape around *twins*: parts that are equal at some points only,
as Pi and Arg(x) are. A tape that confuses them gives one member the formula of another.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gplmp.core.errors import GPLError, LimitError, PrecisionError
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.regularization import is_regularized, with_mark
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import parsed
from gplmp.gpl.options import options
from gplmp.numbers.ball import Ball, log_add
from gplmp.selfcheck.taped_expressions import taped_expression, taped_point
from gplmp.tape.plans import Plan

_TWINS = [
    group.split(" | ")
    for group in (
        "Pi | Arg(x) | Im(log(x)) | Arg(y) | -Arg(x)",
        "x | Abs(x) | -x | Max(x, y) | Min(x, y) | If[x < y, x, y] | Re(x) | conjugate(x)",
        "1 | Sign(x) | Sign(x - y) | If[y < 0, 1, 2] | x^0",
        "log(x) | log(Abs(x)) | Re(log(x)) | log(-x) | log(x + a)",
        "sqrt(-x) | Im(sqrt(x)) | -Im(sqrt(x)) | sqrt(Abs(x))",
        "a | x | y | a/4 + 1/2 | x + a - 2 | x*y/a",
        "G(3; x) | exp(G(3; x)) | G(x; y) | G(x; a) | G(y, x; 1) | G(a, x; y)",
        "x | y | x - y | 0 | x - x | x - 1",
    )
]
_SHAPES = (
    "{0} | exp(y*({0})) | exp({0}) | cos(y*({0})) | Gamma(y + {0}) | PolyGamma(1, y + {0}) "
    "| y + 0*Gamma({0}) | binomial({0}, -1) | 2^({0}) | G({0}; a) | G({0}, y; 2) | G(2, {0}; y) "
    "| log({0} - a) | G(3; exp({0})) | SeriesCoefficient[exp(y*eps + {0})/eps, {{eps, 0, 1}}] "
    "| Normal[Series[Exp[eps], {{eps, 0, 1}}]*(({0})/eps + 1)] "
    "| Normal[({0} + eps + O[eps]^3)^2*Series[1/(1 - y*eps), {{eps, 0, 2}}] + eps^3]"
).split(" | ")
_FIXED = ("2", "2+i0", "2+i0", "2-i0", "-1-i0", "1")
#: Values of a variable that share the i0 of the fixed value.
_WITH_FIXED = ("a", "a/4+1/2", "a/4+1/4", "1-a/4", "-a/2")
#: The last two are past the range of a tape, whose balls then prove no guard.
_ORDINARY = ("0", "1", "-1", "-3", "1/2", "5/2", "-7/3", "1e-130", "-1e-130")
_VARIABLES = ("x", "y")

POINTS_OF_A_LIST = 12


class Trial(NamedTuple):
    texts: list[str]
    #: None for each variable.
    at: dict[str, str | None]
    points: list[list[Any]]
    settings: Settings


def _point(rng: random.Random) -> list[Any]:
    point = taped_point(rng)
    for place in range(len(point)):
        if rng.random() < 0.7:
            point[place] = rng.choice(_ORDINARY if rng.random() < 0.75 else _WITH_FIXED)
    return point


def random_trial(rng: random.Random, digits: int) -> Trial:
    shape, twins = rng.choice(_SHAPES), rng.choice(_TWINS)
    texts = [shape.format(twin) for twin in rng.sample(twins, rng.randint(2, 4))]
    texts.append(taped_expression(rng))
    at = {"a": rng.choice(_FIXED), "eps": "1/2", **dict.fromkeys(_VARIABLES)}
    points = [_point(rng) for _ in range(POINTS_OF_A_LIST)]
    settings = Settings(digits, "auto", rng.random() < 0.7, False, rng.choice((1, -1)))
    return Trial(texts, at, points, settings)


def _taped(trial: Trial, most_tapes: int) -> Iterator[tuple[str, list[Any], Ball | None]]:
    """Each text at each point, with the ball of a tape however wide it is."""
    expressions = [parsed(text, given=trial.at) for text in trial.texts]
    plan = Plan(expressions, trial.settings, trial.at, _VARIABLES, most_tapes)
    with options(kernel="compiled", effort=0.1):
        computed = plan.compiled(trial.points, len(trial.points))
    assert computed is not None
    found = enumerate(computed.values.balls(computed.bits))
    balls = (with_mark(x) if x and place in computed.marked else x for place, x in found)
    return ((text, point, next(balls)) for point in trial.points for text in trial.texts)


def _alone(text: str, point: Sequence[Any], trial: Trial) -> Outcome:
    """By ``evaluate``, with no other value, no other point and no kernel."""
    settings = replace(trial.settings, digits=trial.settings.digits + 12)
    plan = Plan([parsed(text, given=trial.at)], settings, trial.at, _VARIABLES)
    try:
        with options(kernel="plain", effort=0.1):
            return plan.outcomes(point, [0])[0]
    except GPLError as error:
        return error


def _fault(taped: Ball, exact: Outcome) -> str | None:
    if isinstance(exact, GPLError):
        # The exact way may stop at a limit on its work where the balls do not.
        is_undecided = isinstance(exact, LimitError | PrecisionError)
        return None if is_undecided else f"the tape gives a value, but {exact}"
    if (taped.mid_exact() - exact.mid_exact()).log_modulus() > log_add(taped.error, exact.error):
        return f"the tape gives {taped.mid}, but the exact way {exact.mid}"
    if is_regularized(taped) != is_regularized(exact):
        return "only one of the tape and the exact way says that it is regularised"
    return None


def _shuffled(trial: Trial, rng: random.Random) -> Trial:
    texts = rng.sample(trial.texts, len(trial.texts))
    points = rng.sample(trial.points, len(trial.points))
    return trial._replace(texts=texts, points=points)


def faults_of(trial: Trial, rng: random.Random) -> tuple[list[str], int]:
    """The list runs in three orders, with 1, 2 and 48 tapes. Each ball must hold the value that
    its text has alone. Also counts the points at which no tape gave any value."""
    faults, known, reached = [], {}, set()
    for most_tapes in (1, 2, 48):
        shuffled = _shuffled(trial, rng)
        for text, point, ball in _taped(shuffled, most_tapes):
            if ball is None:
                continue
            reached.add(id(point))
            if (key := (text, id(point))) not in known:
                known[key] = _alone(text, point, trial)
            if fault := _fault(ball, known[key]):
                faults.append(f"{text} at {point}, with {most_tapes} tapes of {shuffled}: {fault}")
    return faults, len(trial.points) - len(reached)
