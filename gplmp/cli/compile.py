"""``gplmp compile``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gplmp.core.errors import counted
from gplmp.core.limits import checked_digits
from gplmp.core.progress import progress_bar
from gplmp.numbers.decimals import GUARD_DIGITS
from gplmp.numbers.judge import bits_for
from gplmp.transport.kernel.filling import fill_caches
from gplmp.transport.kernel.layout import ANY_LENGTH, WIDTHS
from gplmp.transport.kernel.loading import widths_for

#: The working precision of an ordinary expression exceeds its digits by no more than this.
_SPARE_BITS = 32


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--digits",
        type=int,
        nargs="+",
        action="extend",
        metavar="N",
        help="compile only the kernels for these numbers of digits (default: all kernels)",
    )


def _widths(digits: int) -> set[int]:
    return widths_for(bits_for(digits), bits_for(digits + GUARD_DIGITS) + _SPARE_BITS)


def run(args: Namespace) -> int:
    widths = {*WIDTHS, ANY_LENGTH}
    if args.digits:
        widths = {width for digits in args.digits for width in _widths(checked_digits(digits))}
    if not widths:
        print("nothing to compile: no kernel is used at so many digits")
        return 0
    with progress_bar(True, "kernel", len(widths), title="compiling") as advance:
        filled = fill_caches(widths, advance)
    where = ", ".join(map(str, filled.places)) or "a read-only folder"
    print(
        f"{counted(filled.compiled, 'kernel')} compiled, {filled.already_there} already there; "
        f"the cache is in {where}"
    )
    return 0
