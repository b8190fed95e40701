"""The errors that gplmp raises on purpose."""

import sys
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress

#: What a message about a singular point suggests.
TRY_A_LIMIT = "To get the limit at such a point, approach it as in --at x=1-h --limit h"


class GPLError(Exception):
    """Base class of every error that gplmp raises on purpose."""


class InputError(GPLError, ValueError):
    """The input is malformed or has no meaning. This is also a ValueError."""


class UndefinedError(InputError):
    """A well-formed expression has no value at this point, such as 1/x at x = 0."""


class NotFiniteError(InputError):
    """The input is NaN or infinite."""


class MissingError(InputError):
    """A variable or function has no value."""


class DivergentError(GPLError):
    """The function is infinite at this input."""


class PrecisionError(GPLError):
    """The digits could not be confirmed, the two methods disagree, or a fit found no relation."""


class LimitError(GPLError):
    """The input, or the work it needs, is past a stated limit."""


class WorkerError(GPLError):
    """A worker process died or could not start, or the scheduler was lost. You can try again."""


class AmbiguityWarning(UserWarning):
    """The input was read in one of two ways. The message names the other, and how to choose."""


def warn(notes: Iterable[str]) -> None:
    """Give each as a warning, from the line that called gplmp."""
    for note in notes:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("gplmp."):
            frame, level = frame.f_back, level + 1
        warnings.warn(note, AmbiguityWarning, stacklevel=level)


def tell(message: object) -> None:
    """One line on standard error."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(f"gplmp: {' '.join(str(message).splitlines())}", file=sys.stderr, flush=True)


def cause_of(error: BaseException) -> str:
    """Any exception, in one short line."""
    kind = "" if isinstance(error, GPLError) else f"{type(error).__name__}: "
    return brief(f"{kind}{error}", 200)


def not_finite(value: object) -> NotFiniteError:
    return NotFiniteError(f"{value} is not a finite number: NaN and infinity are not allowed")


def is_malformed(outcome: object) -> bool:
    """Whether ``outcome`` is an error in the text itself, rather than at one point."""
    return isinstance(outcome, InputError) and not isinstance(outcome, UndefinedError)


def brief(text: str, width: int = 80) -> str:
    """Cut user text down to one short printable line, for a message."""
    line = " ".join(text[: 4 * width].split())
    line = "".join(c if c.isprintable() else "?" for c in line)
    return line if len(line) <= width and len(text) <= 4 * width else line[: width - 3] + "..."


def some_of(names: Sequence[str], most: int) -> str:
    """The first of ``names``, and how many more there are."""
    listed = ", ".join(names[:most])
    return f"{listed} and {len(names) - most:,} more" if len(names) > most else listed


def counted(count: int, noun: str) -> str:
    """Such as "1 row" and "2,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
