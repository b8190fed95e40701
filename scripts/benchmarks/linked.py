"""Programs in C and Fortran that are linked against the bindings."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.peers import DOUBLE_BITS, outside
from benchmarks.points import cases_at, fresh_points
from benchmarks.timing import against, command, duration, physics_sets, show
from gplmp.cases.case import Case
from gplmp.crosscheck.judging.verdicts import NoAnswer
from gplmp.crosscheck.live.candidates import request_line

_HERE = Path(__file__).parent
_POINTS, _RUNS = 5, 3


def _on_one_core() -> None:
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


def _times(words: Sequence[str], cases: Sequence[Case]) -> list[float]:
    """The median of each time that a program prints. It shares one core with its server."""
    requests = "".join(f"{request_line(case, DOUBLE_BITS)}\n" for case in cases)
    outputs = [
        subprocess.check_output(words, input=requests, text=True, preexec_fn=_on_one_core)
        for _ in range(_RUNS)
    ]
    runs = [map(float, output.split()) for output in outputs]
    return [statistics.median(times) for times in zip(*runs, strict=True)]


def _build(folder: str) -> None:
    command("bindings", folder)
    for words in (
        ["cc", "-I.", str(_HERE / "caller.c"), "-o", "caller"],
        ["gfortran", "gplmp.f90", str(_HERE / "relinked.f90"), "-o", "relinked"],
    ):
        subprocess.run([*words, "gplmp.c", "-O2", "-pthread"], cwd=folder, check=True)


def bindings(args: argparse.Namespace) -> None:
    tables = physics_sets(args)
    lists = [
        [
            case
            for table, point in zip(tables, points, strict=True)
            for case in cases_at(table, point)
        ]
        for points in zip(*(fresh_points(table, _POINTS) for table in tables), strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder:
        _build(folder)
        each, many = _times([f"{folder}/caller", str(_POINTS)], sum(lists, []))
        show("a call from C in double precision", duration(each / len(lists[0])))
        show(f"`gplmp_G_many` of all {len(lists[0]):,}, at changing points", duration(many))
        for program in args.program:
            name, (theirs, answers) = Path(program).name, outside(program, lists[0])
            pairs = zip(lists[0], answers, strict=True)
            answered = [case for case, answer in pairs if not isinstance(answer, NoAnswer)]
            (relinked,) = _times([f"{folder}/relinked"], answered)
            show(f"`gplmp_G_many` beside {name}", against(many, theirs, name))
            show(
                f"one call each from Fortran, of the {len(answered):,} that {name} answers",
                f"{duration(relinked)}, {relinked / theirs:.2f} times its time",
            )
