"""Single calls and batches, beside GiNaC and mpmath."""

from __future__ import annotations

import argparse
import random
import statistics
from functools import partial

import mpmath

import gplmp
from benchmarks.peers import ginac
from benchmarks.plots import plot_histogram, plot_weights
from benchmarks.timing import (
    DIGITS,
    ROOT,
    against,
    batch,
    duration,
    ours,
    physics_sets,
    seconds,
    show,
)
from gplmp.tables.loaded_table import Table

GINAC_LIMIT = 60
EXAMPLE = "G(3/10, 1/2+I/2, 0, 9/5; 1)"
# The letters of validation_data/high_weight.tsv.
POOL = ["0", "0", "1/10", "3/10", "2/5", "3/5", "-7/10", "1/2+I/2", "9/5", "18/5", "53/10", "83/10"]


def _one_call_each(texts: list[str], at: dict[str, str]) -> None:
    """As a user's loop does. No value is kept from call to call, but parsed letters are."""
    for text in texts:
        gplmp.evaluate(text, at, digits=DIGITS)


def physics(args: argparse.Namespace) -> None:
    tables = physics_sets(args)
    theirs: list[float] = []
    single: dict[str, list[float]] = {"plain": [], "compiled": []}
    warm = 0.0
    for table in tables:  # The runners take turns, so that a busy machine slows them alike.
        for start in range(0, len(table.rows), 200):
            texts = [row.function for row in table.rows[start : start + 200]]
            theirs += ginac(texts, table.at, DIGITS)
            for kernel, times in single.items():
                with gplmp.options(kernel=kernel):
                    times += [ours(text, repeat=1, at=table.at) for text in texts]
            warm += seconds(partial(_one_call_each, texts, table.at))
    total, median = sum(theirs), statistics.median(theirs)
    show(f"{len(theirs):,} physics GPLs, GiNaC", f"{duration(total)}, median {duration(median)}")
    for kernel, remark in (("compiled", ""), ("plain", ", no kernel")):
        with gplmp.options(kernel=kernel):
            spent = statistics.median(batch(tables) for _ in range(3))
        show(f"`evaluate_many`{remark}", f"{duration(spent)}, {against(spent, total, 'GiNaC')}")
        spent, median = sum(single[kernel]), statistics.median(single[kernel])
        figures = f"{duration(spent)}, median {duration(median)}, {against(spent, total, 'GiNaC')}"
        show(f"one call each{remark}", figures)
    show("one call each, warm", f"{duration(warm)}, {against(warm, total, 'GiNaC')}")
    spent = batch(tables, "reduction")
    show("`evaluate_many`, reduction", f"{duration(spent)}, {against(spent, total, 'GiNaC')}")
    if args.plots:
        plot_histogram(single["compiled"], theirs, args.plots / "time-per-gpl.png")


def digits(args: argparse.Namespace) -> None:
    mine, theirs = ours(EXAMPLE, 1000), ginac([EXAMPLE], {}, 1000)[0]
    figures = f"{mine * 1e3:.0f} ms against {theirs:.1f} s, {theirs / mine:.0f} times faster"
    show(f"{EXAMPLE}, 1,000 digits", figures)
    long = ours(EXAMPLE, 10_000, repeat=1)
    figures = f"{long:.2f} s, {long / mine:.0f} times as long"
    show("the same, 10,000 digits", figures)


def random_words(weight: int, count: int) -> list[str]:
    rng = random.Random(weight)
    return [f"G({', '.join(rng.choices(POOL, k=weight))}; 1)" for _ in range(count)]


def weight(args: argparse.Namespace) -> None:
    rows: dict[int, list[str]] = {}
    for row in gplmp.read_table(ROOT / "validation_data" / "high_weight.tsv"):
        rows.setdefault(row.function.count(",") + 1, []).append(row.function)
    for m in (6, 7):
        mine = [ours(text, repeat=5) for text in rows[m]]
        theirs = [ginac([text], {}, DIGITS, GINAC_LIMIT)[0] for text in rows[m]]
        each = " and ".join(f"{b / a:,.0f}" for a, b in zip(mine, theirs, strict=True))
        ratio = sum(theirs) / sum(mine)
        figures = (
            f"{sum(mine) * 1e3:.1f} ms against {sum(theirs):.1f} s, {ratio:,.0f} times faster "
            f"(row by row {each})"
        )
        show(f"the two rows of weight {m}", figures)
    ten, twenty = (sum(map(ours, rows[m] + random_words(m, 8))) / 10 for m in (10, 20))
    figures = f"{duration(twenty)} against {duration(ten)}, {twenty / ten:.1f} times as long"
    show("weight 20 against 10, ten words each", figures)
    show("weight 100", f"{ours(random_words(100, 1)[0]):.2f} s")
    if args.plots:
        words = {m: random_words(m, 3) for m in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20)}
        light = {m: texts for m, texts in words.items() if m <= 8}
        times = {
            "gplmp": {m: [ours(text) for text in texts] for m, texts in words.items()},
            f"GiNaC (stopped at {GINAC_LIMIT} s)": {
                m: [ginac([text], {}, DIGITS, GINAC_LIMIT)[0] for text in texts]
                for m, texts in light.items()
            },
        }
        plot_weights(times, args.plots / "time-against-weight.png")


def classical(args: argparse.Namespace) -> None:
    radii = (0.01, 0.1, 0.4, 0.7, 0.9, 1, 1.1, 1.5, 3, 10, 1000)
    points = [r * complex(mpmath.expj(angle)) for r in radii for angle in (0, 0.4, 1.3, 2.5)]
    points += [-r for r in radii]
    for n in range(2, 6):
        with mpmath.workdps(DIGITS):
            theirs = [seconds(partial(mpmath.polylog, n, x), 3) for x in points]
        word = [0] * (n - 1) + [1]
        mine = [seconds(partial(gplmp.G, word, x, digits=DIGITS), 3) for x in points]
        slower = sum(a > b for a, b in zip(mine, theirs, strict=True))
        ratio = sum(theirs) / sum(mine)
        figures = (
            f"{ratio:.1f} times faster than mpmath; slower at {slower} of {len(points)} points"
        )
        show(f"Li_{n} as G", figures)


def circle(args: argparse.Namespace) -> None:
    tables = [*physics_sets(args), gplmp.read_table(ROOT / "validation_data" / "hard.tsv")]
    table = gplmp.read_table(ROOT / "validation_data" / "random.tsv")
    tables.append(Table(table.rows[:250], table.digits, table.at, table.header))
    for radius in (1.02, 1.05, 1.1, 1.2, 1.3, 1.5, 1.9):
        with gplmp.options(hCircle=radius):
            show(
                f"reduction, hCircle = {radius}",
                f"{min(batch(tables, 'reduction') for _ in range(2)):.1f} s",
            )
