"""Prints the values of ``gplmp eval``: as text, as JSON, or for Mathematica."""

from __future__ import annotations

import json
from argparse import Namespace
from itertools import groupby
from typing import Any

from gplmp.core.errors import GPLError
from gplmp.evaluation.regularization import NOTE, is_regularized
from gplmp.expressions.whole_documents import Result
from gplmp.languages.syntax.scanner import NAME
from gplmp.numbers.decimals import printed, printed_bound, zero_remark


def _remark(result: Result, args: Namespace) -> str:
    if isinstance(result.outcome, GPLError):
        return ""
    if args.bound:
        return f"+/- {printed_bound(result.outcome, result.digits)}"
    remark = zero_remark(result.outcome)
    return remark and f"({remark})"


def as_text(results: list[Result], args: Namespace) -> str:
    lines = []
    for result in results:
        outcome = result.outcome
        if isinstance(outcome, GPLError) and len(results) == 1:
            continue  # Otherwise there is a line for each, so that lines keep their places.
        value = (
            "error" if isinstance(outcome, GPLError) else printed(outcome, result.digits).plain()
        )
        power = "" if result.power is None else f"{args.series}^{result.power}"
        label = " ".join(filter(None, (result.label, power)))
        line = f"{label} = {value}" if label else value
        lines.append(f"{line} {_remark(result, args)}".rstrip())
    return "\n".join(lines)


def json_rows(results: list[Result], args: Namespace) -> list[dict[str, Any]]:
    rows = []
    for _, group in groupby(results, lambda x: id(x.entry)):
        text = None
        for result in group:
            outcome, digits, text = result.outcome, result.digits, text or result.text()
            row: dict[str, Any] = {"function": text, "label": result.label, "digits": digits}
            if result.power is not None:
                row["power"] = result.power
            if isinstance(outcome, GPLError):
                row["error"] = str(outcome)
            else:
                row["real"], row["imag"] = (part.plain() for part in printed(outcome, digits))
                row["verified"] = args.verify
                if is_regularized(outcome):
                    row["regularized"], row["note"] = True, NOTE
                proven = result.power is not None and args.method != "reduction"
                if args.bound or proven or zero_remark(outcome):
                    row["bound"] = printed_bound(outcome, digits)
            rows.append(row)
    return rows


def as_json(results: list[Result], args: Namespace) -> str:
    return json.dumps(json_rows(results, args), indent=1)


def _number(result: Result, args: Namespace) -> str:
    if isinstance(result.outcome, GPLError):
        return "$Failed"
    remark = _remark(result, args).strip("()")
    value = printed(result.outcome, result.digits).mathematica()
    return f"{value} (* {remark} *)" if remark else value


def _rule(results: list[Result], args: Namespace) -> str:
    from gplmp.languages.mathematica.writing import mathematica_label

    first, values = results[0], ", ".join(_number(x, args) for x in results)
    if first.power is not None:
        # A symbol that is only named runs nothing, unless it is one of Mathematica's own words.
        escaped = args.series.startswith("\\[") and NAME.fullmatch(args.series)
        variable = args.series if escaped else mathematica_label(args.series)
        stop = first.power + len(results)
        values = f"SeriesData[{variable}, 0, {{{values}}}, {first.power}, {stop}, 1]"
    return f"{mathematica_label(first.label)} -> {values}" if first.label else values


def as_mathematica(results: list[Result], args: Namespace) -> str:
    items = [_rule(list(group), args) for _, group in groupby(results, lambda x: id(x.entry))]
    return items[0] if len(items) == 1 and not results[0].label else "{" + ",\n ".join(items) + "}"


FORMATS = {"text": as_text, "json": as_json, "mathematica": as_mathematica}
