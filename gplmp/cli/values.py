"""Prints the values of ``gplmp eval``: as text, as JSON, or for Mathematica."""

from __future__ import annotations

import json
from argparse import Namespace
from itertools import groupby
from typing import Any

from gplmp.core.errors import GPLError
from gplmp.evaluation.regularization import NOTE, is_regularized
from gplmp.expressions.terms import json_fields, label_of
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
        label = " ".join(filter(None, (result.label, label_of(result.term))))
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
            row |= json_fields(result.term)
            if isinstance(outcome, GPLError):
                row["error"] = str(outcome)
            else:
                row["real"], row["imag"] = (part.plain() for part in printed(outcome, digits))
                row["verified"] = args.verify
                if is_regularized(outcome):
                    row["regularized"], row["note"] = True, NOTE
                proven = "power" in row and args.method != "reduction"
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


def _symbol(variable: str) -> str:
    """A symbol that is only named runs nothing, unless it is one of Mathematica's own words."""
    from gplmp.languages.mathematica.writing import mathematica_label

    is_escaped = variable.startswith("\\[") and NAME.fullmatch(variable)
    return variable if is_escaped else mathematica_label(variable)


def _series_data(results: list[Result], place: int, args: Namespace) -> str:
    """The results differ only in the factors of their terms from this ``place`` on."""
    factors = [x.term[place] for x in results if place < len(x.term)]
    if not factors or factors[0].is_limit:
        return _number(results[0], args)
    variable = _symbol(factors[0].variable)
    is_last = place == len(results[0].term) - 1
    has_halves = any(x.power % 1 for x in factors) or (is_last and results[0].has_half_powers)
    split = 2 if has_halves else 1
    parts: dict[int, list[str]] = {}
    for factor, group in groupby(results, lambda x: x.term[place]):
        text = _series_data(list(group), place + 1, args)
        logarithm = f"Log[{variable}]" + (f"^{factor.log}" if factor.log > 1 else "")
        parts.setdefault(int(factor.power * split), []).append(
            f"({text})*{logarithm}" if factor.log else text
        )
    low, stop = min(parts), max(parts) + 1
    listed = ", ".join(" + ".join(parts.get(step, ["0"])) for step in range(low, stop))
    return f"SeriesData[{variable}, 0, {{{listed}}}, {low}, {stop}, {split}]"


def _rule(results: list[Result], args: Namespace) -> str:
    from gplmp.languages.mathematica.writing import mathematica_label

    label, value = results[0].label, _series_data(results, 0, args)
    return f"{mathematica_label(label)} -> {value}" if label else value


def as_mathematica(results: list[Result], args: Namespace) -> str:
    items = [_rule(list(group), args) for _, group in groupby(results, lambda x: id(x.entry))]
    return items[0] if len(items) == 1 and not results[0].label else "{" + ",\n ".join(items) + "}"


FORMATS = {"text": as_text, "json": as_json, "mathematica": as_mathematica}
