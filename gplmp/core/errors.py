"""The errors that gplmp raises on purpose."""


class GPLError(Exception):
    """Base class of every error that gplmp raises on purpose."""


class InputError(GPLError, ValueError):
    """The input is malformed or has no meaning."""


class UndefinedError(InputError):
    """A well-formed expression has no value at this point, such as 1/x at x = 0."""


class NotFiniteError(InputError):
    """The input is NaN or infinite."""


class DivergentError(GPLError):
    """The function is infinite at this input."""


class PrecisionError(GPLError):
    """The digits asked for could not be confirmed."""


class LimitError(GPLError):
    """The input, or the work it needs, is past a stated limit."""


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
