"""One list of functions at many points: the prepared path, beside the double-precision codes."""

from __future__ import annotations

import argparse
import itertools
import random
import shlex
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np

import gplmp
from benchmarks.peers import ginac, outside, pari
from benchmarks.timing import DIGITS, against, duration, physics_sets, seconds, show
from gplmp.cases.case import Case, evaluate_cases
from gplmp.evaluation.verification import unwrap
from gplmp.numbers.exact import Exact
from gplmp.tables.loaded_table import Table

POINTS = 30


def fresh_points(table: Table, count: int) -> list[dict[str, float]]:
    """Floats within a tenth of the table's own values."""
    rng = random.Random(len(table.rows))
    own = {name: float(Fraction(value)) for name, value in table.at.items()}
    return [{name: x * rng.uniform(0.9, 1.1) for name, x in own.items()} for _ in range(count)]


def cases_at(table: Table, point: dict[str, float]) -> list[Case]:
    """Each function as the doubles that another program gets."""
    return [Case.parse(row.function, point, "double") for row in table]


def _warm_call(f: Callable[..., object], point: dict[str, float]) -> float:
    """The time at ``point``, just after a call at another, as in a loop over points."""
    # An array, of one point, gives doubles at 15 digits, as the others do.
    f(**{name: np.array([0.99 * x]) for name, x in point.items()})
    return seconds(partial(f, **{name: np.array([x]) for name, x in point.items()}))


def _race(title: str, tables: list[Table], programs: Sequence[str], versus_ginac: bool) -> None:
    """The runners take turns at each point, so that a busy machine slows them alike."""
    spent: dict[int | str, float] = defaultdict(float)
    missed: Counter[str] = Counter()
    functions = {
        digits: [gplmp.prepare([x.function for x in t], t.at, digits=digits) for t in tables]
        for digits in (15, DIGITS)
    }
    for turn, points in enumerate(zip(*(fresh_points(t, POINTS + 1) for t in tables), strict=True)):
        for digits, prepared in functions.items():
            for f, point in zip(prepared, points, strict=True):
                spent[digits] += _warm_call(f, point) / POINTS
        cases = [x for t, p in zip(tables, points, strict=True) if programs for x in cases_at(t, p)]
        values = [complex(unwrap(x).mid_exact()) for x in evaluate_cases(cases, 15)]
        for program in programs:
            theirs, answers = outside(program, cases)
            spent[program] += theirs / POINTS
            missed[program] += sum(
                not isinstance(x, Exact) or abs(complex(x) - value) > 1e-8 * abs(value)
                for x, value in zip(answers, values, strict=True)
            )
        if not turn:  # It was the warm-up.
            spent.clear()
            missed.clear()
    names = {program: Path(shlex.split(program)[0]).name for program in programs}
    count = sum(len(table.rows) for table in tables)
    peers = {name: spent[program] for program, name in names.items()}
    for program, name in names.items():
        figures = f"{duration(spent[program])} a point; {missed[program]:,} of {count * POINTS:,}"
        show(f"{count:,} {title}, {name}", f"{figures} values lack 8 digits")
    if versus_ginac:
        peers["GiNaC"] = sum(sum(ginac([x.function for x in t], t.at, DIGITS)) for t in tables)
        show(f"{count:,} {title}, GiNaC at {DIGITS} digits", f"{duration(peers['GiNaC'])} a point")
    for digits in functions:
        ratios = [against(spent[digits], theirs, name) for name, theirs in peers.items()]
        figures = ", ".join([f"{duration(spent[digits])} a point", *ratios])
        show(f"{count:,} {title}, prepared, {digits} digits", figures)


def prepared(args: argparse.Namespace) -> None:
    _race("physics GPLs", physics_sets(args), args.program, True)
    if (path := args.published / "light_by_light.tsv").exists():
        _race("GPLs of light by light", [gplmp.read_table(path)], args.program, False)


def zetas(args: argparse.Namespace) -> None:
    words = [(0, *w, 1) for n in range(11) for w in itertools.product((0, 1), repeat=n)]
    indices = [[len(run) + 1 for run in "".join(map(str, w)).split("1")[:-1]] for w in words]
    for digits, repeat in ((DIGITS, 10), (150, 4), (300, 2), (1000, 1)):
        # With no variable they would be constants, which are computed only once.
        f = gplmp.prepare([f"H({m}, x)" for m in indices], "x", digits=digits)
        f(1)
        texts = [f"zeta({m})" for m in indices]
        turns = [  # The runners take turns, so that a busy machine slows them alike.
            (
                seconds(partial(f, 1), repeat),
                pari("zetamultall(12)", digits, repeat),
                seconds(partial(gplmp.G_many, words, 1, digits=digits), repeat),
                seconds(partial(gplmp.evaluate_many, texts, digits=digits), repeat),
            )
            for _ in range(5)
        ]
        ours, theirs, listed, as_texts = map(statistics.median, zip(*turns, strict=True))
        show(
            f"all {len(f):,} to weight 12, prepared as H(m; x) at x = 1, {digits} digits",
            f"{duration(ours)}, {ours / theirs:.2f} times PARI/GP's time; "
            f"`G_many` takes {listed / ours:.1f} times as long; "
            f"as texts `zeta([...])` they take {as_texts / theirs:.2f} times PARI/GP's time",
        )
    ours = seconds(lambda: [gplmp.zeta([5, 3, 2, 2], digits=DIGITS) for _ in range(500)], 3) / 500
    show("zeta(5, 3, 2, 2)", against(ours, pari("zetamult([5,3,2,2])", DIGITS, 500), "PARI/GP"))


def sixth_roots(args: argparse.Namespace) -> None:
    letters = ["0", "1", "-1", "exp(I*Pi/3)", "exp(-I*Pi/3)"]
    words = [w for n in range(1, 5) for w in itertools.product(letters, repeat=n)]
    words = [w for w in words if w[0] != "1" and w[-1] != "0"]
    evaluate = partial(gplmp.G_many, words, 1, digits=1000)
    with gplmp.options(kernel="plain"):
        plain = seconds(evaluate)
    figures = f"{duration(seconds(evaluate, 2))}; {duration(plain)} with no kernel"
    show(f"the {len(words)} words to weight 4 over 0, ±1 and exp(±iπ/3), 1,000 digits", figures)
