"""G, Li, H, S and zeta of Python's numbers."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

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


def G(
    *args: Any,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> mpc:
    r"""The generalised (Goncharov) polylogarithm.

    .. math:: G(z_1, \dots, z_m; y) = \int_0^y \frac{dt}{t - z_1} G(z_2, \dots, z_m; t),

    with :math:`G(; y) = 1` and :math:`G(0, \dots, 0; y) = \log^m(y)/m!`.

    Parameters
    ----------
    *args
        The letters and y, as ``G(letters, y)``, ``G(*letters, y)`` or ``G([*letters, y])``. In the
        condensed form ``G(weights, letters, y)``, a letter of weight m has m - 1 zeros before it.
        Each number may also be a text, such as ``"3/10"`` or ``"1-i0"``, an :class:`inum`, or a
        NumPy array.
    digits : int, optional
        The relative error is at most 10^-digits. The default is ``mpmath.mp.dps``.
    method : {"auto", "transport", "reduction"}
        Transport has a proven error bound. "auto" is transport, with shortcuts for logarithms and
        classical polylogarithms that have proven bounds too. The reduction is handyG's algorithm.
    regularize : bool
        Whether to regularise a GPL whose first letter equals y, with G(y; y) = 0. If False, such a
        GPL raises DivergentError.
    verify : bool
        Whether to run both methods, and require that they agree.

    Returns
    -------
    mpc or ndarray
        The value. If y or a letter is an array, the result is an array, as for :func:`prepare`.

    Raises
    ------
    InputError
        If the input is malformed.
    DivergentError
        If the function is infinite at this point.
    LimitError
        If the input or its work is past a limit. With ``verify``, this includes the work of the
        reduction.
    PrecisionError
        If the digits cannot be confirmed, or the two methods disagree.

    Notes
    -----
    Inputs are exact. A float is the binary number that it holds, so write ``"0.3"`` for 3/10.

    The path is the straight line from 0 to y. A letter on it needs a side. The default is z+i0,
    or the side opposite to that of y if y has one.

    Examples
    --------
    G(2; 1) is log(1 - 1/2):

    >>> from mpmath import nstr
    >>> from gplmp import G
    >>> nstr(G([2], 1, digits=25).real, 25)
    '-0.6931471805599453094172321'

    The side of a letter on the path decides the sign of the imaginary part:

    >>> nstr(G([1, 0, 3], 2)), nstr(G(["1-i0", 0, 3], 2))
    ('(-0.81809 - 1.15049j)', '(-0.81809 + 1.15049j)')

    All four forms mean the same:

    >>> G([1, 0, 3], 2) == G(1, 0, 3, 2) == G([1, 0, 3, 2]) == G([1, 2], [1, 3], 2)
    True
    """
    return _call("G", args, Settings(checked_digits(digits), method, regularize, verify))


def enclose(
    *args: Any,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> Enclosure:
    """A GPL with a proven bound on its error.

    Parameters
    ----------
    *args
        The letters and y, with the forms and sides of :func:`G`.
    digits, method, regularize, verify
        As for :func:`G`. The method "reduction" is refused, because its bound is not proven.

    Returns
    -------
    Enclosure
        A disc that contains the true value.

    Examples
    --------
    >>> from gplmp import enclose
    >>> disc = enclose([1, 0, 3], 2, digits=40)
    >>> disc.radius < 1e-40
    True
    """
    settings = Settings(checked_digits(digits), method, regularize, verify)
    require_proof(settings)
    check_weight(len(args) - 1)
    return Enclosure.of(_ball("G", [as_lists(x) for x in args], settings))


def G_many(
    words: Iterable[Iterable[Any]],
    y: Any,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> list[mpc]:
    """Many GPLs with the same y. This is faster than one call each, because they share work.

    Parameters
    ----------
    words : iterable of lists
        The letters of each GPL, with sides as for :func:`G`.
    y : number or str
        The common argument.
    digits, method, regularize, verify
        As for :func:`G`.

    Returns
    -------
    list of mpc
        One value for each word.

    Examples
    --------
    >>> from gplmp import G_many
    >>> [round(float(value.real), 6) for value in G_many([[1], [0, 1]], "1/2")]
    [-0.693147, -0.582241]
    """
    return values_of(words, y, Settings(checked_digits(digits), method, regularize, verify))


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
    r"""The classical or the multiple polylogarithm.

    .. math:: \mathrm{Li}_{m_1, \dots, m_k}(x_1, \dots, x_k)
        = \sum_{n_1 > \dots > n_k > 0}
        \frac{x_1^{n_1}}{n_1^{m_1}} \cdots \frac{x_k^{n_k}}{n_k^{m_k}},

    continued analytically.

    Parameters
    ----------
    n : int or list of int
        The index, or the indices m.
    x : number, str, ndarray or list
        The argument, or one argument for each index.
    digits, method, regularize, verify
        As for :func:`G`.
    li_order : {"descending", "ascending"}, optional
        Whether the sum runs over n1 > n2 > ..., which is the default and GiNaC's order, or over n1
        < n2 < ..., as in PolyLogTools.

    Returns
    -------
    mpc or ndarray
        The value.

    Notes
    -----
    With no side, a real x > 1 in ``Li(n, x)`` is x-i0, as in mpmath. The multiple polylogarithm is
    continued as a GPL whose letters all have the side +i0.

    Examples
    --------
    >>> from mpmath import nstr
    >>> from gplmp import Li
    >>> nstr(Li(2, 1).real)  # pi^2/6
    '1.64493'
    >>> nstr(Li(2, 3))  # The imaginary part is -pi log(3).
    '(2.32018 - 3.45139j)'
    >>> nstr(Li([2, 1], [1, 1]).real)  # zeta(3)
    '1.20206'
    """
    name = "Mpl" if li_order and ReadingOptions(li_order=li_order).li_order == "ascending" else "Li"
    return _call(name, (n, x), Settings(checked_digits(digits), method, regularize, verify))


def H(
    m: Any,
    x: Any,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> mpc:
    r"""The harmonic polylogarithm.

    It is :math:`(-1)^k G(\text{letters}; x)`, where k is the number of letters that equal 1.

    Parameters
    ----------
    m : list of int
        The indices. An index m stands for ``abs(m) - 1`` zeros and the letter sign(m), so [2] is
        [0, 1].
    x : number, str or ndarray
        The argument. With no side, x > 1 is x-i0 and x < 0 is x+i0.
    digits, method, regularize, verify
        As for :func:`G`.

    Returns
    -------
    mpc or ndarray
        The value.

    Examples
    --------
    >>> from mpmath import nstr
    >>> from gplmp import H
    >>> nstr(H([2], "1/2").real)  # Li2(1/2)
    '0.582241'
    """
    return _call("H", (m, x), Settings(checked_digits(digits), method, regularize, verify))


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
    r"""Nielsen's polylogarithm.

    It is :math:`(-1)^p G(0, \dots, 0, 1, \dots, 1; x)`, with n zeros and p ones.

    Parameters
    ----------
    n, p : int
        The indices, with n >= 0 and p >= 1.
    x : number, str or ndarray
        The argument. With no side, x > 1 is x-i0.
    digits, method, regularize, verify
        As for :func:`G`.

    Returns
    -------
    mpc or ndarray
        The value.

    Examples
    --------
    >>> from mpmath import nstr
    >>> from gplmp import S
    >>> nstr(S(1, 2, 1).real)  # zeta(3)
    '1.20206'
    """
    return _call("S", (n, p, x), Settings(checked_digits(digits), method, regularize, verify))


def zeta(
    m: Any,
    signs: Any = None,
    *,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
) -> mpc:
    r"""Riemann's zeta function at an integer, or a multiple zeta value.

    .. math:: \zeta(m_1, \dots, m_k; s_1, \dots, s_k)
        = \sum_{n_1 > \dots > n_k > 0}
        \frac{s_1^{n_1}}{n_1^{m_1}} \cdots \frac{s_k^{n_k}}{n_k^{m_k}}.

    No side of a branch cut enters.

    Parameters
    ----------
    m : int or list of int
        The index, or the indices.
    signs : list of int, optional
        The signs s, each +1 or -1. By default s is -1 for a negative index in the list, and +1
        otherwise.
    digits, method, regularize, verify
        As for :func:`G`.

    Returns
    -------
    mpc
        The value.

    Examples
    --------
    >>> from mpmath import nstr
    >>> from gplmp import zeta
    >>> nstr(zeta(3).real), nstr(zeta([2, 1]).real)  # Euler's identity
    ('1.20206', '1.20206')
    >>> nstr(zeta([-1]).real)  # -log(2)
    '-0.693147'
    """
    settings = Settings(checked_digits(digits), method, regularize, verify)
    return _ball("zeta", [as_lists(x) for x in (m, signs) if x is m or x is not None], settings).mid
