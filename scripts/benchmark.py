"""Time gplmp beside GiNaC and mpmath in one run. docs/performance.md records the result.

    python scripts/benchmark.py [SECTION ...] [--published FOLDER] [--plots docs/images]

GiNaC is timed by its own clock, inside ginsh (Debian's ginac-tools). FOLDER holds the published
lists, physics/*.tsv and closed_forms/MZVlist.m; without it the bundled sets stand in.
"""

from __future__ import annotations

import argparse
import multiprocessing
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import mpmath
from benchmark_plots import plot_histogram, plot_weights

import gplmp
from gplmp.tables.reading import Table

ROOT = Path(__file__).resolve().parents[1]
DIGITS = 50
GINAC_LIMIT = 60
EXAMPLE = "G(3/10, 1/2+I/2, 0, 9/5; 1)"
# The letters of validation_data/high_weight.tsv.
POOL = ["0", "0", "1/10", "3/10", "2/5", "3/5", "-7/10", "1/2+I/2", "9/5", "18/5", "53/10", "83/10"]


def show(work: str, figures: str, target: str = "", met: bool = True) -> None:
    verdict = f"{target}: {'met' if met else 'MISSED'}" if target else ""
    print(f"| {work} | {figures} | {verdict} |", flush=True)


def seconds(action: Callable[[], object], repeat: int = 1) -> float:
    """The least time of ``repeat`` runs, each from an empty cache."""
    times = []
    for _ in range(repeat):
        gplmp.clearcache()
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def ours(text: str, digits: int = DIGITS, repeat: int = 3, **keywords: Any) -> float:
    return seconds(partial(gplmp.evaluate, text, digits=digits, **keywords), repeat)


def ginac(texts: Sequence[str], at: dict[str, str], digits: int, limit: int = 3600) -> list[float]:
    """GiNaC's time for each text, or just ``limit`` if it takes longer over them."""
    script = f"Digits={digits}:\n" + "".join(f"{name}={value}:\n" for name, value in at.items())
    for text in texts:
        letters, y = text[2:-1].split(";")
        script += f"time(evalf(G({{{letters}}},{y})));\n"
    try:
        done = subprocess.run(
            ["ginsh"], input=script, text=True, capture_output=True, timeout=limit, check=True
        )
    except subprocess.TimeoutExpired:
        return [limit]
    times = [float(word.rstrip("s")) for word in done.stdout.split()]
    if len(times) != len(texts):
        raise SystemExit(f"ginsh failed: {done.stderr[:200]}")
    return times


def physics_sets(args: argparse.Namespace) -> list[Table]:
    paths = sorted((args.published / "physics").glob("*.tsv"))
    return [gplmp.read_table(p) for p in paths or sorted(ROOT.glob("validation_data/*_1.tsv"))]


def batch(tables: list[Table], method: str) -> float:
    def run() -> None:
        for table in tables:
            texts = [row.function for row in table]
            gplmp.evaluate_many(texts, at=table.at, digits=DIGITS, method=method)

    return seconds(run)


def with_memory(action: Callable[[], float]) -> tuple[float, float]:
    """What ``action`` returns, and the peak megabytes of this process."""
    return action(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_new_process(action: Callable[[], float]) -> tuple[float, float]:
    # A process inherits its parent's peak, so it is forked from a small server.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(with_memory, action).result()


def physics(args: argparse.Namespace) -> None:
    tables = physics_sets(args)
    theirs: list[float] = []
    single: list[float] = []
    for table in tables:
        theirs += ginac([row.function for row in table], table.at, DIGITS)
        single += [ours(row.function, repeat=1, at=table.at) for row in table]
    total, median = sum(theirs), statistics.median(theirs)
    show(f"{len(theirs):,} physics GPLs, GiNaC", f"{total:.1f} s, median {median * 1e3:.2f} ms")
    ratio = total / sum(single)
    show("one call each", f"{sum(single):.2f} s, {ratio:.1f} times faster", "5 times", ratio >= 5)
    mine = statistics.median(single)
    show("the median call", f"{mine * 1e3:.2f} ms", "no slower", mine <= median)
    for method, least, most in (("auto", 15, 500), ("reduction", 1 / 3, 1000)):
        spent, memory = in_new_process(partial(batch, tables, method))
        figures = f"{spent:.2f} s, {total / spent:.1f} times faster, {memory:.0f} MB"
        met = total / spent >= least and memory < most
        show(f"`evaluate_many`, {method}", figures, f"{least:.2g} times, {most} MB", met)
    if args.plots:
        plot_histogram(single, theirs, args.plots / "time-per-gpl.png")


def digits(args: argparse.Namespace) -> None:
    mine, theirs = ours(EXAMPLE, 1000), ginac([EXAMPLE], {}, 1000)[0]
    figures = f"{mine * 1e3:.0f} ms against {theirs:.1f} s, {theirs / mine:.0f} times faster"
    show(f"{EXAMPLE}, 1,000 digits", figures, "50 times", theirs / mine >= 50)
    long = ours(EXAMPLE, 10_000, repeat=1)
    figures = f"{long:.2f} s, {long / mine:.0f} times as long"
    show("the same, 10,000 digits", figures, "at most 150 times", long / mine <= 150)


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
        show(f"the two rows of weight {m}", figures, "200 times", ratio >= 200)
    ten, twenty = (sum(map(ours, rows[m] + random_words(m, 8))) / 10 for m in (10, 20))
    figures = f"{twenty * 1e3:.0f} ms against {ten * 1e3:.0f} ms, {twenty / ten:.1f} times as long"
    show("weight 20 against 10, ten words each", figures, "at most 6 times", twenty / ten <= 6)
    show("weight 100", f"{ours(random_words(100, 1)[0], repeat=1):.2f} s", "finishes")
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
        show(f"Li_{n} as G", figures, "no slower", ratio >= 1)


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


def rules(args: argparse.Namespace) -> None:
    path = args.published / "closed_forms" / "MZVlist.m"
    if not path.exists():
        show("MZVlist.m", "not found")
        return
    start = time.perf_counter()
    report = gplmp.check_file(path, min_digits=DIGITS, default_side=-1)
    spent = time.perf_counter() - start
    figures = f"{report.headline()}, {spent:.1f} s"
    show("both sides of MZVlist.m", figures, "under 60 s", report.passed and spent < 60)


def harmonic_table(points: int, jobs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        grid = f"x=1/{points + 1}:{points}/{points + 1}:{points}"
        command = [sys.executable, "-m", "gplmp", "table", "--alphabet", "0,1,-1", "--weight", "6"]
        command += ["--grid", grid, "--jobs", str(jobs), "-o", f"{folder}/table.tsv"]
        return seconds(partial(subprocess.run, command, check=True, capture_output=True))


def table_with_memory(points: int) -> tuple[float, float]:
    return harmonic_table(points, 1), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def table(args: argparse.Namespace) -> None:
    runs = []
    for points in (99, 990):
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
            runs.append(pool.submit(table_with_memory, points).result())
    (one, small), (long, large) = runs
    two = harmonic_table(99, 2)
    show(
        "108,108 rows, one job", f"{one:.1f} s, {108_108 / one:,.0f} rows a second, {small:.0f} MB"
    )
    show("two jobs", f"{two:.1f} s, {one / two:.2f} times as fast", "1.7 times", one / two >= 1.7)
    figures = f"{long / one:.1f} times the time, {large / small:.2f} times the memory"
    met = long / one <= 11 and large / small <= 1.3
    show("ten times the rows", figures, "at most 11 and 1.3 times", met)


SECTIONS = {f.__name__: f for f in (physics, digits, weight, classical, circle, rules, table)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=" ".join(SECTIONS))
    parser.add_argument("--published", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="write the two plots there")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {' '.join(sorted(unknown))}")
    print("| Work | Measured | Target |\n|---|---|---|")
    for name in args.sections or SECTIONS:
        SECTIONS[name](args)


if __name__ == "__main__":
    main()
