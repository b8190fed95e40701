"""Picks the subcommand, and turns every expected failure into one line and an exit status."""

from __future__ import annotations

import argparse
import importlib
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NoReturn

from gplmp.cli.common import chosen_options, exit_status
from gplmp.cli.launch import INTERRUPTED, prepare_process
from gplmp.core.errors import AmbiguityWarning, GPLError, InputError, WorkerError, tell
from gplmp.version import __version__

#: Each subcommand's module, which is imported only if it runs, and what it does.
_COMMANDS = {
    "eval": ("evaluate", "Evaluate expressions, or their coefficients in a variable."),
    "explain": ("explain", "Show how handyG's algorithm reduces one GPL, step by step."),
    "fit": ("fit", "Find the closed forms of values, in a basis of constants or functions."),
    "solve": ("solve", "Solve a canonical differential equation along a path."),
    "validate": ("validate", "Recompute tables, and name each row that disagrees."),
    "table": ("table", "Make a reference table. The same command resumes it."),
    "export": ("export", "Write a table as CSV, JSON, Mathematica, Fortran or C."),
    "check": ("check", "Find where another program is wrong, and why."),
    "compile": ("compile", "Compile the kernels of the extra fast, once, for all later runs."),
    "bindings": ("bindings", "Write the sources that call gplmp from Fortran, C and Mathematica."),
    "serve": ("serve", "Answer the Fortran and C bindings, which start this themselves."),
}
_EXAMPLES = {
    "eval": [
        "gplmp eval 'G(1, 0, 3; 2)' --digits 50",
        "gplmp eval 'Gamma(1 + eps)*x^eps/eps' --at x=1/3 --series eps --order 1",
    ],
    "explain": ["gplmp explain 'G(1, 0, 3; 2)' --digits 6"],
    "fit": ["gplmp fit 'Li(2, 1/2)'"],
    "solve": ["gplmp solve --matrix '{{Log[1 + x]}}' --boundary 1 --from x=0 --at x=2 --order 2"],
    "table": ["gplmp table --alphabet 0,1 --weight 3 --grid x=1/4:3/4:3 -o words.tsv"],
    "validate": ["gplmp validate words.tsv"],
    "export": ["gplmp export words.tsv -o reference.f90"],
    "check": [
        "gplmp check words.tsv --min-digits 12",
        "gplmp check --run ./my_program --alphabet 0,1,-1 --weights 1-4 --real",
    ],
    "compile": ["gplmp compile --digits 30"],
    "bindings": ["gplmp bindings oracle"],
    "serve": ["gplmp serve < requests > answers"],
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


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gplmp",
        description="Generalised polylogarithms to any number of digits.",
        epilog=f"example: {_EXAMPLES['eval'][0]}",
    )
    parser.add_argument("--version", action="version", version=f"gplmp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module_name, summary) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog="\n  ".join(["example:", *_EXAMPLES[name]]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        if name == chosen:
            module = importlib.import_module(f"gplmp.cli.{module_name}")
            module.configure(command)
            command.set_defaults(action=module.run)
    return parser


def _drop_unwritten_output() -> None:
    """Python would try to write it again as it ends, and print a traceback."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def guarded(action: Callable[[], int], resume: str = "") -> int:
    """The exit status of ``action``. Each failure is one line, and so is each distinct warning."""
    told: set[str] = set()

    def show(message: Warning | str, *where: Any, **more: Any) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"warning: {message}")

    problem: object = None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", AmbiguityWarning)
            warnings.showwarning = show
            status = action()
        sys.stdout.flush()
    except GPLError as error:
        problem, status = (
            f"{error}{resume}" if isinstance(error, WorkerError) else error,
            exit_status(error),
        )
    except BrokenPipeError:
        status = 141
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        problem, status = f"{error.strerror or error}{where}{resume}", 2
    except MemoryError:
        problem, status = "out of memory: ask for fewer values or digits at a time", 2
    except KeyboardInterrupt:
        problem, status = f"interrupted{resume}", INTERRUPTED
    _drop_unwritten_output()
    if problem:
        tell(problem)
    return status


def run(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    words = sys.argv[1:] if argv is None else list(argv)
    chosen = next((word for word in words if word in _COMMANDS), None)

    def action() -> int:
        args = _parser(chosen).parse_args(words)
        with chosen_options(args):
            return args.action(args)

    return guarded(action, ": run the same command again to resume" if chosen == "table" else "")


def main() -> int:
    prepare_process()
    return run()
