"""``gplmp validate``."""

from __future__ import annotations

import math
import os
from argparse import ArgumentParser, Namespace

from gplmp.cli import common
from gplmp.core.errors import InputError, counted, tell
from gplmp.core.limits import checked_digits
from gplmp.core.output import FilePath
from gplmp.core.progress import is_watched, progress_bar
from gplmp.core.workers import checked_jobs
from gplmp.tables.table_file import open_table
from gplmp.tables.validation import Validation, bundled_tables, validate


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="a table (default: gplmp's own tables)"
    )
    parser.add_argument(
        "--digits",
        type=int,
        help="the number of digits to check (default: all that each table holds)",
    )
    common.add_jobs(parser)
    common.add_method(parser)


def _rows(path: FilePath) -> int | None:
    """The length of the bar. A pipe cannot be read twice."""
    if not (is_watched() and os.path.isfile(path)):
        return None
    with open_table(path) as table:
        return table.header.count("rows") or sum(1 for _ in table)


def _summary(result: Validation, asked: int | None) -> str:
    verdict = f"FAILED ({len(result.failures):,})" if result.failures else "ok"
    held = " (all that it holds)" if asked and asked > result.digits else ""
    facts = [f"{counted(result.rows, 'row')} at {result.digits} digits{held}"]
    if result.worst_digits < math.inf:
        facts.append(f"worst {max(result.worst_digits, 0):.1f} digits")
    facts.append(f"{result.seconds:.2f} s")
    if result.slowest_row is not None:
        facts.append(f"slowest row {result.slowest_row:.2f} s")
    return f"{result.name}: {verdict}, {', '.join(facts)}"


def run(args: Namespace) -> int:
    digits = None if args.digits is None else checked_digits(args.digits)
    jobs, status = checked_jobs(args.jobs), 0
    for path in args.files or bundled_tables():
        try:
            with progress_bar(True, "row", _rows(path)) as advance:
                result = validate(path, digits, args.method, args.verify, advance, jobs)
        except InputError as error:
            tell(error)
            status = 2
            continue
        for failure in result.failures:
            print(failure)
        print(_summary(result, digits), flush=True)
        status = max(status, bool(result.failures))
    return int(status)
