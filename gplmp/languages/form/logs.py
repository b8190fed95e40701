"""The log of a FORM run, reduced to the results that it prints.

FORM echoes its program with an indent of four spaces. It prints a result with an indent of three,
or of six in the Fortran formats. In those and in C, a long result goes on in further statements.

All edits keep each character count, so that a position in the code is one in the log.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from gplmp.core.errors import brief
from gplmp.languages.detection import FORM_BANNER

_LAST_LINE = re.compile(r"(?m)^ +[0-9.]+ sec (?:\+ [^\n]*)?out of [0-9.]+ sec")
_STOPPED = re.compile(r"(?m)^Program terminating")
_NO_ECHO = re.compile(r"(?m)^ {4}\s*#\s*-")
_ECHOED_END = re.compile(r"(?im)^ {4}(?:[^*\n][^\n]*)?\.end\b")

_NAME = r"[A-Za-z]\w*|\[[^\n]*?\]"
_HEAD = re.compile(rf"(?P<indent>[ \t]*)(?P<name>{_NAME})(?:\([^()=\n]*\))?\s*\+?=(?!=)")
_ENDS_STATEMENT = re.compile(r"\s*[.#]|.*;\s*(?:\*.*)?$")
_STATISTICS = re.compile(
    r"W?Time = +[0-9.]+ sec|.*(?:Terms (?:in \w+|left|active)|Bytes used) *= *[0-9]+\s*$"
)
#: A line that carries on an expression.
_GOES_ON = re.compile(r"\n? {5,}\S")
#: In Fortran 90, FORM sometimes indents the mark of a continuation line by six spaces.
_FORTRAN_LINES = re.compile(r"[^\n]*(?:\n {5,6}&[^\n]*)*")

#: Fortran has no terminator. So only an empty line, or a whole one, shows that a result has ended.
#: The log is read with one more line break at its end.
_AFTER_FORTRAN = re.compile(r"\n[^\n]*\n[^\n]*\n")
_ENDS_IN_MARK = re.compile(r"[^\s&] *& *\Z")

_BREAK = r"(?:&?\n {5,6}&|\\\n) *"
_BROKEN_TOKEN = re.compile(rf"(?<![\w.])[\w.]+(?:{_BREAK}[\w.]+)+")
#: The point and the exponent that C and Fortran need after a whole number.
_FLOATING_SUFFIX = re.compile(r"(?<=[0-9])\.(?:[DQ]0)?(?![\w.])")

_WAY_OUT = (
    "Print it in FORM's normal format, or with Format nospaces, C, Fortran, Mathematica or Maple"
)
#: What shows in a result that is not read, and the name of its format.
_UNREAD_FORMATS = (
    (re.compile(r"[0-9]\.[0-9]*E[-+][0-9]"), "Format float, which rounds its numbers"),
    (re.compile(r"\( *[0-9]+ +terms? *\)"), "Print[], which only counts its terms"),
)
_OF_PFORTRAN = re.compile(r"\bone\b")


class Unread(NamedTuple):
    """What looks like a result, but cannot be read."""

    position: int
    name: str
    problem: str


class Printed(NamedTuple):
    """The statements ``name = value;`` of a log, with spaces for all else."""

    code: str
    unread: list[Unread]
    #: Why no result can be trusted to be the final one.
    failure: str | None
    warnings: list[str]


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _joined(token: re.Match[str]) -> str:
    return re.sub(_BREAK, "", token[0]).rjust(len(token[0]))


def _as_one_statement(result: str, name: str, is_fortran: bool) -> str:
    code = _BROKEN_TOKEN.sub(_joined, result) if is_fortran or "\\" in result else result
    if is_fortran:
        code = re.sub(_fortran_sequel(name), _blank, code).replace("&", " ")
    else:
        code = re.sub(_c_sequel(name), _blank, code)
    return _FLOATING_SUFFIX.sub(_blank, code)


def _c_sequel(name: str) -> str:
    return rf";\s*{re.escape(name)} ?\+=(?=\s*[-+])"


def _fortran_sequel(name: str) -> str:
    return rf"\n {{6}}{re.escape(name)} ?= ?{re.escape(name)}(?=[\s&]*[-+])"


class _Log:
    """Goes through a log line by line."""

    def __init__(self, text: str) -> None:
        self._text = text + "\n"  # There is then room for a last semicolon.
        self._pieces: list[str] = []
        self._length = 0
        self.unread: list[Unread] = []
        self.warnings: list[str] = []
        #: Whether the last result ends in a semicolon, and cannot have a further part.
        self.ends_in_whole_result = False
        #: Whether the last line that was echoed leaves a statement unfinished.
        self._is_in_statement = False
        self.has_echo = False
        position = 0
        while position < len(self._text):
            position = self._read_from(position)

    @property
    def code(self) -> str:
        return "".join(self._pieces)

    def _end_of_line(self, position: int) -> int:
        return self._text.index("\n", position) + 1

    def _read_from(self, start: int) -> int:
        """Reads a result or one line, and returns where the next line starts."""
        line = self._text[start : self._end_of_line(start)]
        head, is_indented = _HEAD.match(self._text, start), line.startswith("    ")
        if line.strip():
            self.ends_in_whole_result = False
        if _STATISTICS.match(line):
            pass
        elif is_indented and (head is None or self._is_in_statement):
            self._echo(line)
        elif head is None:
            pass
        elif head[0].endswith("+="):
            self._refuse(head, "is continued here, but its start is missing")
        elif 1 <= len(head["indent"]) <= 3:
            return self._result(head)
        elif len(head["indent"]) == 6 and self._follows_empty_line(start):
            return self._fortran_result(head)
        else:
            self._other_output(head, line)
        return start + len(line)

    def _echo(self, line: str) -> None:
        self.has_echo = True
        if line.strip() and line[4] != "*":
            self._is_in_statement = not _ENDS_STATEMENT.match(line)

    def _follows_empty_line(self, start: int) -> bool:
        return not self._text[max(0, start - 2) : start].strip("\n")

    def _refuse(self, head: re.Match[str], problem: str) -> None:
        self.unread.append(Unread(head.start("name"), head["name"], f"{head['name']} {problem}"))

    def _keep(self, head: re.Match[str], code: str) -> None:
        for sign, name in _UNREAD_FORMATS:
            if sign.search(code):
                self._refuse(head, f"is printed with {name}. {_WAY_OUT}")
                return
        self._pieces += [" " * (head.start() - self._length), code]
        self._length = head.start() + len(code)

    def _result(self, head: re.Match[str]) -> int:
        sequel = re.compile(_c_sequel(head["name"]))
        stop = self._text.find(";", head.end())
        has_parts = False
        while stop >= 0 and sequel.match(self._text, stop):
            stop, has_parts = self._text.find(";", stop + 1), True
        if stop < 0:
            self._refuse(head, "has no end: the log is cut off")
            return len(self._text)
        result = self._text[head.start() : stop + 1]
        self._keep(head, _as_one_statement(result, head["name"], is_fortran=False))
        self.ends_in_whole_result = not has_parts
        return self._end_of_line(stop)

    def _fortran_result(self, head: re.Match[str]) -> int:
        sequel, stop = re.compile(_fortran_sequel(head["name"])), head.start()
        while lines := _FORTRAN_LINES.match(self._text, stop):
            stop = lines.end()
            if not sequel.match(self._text, stop):
                break
            stop += 1
        result = self._text[head.start() : stop]
        if ";" in result:
            self._refuse(head, f"is printed with Format O1, O2, O3 or O4. {_WAY_OUT}")
        elif _OF_PFORTRAN.search(result):
            self._refuse(head, f"is printed with Format pfortran. {_WAY_OUT}")
        elif _ENDS_IN_MARK.search(result) or not _AFTER_FORTRAN.match(self._text, stop):
            self._refuse(head, "may continue: nothing in the log shows that it ends here")
        else:
            self._keep(head, _as_one_statement(result, head["name"], is_fortran=True) + ";")
        return stop + 1

    def _other_output(self, head: re.Match[str], line: str) -> None:
        """From #write, or from Print with a text, which is run once for each term."""
        if ";" in line or _GOES_ON.match(self._text, head.start() + len(line)):
            problem = "is printed by #write, by Print with a text, or with Format O1 to O4"
            self._refuse(head, f"{problem}. Print it with a plain Print statement")
        else:
            self.warnings.append(
                f"the line '{brief(line, 40)}' of FORM's log is treated as a message"
            )


def _why_not_final(text: str, log: _Log) -> str | None:
    """None if the run came to its end, or if nothing shows that it did not."""
    if _STOPPED.search(text):
        return "FORM stopped at an error, so its log need not hold the final results"
    banners = list(FORM_BANNER.finditer(text))
    if not banners or _LAST_LINE.search(text, banners[-1].end()):
        return None
    may_be_whole = _ECHOED_END.search(text) or _NO_ECHO.search(text) or not log.has_echo
    if not (may_be_whole and log.ends_in_whole_result):
        return "FORM's log is cut off, so it need not hold the final results"
    log.warnings.append(
        "FORM's log lacks its last line, with the total time. If it is cut off, it need not hold "
        "the final results"
    )
    return None


def printed_in(text: str) -> Printed:
    log = _Log(text)
    return Printed(log.code, log.unread, _why_not_final(text, log), log.warnings)
