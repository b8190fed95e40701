"""Single functions on a grid, and whole results: what a tape makes of each point."""

from __future__ import annotations

import argparse
import random
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import gplmp
from benchmarks.peers import outside
from benchmarks.points import fresh_points
from benchmarks.timing import DIGITS, against, command, duration, seconds, show
from gplmp.cases.case import Case
from gplmp.languages.source import Source

_THREE_LOOP = Path("three_loop", "F1E.m.gz")


def _microseconds(spent: float) -> str:
    return f"{spent * 1e6:.3g} µs"


def grid(args: argparse.Namespace) -> None:
    x, y = np.meshgrid(np.linspace(-1, 2, 60), np.linspace(0.02, 2, 40))
    simple = "G(x, 2; y)", "G(0, 1, x; y)"
    for text in (*simple, "G(x, 1-x, 0; y)", "2*G(x, 1-x, 0; y)", "G(x, 1-x, -1, 1/x; y)"):
        ours = seconds(partial(gplmp.prepare([text], ["x", "y"], digits=15), x, y), 5) / x.size
        figures = [f"{_microseconds(ours)} a point"]
        points = [{"x": a, "y": b} for a, b in zip(x.flat, y.flat, strict=True)]
        for program in args.program if text[0] == "G" else ():
            cases = [Case.parse(text, point, "double") for point in points] * 5
            theirs = outside(program, cases, 5)[0] / len(cases)
            figures.append(against(ours, theirs, Path(program).name))
        show(f"`{text}` on the tutorial's grid", ", ".join(figures))
    many = np.meshgrid(np.linspace(-1, 2, 600), np.linspace(0.02, 2, 400))
    f = gplmp.prepare(["G(x, 1-x, 0; y)"], ["x", "y"], digits=15)
    one, two = (seconds(partial(f, *many, jobs=jobs), 2) for jobs in (1, 2))
    show(
        f"the first of them at {many[0].size:,} points",
        f"two jobs are {one / two:.2f} times as fast",
    )


def dilogarithm(args: argparse.Namespace) -> None:
    from scipy.special import spence

    rng = np.random.default_rng(1)
    z = rng.uniform(-3, 3, 20_000) + 1j * rng.uniform(-3, 3, 20_000)
    ours, theirs = (
        seconds(partial(gplmp.Li, 2, z, digits=15), 3),
        seconds(partial(spence, 1 - z), 3),
    )
    show(
        "`Li(2, array)`, complex",
        f"{_microseconds(ours / z.size)}, {ours / theirs:.1f} times SciPy's time",
    )


def sums(args: argparse.Namespace) -> None:
    if not (path := args.published / "light_by_light.tsv").exists():
        return
    table, rng = gplmp.read_table(path), random.Random(1)
    words = [row.function for row in table]
    terms = [*words, *("*".join(rng.sample(words, 2)) for _ in range(600))]
    text = " + ".join(f"{rng.randint(1, 99)}/{rng.randint(1, 99)}*{term}" for term in terms)
    points = fresh_points(table, 30)
    given = {name: np.array([point[name] for point in points]) for name in table.at}
    bare, whole = (
        seconds(partial(gplmp.prepare(texts, table.at, digits=15), **given), 3) / len(points)
        for texts in (words, [text])
    )
    show(
        "light by light in one sum, with 600 products",
        f"{duration(whole)}, {whole / bare:.2f} times the list's time",
    )


def three_loop(args: argparse.Namespace) -> None:
    if not (path := args.published / _THREE_LOOP).exists():
        return
    text, rng = Source.read(path).text, np.random.default_rng(1)
    for digits in (15, DIGITS):
        f = gplmp.prepare(text, ["x", "y", "s12"], series="ε", digits=digits)
        x, y = rng.uniform(0.1, 0.9, (2, 20))
        first, taped = seconds(partial(f, 0.3, 0.4, -1.5)), seconds(partial(f, x, y, -1.5)) / len(x)
        cancelling = seconds(partial(f, "1009/1320", "311/1009", -1.5))
        with gplmp.options(kernel="plain"):
            exact = seconds(partial(f, 0.35, 0.45, -1.5))
        figures = f"{duration(taped)} a point, {duration(first)} for the first"
        figures += f"; {duration(exact)} with no kernel"
        figures += f"; {cancelling / first:.1f} times the first where 43 cancel to 0"
        show(f"the {len(f)} coefficients of {path.name}, {digits} digits", figures)
    _three_loop_table(path, rng)


def _three_loop_table(path: Path, rng: np.random.Generator) -> None:
    reading = "--series", "ε", "--digits", 30, "--at", "s12=-3/2"
    with tempfile.TemporaryDirectory() as folder:
        points, table = Path(folder, "points.txt"), Path(folder, "table.tsv")
        rows = [f"{x}/1009 {y}/1013" for x, y in rng.integers(100, 900, (40, 2))]
        points.write_text("\n".join(["x y", *rows]))
        once = command("eval", "-f", path, *reading, "--at", "x=3/11", "--at", "y=5/13")[0]
        whole = command("table", path, *reading, "--points", points, "-o", table)[0]
        figures = f"{duration(whole)}, {whole / once:.1f} times one `eval`"
        figures += f"; {table.stat().st_size / 1e6:.1f} MB"
        validated = command("validate", table)[0]
        figures += f"; `validate` {duration(validated)}"
        checked = command("check", table)[0]
        remade = command("table", table, "--digits", 40, "-o", f"{folder}/more.tsv")[0]
        figures += f", `check` {checked / validated:.1f} times that"
        figures += f", `table` of it at 40 digits {remade / validated:.1f} times"
        for name in ("json", "compact-json"):
            spent = command("export", table, "--format", name, "-o", Path(folder, name))[0]
            megabytes = Path(folder, name).stat().st_size / 1e6
            figures += f"; as {name} {duration(spent)} and {megabytes:,.0f} MB"
    show("their table at 40 points, 30 digits", figures)


def series_table(args: argparse.Namespace) -> None:
    plain, times = "G(0, 1; x)/eps + eps*G(1, 0, 1; x) + Li(2, x)*eps^2", []
    with tempfile.TemporaryDirectory() as folder:
        flags = "--series", "eps", "--order", 2, "--grid", "x=1/10:9/10:4000", "--force"
        for text in (plain, f"{plain} + x^eps"):
            Path(folder, "f.txt").write_text(text)
            times.append(command("table", f"{folder}/f.txt", *flags, "-o", f"{folder}/t.tsv")[0])
    show("`table --series`, 4,000 points", f"a term x^eps takes {times[1] / times[0]:.1f} times")
