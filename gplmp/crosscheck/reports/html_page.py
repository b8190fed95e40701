"""A report as one self-contained HTML page."""

from __future__ import annotations

import base64
import io
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any

from gplmp.core.errors import InputError
from gplmp.crosscheck.judging.finding import Finding
from gplmp.crosscheck.judging.verdicts import VERDICTS
from gplmp.crosscheck.reports.tallies import Findings
from gplmp.version import __version__

try:
    from matplotlib.figure import Figure
    from matplotlib.ticker import AutoLocator, MaxNLocator
except ImportError:
    raise InputError(
        "an HTML report needs matplotlib: install gplmp with the extra [plot]"
    ) from None

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
_PALETTE = "#0072b2 #e69f00 #009e73 #cc79a7 #d55e00 #56b4e9 #000000 #b8a900 #888888"
_COLOURS = dict(zip(VERDICTS, _PALETTE.split(), strict=True))
#: The most dots for cases that have one weight, verdict and number of digits.
_MOST_DOTS = 12

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 72rem; margin: 1.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.4rem; margin-bottom: .2rem; overflow-wrap: anywhere; }
h2 { font-size: 1.1rem; margin-top: 1.5rem; }
.plots { display: flex; flex-wrap: wrap; } .plots img { flex: 1 1 26rem; min-width: 0;
       max-width: 36rem; }
.scroll, pre { overflow-x: auto; }
table { border-collapse: collapse; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd;
       text-align: left; vertical-align: top; }
.counts td, .counts th { text-align: right; }
.causes td:first-child { white-space: nowrap; } .causes td:nth-child(2) { text-align: right; }
.causes td:last-child,
.failures td:first-child, .failures td:last-child { font: 13px/1.4 ui-monospace, monospace;
       white-space: pre-wrap; overflow-wrap: anywhere; min-width: 16rem; }
pre { background: #f4f4f4; padding: .7rem; font-size: 13px; }
footer { margin-top: 2rem; color: #666; font-size: 13px; }
"""


def _axes(x_label: str, y_label: str) -> Any:
    axes = Figure(figsize=(5.6, 3.3), layout="constrained").subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return axes


def _image(axes: Any, description: str) -> str:
    buffer = io.BytesIO()
    axes.figure.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
    data = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="{description}" src="data:image/png;base64,{data}">'


def _histogram(report: Findings) -> str:
    axes, verdicts = _axes("correct digits", "cases"), list(report.counts())
    groups = [
        [(d, n) for (_, v, d), n in report.tally.items() if v == verdict] for verdict in verdicts
    ]
    top = math.floor(max(report.min_digits, *(digits for _, _, digits in report.tally))) + 1
    axes.hist(
        [[digits for digits, _ in group] for group in groups],
        weights=[[n for _, n in group] for group in groups],
        bins=range(0, top + top // 60 + 1, 1 + top // 60),
        stacked=True,
        color=[_COLOURS[verdict] for verdict in verdicts],
        label=verdicts,
        rwidth=0.9,
    )
    axes.axvline(report.min_digits, color="#444", linestyle="--", linewidth=1)
    axes.legend(frameon=False, fontsize="small")
    return _image(axes, "Histogram of correct digits")


def _scatter(report: Findings) -> str:
    axes = _axes("weight", "correct digits")
    jitter = random.Random(0)
    for verdict in report.counts():
        points = [
            ((weight or 0) + jitter.uniform(-0.25, 0.25), digits)
            for (weight, other, digits), n in report.tally.items()
            for _ in range(min(n, _MOST_DOTS) if weight and other == verdict else 0)
        ]
        if points:
            axes.scatter(*zip(*points, strict=True), s=12, alpha=0.7, color=_COLOURS[verdict], lw=0)
    axes.axhline(report.min_digits, color="#444", linestyle="--", linewidth=1)
    return _image(axes, "Correct digits against weight")


_FEWEST_DIGITS = "fewest correct digits"


def _axes_of_variables(x_name: str, y_name: str) -> Any:
    axes = _axes(x_name.replace("$", r"\$"), y_name.replace("$", r"\$"))
    axes.xaxis.set_major_locator(AutoLocator())
    return axes


def _along_a_line(report: Findings) -> Any:
    axes = _axes_of_variables(report.axes[0], _FEWEST_DIGITS)
    places, digits = zip(*sorted(report.least_digits.items()), strict=True)
    axes.plot([x for (x,) in places], digits, ".-", color=_COLOURS["ok"], linewidth=0.7)
    axes.axhline(report.min_digits, color="#444", linestyle="--", linewidth=1)
    return axes


def _over_a_plane(report: Findings) -> Any:
    """That of two variables, or of one complex one. Points that fill a grid are drawn as tiles."""
    first = report.axes[0]
    names = report.axes if len(report.axes) == 2 else (f"Re {first}", f"Im {first}")
    axes, found = _axes_of_variables(*names), report.least_digits
    places = {(*place, 0.0)[:2]: digits for place, digits in sorted(found.items())}
    xs, ys = sorted({x for x, _ in places}), sorted({y for _, y in places})
    highest = max(report.min_digits, min(max(found.values()), 2 * report.min_digits))
    colours = {"cmap": "viridis", "vmin": 0, "vmax": highest}
    if len(xs) * len(ys) <= 2 * len(places) and min(len(xs), len(ys)) > 1:
        rows = [[places.get((x, y), math.nan) for x in xs] for y in ys]
        drawn = axes.pcolormesh(xs, ys, rows, shading="nearest", **colours)
    else:
        drawn = axes.scatter(*zip(*places, strict=True), c=list(places.values()), s=16, **colours)
    bar = axes.figure.colorbar(drawn, label=_FEWEST_DIGITS)
    bar.ax.axhline(report.min_digits, color="#fff", linestyle="--", linewidth=1)
    return axes


def _map(report: Findings) -> str:
    """The fewest correct digits of any function, at each point of a scan."""
    is_planar = any(len(place) == 2 for place in report.least_digits)
    axes = _over_a_plane(report) if is_planar else _along_a_line(report)
    return _image(axes, "Map of the correct digits over the variables")


def _table(kind: str, heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, row: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>\n"

    body = line("th", heading) + "".join(line("td", row) for row in rows)
    return f'<div class="scroll"><table class="{kind}">\n{body}</table></div>'


def _failure(x: Finding) -> list[str]:
    lines = [f"{name:8} {text}" for name, text in x.facts().items() if text]
    lines += [x.detail] if x.detail else []
    condition = "" if x.condition is None else f"{x.condition:.2g}"
    return [x.function, x.verdict, str(x.digits), condition, "\n".join(lines)]


def _counts(report: Findings) -> str:
    heading, *rows = report.overview()
    times = {str(weight): f"{1e3 * x:g}" for weight, x in report.seconds_by_weight().items()}
    if times:
        heading.append("median time for a case, ms")
        rows = [[weight, *counts, times.get(weight, "")] for weight, *counts in rows]
    return _table("counts", heading, rows)


def _plots(report: Findings) -> Iterator[str]:
    if report.least_digits:
        yield _map(report)
    yield _histogram(report)
    if not report.digits_by_value:
        yield _scatter(report)


def render(report: Findings) -> str:
    failures = report.failures
    parts = [
        f"<h1>Cross-check of {escape(report.title)}</h1>",
        f"<p><strong>{'Passed' if report.passed else 'Failed'}.</strong> {report.headline()}.</p>",
        f"<p>{report.advice()}</p>" if report.advice() else "",
        f'<div class="plots">{"".join(_plots(report))}</div>',
        _counts(report),
    ]
    if causes := [[x.name, f"{x.cases:,}", x.smallest] for x in report.causes()]:
        parts += [
            "<h2>Likely causes</h2>",
            _table("causes", ("cause", "cases", "smallest case"), causes),
        ]
    if tests := [x.test for x in failures if x.test]:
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
