"""The sympy function G((z1, ..., zm), y)."""

from __future__ import annotations

from typing import Any

import mpmath

from gplmp.api import polylogarithms
from gplmp.core.errors import InputError
from gplmp.expressions.from_sympy import as_text

try:
    import sympy
except ImportError as error:
    raise ImportError("gplmp.symbolic needs sympy: install the extra [symbolic]") from error

from gplmp.symbolic import expansion, singular


def _numerically(letters: Any, y: Any, in_mpmath: bool = False) -> Any:
    """What ``lambdify`` calls: mpmath's numbers give ``mpc`` at ``mp.dps``, and others doubles."""
    if in_mpmath or any(isinstance(x, mpmath.mpf | mpmath.mpc) for x in (*letters, y)):
        return polylogarithms.G(list(letters), y)
    value = polylogarithms.G(list(letters), y, digits=15)
    return complex(value) if isinstance(value, mpmath.mpc) else value


class G(sympy.Function):  # type: ignore[misc]
    """The generalised polylogarithm, with the conventions of :func:`gplmp.G`.

    It has ``evalf`` to any digits, ``subs``, ``diff`` in y and in the letters, ``series``,
    ``limit``, LaTeX printing, and ``lambdify``. A letter on the path is +i0.

    Parameters
    ----------
    letters : tuple of sympy expressions
        The letters z1, ..., zm.
    y : sympy expression
        The argument.

    Examples
    --------
    >>> from sympy.abc import a, y
    >>> from gplmp.symbolic import G
    >>> G((a, 0), y).diff(y)
    G((0,), y)/(-a + y)
    """

    nargs = 2
    is_commutative = True
    #: By this mark the rest of gplmp knows the function, without importing sympy.
    is_goncharov = True
    _imp_ = staticmethod(_numerically)

    def __new__(cls, letters: Any, y: Any, **options: Any) -> Any:
        if not sympy.utilities.iterables.iterable(letters):
            raise InputError("the letters are a tuple, as in G((a, b), y)")
        # strict, because sympify would run a string as Python.
        listed = sympy.Tuple(*(sympy.sympify(z, strict=True) for z in letters))
        return super().__new__(cls, listed, sympy.sympify(y, strict=True), **options)

    @classmethod
    def eval(cls, letters: Any, y: Any) -> Any:
        if not letters:
            return sympy.S.One
        if not y.is_zero and all(z == y for z in letters):
            return sympy.S.Zero  # A power of G(y; y), which is regularised.
        return sympy.S.Zero if y.is_zero and any(z.is_zero is False for z in letters) else None

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_evalf(self, prec: int) -> Any:
        return None if self.free_symbols else singular.evalf_of(as_text(self), prec)

    def _eval_derivative(self, symbol: Any) -> Any:
        """Each letter drops out in turn, times the dlog of its gaps to its neighbours.

        G(y; y) = 0 means log(1 - z/y) = 0 at z = y, so a gap that is always 0 counts as y there.
        Between two equal letters it drops out, and between two zeros it counts for nothing.
        """
        letters, y = tuple(self.args[0]), self.args[1]

        def dlog(z: Any, neighbour: Any) -> Any:
            gap = neighbour - z
            if expansion.vanishes(gap):
                gap = y if expansion.vanishes(z - y) else sympy.S.One
            slope = gap.diff(symbol)
            return sympy.S.Zero if slope == 0 else slope / gap

        chain = (y, *letters, sympy.S.Zero)
        return sympy.Add(
            *(
                G(letters[:i] + letters[i + 1 :], y) * (dlog(z, chain[i]) - dlog(z, chain[i + 2]))
                for i, z in enumerate(letters)
            )
        )

    def _eval_is_meromorphic(self, x: Any, point: Any) -> bool | None:
        """Not known, so that ``limit`` asks for the leading term and does not just substitute."""
        return None if self.has(x) else True

    def _eval_nseries(self, x: Any, n: int, logx: Any, cdir: int = 0) -> Any:
        return expansion.series(self, x, n, logx, cdir)

    def _eval_as_leading_term(self, x: Any, logx: Any = None, cdir: int = 0) -> Any:
        return expansion.leading_term(self, x, logx, cdir)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        letters, y = ", ".join(map(printer._print, self.args[0])), printer._print(self.args[1])
        return rf"G{f'^{{{exp}}}' if exp else ''}\left({letters}; {y}\right)"

    def _mpmathcode(self, printer: Any) -> str:
        return f"G({', '.join(map(printer._print, self.args))}, True)"
