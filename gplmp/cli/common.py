"""The flags that several subcommands share."""

from __future__ import annotations

from argparse import Action, ArgumentParser, Namespace, _ActionsContainer
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from gplmp.api.texts import reading_options
from gplmp.core.errors import GPLError, InputError, PrecisionError, tell
from gplmp.core.output import FilePath
from gplmp.evaluation.settings import METHODS
from gplmp.gpl.options import KERNELS, options
from gplmp.languages.assignments import read_assignments
from gplmp.languages.definitions.meaning import LI_ORDERS
from gplmp.languages.detection import DIALECTS
from gplmp.languages.document import ReadingOptions
from gplmp.languages.source import Source

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Once(Action):
    """A flag whose second value would otherwise replace its first without a word."""

    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, value: object, flag: str | None = None
    ) -> None:
        if getattr(namespace, self.dest) not in (None, value):
            parser.error(f"{flag} is given twice, but accepts only one value")
        setattr(namespace, self.dest, value)


def add_expressions(parser: ArgumentParser) -> None:
    parser.add_argument(
        "expressions",
        nargs="*",
        metavar="EXPRESSION",
        help="an expression, or - to read standard input",
    )
    parser.add_argument("-f", "--file", action="append", default=[], help="a file of expressions")


def add_at(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--at",
        action="append",
        default=[],
        metavar="x=3/10",
        help="the value of a variable; may be repeated",
    )
    parser.add_argument(
        "--default-side",
        choices=("+", "-"),
        help="the side of a letter on the path that has no i0 (default: +)",
    )


def add_dialect(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dialect",
        choices=DIALECTS,
        type=str.lower,
        help="the language of the input (default: detected from the file's suffix or its text)",
    )


def add_definitions(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--with",
        action="append",
        default=[],
        dest="definitions",
        metavar="FILE",
        help="read definitions and rules from this file; may be repeated",
    )


def add_reading(parser: ArgumentParser) -> None:
    add_dialect(parser)
    parser.add_argument(
        "--li-order",
        choices=LI_ORDERS,
        help="whether Li of two lists sums over n1 > n2 (descending) or n1 < n2 (ascending)",
    )
    parser.add_argument(
        "--select",
        action="append",
        default=[],
        metavar="NAME",
        help="evaluate only this name; may be repeated",
    )
    add_definitions(parser)


def add_jobs(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="the number of local processes to use"
    )


def add_workers(parser: ArgumentParser) -> None:
    add_jobs(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to run on")


def executor(args: Namespace) -> AbstractContextManager[Executor | None]:
    """That of --scheduler, or None."""
    if not args.scheduler:
        return nullcontext()
    if args.jobs != 1:
        raise InputError("give either --jobs or --scheduler")
    from gplmp.core.cluster import cluster

    return cluster(args.scheduler, tell)


def orders(text: str) -> int | tuple[int, ...]:
    first, *rest = map(int, text.split(","))
    return (first, *rest) if rest else first


def add_series(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--series",
        action=Once,
        metavar="eps",
        help=("expand in this variable; with eps,h each coefficient in eps is then expanded in h"),
    )
    parser.add_argument(
        "--order",
        type=orders,
        metavar="N",
        help="the highest power; with two variables, give two, as in 6,0",
    )


def add_limit(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--limit", action=Once, metavar="h", help="give the limit as h goes to 0 from above"
    )


def add_points(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--grid",
        action="append",
        default=[],
        metavar="x=START:STOP:COUNT",
        help="equally spaced values of a variable; may be repeated",
    )
    parser.add_argument(
        "--points",
        action=Once,
        metavar="CSV",
        help="a file of points, with a column for each variable",
    )


def add_format(parser: ArgumentParser, formats: Iterable[str]) -> None:
    parser.add_argument(
        "--format", choices=tuple(formats), default="text", help="the output format (default: text)"
    )


def add_bound(parser: ArgumentParser) -> None:
    parser.add_argument("--bound", action="store_true", help="print a proven bound on the error")


def add_kernel(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--kernel",
        choices=KERNELS,
        help="whether to use the compiled code of the extra fast (default: auto)",
    )


def add_effort(parser: ArgumentParser) -> None:
    parser.add_argument("--effort", type=float, metavar="F", help="multiply the limits on work")


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--hCircle",
        type=float,
        metavar="R",
        help="the radius in [1, 2) up to which the reduction uses Hoelder convolution",
    )
    parser.add_argument(
        "--LiInf", type=int, metavar="N", help="the largest number of terms in a series"
    )
    add_effort(parser)
    add_kernel(parser)


def add_method(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method", choices=METHODS, default="auto", help="the method of evaluation (default: auto)"
    )
    parser.add_argument("--verify", action="store_true", help="require both methods to agree")
    add_options(parser)


def add_no_regularize(parser: _ActionsContainer, meaning: str) -> None:
    parser.add_argument("--no-regularize", action="store_true", help=meaning)


def assignments(texts: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for text in texts:
        for name, value in read_assignments(text).items():
            if values.setdefault(name, value) != value:
                raise InputError(f"the variable {name} is given twice")
    return values


def sources(args: Namespace) -> list[Source]:
    given = [Source.read(text) if text == "-" else Source(text) for text in args.expressions]
    return [*given, *map(Source.read, args.file)]


def reading(args: Namespace) -> ReadingOptions:
    return reading_options(args.dialect, args.li_order, args.select, definition_files(args))


def definition_files(args: Namespace) -> list[FilePath]:
    return [name if name == "-" else Path(name) for name in args.definitions]


def default_side(args: Namespace) -> int | None:
    return {"+": 1, "-": -1}.get(args.default_side)


def chosen_options(args: Namespace) -> AbstractContextManager[None]:
    return options(
        **{name: getattr(args, name, None) for name in ("hCircle", "LiInf", "effort", "kernel")}
    )


def exit_status(error: GPLError) -> int:
    return 1 if isinstance(error, PrecisionError) else 2
