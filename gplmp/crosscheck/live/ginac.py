"""GiNaC as a candidate, through its shell ginsh."""

from __future__ import annotations

import re
import shutil
import subprocess

from gplmp.cases.case import Case, exact_of
from gplmp.core.errors import InputError, brief
from gplmp.core.processes import ending
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.crosscheck.live.candidates import Candidate
from gplmp.numbers.exact import Exact
from gplmp.tables.cells import real_number

_GINSH_REAL = r"[0-9]+\.?[0-9]*(?:E[-+]?[0-9]+)?"
_GINSH_NUMBER = re.compile(
    rf"(?P<re>-?{_GINSH_REAL}(?![0-9.E*]))?(?:(?P<sign>[-+]?)(?:(?P<im>{_GINSH_REAL})\*)?(?P<i>I))?"
)


def ginsh_call(case: Case) -> str:
    """The case in ginsh's spelling. GiNaC refuses a y that is not positive."""
    letters = ",".join(str(exact_of(z)) for z in case.letters)
    signs = ",".join(str(z.i0) for z in case.letters)
    return f"G({{{letters}}},{{{signs}}},{exact_of(case.y)})"


def ginsh_number(text: str) -> Exact | None:
    match = _GINSH_NUMBER.fullmatch(text)
    if not text or match is None:
        return None
    re_part = real_number(match["re"] or "0")
    im_part = real_number(match["sign"] + (match["im"] or "1") if match["i"] else "0")
    return None if re_part is None or im_part is None else Exact(re_part, im_part)


class GiNaC(Candidate):
    """Each case has a ginsh of its own, as ginsh reads a pipe to its end before it answers."""

    def __init__(self, digits: int, timeout: float) -> None:
        if shutil.which("ginsh") is None:
            raise InputError("GiNaC's ginsh is not installed: Debian's package is ginac-tools")
        self.name = f"GiNaC at Digits={digits}"
        self._digits, self._timeout = digits, timeout

    def answer(self, case: Case) -> Answer:
        return self.ask(ginsh_call(case))

    def ask(self, expression: str) -> Answer:
        """The value of an expression that gplmp wrote. Never pass users' text: ginsh can run it."""
        script = f"Digits={self._digits}:\nevalf({expression});\n"
        try:
            done = subprocess.run(
                ["ginsh"], input=script, capture_output=True, text=True, timeout=self._timeout
            )
        except subprocess.TimeoutExpired:
            return NoAnswer(verdicts.TIMEOUT, f"no answer in {self._timeout:g} s")
        if done.returncode:
            return NoAnswer(
                verdicts.CRASH, f"{ending(done.returncode)}. {brief(done.stderr)}".strip()
            )
        number = ginsh_number(done.stdout.strip())
        if number is None:
            return NoAnswer(verdicts.NOT_A_NUMBER, brief(done.stdout + done.stderr))
        return number
