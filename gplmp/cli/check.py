"""``gplmp check``."""

from __future__ import annotations

import importlib
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from gplmp.cases.case import PRECISIONS
from gplmp.cli import common
from gplmp.core.errors import InputError
from gplmp.crosscheck.files.check_file import check_file
from gplmp.crosscheck.live.check import check
from gplmp.crosscheck.live.suites import SUITES
from gplmp.crosscheck.reports.text_and_json import Report, claim_report

_LIVE_VALUES = ("suite", "count", "seed", "timeout", "max_weight", "points")
_LIVE_SWITCHES = ("real_positive_y", "no_regularize", "no_shrink", "grid")
_OF_FORMULAS = ("formulas", "series", "order")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="RESULTS", help="a table, or Mathematica rules")
    parser.add_argument("--run", metavar="COMMAND", help="a program that speaks the line protocol")
    parser.add_argument("--against", choices=("ginac",), help="drive GiNaC's ginsh")
    parser.add_argument("--min-digits", type=float, default=8, metavar="N", help="default: 8")
    parser.add_argument("--precision", choices=tuple(PRECISIONS), help="round the inputs first")
    parser.add_argument("--json", metavar="FILE", help="write every verdict; - prints them")
    parser.add_argument("--html", metavar="FILE", help="write a page with plots")
    parser.add_argument("--force", action="store_true", help="overwrite a file that is no report")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="local processes")
    common.add_at(parser)
    common.add_reading(parser)
    common.add_kernel(parser)
    whole = parser.add_argument_group("for a program's values of a result file")
    whole.add_argument("--formulas", metavar="FILE", help="RESULTS has a column for each label")
    common.add_series(whole)
    live = parser.add_argument_group("with --run or --against")
    live.add_argument("--suite", help=f"{', '.join(SUITES)}, or a FILE (default: random)")
    live.add_argument("--count", type=int, metavar="N")
    live.add_argument("--seed", type=int, metavar="S", help="default: 0")
    live.add_argument("--timeout", type=float, metavar="SECONDS", help="for a case (default: 10)")
    live.add_argument("--max-weight", type=int, metavar="W", help="ask nothing heavier")
    live.add_argument("--real-positive-y", action="store_true", help="ask for no other y")
    live.add_argument("--no-regularize", action="store_true", help="ask for no first letter y")
    live.add_argument("--no-shrink", action="store_true", help="do not look for smaller failures")
    common.add_points(live)


def _refuse_flags(args: Namespace, names: Iterable[str], why: str) -> None:
    for name in names:
        value = vars(args)[name]
        if value is not None and value is not False and value != []:
            raise InputError(f"--{name.replace('_', '-')} goes with {why}")


def _report(args: Namespace) -> Report:
    shared: dict[str, Any] = {
        "min_digits": args.min_digits,
        "precision": args.precision,
        "dialect": args.dialect,
        "li_order": args.li_order,
        "select": args.select,
        "jobs": args.jobs,
        "at": common.assignments(args.at),
        "default_side": common.default_side(args),
        "definitions": common.definition_files(args),
        "progress": True,
        "keep": "all" if args.json else "failures",
    }
    if args.file is not None:
        _refuse_flags(args, (*_LIVE_VALUES, *_LIVE_SWITCHES), "--run or --against, not a file")
        return check_file(
            args.file, formulas=args.formulas, series=args.series, order=args.order, **shared
        )
    _refuse_flags(args, _OF_FORMULAS, "a file of results, not with --run or --against")
    given = {name: vars(args)[name] for name in _LIVE_VALUES if vars(args)[name] is not None}
    return check(
        command=args.run,
        against=args.against,
        real_positive_y=args.real_positive_y,
        regularize=not args.no_regularize,
        shrink=not args.no_shrink,
        grid=common.assignments(args.grid) or None,
        **given,
        **shared,
    )


def run(args: Namespace) -> int:
    if sum(x is not None for x in (args.file, args.run, args.against)) != 1:
        raise InputError("give exactly one of RESULTS, --run and --against")
    named = (args.file, args.formulas, args.suite, args.points, *args.definitions)
    inputs = {Path(x).resolve() for x in named if x and x != "-"}
    outputs = [Path(x).resolve() for x in (args.json, args.html) if x]
    if len(inputs | set(outputs)) < len(inputs) + len(outputs):
        raise InputError("the results, --json and --html must be different files")
    if args.html:
        importlib.import_module("gplmp.crosscheck.reports.html_page")
    # Whatever would keep a report from being written is found before the run, not after it.
    with ExitStack() as stack:
        json, html = (
            x and stack.enter_context(claim_report(x, args.force)) for x in (args.json, args.html)
        )
        report = _report(args)
        try:
            if json:
                report.dump_json(json)
            if html:
                report.dump_html(html)
        finally:
            print(report, file=sys.stderr if "-" in (args.json, args.html) else sys.stdout)
    return 0 if report.passed else 1
