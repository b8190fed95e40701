"""Clocks for gplmp, and the inputs and the output that all sections share."""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import gplmp
from gplmp.tables.loaded_table import Table

ROOT = Path(__file__).resolve().parents[2]
DIGITS = 50


def show(work: str, figures: str) -> None:
    print(f"| {work} | {figures} |", flush=True)


def against(ours: float, theirs: float, name: str) -> str:
    ratio = theirs / ours
    return f"{ratio:,.{0 if ratio >= 20 else 1 if ratio >= 2 else 2}f} times {name}'s speed"


def duration(spent: float) -> str:
    return f"{spent * 1e3:.3g} ms" if spent < 0.9995 else f"{spent:.3g} s"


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


def physics_sets(args: argparse.Namespace) -> list[Table]:
    paths = sorted((args.published / "physics").glob("*.tsv"))
    return [gplmp.read_table(p) for p in paths or sorted(ROOT.glob("validation_data/*_1.tsv"))]


def batch(tables: list[Table], method: str = "auto") -> float:
    def run() -> None:
        for table in tables:
            texts = [row.function for row in table]
            gplmp.evaluate_many(texts, at=table.at, digits=DIGITS, method=method)

    return seconds(run)


def _run(command: list[str], statuses: tuple[int, ...]) -> tuple[float, float]:
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    spent = time.perf_counter() - start
    if done.returncode not in statuses or "Traceback" in done.stderr:
        raise SystemExit(f"gplmp {command[3]} failed: {done.stderr[-500:]}")
    return spent, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def command(*words: object, statuses: tuple[int, ...] = (0, 1)) -> tuple[float, float]:
    """The seconds of a gplmp command, with its start, and the peak megabytes of a process in it.

    ``statuses`` are those that count as success. The status 1 is a verdict of ``check``.
    """
    # A process inherits its parent's peak, so it is forked from a small server.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(
            _run, [sys.executable, "-m", "gplmp", *map(str, words)], statuses
        ).result()
