"""What can be said of an answer."""

from __future__ import annotations

from typing import NamedTuple

from gplmp.numbers.exact import Exact

OK = "ok"
LOST_DIGITS = "lost digits"
ILL_CONDITIONED = "ill-conditioned"
OTHER_SIDE = "other side of a cut"
WRONG = "wrong"
NOT_A_NUMBER = "not a number"
CRASH = "crash"
TIMEOUT = "timeout"
NO_REFERENCE = "no reference"
VERDICTS = (
    OK,
    LOST_DIGITS,
    ILL_CONDITIONED,
    OTHER_SIDE,
    WRONG,
    NOT_A_NUMBER,
    CRASH,
    TIMEOUT,
    NO_REFERENCE,
)


class NoAnswer(NamedTuple):
    verdict: str
    detail: str
    #: Whether the program said that it does not implement the case.
    is_refusal: bool = False


Answer = Exact | NoAnswer
