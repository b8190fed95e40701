"""A report as one self-contained HTML page."""

from __future__ import annotations

import base64
import io
import math
import random
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from gplmp.core.errors import InputError
from gplmp.crosscheck.report import VERDICTS, Finding, Report
from gplmp.version import __version__

try:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
except ImportError:
    raise InputError(
        "an HTML report needs matplotlib: install gplmp with the extra [plot]"
    ) from None

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
_PALETTE = "#0072b2 #e69f00 #009e73 #cc79a7 #d55e00 #56b4e9 #000000 #b8a900 #888888"
_COLOURS = dict(zip(VERDICTS, _PALETTE.split(), strict=True))

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 72rem; margin: 1.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.4rem; margin-bottom: .2rem; overflow-wrap: anywhere; }
h2 { font-size: 1.1rem; margin-top: 1.5rem; }
.plots { display: flex; flex-wrap: wrap; } .plots img { flex: 1 1 24rem; min-width: 0; }
.scroll, pre { overflow-x: auto; }
table { border-collapse: collapse; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd;
       text-align: left; vertical-align: top; }
.counts td, .counts th { text-align: right; }
.failures td:first-child, .failures td:last-child { font: 13px/1.4 ui-monospace, monospace;
       white-space: pre-wrap; overflow-wrap: anywhere; min-width: 16rem; }
pre { background: #f4f4f4; padding: .7rem; font-size: 13px; }
footer { margin-top: 2rem; color: #666; font-size: 13px; }
"""


def _axes(x_label: str, y_label: str) -> Any:
    axes = Figure(figsize=(5.6, 3.3), layout="constrained").subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return axes


def _image(axes: Any, description: str) -> str:
    buffer = io.BytesIO()
    axes.figure.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
    data = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="{description}" src="data:image/png;base64,{data}">'


def _histogram(report: Report, groups: dict[str, list[Finding]]) -> str:
    axes = _axes("correct digits", "cases")
    top = math.floor(max(report.min_digits, *(x.digits for x in report.cases))) + 1
    axes.hist(
        [[x.digits for x in group] for group in groups.values()],
        bins=range(0, top + top // 60 + 1, 1 + top // 60),
        stacked=True,
        color=[_COLOURS[verdict] for verdict in groups],
        label=list(groups),
        rwidth=0.9,
    )
    axes.axvline(report.min_digits, color="#444", linestyle="--", linewidth=1)
    axes.legend(frameon=False, fontsize="small")
    return _image(axes, "Histogram of correct digits")


def _scatter(report: Report, groups: dict[str, list[Finding]]) -> str:
    axes = _axes("weight", "correct digits")
    jitter = random.Random(0)
    for verdict, group in groups.items():
        points = [(x.weight + jitter.uniform(-0.25, 0.25), x.digits) for x in group if x.weight]
        if points:
            axes.scatter(*zip(*points, strict=True), s=12, alpha=0.7, color=_COLOURS[verdict], lw=0)
    axes.axhline(report.min_digits, color="#444", linestyle="--", linewidth=1)
    return _image(axes, "Correct digits against weight")


def _table(kind: str, heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, row: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>\n"

    body = line("th", heading) + "".join(line("td", row) for row in rows)
    return f'<div class="scroll"><table class="{kind}">\n{body}</table></div>'


def _failure(x: Finding) -> list[str]:
    values = [
        f"expected {x.expected}" if x.expected else "",
        f"answer   {x.answer}" if x.answer else "",
    ]
    condition = "" if x.condition is None else f"{x.condition:.2g}"
    return [
        x.function,
        x.verdict,
        str(x.digits),
        condition,
        "\n".join(filter(None, [*values, x.detail])),
    ]


def render(report: Report) -> str:
    groups = {v: [x for x in report.cases if x.verdict == v] for v in report.counts()}
    heading, *counts = report.by_weight()
    failures = report.failures
    parts = [
        f"<h1>Cross-check of {escape(report.title)}</h1>",
        f"<p><strong>{'Passed' if report.passed else 'Failed'}.</strong> {report.headline()}.</p>",
        f'<div class="plots">{_histogram(report, groups)}{_scatter(report, groups)}</div>',
        _table("counts", heading, counts),
    ]
    if tests := dict.fromkeys(x.test for x in failures if x.test):
        parts += ["<h2>Smallest failing inputs</h2>", *(f"<pre>{escape(t)}</pre>" for t in tests)]
    if failures:
        columns = ("function", "verdict", "digits", "condition", "values")
        parts += [
            "<h2>Failures, worst first</h2>",
            _table("failures", columns, map(_failure, failures)),
        ]
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>gplmp: {escape(report.title)}</title>\n<style>{_STYLE}</style>\n<body>\n"
        + "\n".join(parts)
        + f"\n<footer>Made by gplmp {__version__}. A dashed line marks the digits asked for."
        + "</footer>\n</html>\n"
    )
