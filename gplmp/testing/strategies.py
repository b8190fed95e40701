"""Hypothesis strategies for letters, words and whole cases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from gplmp.cases.case import Case, precision_bits
from gplmp.cases.generation import KINDS, Generator, Support, unpinched
from gplmp.core.errors import InputError
from gplmp.expressions.python_values import inum
from gplmp.numbers.exact import ONE

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("gplmp.testing needs Hypothesis: install the extra [testing]") from error

T = TypeVar("T")


@st.composite
def _generated(draw: st.DrawFn, support: Support, make: Callable[[Generator], T]) -> T:
    return make(Generator(lambda low, high: draw(st.integers(low, high)), support))


def letters(*, precision: str | None = "double") -> st.SearchStrategy[inum]:
    """Zero, simple, real and complex letters, with sides."""
    support = Support(binary=precision_bits(precision) is not None)
    return _generated(support, lambda generator: inum(*generator.letter()))


def words(
    *, min_weight: int = 1, max_weight: int = 4, precision: str | None = "double"
) -> st.SearchStrategy[tuple[inum, ...]]:
    """Words with zeros and repeats. No two neighbours pinch a path."""
    if not 0 <= min_weight <= max_weight:
        raise InputError(f"no word has a weight from {min_weight} to {max_weight}")
    support = Support(binary=precision_bits(precision) is not None)
    return _generated(
        support, lambda g: unpinched(g.word(min_weight, max_weight), inum(ONE)).letters
    )


def cases(
    kinds: str | Sequence[str] = KINDS,
    *,
    max_weight: int = 4,
    real_positive_y: bool = False,
    regularize: bool = True,
    precision: str | None = "double",
) -> st.SearchStrategy[Case]:
    """Finite GPLs of the given kinds, within what a candidate supports.

    With a ``precision``, every number is exact in double precision. With None they are decimals,
    and come as close to a singularity as 1e-40.
    """
    support = Support(
        max_weight, real_positive_y, regularize, precision_bits(precision) is not None
    )
    possible = support.kinds([kinds] if isinstance(kinds, str) else kinds)
    return _generated(support, lambda generator: generator.case(generator.one_of(possible)))
