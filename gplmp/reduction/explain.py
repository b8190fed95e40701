"""Shows the reduction step by step, by running its stages on symbols in place of numbers."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from gplmp.gpl.integral import Integral
from gplmp.gpl.options import Options
from gplmp.numbers import exact
from gplmp.numbers.ball import Ball
from gplmp.numbers.exact import Exact
from gplmp.numbers.number import approximate
from gplmp.reduction.dispatcher import FINAL, Stage, rewrite
from gplmp.reduction.evaluator import Pending
from gplmp.reduction.letters import ONE, ZERO, Letter, Word, scale
from gplmp.reduction.nested_sum import gpl_to_mpl
from gplmp.reduction.pending import case_of, pending_integral
from gplmp.reduction.reducer import Reducer, exact_word, working_precision
from gplmp.reduction.trailing_zeros import remove_trailing_zeros


class GPL(NamedTuple):
    word: Word
    y: Letter


class Known(NamedTuple):
    """A logarithm or a constant."""

    name: str
    value: Ball


Atom = GPL | Pending | Known


class Formal:
    """A sum of products of atoms, with rational coefficients."""

    def __init__(self, terms: Iterable[tuple[tuple[Atom, ...], Fraction]]) -> None:
        collected: dict[tuple[Atom, ...], Fraction] = {}
        for atoms, coefficient in terms:
            collected[atoms] = collected.get(atoms, 0) + coefficient
        self.terms = [(atoms, c) for atoms, c in collected.items() if c]

    @classmethod
    def of(cls, *atoms: Atom, times: Fraction | int = 1) -> Formal:
        return cls([(atoms, Fraction(times))])

    def __add__(self, other: Formal) -> Formal:
        return Formal(self.terms + other.terms)

    def __neg__(self) -> Formal:
        return Formal((atoms, -c) for atoms, c in self.terms)

    def __sub__(self, other: Formal) -> Formal:
        return self + -other

    def __mul__(self, other: Formal) -> Formal:
        return Formal((a + b, c * d) for a, c in self.terms for b, d in other.terms)


class Symbols:
    """The evaluator that evaluates nothing."""

    def __init__(self, reducer: Reducer) -> None:
        self._reducer = reducer

    def G(self, word: Word, y: Letter = ONE) -> Formal:
        return Formal.of(GPL(word, y)) if word else Formal.of()

    def pending(self, integral: Pending) -> Formal:
        return Formal.of(integral) if integral.outer else pending_integral(self, integral)

    def log(self, z: Letter) -> Formal:
        if z is ONE:
            return Formal([])
        return Formal.of(Known(f"log({_show(z.value)})", self._reducer.log(z)))

    def i_pi(self, sign: int) -> Formal:
        return Formal.of(Known("I*Pi", self._reducer.i_pi(1)), times=sign)

    def number(self, value: Fraction | int) -> Formal:
        return Formal.of(times=value)

    def sum(self, terms: Iterable[Formal]) -> Formal:
        return Formal(term for formal in terms for term in formal.terms)


class Step(NamedTuple):
    """``subject`` equals the sum of ``terms``, or is found directly if there are none."""

    subject: str
    how: str
    terms: list[tuple[str, Ball]]
    value: Ball


def _show(z: Exact) -> str:
    if z.height() <= 48 or abs(z.magnitude()) > 900:
        return str(z)
    near = complex(z)
    return f"{near.real:.10g}{near.imag:+.10g}*I" if z.im else f"{near.real:.10g}"


def _letters(word: Word) -> list[str]:
    return [_show(z.value) + ("", "+i0", "-i0")[z.side] for z in word]


def _name(atom: Atom) -> str:
    if isinstance(atom, Known):
        return atom.name
    if isinstance(atom, GPL):
        return f"G({', '.join(_letters(atom.word))}; {_show(atom.y.value)})"
    inner = ", ".join([*_letters(atom.before), "s", *_letters(atom.after)])
    outer = ", ".join(_letters(atom.outer))
    return f"PI({outer}; {_letters((atom.limit,))[0]} | G({inner}; 1))"


def _closed_name(word: Word) -> str:
    if len(word) == 1:
        return f"log({_show(exact.ONE - exact.ONE / word[0].value)})"
    weights, arguments = gpl_to_mpl(word)
    indices = ",".join(map(str, weights))
    return f"{'-' * (len(weights) % 2)}Li_{{{indices}}}({', '.join(map(_show, arguments))})"


class Explainer:
    """The steps that reduce one GPL, each function once, from the whole down to its parts."""

    def __init__(self, gpl: Integral, prec: int, options: Options) -> None:
        self._gpl = gpl
        self._reducer = Reducer(working_precision(prec, len(gpl.word)), options)
        self._symbols = Symbols(self._reducer)
        self._waiting: deque[GPL | Pending] = deque()
        self._seen: set[Atom] = set()

    def _value(self, atom: Atom) -> Ball:
        if isinstance(atom, Known):
            return atom.value
        return self._reducer.G(*atom) if isinstance(atom, GPL) else self._reducer.pending(atom)

    def _step(self, subject: str, how: str, formula: Formal) -> Step:
        terms = []
        for atoms, c in formula.terms:
            factors = [_name(x) for x in atoms]
            if abs(c) != 1 or not atoms:
                factors.insert(0, str(abs(c)))
            value = math.prod(map(self._value, atoms), start=self._reducer.number(c))
            terms.append((f"{'-' if c < 0 else '+'} {' * '.join(factors)}", value))
            for atom in atoms:
                if not isinstance(atom, Known) and atom not in self._seen:
                    self._seen.add(atom)
                    self._waiting.append(atom)
        return Step(subject, how, terms, self._reducer.sum(value for _, value in terms))

    def _expand(self, atom: GPL | Pending) -> Step:
        if isinstance(atom, Pending):
            how = f"pending integral, {case_of(atom).__name__.replace('_', ' ')}"
            return self._step(_name(atom), how, pending_integral(self._symbols, atom))
        word, y = atom
        stage = self._reducer.stage(word, y)
        if stage is Stage.SCALING and self._reducer.stage(scale(word, y), ONE) in FINAL:
            word = scale(word, y)
            stage = self._reducer.stage(word, ONE)
        if stage in FINAL:
            return Step(f"{_name(atom)} = {_closed_name(word)}", stage.value, [], self._value(atom))
        circle = self._reducer.options.hoelder_circle
        return self._step(_name(atom), stage.value, rewrite(self._symbols, stage, word, y, circle))

    def steps(self, subject: str) -> Iterator[Step]:
        word = exact_word(self._gpl, self._reducer.prec)
        how, formula = Stage.SCALING.value, self._symbols.G(word)
        if word[-1] is ZERO:
            log_y = Known("log(y)", approximate(self._gpl.path.log_y(), self._reducer.prec))
            how = f"{Stage.TRAILING_ZEROS.value}, and {how}"
            formula = remove_trailing_zeros(self._symbols, word, Formal.of(log_y), self._symbols.G)
        yield self._step(subject, how, formula)
        while self._waiting:
            yield self._expand(self._waiting.popleft())
