"""Picks the subcommand, and turns every expected failure into one line and an exit status."""

from __future__ import annotations

import argparse
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Any, NoReturn

from gplmp.cli import check, evaluate, explain, export, table, validate
from gplmp.cli.common import chosen_options, tell
from gplmp.core.errors import GPLError, InputError
from gplmp.version import __version__

_COMMANDS = {
    "eval": evaluate,
    "explain": explain,
    "validate": validate,
    "table": table,
    "export": export,
    "check": check,
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation would stop working when a later release adds a flag like it.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def _parse_optional(self, arg_string: str) -> Any:
        # -G(1; 2) and -1,0,1 are values, not flags.
        if re.match(r"-(?!-|[fho](?![\w]*[(\[])).", arg_string):
            return None
        return super()._parse_optional(arg_string)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gplmp", description="Generalised polylogarithms to any number of digits."
    )
    parser.add_argument("--version", action="version", version=f"gplmp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        module.configure(commands.add_parser(name, help=module.__doc__, description=module.__doc__))
    return parser


def _interrupt(signum: int, frame: object) -> NoReturn:
    raise KeyboardInterrupt


def _prepare_process() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if threading.current_thread() is threading.main_thread():
        # A batch system's signal then cleans up as Ctrl-C does.
        for name in ("SIGTERM", "SIGHUP"):
            if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
                signal.signal(getattr(signal, name), _interrupt)


def run(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    resume = ""
    try:
        args = _parser().parse_args(argv)
        resume = ": run the same command again to resume" * (args.command == "table")
        with chosen_options(args):
            status: int = _COMMANDS[args.command].run(args)
        sys.stdout.flush()
        return status
    except GPLError as error:
        tell(error)
        return evaluate.exit_status(error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        tell(f"{error.strerror or error}{f' ({error.filename})' if error.filename else ''}{resume}")
        return 2
    except KeyboardInterrupt:
        tell(f"interrupted{resume}")
        return 130


def main() -> int:
    _prepare_process()
    return run()
