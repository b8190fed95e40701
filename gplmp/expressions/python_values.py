"""Python values as gplmp's numbers, and the paper's type ``inum``."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import mpmath

from gplmp.core.errors import GPLError, InputError, brief, warn
from gplmp.core.limits import MAX_WEIGHT, check_weight, checked_digits
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run, unwrap
from gplmp.expressions.from_sympy import as_text, is_sympy
from gplmp.expressions.scope import Scope
from gplmp.expressions.variable_names import key_of
from gplmp.functions.argument_forms import Value, scalar
from gplmp.languages.ambiguities import EXPONENT_LETTERS
from gplmp.languages.single_values import clashing, value_of
from gplmp.languages.source import Fault, Source
from gplmp.numbers import drift
from gplmp.numbers.ball import from_raw, to_raw
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import to_exact

#: The default side.
di0 = 1

_MPMATH_CONSTANTS = {
    mpmath.pi.name: "Pi",
    mpmath.e.name: "E",
    mpmath.phi.name: "(1+sqrt(5))/2",
    mpmath.ln2.name: "log(2)",
    mpmath.catalan.name: "Catalan",
    mpmath.euler.name: "EulerGamma",
}

At = Mapping[Any, Any] | None


@dataclass(frozen=True)
class inum:
    """A number with a side: ``c`` plus an infinitesimal imaginary part. The name is handyG's.

    It has ``real`` and ``imag``, and works with ``abs`` and ``complex``.

    Parameters
    ----------
    c : number or str
        The number.
    i0 : {1, -1}
        The sign of the infinitesimal. The default, ``gplmp.di0``, is +1. ``gplmp.izero`` is
        ``inum(0, di0)``.

    Examples
    --------
    >>> from gplmp import G, inum
    >>> round(float(G([inum(1, -1)], 2).imag), 6)
    -3.141593
    """

    c: Any
    i0: int = di0

    def __post_init__(self) -> None:
        if isinstance(self.i0, bool) or self.i0 not in (1, -1):
            raise InputError(f"a side must be +1 or -1, not {self.i0!r}")
        object.__setattr__(self, "i0", 1 if self.i0 == 1 else -1)
        if isinstance(self.c, inum):
            object.__setattr__(self, "c", self.c.c)
        if is_sympy(self.c) or to_exact(self.c) is None:
            read_number(self.c)

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self.c, mpmath.mpf | mpmath.mpc):  # mpmath 1.4 would round it to mp.dps.
            raws = getattr(self.c, "_mpc_", None) or (self.c._mpf_,)
            return _restored_inum, (self.i0, *map(from_raw, raws))
        return inum, (self.c, self.i0)

    @property
    def real(self) -> mpmath.mpf:
        return tocmplx(self).real

    @property
    def imag(self) -> mpmath.mpf:
        return tocmplx(self).imag

    def __abs__(self) -> mpmath.mpf:
        return abs(tocmplx(self))

    def __complex__(self) -> complex:
        number = None if is_sympy(self.c) else to_exact(self.c)
        return complex(tocmplx(self, 30) if number is None else number)


def _restored_inum(side: int, *parts: tuple[int, int]) -> inum:
    raws = tuple(to_raw(*part) for part in parts)
    return inum(mpmath.mp.make_mpc(raws) if raws[1:] else mpmath.mp.make_mpf(raws[0]), side)


def is_list(value: Any) -> bool:
    """Whether ``value`` is an ordered collection: a list, tuple, range, array or iterator."""
    if isinstance(value, str | bytes | bytearray | Mapping | set | frozenset):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def as_lists(value: Any, depth: int = 3) -> Any:
    """A word with iterators turned into lists, so that it can be read more than once."""
    if not depth or not is_list(value):
        return value
    listed = list(islice(value, MAX_WEIGHT + 2))
    check_weight(len(listed) - 1)
    return [as_lists(x, depth - 1) for x in listed]


def text_of(text: Any, given: Collection[str] = ()) -> str:
    """``text``, or the text of a sympy expression."""
    return as_text(text, given) if not isinstance(text, str) and is_sympy(text) else text


def as_source(text: Any, given: Collection[str] = (), name: str = "") -> Source:
    """A text, a sympy expression, or the file at a path. A string is never a file's name."""
    if isinstance(text, Source):
        return text
    if isinstance(text, os.PathLike):
        return Source.read(text)
    return Source(text_of(text, given), name)


def portable(value: Any) -> Any:
    """``value`` in a form that can be hashed, and that pickling leaves whole."""
    if isinstance(value, type(mpmath.pi)):
        return _MPMATH_CONSTANTS.get(value.name, value)
    if is_list(value):
        return tuple(map(portable, value))
    if isinstance(value, inum):
        return inum(portable(value.c), value.i0)
    if hasattr(value, "_mpf_") or hasattr(value, "_mpc_") or getattr(value, "shape", None) == ():
        return (
            text_of(value)
            if is_sympy(value)
            else to_exact(value[()] if hasattr(value, "shape") else value)
        )
    return value


def keyed(at: At) -> dict[str, Any]:
    if at is not None and not isinstance(at, Mapping):
        raise InputError(f"at must map names to values, not be a {type(at).__name__}")
    values: dict[str, Any] = {}
    for name, value in (at or {}).items():
        if (key := key_of(name)) in values:
            raise InputError(f"the variable {key} is given twice")
        values[key] = value
    return values


def given_keys(at: At) -> frozenset[str]:
    return frozenset(keyed(at))


def _telling(keys: Collection[str]) -> frozenset[str]:
    """Those variables that change how a value is read. In a value, 1e-3 is always a number."""
    return clashing(frozenset(keys).difference(EXPONENT_LETTERS))


class ValueReader:
    """Reads the Python arguments of one call. Equal strings give one and the same number."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._scope: Scope | None = None

    def value(self, value: Any, depth: int = 3) -> Value:
        if isinstance(value, int | float | complex) and (number := to_exact(value)) is not None:
            return Sided(number)
        if isinstance(value, Sided):
            return value
        if isinstance(value, str) or is_sympy(value):
            self._scope = self._scope or Scope(self._job)
            return self._text(text_of(value), self._scope)
        if isinstance(value, inum):
            return drift.literal(scalar(self.value(value.c)).value, value.i0)
        if isinstance(value, type(mpmath.pi)):
            # Such a constant holds no binary number: it would be rounded to mp.dps.
            if value.name not in _MPMATH_CONSTANTS:
                raise InputError(f"mpmath's constant '{value.name}' has no exact value here")
            return self.value(_MPMATH_CONSTANTS[value.name])
        if depth and is_list(value):
            return [self.value(x, depth - 1) for x in value]
        number = to_exact(value[()] if getattr(value, "shape", None) == () else value)
        if number is None:
            raise InputError(f"expected a number, not {type(value).__name__} {brief(repr(value))}")
        return Sided(number)

    def _text(self, text: str, scope: Scope) -> Value:
        try:
            node, notes = value_of(Source(text).text, _telling(scope.variables))
            warn(notes)
            return scope.argument(node)
        except Fault as fault:
            raise Source(text, f"'{brief(text, 40)}'").error(fault) from None

    def scope(self, at: At, kind: type[Scope] = Scope) -> Scope:
        """The variables ``at``. A value given as text may use the variables before it."""
        scope = kind(self._job)
        for key, value in keyed(at).items():
            try:
                text = text_of(value)
                read = self._text(text, scope) if isinstance(text, str) else self.value(value)
            except GPLError as error:
                raise type(error)(f"the value of {key}: {error}") from None
            scope.define(key, read)
        return scope


def read_number(value: Any) -> Sided:
    """One number on its own, for a caller that only checks it or looks at its exact value."""
    return scalar(ValueReader(Job(Settings(15))).value(value))


def toinum(z: Any, s: int = di0) -> Any:
    """Give a number, or each number in a list, a side.

    Parameters
    ----------
    z : number, str or list
        The number or numbers.
    s : {1, -1}
        The side.

    Returns
    -------
    inum or list of inum
        The numbers with their sides.

    Examples
    --------
    >>> from gplmp import toinum
    >>> toinum([1, 2], -1)
    [inum(c=1, i0=-1), inum(c=2, i0=-1)]
    """
    return [toinum(x, s) for x in z] if is_list(z) else inum(z, s)


def tocmplx(z: Any, digits: int | None = None) -> Any:
    """Convert a number, or each number in a list, to an ``mpc`` without a side.

    Parameters
    ----------
    z : inum, number, str or list
        The number or numbers.
    digits : int, optional
        The number of correct digits. The default is ``mpmath.mp.dps``.

    Returns
    -------
    mpc or list of mpc
        The values.

    Examples
    --------
    >>> from gplmp import inum, tocmplx
    >>> complex(tocmplx(inum("1/4", -1)))
    (0.25+0j)
    """
    if is_list(z):
        return [tocmplx(x, digits) for x in z]
    settings = Settings(checked_digits(digits))
    return unwrap(run(settings, lambda job: [scalar(ValueReader(job).value(z)).value])[0]).mid


izero = inum(0)
