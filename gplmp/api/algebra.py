"""Exact algebra on words, for testing identities. Letters are any hashable values."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

from gplmp.core.errors import GPLError, InputError
from gplmp.core.limits import check_weight
from gplmp.expressions.python_values import as_lists, read_number
from gplmp.gpl import words
from gplmp.numbers.exact import ZERO

Word = tuple[Any, ...]


def _word(letters: Iterable[Any]) -> Word:
    listed = as_lists(letters, 1)
    if not isinstance(listed, list) or not all(isinstance(x, Hashable) for x in listed):
        raise InputError("a word must be a list of letters, each a number, a string or a tuple")
    check_weight(len(listed))
    return tuple(listed)


def shuffle(u: Iterable[Any], v: Iterable[Any]) -> dict[Word, int]:
    """The shuffle product: G(u; y) G(v; y) as a sum of GPLs.

    Parameters
    ----------
    u, v : list
        The two words. Letters are any hashable values.

    Returns
    -------
    dict
        The integer coefficient of each word.

    Examples
    --------
    >>> from gplmp import shuffle
    >>> shuffle([0, 3], [0])
    {(0, 0, 3): 2, (0, 3, 0): 1}
    """
    return words.shuffle(_word(u), _word(v))


def _merge(a: Any, b: Any) -> Any:
    if isinstance(a, tuple):
        if isinstance(a[1], str) or isinstance(b[1], str):
            return a[0] + b[0], f"({a[1]})*({b[1]})"
        return a[0] + b[0], a[1] * b[1]
    # As in zeta, a negative index alternates.
    return (abs(a) + abs(b)) * (1 if (a < 0) == (b < 0) else -1)


def stuffle(u: Iterable[Any], v: Iterable[Any]) -> dict[Word, int]:
    """The stuffle product: a product of two nested sums as a sum of nested sums.

    Parameters
    ----------
    u, v : list
        The two words. A letter is an index of :func:`zeta`, or a pair (m, x) of an index and an
        argument of :func:`Li`.

    Returns
    -------
    dict
        The integer coefficient of each word.

    Examples
    --------
    >>> from gplmp import stuffle
    >>> stuffle([2], [3])
    {(3, 2): 1, (2, 3): 1, (5,): 1}
    """
    first, second = _word(u), _word(v)
    indices = all(isinstance(x, numbers.Integral) for x in first + second)
    try:
        if indices or all(isinstance(x, tuple) and len(x) == 2 for x in first + second):
            return words.quasi_shuffle(first, second, _merge)
    except TypeError:
        pass
    raise InputError(
        "the letters of a stuffle must be all integers, or all pairs (m, x) of numbers"
    )


def _is_zero(letter: Any) -> bool:
    try:
        return read_number(letter).value == ZERO
    except GPLError:
        return False  # A symbol.


def remove_trailing_zeros(word: Iterable[Any]) -> dict[tuple[int, Word], Fraction]:
    """Write a GPL in terms of powers of log(y) and GPLs whose last letter is not 0.

    Parameters
    ----------
    word : list
        The letters, which are any hashable values.

    Returns
    -------
    dict
        The coefficient of log(y)^k G(w; y), under the key ``(k, w)``.

    Examples
    --------
    >>> from gplmp import remove_trailing_zeros
    >>> remove_trailing_zeros([3, 0])
    {(0, (0, 3)): Fraction(-1, 1), (1, (3,)): Fraction(1, 1)}
    """
    return words.without_trailing(tuple(0 if _is_zero(x) else x for x in _word(word)), 0)
