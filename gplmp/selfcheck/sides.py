"""A value with an i0 must be the limit of those with a small imaginary part."""

from __future__ import annotations

from gplmp.core.errors import GPLError
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import evaluate_texts
from gplmp.gpl.options import options
from gplmp.numbers.exact import Exact


def _value(text: str, s: str, side: int = 1, eps: str = "0") -> Outcome:
    settings = Settings(8, regularize=False, default_side=side)
    with options(effort=0.1):
        return evaluate_texts([text], {"s": s, "eps": eps}, settings)[0]


def _are_close(a: Outcome, b: Outcome) -> bool:
    """A wrong side moves a value by far more than this."""
    if isinstance(a, GPLError) or isinstance(b, GPLError):
        return False
    gap: Exact = a.mid_exact() - b.mid_exact()
    return gap.log_modulus() < max(a.size, -20) - 12


def _series_agrees(text: str, s: str) -> bool | None:
    """Whether the term eps^0 is the limit of values as eps goes to 0 from above.

    The i0 may go to 0 before eps does, or after it.
    """
    sided = _value(f"SeriesCoefficient[{text}, {{eps, 0, 0}}]", s)
    if isinstance(sided, GPLError):
        return None
    limits = []
    for near, nearer in (((20, 50), (40, 100)), ((400, 20), (800, 40))):
        first, second = (
            _value(text, s.replace("i0", f"1e-{m}*I"), eps=f"1e-{n}") for m, n in (near, nearer)
        )
        if not _are_close(first, second):
            return None
        limits.append(second)
    return any(_are_close(sided, limit) for limit in limits)


def _agrees_by_written_signs(sided: Outcome, text: str, s: str) -> bool:
    """In G({z}, {1}, y) the sign of z wins over an i0 in y, so its twin must be the larger."""
    moved = text.replace("}, {1}, ", " + 1e-100*I}, {1}, ")
    return moved != text and _are_close(sided, _value(moved, s.replace("i0", "1e-400*I")))


def agrees_with_twin(text: str, s: str) -> bool | None:
    """Whether the value at ``s`` is the limit of those with a finite imaginary part for its i0.

    None if it is refused, or if there is no limit.
    """
    if "eps" in text:
        return _series_agrees(text, s)
    sided = _value(text, s)
    if isinstance(sided, GPLError):
        return None
    if _are_close(sided, _value(text, s.replace("i0", "1e-16*I"))):
        return True
    near, nearer = (_value(text, s.replace("i0", f"1e-{n}*I")) for n in (100, 200))
    if _are_close(sided, nearer) or _agrees_by_written_signs(sided, text, s):
        return True
    # Along an imaginary path the twin stays on it, and its side is a convention.
    twin = s.replace("i0", "1e-200*I")
    by_convention = _are_close(sided, _value(text, s, -1)) and not _are_close(
        nearer, _value(text, twin, -1)
    )
    return False if _are_close(near, nearer) and not by_convention else None
