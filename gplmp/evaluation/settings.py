"""What a call asks for: its digits, its method and its conventions."""

from __future__ import annotations

from dataclasses import dataclass, field

from gplmp.core.errors import InputError

METHODS = ("auto", "transport", "reduction")


@dataclass(frozen=True)
class Settings:
    digits: int
    method: str = "auto"
    regularize: bool = True
    verify: bool = False
    default_side: int = 1
    #: Digits beyond ``digits``, for a value that will be rounded to ``digits`` when printed.
    guard: int = 0
    #: Whether to mark regularised values that may pass for limits. No digit depends on it.
    marks: bool = field(default=True, repr=False)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"unknown method {self.method!r}: choose from {', '.join(METHODS)}")
        if self.default_side not in (1, -1):
            raise InputError(f"the default side must be +1 or -1, not {self.default_side!r}")
