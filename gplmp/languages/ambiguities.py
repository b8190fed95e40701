"""Spellings that two communities read differently. Each is read one way, with one warning."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gplmp.languages.spellings import FUNCTIONS
from gplmp.languages.tree import List, Node, Number

LI_ORDER = (
    "Li[{m1, m2}, {x1, x2}] is read as the sum over n1 > n2, as in GiNaC, but PolyLogTools sums "
    "over n1 < n2. Choose with --li-order descending or ascending (in Python, li_order=)."
)
NIELSEN = (
    "S[n, p, x] is read as Nielsen's polylogarithm, but it may be a harmonic sum, which gplmp does "
    "not evaluate. Write PolyLog[n, p, x] to choose Nielsen's."
)
EXPONENT_LETTER = (
    "a number like 2E-1 is read as 0.2, but Mathematica reads it as the product 2*E - 1. "
    "Write 2*^-1 or 2*E - 1 to choose."
)
BARE_EXPONENT = (
    "a number like 0.1000000-100 within an expression is read as a difference, but Fortran "
    "prints 0.1e-100 in this way. Write the e, or put spaces around the sign, to choose."
)
DILOG = (
    "dilog(x) is read as Maple's, which is Li2(1 - x), but in PARI/GP it is Li2(x). "
    "Write Li2, or give --dialect maple (in Python, dialect=), to choose."
)
COMMENT = (
    "a function's name after // is read as a comment, but Mathematica would apply it. "
    "Choose with --dialect ginsh or mathematica (in Python, dialect=)."
)
PRODUCT = (
    "a line of bracketed numbers separated by spaces is read as a product, but it may be meant "
    "as a GPL. Write * between factors, or G(...), to choose."
)
ASSIGNMENT = (
    ":= is read as Maple's assignment, which keeps the values that names have at that point, but "
    "Mathematica would use their later ones. Choose with --dialect maple or mathematica."
)
GIVEN_FIRST = (
    "a variable is used before the text assigns it, and there has the value given with --at (in "
    "Python, at=), but Mathematica would use the later one. To use the later value, leave the "
    "variable out of --at."
)

ZETA_ORDER = (
    "mzv[m1, m2] is read as the sum over n1 > n2, as in FORM, but some packages sum over n1 < n2. "
    "Choose with --li-order descending or ascending (in Python, li_order=)."
)
LOG_BASE = (
    "log(b, x) is read with its base first, as in Mathematica, but mpmath and sympy take the base "
    "last. Write log(x)/log(b) to choose."
)
HARMONIC_INDEX = (
    "an index such as the 2 in H[2, x] is read as the letters 0, 1, but in the package "
    "HarmonicSums it is the letter 2. Write HPL[{2}, x] or -G[2, x] to choose."
)
HARMONIC_ALONE = (
    "in a call such as H[0, 0, 1], the last number is read as the argument, but it may be an "
    "index, with the argument left out. Write H[{0, 0}, 1] or H[0, 0, 1, x] to choose, or give "
    "H[0, 0, 1] a value."
)
E_TIMES = (
    "a number like 2E-1 is read as Mathematica's product 2*E - 1, but other programs print 0.2 "
    "in this way. Write 2*^-1 or 2*E - 1 to choose."
)
GEVAL_LINE = (
    "a line of numbers separated by spaces is read as a GPL, as by handyG's geval, but "
    "Mathematica reads it as a product. Write * between factors, or G[...], to choose."
)
UNEXPANDED = (
    "coeff is read as the coefficient of the expanded polynomial, as in Maple, but ginsh does not "
    "expand. Write coeff(expand(...), ...) to choose."
)

# These are refused.
TWO_LISTS = (
    "G with two lists is ambiguous here: write G_{1,2}(a, b; y) for the condensed form, or SubPlus "
    "and SubMinus for sides"
)
CONTINUED_LINE = (
    "it is ambiguous whether this line starts an expression or continues one: end each "
    "statement with ';', or put brackets around the expression"
)

EXPONENT_LETTERS = ("e", "E", "d", "D")

_REAL = r"[0-9]*\.?[0-9]+\.?(?:`[0-9.`]*)?(?:(?:[eEdD]|\*\^)[-+]?[0-9]+|[-+][1-9][0-9]{2,3})?"
_PRINTED = re.compile(
    rf"(?:Complex\[|\()? *[-+]? *{_REAL}(?: *[-+,][-+ ]*(?:I *\*)? *{_REAL} *\*? *[Ij]?| *\*? *I)?"
    r" *[)\]]?[ \t]*(?:[,;}\n]|\|>|\Z)"
)


def is_printed_number(text: str, start: int) -> bool:
    """Whether all that stands here is a real or complex number with a point, as programs print."""
    match = _PRINTED.match(text, start)
    return match is not None and "." in match[0]


def may_lack_argument(arguments: Sequence[Node]) -> bool:
    """Whether each argument of a harmonic polylogarithm could be an index."""
    if len(arguments) == 1 and isinstance(arguments[0], List):
        arguments = arguments[0].operands
    return all(isinstance(x, Number) and x.integer() is not None for x in arguments)


def may_clash(name: str) -> bool:
    """Whether a variable of this name changes how a call or a number is read."""
    return name in FUNCTIONS or bool(re.fullmatch(r"[ij]|[eEdD]([0-9]\w*)?", name))


def rivalry(variable: str) -> str:
    return (
        f"this number is ambiguous, as {variable} is also a variable: "
        "write * for a product, *^ for an exponent, or I for the imaginary unit"
    )
