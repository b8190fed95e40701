"""Writes the formulas of a recording as steps on real balls."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.evaluation.choice_of_method import Polylog
from gplmp.numbers import number as formulas
from gplmp.numbers.exact import Exact
from gplmp.numbers.number import Formula, Number, walk
from gplmp.tape.constructions import Constructions
from gplmp.tape.instructions import NOUGHT, Complex, Steps
from gplmp.tape.recording import Variable, Word
from gplmp.transport.kernel import records


class End(NamedTuple):
    """A y, and its side on the negative axis."""

    place: Complex
    side: int


class Spelling(NamedTuple):
    """A word in terms of steps. A letter is its place, its side, and whether that is a default."""

    letters: tuple[tuple[Complex, int, bool], ...]
    y: End


class Lowering:
    def __init__(self) -> None:
        self.steps = Steps()
        #: The steps that get their balls from Python: once, and at each point.
        self.rationals: dict[mpq, int] = {mpq(0): NOUGHT}
        self.constants: list[tuple[Formula, Complex]] = []
        self.variables: dict[int, Complex] = {}
        self.rare: list[tuple[Formula, Complex]] = []
        self.words: dict[Spelling, Complex] = {}
        self._places: dict[Formula, Complex] = {}
        #: The words, and the formulas that need one.
        self._after_words: set[Formula] = set()
        self._constructions = Constructions()
        self._computed_in_python: dict[int, Complex] = {}
        #: What stands for no value.
        self.failure = self._given(0, is_real=False)

    def lower(self, roots: Iterable[Number]) -> None:
        for formula in walk(roots):
            if formula not in self._places:
                if isinstance(formula, Word) or self._has_word_within(formula):
                    self._after_words.add(formula)
                self._places[formula] = self._lowered(formula)

    def _has_word_within(self, formula: Formula) -> bool:
        return any([x in self._after_words for x in formula.operands if isinstance(x, Formula)])

    def place(self, number: Number) -> Complex:
        """The steps of an exact number, or of a formula that has already been lowered."""
        if isinstance(number, Exact):
            return Complex(self._rational(number.re), self._rational(number.im))
        return self._places[number]

    def _rational(self, x: mpq) -> int:
        step = self.rationals.get(x)
        return self.rationals.setdefault(x, self.steps.given(0)) if step is None else step

    def _given(self, level: int, is_real: bool) -> Complex:
        return Complex(self.steps.given(level), NOUGHT if is_real else self.steps.given(level))

    def _level(self, places: Iterable[Complex]) -> int:
        return max([0, *(self.steps.levels[step] for place in places for step in place)])

    def _lowered(self, formula: Formula) -> Complex:
        steps, operands = self.steps, [*map(self.place, formula.operands)]
        match formula:
            case formulas.Product():
                return steps.product(operands)
            case formulas.Sum():
                return steps.sum(operands)
            case formulas.Power(exponent=0):
                return Complex(self._rational(mpq(1)))
            case formulas.Power():
                return steps.power(operands[0], formula.exponent)
            case formulas.Regularized():
                return operands[0]
            case formulas.RealPart():
                return Complex(operands[0].re)
            case formulas.ImaginaryPart():
                return Complex(operands[0].im)
            case formulas.Log() | formulas.Sqrt():
                return self._branched(formula, operands[0])
            case Variable():
                return self.variables.setdefault(formula.index, self._given(1, formula.is_real))
            case Word():
                return self._word(formula, operands)
        return self._in_python(formula, operands)

    def _branched(self, formula: formulas.Branched, z: Complex) -> Complex:
        """An argument that is real by construction is negative unless the formula is real too."""
        steps, is_log = self.steps, isinstance(formula, formulas.Log)
        operation = records.LOG if is_log else records.SQRT
        if formula.is_real:
            return Complex(steps.step(operation, z.re))
        if not formula.operands[0].is_real:
            half = self._rational(mpq(1, 2))
            return steps.log(z, half) if is_log else steps.sqrt(z, half)
        of_modulus = steps.step(operation, steps.minus(NOUGHT, z.re))
        turned = self._in_python(formulas.Constant("Pi"), []).re if is_log else of_modulus
        im = turned if formula.side > 0 else steps.minus(NOUGHT, turned)
        return Complex(of_modulus if is_log else NOUGHT, im)

    def _word(self, word: Word, operands: list[Complex]) -> Complex:
        letters = tuple([(self.place(x.value), x.side, x.is_default) for x in word.letters])
        spelling = Spelling(letters, End(operands[0], word.y_side))
        if spelling not in self.words:
            self.words[spelling] = self._given(max(self._level(operands), 1) + 2, False)
        return self.words[spelling]

    def _in_python(self, formula: Formula, operands: list[Complex]) -> Complex:
        """A constant such as Pi or zeta(3), or a rare function such as Gamma.

        Python computes those before any word of the point is known.
        """
        if formula in self._after_words:
            return self.failure
        level = self._level(operands)
        key = self._constructions.index_of(formula)
        if key not in self._computed_in_python:
            place = self._computed_in_python[key] = self._given(level, formula.is_real)
            (self.rare if level else self.constants).append((formula, place))
        return self._computed_in_python[key]

    def constant_polylogs(self) -> list[Polylog]:
        roots = [formula for formula, _ in (*self.constants, *self.rare)]
        return [x for x in walk(roots) if isinstance(x, Polylog)]
