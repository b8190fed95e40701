"""The verdict on one case, with all that a report shows of it."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass
class Finding:
    """The verdict on one case."""

    function: str
    verdict: str
    #: The correct digits of the answer, from 0 up to the digits of the reference.
    digits: float = 0.0
    weight: int | None = None
    expected: str | None = None
    answer: str | None = None
    #: log10 of the condition number, for a failing case that is one GPL.
    log10_condition: float | None = None
    detail: str = ""
    #: The smallest failing case found from this one, and a test for it.
    shrunk: str | None = None
    test: str | None = None
    #: For a failing case: what is most likely to blame, and its numbers as short decimals.
    cause: str | None = None
    about: str | None = None
    #: The point, in a scan of the user's own functions.
    point: str | None = None
    #: Whether a live program refused the case, as one that it does not implement.
    refused: bool = False

    @property
    def condition(self) -> float | None:
        return None if self.log10_condition is None else 10 ** min(self.log10_condition, 308)

    def facts(self) -> dict[str, str | None]:
        """What a report shows under a failing case, where it is known."""
        return {
            "about": self.about,
            "point": self.point,
            "expected": self.expected,
            "answer": self.answer,
        }

    def size(self) -> tuple[float, int]:
        return math.inf if self.weight is None else self.weight, len(self.function)
