"""``gplmp serve``."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from gplmp.bindings.server import serve
from gplmp.cli import common
from gplmp.core.errors import InputError


def configure(parser: ArgumentParser) -> None:
    common.add_options(parser)


def run(args: Namespace) -> int:
    if sys.stdin is None or sys.stdin.isatty() or not hasattr(sys.stdout, "buffer"):
        raise InputError(
            "serve is started by the code that gplmp bindings writes, and communicates with "
            "it over pipes"
        )
    serve(sys.stdin.buffer, sys.stdout.buffer)
    return 0
