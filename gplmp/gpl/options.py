"""The paper's run-time options, for the process or for one thread."""

from __future__ import annotations

import numbers
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation
from typing import Any

from gplmp.core.errors import InputError, LimitError
from gplmp.numbers.exact import Exact, to_exact

KERNELS = ("auto", "compiled", "plain")


@dataclass(frozen=True)
class Options:
    #: ``MPLdel`` as a number of bits; 0 leaves it to the working precision.
    tail_bits: int = 0
    #: ``LiInf``; None leaves it to the limit on work.
    max_terms: int | None = None
    #: ``hCircle``. docs/performance.md has the measurement behind the default.
    hoelder_circle: float = 1.1
    effort: float = 1.0
    #: Which code sums transport's series. No digit depends on it, so no table's fingerprint does.
    kernel: str = field(default="auto", repr=False)

    def check_terms(self, terms: float) -> None:
        if self.max_terms is not None and terms > self.max_terms:
            raise LimitError(
                f"a series needs {terms:,.0f} terms to converge, but LiInf is {self.max_terms:,}. "
                "Raise LiInf, or set it to None."
            )


class _ThreadOptions(threading.local):
    options: Options | None = None


_process = Options()
_thread = _ThreadOptions()


def current_options() -> Options:
    return _thread.options or _process


def set_options(**changes: Any) -> None:
    """Set options for the whole process.

    Inside a block ``with options(...)``, the change holds only for that block.

    Parameters
    ----------
    **changes
        Any of the options below. The value None restores the default.

    Notes
    -----
    MPLdel
        A series ends when a bound on its remainder is below this number. By default it follows the
        working precision. A value can only tighten it, so it never costs a digit.
    LiInf
        The largest number of terms in a series. A series that needs more raises LimitError. By
        default there is no such limit.
    hCircle
        A number in [1, 2), by default 1.1. The reduction applies Hölder convolution if a letter
        has ``abs(z/y)`` up to this number, or up to 1.01.
    effort
        A factor on the limits on work, by default 1.
    kernel
        "compiled" or "plain" turns the compiled code of the extra ``fast`` on or off. The default
        is "auto".

    Examples
    --------
    >>> from gplmp import set_options
    >>> set_options(effort=10)
    >>> set_options(effort=None)
    """
    global _process
    if _thread.options is None:
        _process = _changed(_process, changes)
    else:
        _thread.options = _changed(_thread.options, changes)


def options(**changes: Any) -> AbstractContextManager[None]:
    """Set options for one ``with`` block, in this thread only.

    Parameters
    ----------
    **changes
        The options of :func:`set_options`.

    Returns
    -------
    context manager
        It restores the earlier options when the block ends.

    Examples
    --------
    >>> from gplmp import G, options
    >>> with options(LiInf=10):
    ...     G([0, 2], 1, digits=30)
    Traceback (most recent call last):
    gplmp.core.errors.LimitError: a series needs ... terms to converge, but LiInf is 10. ...
    """
    return using(_changed(current_options(), changes))


@contextmanager
def using(chosen: Options) -> Iterator[None]:
    outer, _thread.options = _thread.options, chosen
    try:
        yield
    finally:
        _thread.options = outer


def _real(name: str, value: Any) -> Exact:
    number = None
    with suppress(InvalidOperation):
        number = to_exact(Decimal(value) if isinstance(value, str) else value)
    if number is None or number.im:
        raise InputError(f"{name} must be a real number, not {value!r}")
    return number


def _tail_bits(value: Any) -> int:
    number = _real("MPLdel", value)
    if not 0 < number.re < 1:
        raise InputError(f"MPLdel must lie between 0 and 1, not {value!r}")
    return 1 - number.magnitude()


def _max_terms(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 1:
        raise InputError(f"LiInf must be a positive integer, not {value!r}")
    return int(value)


def _hoelder_circle(value: Any) -> float:
    number = _real("hCircle", value).re
    if not 1 <= number < 2:
        raise InputError(f"hCircle must lie in [1, 2), not {value!r}")
    return float(number)


def _effort(value: Any) -> float:
    number = _real("effort", value).re
    if not 0 < number <= 10**9:
        raise InputError(f"effort must lie in (0, 1e9], not {value!r}")
    return float(number)


def _kernel(value: Any) -> str:
    if value not in KERNELS:
        raise InputError(f"kernel must be one of {', '.join(KERNELS)}, not {value!r}")
    return str(value)


_FIELDS = {
    "kernel": ("kernel", _kernel),
    "MPLdel": ("tail_bits", _tail_bits),
    "LiInf": ("max_terms", _max_terms),
    "hCircle": ("hoelder_circle", _hoelder_circle),
    "effort": ("effort", _effort),
}


def _changed(old: Options, changes: dict[str, Any]) -> Options:
    fields: dict[str, Any] = {}
    for name, value in changes.items():
        if name not in _FIELDS:
            raise InputError(f"unknown option {name!r}: the options are {', '.join(_FIELDS)}")
        attribute, read = _FIELDS[name]
        fields[attribute] = getattr(Options, attribute) if value is None else read(value)
    return replace(old, **fields)
