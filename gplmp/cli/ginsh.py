"""``gplmp-ginsh [FILE...]``, for packages that start GiNaC's ginsh."""

from __future__ import annotations

import codecs
import os
import sys
from collections.abc import Iterator, Sequence

from gplmp.bindings.ginsh import Line, Shell
from gplmp.cli.launch import prepare_process
from gplmp.cli.main import guarded
from gplmp.core.errors import InputError, tell
from gplmp.languages.source import Source
from gplmp.version import __version__

_USAGE = """usage: gplmp-ginsh [FILE...]

Answers a numerical script as ginsh does. With no FILE, it answers each statement on standard input
as soon as it is complete.

example:
  echo 'evalf(G({2}, 1));' | gplmp-ginsh"""


def _standard_input() -> Iterator[str]:
    if sys.stdin is None:
        raise InputError("cannot read standard input: it is closed")
    decoder = codecs.getincrementaldecoder("utf-8-sig")("replace")
    while block := os.read(sys.stdin.fileno(), 1 << 20):
        yield decoder.decode(block)


def _lines(files: Sequence[str]) -> Iterator[list[Line]]:
    shell = Shell()
    for name in files or ["-"]:
        for text in _standard_input() if name == "-" else [Source.read(name).text]:
            yield shell.feed(text)
            if shell.has_quit:
                return
        yield shell.finish()


def run(arguments: Sequence[str]) -> int:
    if {"-h", "--help", "--version"} & {*arguments}:
        print(f"gplmp-ginsh {__version__}" if "--version" in arguments else _USAGE)
        return 0
    status = 0
    for lines in _lines(arguments):
        for line in lines:
            if line.answer is not None:
                print(line.answer)
            if line.refusal is not None:
                sys.stdout.flush()
                tell(line.refusal)
                status = 2
        sys.stdout.flush()
    return status


def main() -> int:
    prepare_process()
    return guarded(lambda: run(sys.argv[1:]))
