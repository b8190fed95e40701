"""The series of sympy's G in a variable x that goes to 0: its value there, plus the integral of
the series of its derivative, which has a lower weight.

That holds where G is regular, and where y goes to 0 and no letter does. There the series has powers
of log y, and its constant term is that of G(0, ..., 0; y) alone.
singular.py takes the other points.
"""

from __future__ import annotations

from typing import Any

import sympy

from gplmp.api.texts import evaluate
from gplmp.core.errors import GPLError
from gplmp.symbolic import singular

#: How many powers are tried in the search for a leading term.
_MOST_POWERS = 64


def vanishes(expression: Any) -> bool:
    """Whether ``expression`` is 0 for all values of its symbols."""
    return bool(expression == 0 or (expression.is_zero is None and expression.equals(0)))


class _SingularError(GPLError):
    """It is no ValueError, which sympy's limit would catch, to go on with a guess."""


def _refusal(gpl: Any, why: str) -> GPLError:
    return _SingularError(
        f"G of weight {len(gpl.args[0])} has no series here, as {why}. With other symbols in it, "
        "gplmp expands it only where it is regular, and where y goes to 0 and no letter does"
    )


def _at_zero(gpl: Any, argument: Any, x: Any, cdir: int) -> Any:
    value = sympy.limit(argument, x, 0, "-" if cdir < 0 else "+")
    if value.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan, sympy.AccumBounds, sympy.Limit):
        raise _refusal(gpl, "one of its arguments has no finite limit")
    return value


def _is_real(expression: Any, x: Any) -> bool:
    return vanishes(sympy.im(expression.subs(x, sympy.Dummy(real=True))))


def _require_regular(gpl: Any, x: Any, starts: list[Any], end: Any) -> None:
    """``starts`` are the letters at x = 0, and ``end`` is y there."""
    letters, y = gpl.args
    for z, start in zip(letters, starts, strict=True):
        if vanishes(start) and not vanishes(z):
            raise _refusal(gpl, "a letter goes to 0")
        if vanishes(end) or vanishes(z):
            continue
        if vanishes(start - end) and not vanishes(z - y):
            raise _refusal(gpl, "a letter meets y")
        ratio = sympy.simplify(start / end)
        on_path = ratio.is_positive and (1 - ratio).is_positive
        if on_path and not _is_real(z / y, x):
            raise _refusal(gpl, "a letter leaves the path")
    if vanishes(letters[-1]) and end.is_negative and not _is_real(y, x):
        raise _refusal(gpl, "y leaves the cut of its logarithm")


def _primitive(term: Any, x: Any, log: Any) -> Any:
    """The integral of c x^p log^k, by parts, with no constant term."""
    coefficient, power = term.as_coeff_exponent(x)
    if coefficient == 0:
        return coefficient
    if power == -1:
        return sympy.integrate(coefficient, log)
    total = sympy.S.Zero
    for _ in range(sympy.degree(coefficient, log) + 1):
        total += coefficient / (power + 1)
        coefficient = -coefficient.diff(log) / (power + 1)
    return total * x ** (power + 1)


def _series_of_derivative(gpl: Any, x: Any, n: int, log: Any, cdir: int) -> Any:
    """Each factor of the derivative has at most a simple pole, so n terms of each are enough."""
    slope = sympy.S.Zero
    for term in sympy.Add.make_args(gpl.diff(x)):
        factors = (f.nseries(x, n=n + 1, logx=log, cdir=cdir) for f in sympy.Mul.make_args(term))
        slope += sympy.Mul(*factors)
    return sympy.expand(slope)


def series(gpl: Any, x: Any, n: int, logx: Any, cdir: int) -> Any:
    """The terms below x^n, and an order term."""
    if not gpl.has(x):
        return gpl
    letters, y = gpl.args
    if all(map(vanishes, letters)):
        log_y = sympy.log(y).nseries(x, n=max(n, 1), logx=logx, cdir=cdir)
        return sympy.expand(log_y ** len(letters) / sympy.factorial(len(letters)))
    try:
        starts, end = [_at_zero(gpl, z, x, cdir) for z in letters], _at_zero(gpl, y, x, cdir)
        _require_regular(gpl, x, starts, end)
    except _SingularError:
        if gpl.free_symbols != {x}:
            raise
        return singular.series(gpl, x, n, logx, cdir)
    constant = sympy.S.Zero if vanishes(end) else gpl.func(starts, end)
    n, log = max(int(sympy.ceiling(n)), 1), sympy.Dummy("log", real=True)
    slope = _series_of_derivative(gpl, x, n, log, cdir)
    known = n if slope.getO() is None else min(n, slope.getn() + 1)
    total = constant + sum(
        _primitive(term, x, log)
        for term in sympy.Add.make_args(slope.removeO())
        if term.as_coeff_exponent(x)[1] < known - 1
    )
    if logx is None:
        logx = sympy.log(x)
    return sympy.expand(total).subs(log, logx) + sympy.Order(x**known, x)


def _is_zero(coefficient: Any) -> bool:
    """sympy cannot tell that a number such as G((0,), 1) is 0."""
    if coefficient.free_symbols:
        return bool(coefficient == 0)
    return not evaluate(coefficient, digits=15)


def leading_term(gpl: Any, x: Any, logx: Any, cdir: int) -> Any:
    log = sympy.Dummy("log", real=True)
    n = 1
    while n <= _MOST_POWERS:
        terms = sympy.expand(series(gpl, x, n, log, cdir).removeO())
        by_power = sympy.collect(terms, x, evaluate=False)
        for power in sorted(by_power, key=lambda p: p.as_coeff_exponent(x)[1]):
            if not _is_zero(by_power[power]):
                return (power * by_power[power]).subs(log, sympy.log(x) if logx is None else logx)
        n *= 2
    raise _refusal(gpl, f"its first {_MOST_POWERS} terms vanish")
