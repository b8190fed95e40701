"""Seeded batches of cases in which gplmp is held against itself.

They compare its three ways to a GPL, sides with small imaginary parts, and tapes with the
exact way.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from gplmp.cases.generation import Support, hard_cases, random_cases
from gplmp.core.errors import GPLError
from gplmp.core.splitting import in_pieces
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import evaluate_texts
from gplmp.gpl.options import options
from gplmp.numbers.ball import log_add
from gplmp.selfcheck.independence import POINTS_OF_A_LIST, faults_of, random_trial
from gplmp.selfcheck.sided_expressions import sided_expression
from gplmp.selfcheck.sides import agrees_with_twin

# The generated kinds are rational. These put irrational ties, and irrational y, among them.
_ON_CIRCLE = ["(1+sqrt(-3))/2", "(1-sqrt(-3))/2", "exp(I*Pi/20)", "1/10+sqrt(-99/100)", "I", "-1"]


class Batch(NamedTuple):
    """Its cases follow from these numbers alone."""

    kind: str
    seed: int
    size: int
    digits: int
    max_weight: int
    #: Whether the compiled kernel takes part.
    compiled: bool


class Tally(NamedTuple):
    faults: list[str]
    #: Sided expressions that were refused, or that have no limit; points that tapes hand back.
    undecided: int = 0


def _irrational_ties(count: int, seed: int, weight: int) -> Iterator[str]:
    rng = random.Random(seed)
    for _ in range(count):
        radius = rng.choice(["1", "1", "1/2", "9/10", "1/sqrt(2)"])
        y = rng.choice(["1", "1", "sqrt(3)", "(I*sqrt(2)-1)"])
        pool = [*_ON_CIRCLE, "0", "1", "1/2", "1/3"]
        letters = [f"{y}*{radius}*({z})" for z in rng.choices(pool, k=rng.randint(2, weight))]
        yield f"G({', '.join(letters)}; {y})"


def _texts(batch: Batch) -> list[str]:
    if batch.kind == "random":
        return [*map(str, random_cases(batch.size, batch.seed, range(1, batch.max_weight + 1)))]
    ties = batch.size // 16
    cases = hard_cases(batch.size - ties, batch.seed, Support(batch.max_weight))
    return [*map(str, cases), *_irrational_ties(ties, batch.seed, max(2, min(batch.max_weight, 4)))]


def _outcomes_by_way(batch: Batch, texts: list[str]) -> dict[str, list[Outcome]]:
    """Half the batches take one GPL at a time, and the others all at once."""
    ways = {"the reduction": ("reduction", "plain"), "plain transport": ("transport", "plain")}
    if batch.compiled:
        ways["the kernel"] = ("transport", "compiled")
    at_once = 1 if batch.seed % 2 else len(texts)
    outcomes: dict[str, list[Outcome]] = {name: [] for name in ways}
    for name, (method, kernel) in ways.items():
        with options(kernel=kernel):
            for piece in in_pieces(texts, at_once):
                outcomes[name] += evaluate_texts(piece, None, Settings(batch.digits, method))
    return outcomes


def _disagreements(batch: Batch) -> Iterator[str]:
    """Any two enclosures of one GPL must overlap."""
    texts = _texts(batch)
    found = _outcomes_by_way(batch, texts)
    for i, text in enumerate(texts):
        for first, second in combinations(found, 2):
            a, b = found[first][i], found[second][i]
            if isinstance(a, GPLError) or isinstance(b, GPLError):
                yield f"{text}: {a if isinstance(a, GPLError) else b}"
                break
            if (a.mid_exact() - b.mid_exact()).log_modulus() > log_add(a.error, b.error):
                yield f"{text}: {first} gives {a.mid_exact()}, but {second} {b.mid_exact()}"
                break


def _taped(batch: Batch) -> Tally:
    """A case is one point of a list of expressions."""
    rng, faults, handed_back = random.Random(batch.seed), [], 0
    for start in range(0, batch.size, POINTS_OF_A_LIST):
        trial = random_trial(rng, batch.digits)
        found, left = faults_of(trial._replace(points=trial.points[: batch.size - start]), rng)
        faults += found
        handed_back += left
    return Tally(faults, handed_back)


def run_batch(batch: Batch) -> Tally:
    if batch.kind == "taped":
        return _taped(batch)
    if batch.kind != "sided":
        return Tally(list(_disagreements(batch)))
    rng = random.Random(batch.seed)
    cases = [sided_expression(rng) for _ in range(batch.size)]
    verdicts = [agrees_with_twin(*case) for case in cases]
    faults = [
        f"{text} at s={s}: it is not the limit of its finite twin"
        for (text, s), agrees in zip(cases, verdicts, strict=True)
        if agrees is False
    ]
    return Tally(faults, verdicts.count(None))
