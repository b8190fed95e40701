"""``gplmp table``."""

from __future__ import annotations

import time
from argparse import ArgumentParser, Namespace

from gplmp.cli import common
from gplmp.core.errors import InputError, counted
from gplmp.languages.single_values import split_list
from gplmp.tables.exports import WRITERS
from gplmp.tables.function_lists import all_words
from gplmp.tables.writing import write_table


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a file of expressions, or an existing table"
    )
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the file to write")
    parser.add_argument(
        "--extract", action="store_true", help="tabulate each distinct polylogarithm in FILE"
    )
    parser.add_argument(
        "--alphabet",
        metavar="0,1,-1",
        help="instead of FILE: tabulate every GPL with these letters",
    )
    parser.add_argument("--weight", type=int, help="the highest weight, with --alphabet")
    parser.add_argument(
        "--argument", metavar="x", help="the argument y of the GPLs, with --alphabet (default: x)"
    )
    common.add_at(parser)
    common.add_points(parser)
    common.add_reading(parser)
    common.add_series(parser)
    common.add_limit(parser)
    parser.add_argument("--digits", type=int, default=50, help="the number of digits (default: 50)")
    parser.add_argument(
        "--format",
        choices=("tsv", *WRITERS),
        help="the output format (default: chosen from the suffix of OUT)",
    )
    parser.add_argument("--force", action="store_true", help="overwrite OUT if it exists")
    common.add_workers(parser)
    common.add_no_regularize(parser, "mark a GPL whose first letter is y as divergent")
    common.add_method(parser)


def _functions(args: Namespace) -> str | list[str]:
    if (args.file is None) == (args.alphabet is None):
        raise InputError("give either FILE or --alphabet")
    if args.file is not None:
        if args.weight is not None or args.argument is not None:
            raise InputError("--weight and --argument go with --alphabet, not with FILE")
        return str(args.file)
    if args.weight is None:
        raise InputError("--alphabet needs --weight")
    return all_words(split_list(args.alphabet), args.weight, args.argument or "x")


def run(args: Namespace) -> int:
    functions = _functions(args)
    start = time.perf_counter()
    with common.executor(args) as executor:
        written = write_table(
            args.output,
            functions,
            extract=args.extract,
            at=common.assignments(args.at),
            grid=common.assignments(args.grid),
            points=args.points,
            digits=args.digits,
            method=args.method,
            regularize=False if args.no_regularize else None,
            verify=args.verify,
            default_side=common.default_side(args),
            format=args.format,
            jobs=args.jobs,
            executor=executor,
            force=args.force,
            progress=True,
            dialect=args.dialect,
            li_order=args.li_order,
            select=args.select,
            definitions=common.definition_files(args),
            series=args.series,
            order=args.order,
            limit=args.limit,
        )
    rate = (written.rows - written.resumed) / (time.perf_counter() - start)
    counts = {name: n for name, n in written._asdict().items() if n and name != "rows"}
    facts = [counted(written.rows, "row"), *(f"{n:,} {name}" for name, n in counts.items())]
    print(f"{args.output}: {', '.join(facts)}, {rate:,.0f} rows a second")
    return 1 if written.failed else 0
