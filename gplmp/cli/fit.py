"""``gplmp fit``."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from gplmp.cli import common
from gplmp.core.errors import GPLError, InputError, brief, tell
from gplmp.evaluation.settings import Settings
from gplmp.expressions.coefficients import Coefficient
from gplmp.expressions.expression import Expression
from gplmp.expressions.python_values import keyed
from gplmp.expressions.terms import Expansion, json_fields, label_of
from gplmp.fitting.bases import BASES
from gplmp.fitting.closed_forms import Fit, Problem, solved
from gplmp.languages.mathematica.writing import CLOSED_FORMS, mathematica_label
from gplmp.languages.spellings import SINGLE_GPLS
from gplmp.languages.tree import Call

Outcomes = list[tuple[Expression, Fit | GPLError]]


def _label(expression: Expression) -> str:
    """What stands before a closed form. A value with no name has none."""
    power = label_of(expression.term) if isinstance(expression, Coefficient) else None
    return " ".join(filter(None, (expression.entry.label, power)))


def _as_text(outcomes: Outcomes) -> str:
    lines = []
    for expression, outcome in outcomes:
        if isinstance(outcome, Fit) or len(outcomes) > 1:
            label, text = _label(expression), outcome.text if isinstance(outcome, Fit) else "error"
            lines.append(f"{label} = {text}" if label else text)
    return "\n".join(lines)


def _as_json(outcomes: Outcomes) -> str:
    rows = []
    for expression, outcome in outcomes:
        row: dict[str, Any] = {"function": expression.text(), "label": expression.entry.label}
        if isinstance(expression, Coefficient):
            row |= json_fields(expression.term)
        if isinstance(outcome, GPLError):
            row["error"] = str(outcome)
        else:
            row["text"] = outcome.text
            row["coefficients"] = {x: str(c) for x, c in outcome.coefficients.items()}
            row["confirmed_digits"] = outcome.confirmed_digits
        rows.append(row)
    return json.dumps(rows, indent=1)


def _rule(expression: Expression, outcome: Fit | GPLError) -> str:
    """Its left side is a function that ``gplmp check`` can evaluate, and never a mere name."""
    entry, remarks = expression.entry, [_label(expression)]
    if isinstance(entry.subject, Call) and entry.subject.name in SINGLE_GPLS:
        function, remarks = expression.document.standalone(entry.subject), []
    else:
        function = expression.document.standalone(entry.node)
    if isinstance(expression, Coefficient):
        function = expression.of_text(function)
    if isinstance(outcome, Fit):
        remarks.append(f"holds on {outcome.confirmed_digits} further digits")
    form = mathematica_label(outcome.text) if isinstance(outcome, Fit) else "$Failed"
    remark = ": ".join(filter(None, remarks)).replace("*", " ").replace('"', "'")
    return f"{mathematica_label(function)} -> {form}" + (f" (* {remark} *)" if remark else "")


def _as_mathematica(outcomes: Outcomes) -> str:
    return f"{CLOSED_FORMS}\n{{" + ",\n ".join(_rule(*pair) for pair in outcomes) + "}"


_FORMATS = {"text": _as_text, "json": _as_json, "mathematica": _as_mathematica}


def configure(parser: ArgumentParser) -> None:
    common.add_expressions(parser)
    parser.add_argument(
        "--basis",
        action=common.Once,
        help=(
            f"one of {', '.join(BASES)}; or expressions separated by commas; or a file of "
            "expressions"
        ),
    )
    parser.add_argument("--weight", type=int, help="the highest weight in a built-in basis")
    common.add_format(parser, _FORMATS)
    common.add_at(parser)
    common.add_points(parser)
    common.add_reading(parser)
    common.add_series(parser)
    common.add_limit(parser)
    common.add_no_regularize(parser, "refuse a GPL whose first letter is y")
    common.add_options(parser)


def _problem(args: Namespace) -> Problem:
    at, grid = keyed(common.assignments(args.at)), keyed(common.assignments(args.grid))
    side = common.default_side(args) or 1
    return Problem(
        sources=common.sources(args),
        basis=args.basis,
        weight=args.weight,
        at=at,
        grid=grid,
        points=args.points,
        series=Expansion.if_any(args.series, args.order, {*at, *grid}, args.limit),
        reading=common.reading(args),
        settings=Settings(30, regularize=not args.no_regularize, default_side=side),
    )


def run(args: Namespace) -> int:
    outcomes = solved(_problem(args), progress=True)
    if not outcomes:
        raise InputError("there is nothing to fit: give an expression, -f FILE or -")
    if output := _FORMATS[args.format](outcomes):
        print(output, flush=True)
    confirmed = [x.confirmed_digits for _, x in outcomes if isinstance(x, Fit)]
    if confirmed and args.format == "text":
        which = "this holds on" if len(confirmed) == 1 else "each of these holds on at least"
        tell(f"{which} {min(confirmed)} further digits that the search did not see")
    errors = [(x, outcome) for x, outcome in outcomes if isinstance(outcome, GPLError)]
    for expression, error in errors:
        tell(f"{brief(expression.label(), 60)}: {error}")
    return max((common.exit_status(error) for _, error in errors), default=0)
