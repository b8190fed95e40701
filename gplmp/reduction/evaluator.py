"""What a stage may ask for: the simpler functions on the right-hand side of its formula."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, TypeVar

from gplmp.reduction.letters import Letter, Word


class Pending(NamedTuple):
    """The paper's PI: an iterated integral from 0 to ``limit`` over a GPL.

    The integrations have the letters ``outer``. The innermost variable takes the place between
    ``before`` and ``after`` in G(before, variable, after; 1). With no ``outer`` letters nothing is
    integrated, and the variable is ``limit`` itself.
    """

    limit: Letter
    outer: Word
    before: Word
    after: Word


class Algebraic(Protocol):
    def __add__(self, other: Any, /) -> Any: ...
    def __sub__(self, other: Any, /) -> Any: ...
    def __mul__(self, other: Any, /) -> Any: ...
    def __neg__(self) -> Any: ...


#: Balls when evaluating, and formal sums when explaining.
V = TypeVar("V", bound=Algebraic)


class Evaluator(Protocol[V]):
    def G(self, word: Word, y: Letter = ...) -> V:
        """G(word; y), regularised; y is 1 unless given."""

    def pending(self, integral: Pending) -> V: ...

    def log(self, z: Letter) -> V: ...

    def i_pi(self, sign: int) -> V: ...

    def number(self, value: Fraction | int) -> V: ...

    def sum(self, terms: Iterable[V]) -> V: ...
