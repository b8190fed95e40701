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
    """A Hypothesis strategy for letters: zero, simple, real and complex numbers with sides.

    Parameters
    ----------
    precision : {"double", "quad", None}
        Unless this is None, every number is exact in double precision, so the evaluator gets
        exactly the input that is checked.

    Returns
    -------
    SearchStrategy of inum
        The strategy.

    Examples
    --------
    >>> from hypothesis import find
    >>> from gplmp.testing import letters
    >>> complex(find(letters(), lambda z: complex(z) == 0))
    0j
    """
    support = Support(binary=precision_bits(precision) is not None)
    return _generated(support, lambda generator: inum(*generator.letter()))


def words(
    *, min_weight: int = 1, max_weight: int = 4, precision: str | None = "double"
) -> st.SearchStrategy[tuple[inum, ...]]:
    """A Hypothesis strategy for words, with zeros and repeats. No two neighbours pinch a path.

    Parameters
    ----------
    min_weight, max_weight : int
        The range of the number of letters.
    precision : {"double", "quad", None}
        Unless this is None, every number is exact in double precision, so the evaluator gets
        exactly the input that is checked.

    Returns
    -------
    SearchStrategy of tuples of inum
        The strategy.

    Examples
    --------
    >>> from hypothesis import find
    >>> from gplmp.testing import words
    >>> len(find(words(min_weight=2), lambda word: True))
    2
    """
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
    """A Hypothesis strategy for finite GPLs, including the degenerate kinds.

    Parameters
    ----------
    kinds : str or list of str
        Some of ``KINDS``.
    max_weight : int
        The highest weight.
    real_positive_y : bool
        Whether y is always real and positive.
    regularize : bool
        If False, no first letter equals y.
    precision : {"double", "quad", None}
        Unless this is None, every number is exact in double precision, so the evaluator gets
        exactly the input that is checked. With None the numbers are decimals, and come within 1e-40
        of a singularity.

    Returns
    -------
    SearchStrategy of Case
        The strategy.

    Examples
    --------
    >>> from hypothesis import find
    >>> from gplmp.testing import cases
    >>> case = find(cases("trailing-zeros"), lambda case: case.weight > 1)
    >>> complex(case.letters[-1])
    0j
    """
    support = Support(
        max_weight, real_positive_y, regularize, precision_bits(precision) is not None
    )
    possible = support.kinds([kinds] if isinstance(kinds, str) else kinds)
    return _generated(support, lambda generator: generator.case(generator.one_of(possible)))
