"""Closed forms: whole commands, and values that must get none."""

from __future__ import annotations

import argparse
import random

import gplmp
from benchmarks.timing import command, duration, show

_VALUES = {
    "an alternating sum of weight 6": "zeta([-3, 1, -1, 1])",
    "a zeta value of weight 12": "zeta([4, 3, 2, 3])",
    "a sixth-root value of weight 5": "G(exp(I*Pi/3), -1, exp(-2*I*Pi/3), 0, 1; 1)",
}
_OUTSIDERS = 10_000
_SPACES = [("zeta", 8), ("alternating", 4), ("fourth-roots", 3), ("sixth-roots", 2)]


def fits(args: argparse.Namespace) -> None:
    for name, text in _VALUES.items():
        show(f"`gplmp fit` of {name}", duration(command("fit", text)[0]))


def _outsider(rng: random.Random) -> str:
    if rng.random() < 0.5:
        return f"{rng.randrange(100)}.{rng.getrandbits(rng.randint(30, 1000))}"
    prime = rng.choice([5, 7, 11, 13, 17, 19, 23])
    function = rng.choice(["sqrt({})", "log({})", "exp({})", "Li(2, 1/{})", "Pi + 10^-{}*E"])
    return function.format(prime * (1 + prime * rng.randrange(9)))


def outsiders(args: argparse.Namespace) -> None:
    rng, accepted = random.Random(1), []
    for _ in range(_OUTSIDERS):
        text, (basis, weight) = _outsider(rng), rng.choice(_SPACES)
        try:
            accepted.append(f"{text} as {gplmp.fit(text, basis=basis, weight=weight)}")
        except (gplmp.PrecisionError, gplmp.InputError):
            continue
    work = f"{_OUTSIDERS:,} random decimals and constants outside the basis"
    show(work, f"accepted: {'; '.join(accepted) or 'none'}")
