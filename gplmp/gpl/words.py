"""Words over any letters: shuffles, stuffles, and flat and condensed notation."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TypeVar

from gplmp.core.errors import InputError, LimitError
from gplmp.core.limits import MAX_PRODUCT_WORDS, check_weight

L = TypeVar("L", bound=Hashable)


def quasi_shuffle(
    u: tuple[L, ...], v: tuple[L, ...], merge: Callable[[L, L], L] | None = None
) -> dict[tuple[L, ...], int]:
    """The words that interleave ``u`` and ``v``, each with its multiplicity.

    With ``merge``, a letter of each may also share one place: that is the stuffle product.
    """
    # After i letters of u, row[j] is the product of u[:i] and v[:j].
    row = [{v[:j]: 1} for j in range(len(v) + 1)]
    letters_written = 0
    for i, a in enumerate(u, 1):
        above, row = row, [{u[:i]: 1}]
        for j, b in enumerate(v, 1):
            sources = [(above[j], a), (row[j - 1], b)]
            if merge is not None:
                sources.append((above[j - 1], merge(a, b)))
            product: dict[tuple[L, ...], int] = {}
            for words, last in sources:
                for word, count in words.items():
                    longer = (*word, last)
                    product[longer] = product.get(longer, 0) + count
            letters_written += len(product) * (i + j)
            if len(product) > MAX_PRODUCT_WORDS or letters_written > 100 * MAX_PRODUCT_WORDS:
                raise LimitError(
                    f"the product of words of weight {len(u)} and {len(v)} is too long: the limit "
                    f"is {MAX_PRODUCT_WORDS:,} words, and fewer at high weight"
                )
            row.append(product)
    return row[-1]


def shuffle(u: tuple[L, ...], v: tuple[L, ...]) -> dict[tuple[L, ...], int]:
    """G(u; y) G(v; y) as a sum of words."""
    return quasi_shuffle(u, v)


def run_length(word: Sequence[L], letter: L) -> int:
    """How many times ``word`` starts with ``letter``."""
    for i, x in enumerate(word):
        if x != letter:
            return i
    return len(word)


def shuffle_out(word: tuple[L, ...], letter: L, count: int) -> dict[tuple[L, ...], int]:
    """``word`` followed by ``count`` times ``letter``, where G(letter) is taken to be 0.

    ``word`` ends in another letter, and so does each word of the result. This is the paper's
    recursion for trailing zeros, solved: (u a 0^k) -> (-1)^k (u shuffle 0^k) a.
    """
    if not word:
        return {} if count else {(): 1}
    sign = (-1) ** count
    return {(*w, word[-1]): sign * n for w, n in shuffle(word[:-1], (letter,) * count).items()}


def without_trailing(word: tuple[L, ...], letter: L) -> dict[tuple[int, tuple[L, ...]], Fraction]:
    """G(word) as a sum of c * G(letter)^k * G(w), given as {(k, w): c}. No w ends in ``letter``."""
    count = run_length(word[::-1], letter)
    stem = word[: len(word) - count]
    return {
        (k, w): Fraction(n, math.factorial(k))
        for k in range(count + 1)
        for w, n in shuffle_out(stem, letter, count - k).items()
    }


def flatten(weights: Sequence[int], letters: Sequence[L], zero: L) -> tuple[L, ...]:
    """Condensed to flat notation: ``weights[i] - 1`` zeros go before ``letters[i]``."""
    if len(weights) != len(letters):
        raise InputError(
            f"the lists have unequal lengths: {len(weights)} weights and {len(letters)} arguments"
        )
    if min(weights, default=1) < 1:
        raise InputError("a weight is below 1: each must be a positive integer")
    check_weight(sum(weights))
    flat = [zero] * sum(weights)
    for stop, letter in zip(accumulate(weights), letters, strict=True):
        flat[stop - 1] = letter
    return tuple(flat)


def condense(word: Sequence[L], zero: L) -> tuple[tuple[int, ...], tuple[L, ...]]:
    """Flat to condensed notation, for a word with no trailing zero."""
    places = [i for i, letter in enumerate(word) if letter != zero]
    weights = tuple(i - before for i, before in zip(places, [-1, *places], strict=False))
    return weights, tuple(word[i] for i in places)
