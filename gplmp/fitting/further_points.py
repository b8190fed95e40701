"""A point that the search did not see, which tells a relation from an interpolation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from gplmp.fitting.samples import Part, Point, Samples
from gplmp.numbers.ball import NOTHING

#: The step from the first point towards another is about one part in so many.
_PARTS = 1009


def varying(points: Sequence[Point]) -> list[str]:
    return [name for name, value in points[0].items() if any(x[name] != value for x in points)]


def further_point(points: Sequence[Point]) -> Point:
    """One that differs from the first in each variable that varies.

    It is close to that point, so that it lies on the same side of any threshold. It is a weighted
    mean of the points, so that it keeps their sides and any linear relation among the variables.
    """
    first, names = points[0], varying(points)
    others = [next(x for x in points if x[name] != first[name]) for name in names]
    weighted = [(_PARTS, first), *enumerate(others, 1)]
    total = sum(weight for weight, _ in weighted)
    sums = {name: "+".join(f"{w}*({point[name]})" for w, point in weighted) for name in names}
    return {**first, **{name: f"({text})/{total}" for name, text in sums.items()}}


def without_a_lone_point(points: Sequence[Point]) -> list[Point] | None:
    """The others, if some point shares no value of a varying variable with them."""
    names = varying(points)
    counts = Counter((name, point[name]) for point in points for name in names)
    for i, point in enumerate(points):
        if all(counts[name, point[name]] == 1 for name in names):
            return [*points[:i], *points[i + 1 :]]
    return None


def agree(values: Samples, forms: Samples, row: int) -> bool | None:
    """Whether a value and its closed form do so at their one point. None if either has no value."""
    if row in values.failures or row in forms.failures:
        return None
    parts = Part(row, "re"), Part(row, "im")
    differences = (values[part][0] - forms[part][0] for part in parts)
    return all(x.size == NOTHING or x.size - 1 <= x.error for x in differences)
