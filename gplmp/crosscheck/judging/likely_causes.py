"""What about a case is most likely to trip a program. It is a guess, for grouping failures."""

from __future__ import annotations

import math
from itertools import combinations
from typing import NamedTuple

from gplmp.cases.case import Case, exact_of
from gplmp.numbers.exact import ONE, Exact

ON_PATH = "a letter on the path"
NEAR_PATH = "a letter near the path"
EXPRESSION = "an expression that is not one GPL"

# As powers of 2.
_CLOSE, _TINY, _EQUAL = -10, -16, -45


def _height(a: Exact) -> float:
    """log2 of the angle from which 0 sees ``a`` over the path; infinite if it is not over it."""
    return Exact(a.im).log_modulus() - a.log_modulus() if 0 < a.re < 1 else math.inf


def _are_near(a: Exact, b: Exact, bits: int) -> bool:
    return (a - b).log_modulus() < a.log_modulus() + bits


class _Scaled(NamedTuple):
    """A case, with its distinct letters that are not 0, over y."""

    case: Case
    y: Exact
    letters: list[Exact]

    def _pairs(self) -> list[tuple[Exact, Exact]]:
        """Of unequal letters, with y among them."""
        return [(a, b) for a, b in combinations([*self.letters, ONE], 2) if a != b]

    def is_regularised(self) -> bool:
        return self.case.is_regularised()

    def has_tiny_letter(self) -> bool:
        return any(a.log_modulus() < _TINY for a in self.letters)

    def has_huge_letter(self) -> bool:
        return self.y.log_modulus() < _TINY or any(a.log_modulus() > -_TINY for a in self.letters)

    def has_letter_near_y(self) -> bool:
        return any(a != ONE and _are_near(ONE, a, _CLOSE) for a in self.letters)

    def has_close_letters(self) -> bool:
        return any(_are_near(a, b, _CLOSE) for a, b in self._pairs())

    def has_letter_near_path(self) -> bool:
        return any(a.im and _height(a) < _CLOSE for a in self.letters)

    def has_equal_moduli(self) -> bool:
        return any(_are_near(Exact(a.norm()), Exact(b.norm()), _EQUAL) for a, b in self._pairs())

    def has_unusual_y(self) -> bool:
        return bool(self.y.im or self.y.re < 0)

    def has_letter_on_path(self) -> bool:
        return any(map(self.case.on_path, self.case.letters))

    def has_repeated_letters(self) -> bool:
        return len(self.letters) < len([z for z in self.case.letters if exact_of(z)])

    def has_trailing_zero(self) -> bool:
        return bool(self.case.letters) and not exact_of(self.case.letters[-1])


#: The first that a case has is blamed.
_CAUSES = {
    "a first letter equal to y": _Scaled.is_regularised,
    "a tiny letter": _Scaled.has_tiny_letter,
    "a huge letter, or a tiny y": _Scaled.has_huge_letter,
    "a letter near y": _Scaled.has_letter_near_y,
    "letters that nearly coincide": _Scaled.has_close_letters,
    NEAR_PATH: _Scaled.has_letter_near_path,
    "letters of equal modulus": _Scaled.has_equal_moduli,
    "a negative or complex y": _Scaled.has_unusual_y,
    ON_PATH: _Scaled.has_letter_on_path,
    "repeated letters": _Scaled.has_repeated_letters,
    "trailing zeros": _Scaled.has_trailing_zero,
}
#: Likewise, for an answer that is right for other sides.
_CAUSES_BY_SIDES = {NEAR_PATH: _Scaled.has_letter_near_path, ON_PATH: _Scaled.has_letter_on_path}


def likely_cause(case: Case | None, by_sides: bool) -> str:
    """``by_sides`` says that the answer is right for other sides."""
    if case is None:
        return EXPRESSION
    y = exact_of(case.y)
    if not y:
        return "y is 0"
    letters = dict.fromkeys(exact_of(z) / y for z in case.letters if exact_of(z))
    scaled = _Scaled(case, y, list(letters))
    for name, applies in (_CAUSES_BY_SIDES if by_sides else _CAUSES).items():
        if applies(scaled):
            return name
    return "log y on its cut" if by_sides else "nothing unusual"
