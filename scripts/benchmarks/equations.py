"""Published differential equations, in units of GiNaC's time and beside another solver."""

from __future__ import annotations

import argparse
import shlex
import subprocess
from functools import partial
from pathlib import Path

import gplmp
from benchmarks.peers import ginac
from benchmarks.timing import DIGITS, against, command, duration, physics_sets, seconds, show
from gplmp.languages.assignments import read_assignments as point
from gplmp.languages.source import Source
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.exact import ZERO, to_exact

_ONE_MASS = (
    "s12=-22/5 s15=249/50 s23=241/25 s34=-377/100 s45=13/50",
    "p1s=137/50 s12=357/50+i0 s15=-9/4+i0 s23=13/50+i0 s34=-161/100+i0 s45=241/25+i0",
)
_PENTAGON = (
    "s12=-1 s23=-1 s34=-1 s45=-1 s15=-1",
    "s12=-79/46 s23=-129/29 s34=-89/36 s45=-87/55 s15=-51/13",
)
_LADDER_END = {"x": "1/2", "y": "1/2", "s12": -1}


def _ladder_boundary(published: Path) -> str:
    """The published solution at x = 1/4, as a table of decimals."""
    text = Source.read(published / "three_loop" / "F1E.m.gz").text
    masters = gplmp.evaluate_series(text, "ε", _LADDER_END | {"x": "1/4"}, order=6, digits=40)
    rows = [
        [round_exact(to_exact(x.coefficients.get(k, 0)) or ZERO, 35).plain() for k in range(7)]
        for x in masters
    ]
    return "{" + ",\n".join("{" + ", ".join(row) + "}" for row in rows) + "}"


def _ladder(args: argparse.Namespace) -> None:
    folder = args.published / "equations" / "ladder"
    solve = partial(gplmp.solve, {"x": folder / "F1DE.m"}, at=_LADDER_END, series="ε")
    spent = seconds(partial(solve, _ladder_boundary(args.published), {"x": "1/4"}, digits=16), 3)
    figures = duration(spent)
    if args.solver:
        run = partial(subprocess.run, shlex.split(args.solver), check=True, capture_output=True)
        theirs = seconds(run)
        figures += f" against {duration(theirs)}, {against(spent, theirs, 'the other solver')}"
    show("`ladder` from x = 1/4 to 1/2, 16 digits", figures)
    short, long = (
        seconds(partial(solve, folder / "F1EBounds.m", {"x": 0}, digits=digits))
        for digits in (30, 300)
    )
    figures = f"{duration(short)} and {duration(long)}, {long / short:.0f} times as long"
    show("`ladder` from x = 0 to 1/2, 30 and 300 digits", figures)


def equations(args: argparse.Namespace) -> None:
    folder = args.published / "equations"
    if not folder.is_dir():
        show("differential equations", "not measured: they need the published systems")
        return
    unit = sum(sum(ginac([row.function for row in x], x.at, DIGITS)) for x in physics_sets(args))
    show("one unit: GiNaC on the physics sets", duration(unit))
    _ladder(args)
    for name, matrix, boundary, letters, (start, at), digits in (
        ("one_mass", "matrix.m", "start.m", "letters.m", _ONE_MASS, 15),
        ("pentagon_box_box", "Atilde.m.gz", "start.m.gz", "Letter.m", _PENTAGON, 30),
    ):
        files = [folder / name / file for file in (matrix, boundary, letters)]
        solve = partial(
            gplmp.solve, files[0], files[1], point(start), point(at), definitions=files[2]
        )
        spent = seconds(partial(solve, digits=digits))
        flags = ["--matrix", files[0], "--boundary", files[1], "--with", files[2]]
        _, megabytes = command("solve", *flags, "--from", start, "--at", at, "--digits", digits)
        figures = f"{duration(spent)}, {spent / unit:.2f} units, {megabytes:.0f} MB"
        show(f"`{name}`, {digits} digits", figures)
