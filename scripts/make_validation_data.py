"""Regenerate the tables in validation_data/. Its README says what each holds.

    python scripts/make_validation_data.py [--output FOLDER] [SET ...]

Values come from GiNaC (the ginsh command) where it answers, and otherwise from both of gplmp's
methods in agreement. Where GiNaC answers with too few right digits, the script says so.
"""

from __future__ import annotations

import argparse
import io
import random
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import NamedTuple

from gplmp.cases.case import Case, exact_of
from gplmp.cases.generation import random_cases
from gplmp.core.errors import LimitError
from gplmp.crosscheck.live.ginac import GiNaC
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.expression import evaluate_texts
from gplmp.expressions.python_values import inum
from gplmp.languages.assignments import read_assignments
from gplmp.numbers.decimals import GUARD_DIGITS, round_exact
from gplmp.numbers.exact import ONE, Exact
from gplmp.tables.header import header_lines
from gplmp.tables.partial_file import Partial
from gplmp.tables.table_file import open_table
from gplmp.tables.validation import correct_digits

FOLDER = Path(__file__).resolve().parents[1] / "validation_data"
DIGITS = 50
GINAC_DIGITS = 65
GINAC_SECONDS = 30


class Row(NamedTuple):
    function: str
    remark: str = ""
    #: The value that the table holds now.
    value: Exact | None = None


class Process(NamedTuple):
    #: The letters at each argument.
    alphabets: dict[str, list[str]]
    #: The words of weights 3 and 4 to sample: as many as the paper's set has functions.
    sample: int
    #: The last point is the one near a threshold.
    points: tuple[str, str, str]


def _letters(text: str) -> list[str]:
    return text.split()


_HEAVY_TO_LIGHT = _letters(
    "0 1 -1 y -y 1/y -1/y (1+sqrt(1-y^2))/y (1-sqrt(1-y^2))/y y+sqrt(-1+y^2) y-sqrt(-1+y^2)"
)
_FORM_FACTOR = {"x": _HEAVY_TO_LIGHT, "1": _HEAVY_TO_LIGHT, "y": _letters("0 1 -1 y 1/y")}
_FORM_FACTOR_POINTS = ("x=3/10 y=1/10", "x=1/5 y=7/10", "x=401/1000 y=2/5")

PROCESSES = {
    "form_factor": Process(_FORM_FACTOR, 540, _FORM_FACTOR_POINTS),
    "form_factor_masters": Process(
        _FORM_FACTOR, 1399, ("x=3/10 y=1/10", "x=4/5 y=1/3", "x=999/1000 y=1/4")
    ),
    "muon_electron_planar": Process(
        {
            "x": _letters("0 1 -1 -y -1/y (-1+y-y^2)/y"),
            "y": _letters("0 1 -1 (1+sqrt(-3))/2 (1-sqrt(-3))/2"),
        },
        198,
        ("x=1/2 y=3/5", "x=1/7 y=9/10", "x=999/1000 y=1/4"),
    ),
    "muon_electron_nonplanar": Process(
        {
            "w": _letters(
                "0 1 -1 z -z z^2 (1+sqrt(-3+4*z^2))/2 (1-sqrt(-3+4*z^2))/2 (3+sqrt(5-4*z^2))/2 "
                "(3-sqrt(5-4*z^2))/2 (z^2+sqrt(4*z^2-3*z^4))/(2*(-1+z^2)) "
                "(z^2-sqrt(4*z^2-3*z^4))/(2*(-1+z^2))"
            ),
            "z": _letters("0 1 -1 I -I"),
        },
        1732,
        ("w=3/10 z=3/5", "w=7/10 z=9/10", "w=249/1000 z=1/2"),
    ),
    "bhabha": Process(
        {"x": _letters("0 1 -1 -y -1/y"), "y": _letters("0 1 -1")},
        300,
        ("x=3/10 y=3/5", "x=4/5 y=1/10", "x=999/1000 y=1/2"),
    ),
}

#: These keep their functions and remarks; only the values are made anew.
KEPT = ("conventions", "hard", "high_weight", "families")


def words_of(name: str) -> list[str]:
    """All words up to weight 2, and a seeded sample of weights 3 and 4."""
    process = PROCESSES[name]

    def of_weights(*weights: int) -> Iterator[str]:
        for weight, (argument, alphabet) in product(weights, process.alphabets.items()):
            yield from (f"G({', '.join(w)}; {argument})" for w in product(alphabet, repeat=weight))

    heavy = list(of_weights(3, 4))
    chosen = sorted(random.Random(name).sample(range(len(heavy)), process.sample))
    return [*of_weights(1, 2), *(heavy[i] for i in chosen)]


def ginac_value(ginac: GiNaC, text: str, at: dict[str, str]) -> Exact | None:
    if not text.startswith("G("):
        answer = ginac.ask(text)
        return answer if isinstance(answer, Exact) else None
    case = Case.parse(text, at)
    y = exact_of(case.y)
    if (y.im or y.re < 0) and exact_of(case.letters[-1]):
        # GiNaC takes only a positive y, and with no trailing zero the case can be scaled to one.
        turn = -1 if y.re < 0 else 1
        case = Case(tuple(inum(exact_of(z) / y, z.i0 * turn) for z in case.letters), inum(ONE))
    if re.search("sqrt|exp", text) and exact_of(case.y) == y:
        # GiNaC is given the letters themselves, as rounding them would break their ties.
        letters, argument = text[2:-1].split(";")
        signs = ",".join(str(z.i0) for z in case.letters)
        call = f"G({{{letters}}},{{{signs}}},{argument})"
        answer = ginac.ask(re.sub(r"\b[a-z]\b", lambda name: f"({at[name[0]]})", call))
    else:
        answer = ginac.answer(case)
    return answer if isinstance(answer, Exact) else None


def reference(
    ginac: GiNaC, text: str, at: dict[str, str], ours: Exact, earlier: Exact | None
) -> tuple[Exact, str]:
    """A value that two unrelated computations agree on, and the name of its source."""
    value = ginac_value(ginac, text, at) if ours else None
    if value is not None:
        digits = correct_digits(value, ours)
        if digits > DIGITS + 2:
            return value, "GiNaC"
        print(f"  GiNaC has only {digits:.1f} digits of {text} at {at}", flush=True)
    both = Settings(DIGITS, "transport", verify=True, guard=GUARD_DIGITS)
    outcome = evaluate_texts([text], at, both)[0]
    if isinstance(outcome, LimitError) and earlier is not None:
        if round_exact(ours, DIGITS) != round_exact(earlier, DIGITS):
            raise SystemExit(f"transport disagrees with the stored value of {text}")
        return earlier, "series evaluator and transport"
    return unwrap(outcome).mid_exact(), "both methods"


def write(path: Path, rows: list[Row], at: dict[str, str], ginac: GiNaC) -> None:
    settings = Settings(DIGITS, guard=GUARD_DIGITS)
    outcomes = evaluate_texts([row.function for row in rows], at, settings)
    lines = []
    sources: Counter[str] = Counter()
    for row, outcome in zip(rows, outcomes, strict=True):
        value, source = reference(ginac, row.function, at, unwrap(outcome).mid_exact(), row.value)
        sources[source] += 1
        parts = [part.scientific() for part in round_exact(value, DIGITS)]
        lines.append("\t".join([row.function, *parts, source, row.remark]).rstrip() + "\n")
    columns = ["function", "real", "imag", "source", "note"]
    header = header_lines(settings, at, len(rows), {"method": "see the column source"}, columns)
    with open(path, "w+b") as file:
        table = Partial(file, io.BytesIO(), header)
        table.resume(is_ours=False)
        table.append("".join(lines))
        table.seal()
    print(f"{path.name}: {dict(sources)}", flush=True)


def kept_rows(name: str) -> list[Row]:
    with open_table(FOLDER / f"{name}.tsv") as table:
        return [Row(line.function, line.note, line.value()) for line in table.intact()]


def tables(name: str) -> Iterator[tuple[str, list[Row], dict[str, str]]]:
    if name in KEPT:
        yield name, kept_rows(name), {}
    elif name == "random":
        yield name, [Row(str(case)) for case in random_cases(1000, seed=5)], {}
    else:
        for suffix, point in zip(("1", "2", "threshold"), PROCESSES[name].points, strict=True):
            yield f"{name}_{suffix}", list(map(Row, words_of(name))), read_assignments(point)


def main() -> None:
    names = [*PROCESSES, "random", *KEPT]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"default: {' '.join(names)}")
    parser.add_argument("--output", type=Path, default=FOLDER)
    args = parser.parse_args()
    if unknown := set(args.sets) - set(names):
        parser.error(f"unknown sets: {' '.join(sorted(unknown))}")
    with closing(GiNaC(GINAC_DIGITS, GINAC_SECONDS)) as ginac:
        for name in args.sets or names:
            for stem, rows, at in tables(name):
                write(args.output / f"{stem}.tsv", rows, at, ginac)


if __name__ == "__main__":
    main()
