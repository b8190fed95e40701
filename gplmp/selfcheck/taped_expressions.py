"""Random expressions in x and y, and points at which a tape has to take care.

At those, terms cancel, letters meet, divisors vanish and numbers leave the range of a double.
"""

from __future__ import annotations

import random

from gplmp.selfcheck.sided_expressions import random_operand

_LEAVES = ("x", "x", "x", "y", "y", "1-x", "x-y", "x*y", "0", "1", "2", "-1", "1/2", "I", "Pi")
_SERIES_LEAVES = ("eps", "1+eps", "x+eps", "y*eps", "1-2*eps")
_SHAPES = (
    "{0} | {0} | G({0};{1}) | G({0},{1};{2}) | G({0},{1},0;{2}) | G({0},0,{0};{1}) "
    "| G({0},{1},{2},{0};1) | G({0},{1};y)*{2} | G({0};y)*G({1};y)-G({0},{1};y)-{2} "
    "| 0*G({0},{1};{2})+x | Li(2,{0})+Li(2,-{0})-Li(2,{1}^2)/2 | log({0})*H({{1,0}},{1}) "
    "| 1/G({0},{1};y) | G(G({0};y),{1};2) | G({0}-i0,{1};y) | {0}/(x-y) "
    "| If[x < y, {0}, {1}] | If[x == 1, {0}, G({1};y)]"
).split(" | ")
_SPECIAL = (
    "0 1 -1 2 1/2 1/2 -1/2 1/3 3 -4 I 1+I -2+I/3 1+1e-30 1/2+1e-20*I -1-1e-50*I 1/2+1e-70 "
    "1e-25 1e25 1e-119 1e120 1e-330 -1e330 sqrt(2) Pi/4"
).split()


def taped_expression(rng: random.Random) -> str:
    if rng.random() < 0.15:
        series = random_operand(rng, rng.randint(1, 3), _LEAVES + 2 * _SERIES_LEAVES)
        return f"SeriesCoefficient[{series}*G(x,0;y), {{eps, 0, {rng.randint(0, 2)}}}]"
    depths = rng.choices((0, 1, 2, 3), (6, 3, 2, 1), k=3)
    return rng.choice(_SHAPES).format(*(random_operand(rng, x, _LEAVES) for x in depths))


def _value(rng: random.Random) -> str | float | complex:
    choice = rng.random()
    if choice < 0.4:
        return rng.uniform(-3, 3)
    if choice < 0.55:
        return complex(rng.uniform(-2, 2), rng.uniform(-2, 2))
    return rng.choice(_SPECIAL) + rng.choice(("", "", "", "+i0", "-i0"))


def taped_point(rng: random.Random) -> list[str | float | complex]:
    """The values of x and y."""
    x = _value(rng)
    return [x, rng.choice((x, "x", "1-x", "x+1e-40")) if rng.random() < 0.15 else _value(rng)]
