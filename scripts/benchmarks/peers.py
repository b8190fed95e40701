"""Clocks for other programs: GiNaC, PARI/GP, and any that speaks the line protocol."""

from __future__ import annotations

import shlex
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import closing

from gplmp.cases.case import PRECISIONS, Case
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.crosscheck.live.candidates import Program, read_answer, request_line

DOUBLE_BITS = PRECISIONS["double"]


def ginac(texts: Sequence[str], at: dict[str, str], digits: int, limit: int = 3600) -> list[float]:
    """GiNaC's time for each text, or just ``limit`` if it takes longer over them."""
    script = f"Digits={digits}:\n" + "".join(f"{name}={value}:\n" for name, value in at.items())
    for text in texts:
        letters, y = text[2:-1].split(";")
        script += f"time(evalf(G({{{letters}}},{y})));\n"
    try:
        done = subprocess.run(
            ["ginsh"], input=script, text=True, capture_output=True, timeout=limit, check=True
        )
    except subprocess.TimeoutExpired:
        return [limit]
    times = [float(word.rstrip("s")) for word in done.stdout.split()]
    if len(times) != len(texts):
        raise SystemExit(f"ginsh failed: {done.stderr[:200]}")
    return times


def pari(call: str, digits: int, repeat: int) -> float:
    """The time of one ``call`` by GP's own clock: the mean of ``repeat``, at the best of three."""
    loop = f"t=getabstime(); for(i=1,{repeat},{call}); print(getabstime()-t)\n"
    script = f"default(realprecision,{digits});\n{loop * 3}"
    done = subprocess.run(
        ["gp", "-q", "-s", "2G"], input=script, text=True, capture_output=True, check=True
    )
    return min(map(int, done.stdout.split())) / 1000 / repeat


def _fed(command: str, cases: Sequence[Case]) -> float:
    """One run from a file of requests to a file of answers, so that it never waits for us."""
    with tempfile.TemporaryFile("w+") as requests, tempfile.TemporaryFile("w+") as output:
        requests.writelines(f"{request_line(case, DOUBLE_BITS)}\n" for case in cases)
        requests.seek(0)
        start = time.perf_counter()
        subprocess.run(
            shlex.split(command), stdin=requests, stdout=output, stderr=subprocess.DEVNULL
        )
        spent = time.perf_counter() - start
        output.seek(0)
        answered = sum(read_answer(line.strip()) is not None for line in output)
    if answered != len(cases):
        raise SystemExit(f"{command} answered {answered} of {len(cases)} requests")
    return spent


def outside(command: str, cases: Sequence[Case], repeat: int = 1) -> tuple[float, list[Answer]]:
    """A program's time for ``cases`` without start-up and I/O, and its answers.

    What is taken off is its time for as many numbers, sent as GPLs of weight 1. That run has more
    lines and some logarithms, so the program is credited with a little too much. Cases that it
    gives no number for cost it nothing. Each of the two times is the least of ``repeat``.
    """
    with closing(Program(command, DOUBLE_BITS, 10)) as program:
        answers = [program.answer(case) for case in cases]
    taken = [case for case, x in zip(cases, answers, strict=True) if not isinstance(x, NoAnswer)]
    logs = [Case(case.letters[:1], case.y) for case in taken for _ in range(case.weight // 2 + 1)]
    turns = [(_fed(command, taken), _fed(command, logs)) for _ in range(repeat)]
    whole, overhead = map(min, zip(*turns, strict=True))
    return whole - overhead, answers
