"""``gplmp export``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gplmp.tables.exports import WRITERS, export_table


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", metavar="TABLE", help="the table to convert")
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="the file to write, or - to print it"
    )
    parser.add_argument(
        "--format",
        choices=tuple(WRITERS),
        help="the output format (default: chosen from the suffix of OUT)",
    )
    parser.add_argument("--force", action="store_true", help="overwrite OUT if it exists")


def run(args: Namespace) -> int:
    export_table(args.table, args.output, format=args.format, force=args.force)
    return 0
