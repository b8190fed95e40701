"""``gplmp bindings``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gplmp.bindings.writing import write_bindings


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder to write them to")
    parser.add_argument(
        "--force",
        action="store_true",
        help="overwrite files that were edited, or that gplmp did not write",
    )


def run(args: Namespace) -> int:
    print(*write_bindings(args.folder, args.force), sep="\n")
    return 0
