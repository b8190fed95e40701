"""G, Li, H, S and zeta of Python's numbers."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from mpmath import mpc

from gplmp.api.enclosure import Enclosure, require_proof
from gplmp.api.word_lists import values_of
from gplmp.core.limits import check_weight, checked_digits
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run, unwrap
from gplmp.expressions.python_values import ValueReader, as_lists, is_list
from gplmp.functions import argument_forms
from gplmp.functions.argument_forms import scalar
from gplmp.languages.document import ReadingOptions
from gplmp.numbers.ball import Ball
from gplmp.numbers.number import Number

F = TypeVar("F", bound=Callable[..., Any])

_KEYWORDS = """
    Numbers are exact: a float is the binary number that it holds, so write "0.3" for 3/10. Text
    may be any expression, and a side is given as ``inum(z, -1)`` or ``"z-i0"``.

    Keywords:
        digits: the relative error is at most 10^-digits. The default is ``mpmath.mp.dps``.
        method: "auto", "transport" (both with a proven bound) or "reduction".
        regularize: whether a first letter equal to y is regularised, with G(y; y) = 0.
        verify: run both methods, and raise PrecisionError unless they agree.

    Raises InputError, DivergentError, LimitError or PrecisionError rather than give a wrong digit.
    """


def with_keywords(function: F) -> F:
    """Add to a docstring what all these functions share."""
    if function.__doc__:
        first, _, rest = inspect.cleandoc(function.__doc__).partition("\n\n>>>")
        shared = inspect.cleandoc(_KEYWORDS)
        examples = f"\n>>>{rest}\n" if rest else ""
        function.__doc__ = f"{first}\n\n{shared}\n{examples}"
    return function


def _ball(name: str, arguments: Sequence[Any], settings: Settings) -> Ball:
    def build(job: Job) -> list[Number]:
        reader = ValueReader(job)
        return [
            scalar(argument_forms.HANDLERS[name](job, [reader.value(x) for x in arguments])).value
        ]

    return unwrap(run(settings, build)[0])


def _has_array(name: str, args: Sequence[Any]) -> bool:
    """Whether an array stands for a number. As a whole word or list of indices, it is a list."""
    *lists, last = args or [None]
    if getattr(last, "ndim", 0):
        # In G(array) it is the letters and y, and in Li([m...], array) the arguments.
        return bool(lists) and not (name in ("Li", "Mpl") and is_list(lists[0]))
    return any(getattr(z, "ndim", 0) for x in args if isinstance(x, list | tuple) for z in x)


def _call(name: str, args: Sequence[Any], settings: Settings) -> Any:
    check_weight(len(args) - 1)
    if "numpy" in sys.modules and _has_array(name, args):
        from gplmp.api.preparing import on_arrays

        return on_arrays(name, args, settings)
    return _ball(name, [as_lists(x) for x in args], settings).mid


@with_keywords
def G(
    *args: Any,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> mpc:
    """The generalised polylogarithm, as an mpmath ``mpc``:

        G(z1, ..., zm; y) = integral from 0 to y of G(z2, ..., zm; t) dt/(t - z1),

    with G(; y) = 1 and G(0, ..., 0; y) = log(y)^m/m!. The forms are ``G(letters, y)``,
    ``G(weights, letters, y)``, ``G([*letters, y])`` and ``G(*letters, y)``. A NumPy array for y, or
    for a letter within the list, gives an array.

    The path is the straight line. A letter on it with no side is z+i0, or takes the side opposite
    to that of y, if y has one.

    >>> from mpmath import nstr
    >>> nstr(G([1, 0, 3], 2, digits=20), 20)
    '(-0.81809014816836963827 - 1.1504927929433320981j)'
    """
    return _call("G", args, Settings(checked_digits(digits), method, regularize, verify))


@with_keywords
def enclose(
    *args: Any,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> Enclosure:
    """:func:`G`, with the same forms and sides, and with a proven bound on its error."""
    settings = Settings(checked_digits(digits), method, regularize, verify)
    require_proof(settings)
    check_weight(len(args) - 1)
    return Enclosure.of(_ball("G", [as_lists(x) for x in args], settings))


@with_keywords
def G_many(
    words: Iterable[Iterable[Any]],
    y: Any,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> list[mpc]:
    """``[G(word, y) for word in words]``, with the same sides, and with the work shared."""
    return values_of(words, y, Settings(checked_digits(digits), method, regularize, verify))


@with_keywords
def Li(
    n: Any,
    x: Any,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
    li_order: str | None = None,
) -> mpc:
    """The classical polylogarithm ``Li(n, x)``, or the multiple one ``Li([m...], [x...])``.

    Li(n, x) is the sum of x^k/k^n, continued. With no side, x > 1 is x-i0. A NumPy array for x
    gives an array.

    The multiple one is the sum over n1 > n2 > ... of the product of x^n/n^m, continued as a G whose
    letters are +i0. With ``li_order="ascending"`` the sum is over n1 < n2 < ....
    """
    name = "Mpl" if li_order and ReadingOptions(li_order=li_order).li_order == "ascending" else "Li"
    return _call(name, (n, x), Settings(checked_digits(digits), method, regularize, verify))


@with_keywords
def H(
    m: Any,
    x: Any,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> mpc:
    """The harmonic polylogarithm: (-1)^(number of letters 1) G(letters; x).

    An index m stands for |m| - 1 zeros and the letter sign(m), so [2] is [0, 1]. With no side,
    x > 1 is x-i0 and x < 0 is x+i0. A NumPy array for x gives an array.
    """
    return _call("H", (m, x), Settings(checked_digits(digits), method, regularize, verify))


@with_keywords
def S(
    n: Any,
    p: Any,
    x: Any,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> mpc:
    """Nielsen's polylogarithm: (-1)^p G(0, ..., 0, 1, ..., 1; x), with n zeros and p ones.

    With no side, x > 1 is x-i0. A NumPy array for x gives an array.
    """
    return _call("S", (n, p, x), Settings(checked_digits(digits), method, regularize, verify))


@with_keywords
def zeta(
    m: Any,
    signs: Any = None,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> mpc:
    """Riemann's ``zeta(n)``, or the multiple zeta value ``zeta([m...])``, perhaps with signs.

    That is the sum over n1 > n2 > ... of the product of s^n/n^m. With no ``signs``, s is -1 for a
    negative index and else 1. No side enters.
    """
    settings = Settings(checked_digits(digits), method, regularize, verify)
    return _ball("zeta", [as_lists(x) for x in (m, signs) if x is m or x is not None], settings).mid
