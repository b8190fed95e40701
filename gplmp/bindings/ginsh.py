"""Answers numerical scripts as GiNaC's shell ginsh does: one token for each value."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError, MissingError, brief
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.rising_precision import enclose
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.scope import Scope
from gplmp.functions.argument_forms import scalar
from gplmp.languages.definitions.interpreter import Interpreter
from gplmp.languages.definitions.meaning import Meaning
from gplmp.languages.definitions.statements import Program
from gplmp.languages.native.statements import NativeReader
from gplmp.languages.source import Fault
from gplmp.languages.spellings import CONSTANTS, EARLIER
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Apply, List, Node, Side, Symbol, descend, name_applied
from gplmp.languages.tree import Number as Numeral
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.ball import Ball
from gplmp.numbers.decimals import GUARD_DIGITS, Rounded, printed
from gplmp.numbers.exact import Exact
from gplmp.numbers.number import Number

_DEFAULT_DIGITS = 17
#: ginsh prints a few more digits than ``Digits``, and its callers may count on them.
_MORE_DIGITS = 3
_CONSTANTS = ("I", "Pi", "Catalan", "Euler")

_COMMENT = r"//[^\n]*\n|#[^\n]*\n|/\*.*?\*/"
_END = re.compile(rf"{_COMMENT}|(?P<open>//|#|/\*)|(?P<end>[;:])", re.DOTALL)
#: Stands in for an answer, so that a caller cannot pair later ones with the wrong questions.
_NO_ANSWER = "FAIL"
_SYMBOLIC = "gplmp does no symbolic algebra"


class _Pending(NamedTuple):
    """A value to print, once all that have come so far are evaluated together."""

    statement: str
    node: Node
    digits: int


class Line(NamedTuple):
    """What to print for one statement: on standard output, on standard error, or on both."""

    answer: str | None
    refusal: GPLError | None = None


#: Text as it stands, or the two parts of a number.
_Piece = str | tuple[Number, Number]


def _real(x: Rounded) -> str:
    """As CLN prints a float."""
    sign, digits, power = x.pieces()
    digits = digits.rstrip("0")
    if not -3 <= power < 7:
        return f"{sign}{digits[0]}.{digits[1:] or 0}E{power}"
    digits = ("0" * -power + digits).ljust(power + 1, "0")
    return f"{sign}{digits[: max(power, 0) + 1]}.{digits[max(power, 0) + 1 :] or 0}"


def _complex(real: Ball, imag: Ball, digits: int) -> str:
    """Each part has all the digits, however small it is beside the other."""
    re, im = printed(real, digits).real, printed(imag, digits).real
    if not im.integer:
        return _real(re) if re.integer else "0"
    imaginary = {"1.0": "I", "-1.0": "-I"}.get(_real(im), f"{_real(im)}*I")
    if not re.integer:
        return imaginary
    return f"{_real(re)}{imaginary}" if im.integer < 0 else f"{_real(re)}+{imaginary}"


def _is_float(node: Node) -> bool:
    """A number with a point makes its result a float, as evalf does."""
    return name_applied(node) == "evalf" or (isinstance(node, Numeral) and node.is_decimal)


def _require_ginshs_names(nodes: list[Node]) -> None:
    """To ginsh, gplmp's other constants and its i0 are symbols."""
    for node in nodes:
        if isinstance(node, Symbol) and node.name in CONSTANTS and node.name not in _CONSTANTS:
            raise MissingError(f"unknown variable '{node.name}'")
    if any(isinstance(node, Side) for node in nodes):
        raise MissingError("unknown variable 'i0'")


def _number(node: Node, scope: Scope, meaning: Meaning) -> _Piece:
    nodes = list(descend(node))
    _require_ginshs_names(nodes)
    value = scalar(scope.value(meaning.of(node))).value
    if any(map(_is_float, nodes)):
        return ar.real_part(value), ar.imaginary_part(value)
    if isinstance(value, Exact):
        return str(value)
    raise InputError(f"the value is not a rational number, and {_SYMBOLIC}: take its evalf")


def _pieces(node: Node, scope: Scope, meaning: Meaning) -> Iterator[_Piece]:
    inner = node.arguments[0] if isinstance(node, Apply) and node.name == "evalf" else node
    if isinstance(node, List):
        yield "{"
        for i, item in enumerate(node.operands):
            if i:
                yield ","
            yield from _pieces(item, scope, meaning)
        yield "}"
    elif isinstance(inner, Symbol) and (inner is node or inner.name not in _CONSTANTS):
        yield inner.name.rstrip(EARLIER)
    else:
        yield _number(node, scope, meaning)


def _refusal(statement: str, problem: Fault | GPLError) -> GPLError:
    error = problem.error if isinstance(problem, Fault) else problem
    message = f"{brief(statement, 60)}: {error}"
    return type(error)(f"{message}; {_SYMBOLIC}" if isinstance(error, MissingError) else message)


def _line(value: _Pending, pieces: list[_Piece], outcomes: Iterator[Outcome]) -> Line:
    """It takes two of ``outcomes`` for each of its numbers, even if one of them is an error."""
    found = [x if isinstance(x, str) else (next(outcomes), next(outcomes)) for x in pieces]
    text = ""
    for piece in found:
        if isinstance(piece, str):
            text += piece
            continue
        real, imag = piece
        try:
            text += _complex(unwrap(real), unwrap(imag), value.digits)
        except GPLError as error:
            return Line(_NO_ANSWER, _refusal(value.statement, error))
    return Line(text)


def _evaluated(values: list[_Pending], digits: int) -> Iterator[Line]:
    job = Job(Settings(digits, guard=GUARD_DIGITS))
    scope, meaning = Scope(job), Meaning(())
    lines: list[list[_Piece] | GPLError] = []
    for value in values:
        try:
            lines.append(list(_pieces(value.node, scope, meaning)))
        except (Fault, GPLError) as problem:
            lines.append(_refusal(value.statement, problem))
    pieces = [piece for line in lines if isinstance(line, list) for piece in line]
    outcomes = iter(enclose(job, [part for x in pieces if isinstance(x, tuple) for part in x]))
    for value, line in zip(values, lines, strict=True):
        yield _line(value, line, outcomes) if isinstance(line, list) else Line(_NO_ANSWER, line)


def _with_answers(lines: list[Line | _Pending]) -> list[Line]:
    """The pending values that have the same digits are evaluated in one batch."""
    pending = [x for x in lines if isinstance(x, _Pending)]
    answers = {
        digits: _evaluated([x for x in pending if x.digits == digits], digits)
        for digits in {x.digits for x in pending}
    }
    return [next(answers[x.digits]) if isinstance(x, _Pending) else x for x in lines]


class Shell:
    """Takes a script in pieces, as they come."""

    def __init__(self) -> None:
        self.has_quit = False
        self._unfinished, self._scanned = "", 0
        evaluator = Interpreter((), {}, 0)
        self._program = Program(evaluator)
        self._reader = NativeReader(self._program, is_ginsh=True)
        self._reader.set_digits(_DEFAULT_DIGITS)
        self._setting = Setting(evaluator.forest)

    def _run(self, statement: str) -> Node:
        """Its value. If it is refused, neither % nor what it assigns keeps an earlier one."""
        try:
            self._reader.read(f"{statement};", self._setting)
            if self._program.faults:
                raise self._program.faults[0]
            return self._reader.last_value
        finally:
            self._program.faults.clear()
            self._program.statements.clear()

    def _statements(self, text: str) -> Iterator[tuple[str, bool]]:
        """Each statement that is now whole, and whether its value is shown."""
        self._unfinished, start = self._unfinished + text, 0
        position = max(0, self._scanned - 1)
        while (match := _END.search(self._unfinished, position)) and not match["open"]:
            position = match.end()
            if match["end"]:
                code = re.sub(
                    _COMMENT, " ", self._unfinished[start : match.start()], flags=re.DOTALL
                )
                yield code.strip(), match["end"] == ";"
                start = position
        self._scanned = (
            match.start() + 1 if match else max(position + 1, len(self._unfinished))
        ) - start
        self._unfinished = self._unfinished[start:]

    def feed(self, text: str) -> list[Line]:
        """The output of the statements that ``text`` completes. Their GPLs go in one batch."""
        lines: list[Line | _Pending] = []
        for statement, shown in self._statements(text):
            if statement in ("quit", "exit"):
                self.has_quit = True
                break
            try:
                node = self._run(statement) if statement else None
            except (Fault, GPLError) as problem:
                lines.append(Line(_NO_ANSWER if shown else None, _refusal(statement, problem)))
            else:
                if node and shown:
                    digits = self._program.digits or _DEFAULT_DIGITS
                    lines.append(_Pending(statement, node, digits + _MORE_DIGITS))
        return _with_answers(lines)

    def finish(self) -> list[Line]:
        """At the end of a script, refuse a statement that was never ended."""
        lines = self.feed("\n")
        rest = re.sub(_COMMENT, "", self._unfinished, flags=re.DOTALL).strip()
        self._unfinished, self._scanned = "", 0
        if rest and not self.has_quit and rest not in ("quit", "exit"):
            problem = f"{brief(rest, 60)}: the statement does not end in ';' or ':'"
            lines.append(Line(None, InputError(problem)))
        return lines
