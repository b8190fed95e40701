"""Series and limits at singular points, in units of an evaluation at one point."""

from __future__ import annotations

import argparse
from functools import partial

import gplmp
from benchmarks.timing import command, duration, seconds, show


def singular(args: argparse.Namespace) -> None:
    words = "{" + ", ".join(gplmp.all_words([-1, 0, 1], 6)) + "}"
    unit = seconds(partial(gplmp.evaluate_many, words, {"x": "9/10"}, digits=30), 3)
    spent = seconds(partial(gplmp.evaluate_series, words, "h", {"x": "1-h"}, order=20, digits=30))
    figures = f"{duration(spent)}, {spent / unit:.0f} times their values at x = 9/10"
    show("all harmonic words to weight 6 at x = 1 - h, to order 20, 30 digits", figures)
    path = args.published / "three_loop" / "F1E.m.gz"
    if not path.exists():
        return
    flags = ["eval", "-f", path, "--at", "y=1/2 s12=-1"]
    unit, _ = command(*flags, "--at", "x=1/4", "--series", "ε")
    for work, more in (
        ("the terms in h^0 at x = h", ["--at", "x=h", "--series", "ε,h", "--order", "6,0"]),
        ("the limits at x = 1 - h", ["--at", "x=1-h", "--series", "ε", "--limit", "h"]),
    ):
        spent, _ = command(*flags, *more, statuses=(0, 2))
        show(f"{path.name}, {work}", f"{duration(spent)}, {spent / unit:.1f} times one `eval`")
