"""What about a case is most likely to trip a program. It is a guess, for grouping failures."""

from __future__ import annotations

import math
from itertools import combinations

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


def likely_cause(case: Case | None, by_sides: bool) -> str:
    """``by_sides`` says that the answer is right for other sides."""
    if case is None:
        return EXPRESSION
    y = exact_of(case.y)
    if not y:
        return "y is 0"
    scaled = list(dict.fromkeys(exact_of(z) / y for z in case.letters if exact_of(z)))
    pairs = list(combinations([*scaled, ONE], 2))
    on_path = any(map(case.on_path, case.letters))
    near_path = any(a.im and _height(a) < _CLOSE for a in scaled)
    if by_sides:
        return NEAR_PATH if near_path else ON_PATH if on_path else "log y on its cut"
    features = {
        "a first letter equal to y": case.is_regularised(),
        "a tiny letter": any(a.log_modulus() < _TINY for a in scaled),
        "a huge letter, or a tiny y": y.log_modulus() < _TINY
        or any(a.log_modulus() > -_TINY for a in scaled),
        "a letter near y": any(a != ONE and _are_near(ONE, a, _CLOSE) for a in scaled),
        "letters that nearly coincide": any(a != b and _are_near(a, b, _CLOSE) for a, b in pairs),
        NEAR_PATH: near_path,
        "letters of equal modulus": any(
            a != b and _are_near(Exact(a.norm()), Exact(b.norm()), _EQUAL) for a, b in pairs
        ),
        "a negative or complex y": bool(y.im) or y.re < 0,
        ON_PATH: on_path,
        "repeated letters": len(scaled) < sum(bool(exact_of(z)) for z in case.letters),
        "trailing zeros": bool(case.letters) and not exact_of(case.letters[-1]),
    }
    return next((name for name, found in features.items() if found), "nothing unusual")
