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
from gplmp.core.limits import MAX_WEIGHT
from gplmp.crosscheck.files.check_file import check_file
from gplmp.crosscheck.live.check import check
from gplmp.crosscheck.live.suites import SUITES
from gplmp.crosscheck.reports.text_and_json import Report, claim_report

_LIVE_VALUES = ("suite", "count", "seed", "timeout", "max_weight", "points")
_DOMAIN = ("alphabet", "weights", "real", "y_range")
_LIVE_SWITCHES = ("real_positive_y", "no_regularize", "no_shrink", "grid")
_OF_FORMULAS = ("formulas", "series", "order")


def weights(text: str) -> list[int]:
    """Such as 2, 2,4 or 1-4."""
    found: list[int] = []
    for part in text.split(","):
        low, dash, high = part.partition("-")
        found += range(int(low), min(int(high if dash else low), MAX_WEIGHT + 1) + 1)
    return found


def _add_report(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--json", metavar="FILE", help="write every verdict to this file, or print them with -"
    )
    parser.add_argument("--html", metavar="FILE", help="write a report with plots")
    parser.add_argument(
        "--force", action="store_true", help="overwrite a file even if it is not a report"
    )


def _add_live(parser: ArgumentParser) -> None:
    live = parser.add_argument_group("with --run or --against")
    live.add_argument(
        "--suite", help=f"the cases: {', '.join(SUITES)}, or a file (default: random)"
    )
    live.add_argument("--count", type=int, metavar="N", help="the number of cases")
    live.add_argument("--seed", type=int, metavar="S", help="the random seed (default: 0)")
    live.add_argument(
        "--timeout", type=float, metavar="SECONDS", help="the time for one case (default: 10)"
    )
    live.add_argument("--no-shrink", action="store_true", help="do not look for simpler failures")
    common.add_points(live)


def _add_domain(parser: ArgumentParser) -> None:
    domain = parser.add_argument_group("the domain that the program implements")
    domain.add_argument("--alphabet", metavar="0,1,-1", help="use only these letters")
    domain.add_argument("--weights", type=weights, metavar="1-4", help="use only these weights")
    domain.add_argument("--max-weight", type=int, metavar="W", help="use no higher weight")
    domain.add_argument("--real", action="store_true", help="use only real letters and real y")
    domain.add_argument("--y-range", metavar="LOW:HIGH", help="use only real y in this range")
    domain.add_argument("--real-positive-y", action="store_true", help="use only real y > 0")
    common.add_no_regularize(domain, "leave out the cases whose first letter equals y")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="RESULTS",
        help="a program's results: a table, or a list of rules",
    )
    parser.add_argument(
        "--run", metavar="COMMAND", help="a program that reads cases and prints their values"
    )
    parser.add_argument("--against", choices=("ginac",), help="check GiNaC, by running ginsh")
    parser.add_argument(
        "--min-digits",
        type=float,
        default=8,
        metavar="N",
        help="the correct digits that a case needs (default: 8)",
    )
    parser.add_argument(
        "--precision", choices=tuple(PRECISIONS), help="first round the inputs to this format"
    )
    _add_report(parser)
    common.add_jobs(parser)
    common.add_at(parser)
    common.add_reading(parser)
    common.add_kernel(parser)
    whole = parser.add_argument_group("to check a program's values of whole formulas")
    whole.add_argument(
        "--formulas", metavar="FILE", help="the formulas; RESULTS has a column for each label"
    )
    common.add_series(whole)
    _add_live(parser)
    _add_domain(parser)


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
        _refuse_flags(
            args, (*_LIVE_VALUES, *_DOMAIN, *_LIVE_SWITCHES), "--run or --against, not a file"
        )
        return check_file(
            args.file, formulas=args.formulas, series=args.series, order=args.order, **shared
        )
    _refuse_flags(args, _OF_FORMULAS, "a file of results, not with --run or --against")
    given = {
        name: vars(args)[name] for name in _LIVE_VALUES + _DOMAIN if vars(args)[name] is not None
    }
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
