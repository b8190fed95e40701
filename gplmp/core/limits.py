"""The limits past which gplmp refuses. docs/conventions.md lists them for users."""

import numbers

import mpmath

from gplmp.core.errors import InputError, LimitError

MAX_DIGITS = 1_000_000
MAX_WEIGHT = 2_000
MAX_NESTING = 100
#: Each polylogarithm within the letters of another is needed to more digits than that one.
MAX_POLYLOG_NESTING = 16

#: Numbers lie between 10^-MAX_EXPONENT and 10^MAX_EXPONENT, or are zero.
MAX_EXPONENT = 100_000
MAX_EXPONENT_BITS = 332_194

#: Results and partial results, which may be products of such numbers, lie within 10^±1,000,000.
MAX_RESULT_BITS = 10 * MAX_EXPONENT_BITS

#: The most bits in the numerator or denominator of an exact number.
MAX_EXACT_BITS = 4_000_000

#: The most characters in a text, and the most terms of a series in the expansion variable.
MAX_TEXT = 100_000_000
MAX_SERIES_TERMS = 1_000

#: For one statement of a text: how deep its definitions call each other, and how often in all.
MAX_RECURSION = 4_096
MAX_CALLS = 300_000
#: The values that a text may have, beyond one for each of its characters.
MAX_LIST_VALUES = 200_000

#: The most words that one shuffle or stuffle product may hold.
MAX_PRODUCT_WORDS = 200_000

#: The most subwords that the series of one polylogarithm may need.
MAX_SUBWORDS = 20_000

#: The highest degree of a letter or an entry of a differential equation, along a leg of its path.
MAX_PATH_DEGREE = 2_000

#: Work is counted, never timed, in units of about a microsecond of a 2020s core.
#: The option ``effort`` multiplies these four.
MAX_SERIES_WORK = 600e6
MAX_REDUCTION_WORK = 10e6
MAX_GAMMA_WORK = 20e6
#: Transport takes about one disc for each bit of a letter's nearness to the path.
MAX_CLEARANCE_BITS = 10_000


def term_work(bits: int, short: bool) -> float:
    """The work of one real series term, whose multiplier is a short fraction or is full length."""
    return 0.3 + (4e-5 * bits if short else 0.002 * (bits / 64) ** 1.5)


def check_weight(weight: int) -> None:
    if weight > MAX_WEIGHT:
        raise LimitError(f"the weight is past the limit of {MAX_WEIGHT:,}")


def exponent_error() -> LimitError:
    return LimitError(
        f"a number is too large or too small: the limit on exponents is 10^±{MAX_EXPONENT:,}"
    )


def checked_digits(digits: object) -> int:
    """``digits`` as an int; None means the caller's ``mp.dps``."""
    if digits is None:
        digits = mpmath.mp.dps
    if isinstance(digits, bool) or not isinstance(digits, numbers.Integral) or int(digits) < 1:
        raise InputError(f"digits must be a positive integer, not {digits!r}")
    if int(digits) > MAX_DIGITS:
        raise LimitError(f"digits is past the limit of {MAX_DIGITS:,}")
    return int(digits)
