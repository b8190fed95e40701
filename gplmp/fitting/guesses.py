"""The basis and the weights that a formula suggests. They decide only what is tried first."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from gmpy2 import is_square, remove

from gplmp.evaluation.choice_of_method import Polylog
from gplmp.fitting.bases import BASES, Basis
from gplmp.gpl.integral import ZERO_LETTER
from gplmp.numbers import number as formulas
from gplmp.numbers.exact import Exact
from gplmp.numbers.judge import rationalise
from gplmp.numbers.number import Formula, Number, walk

Weights = frozenset[int]

#: For each basis, the primes and the square roots that the differences of its letters may have.
_ALLOWED = {
    "zeta": set(),
    "alternating": {"2"},
    "fourth-roots": {"2", "sqrt(-1)"},
    "sixth-roots": {"2", "3", "sqrt(-3)"},
}
_OTHER = "other"
_HEAVIEST = 200
_ALGEBRAIC = frozenset([0])


class Guess(NamedTuple):
    basis: Basis | None
    weights: Weights | None


def _fraction(x: float) -> Fraction | None:
    short = Fraction(x).limit_denominator(10_000)
    return short if abs(short - x) <= 1e-11 * x else None


def _ingredients(z: complex) -> set[str]:
    """What log(z) brings in."""
    norm, height = _fraction(abs(z) ** 2), _fraction(z.imag**2)
    if norm is None or height is None:
        return {_OTHER}
    found, rest = set(), norm.numerator * norm.denominator
    for prime in (2, 3) if rest else ():
        rest, count = remove(rest, prime)
        found |= {str(prime)} if count else set()
    if rest > 1:
        found.add(_OTHER)
    if radicand := height.numerator * height.denominator:
        roots = {f"sqrt(-{d})" for d in (1, 3) if is_square(d * radicand)}
        found |= roots or {_OTHER}
    return found


def _rough(number: Number) -> complex:
    z = rationalise(number, 60)
    return complex(z) if z.log_modulus() < 100 else complex(math.pi)


def _logarithms_in(formula: Formula) -> Iterable[complex]:
    """The numbers whose logarithms it may be built from."""
    if isinstance(formula, Polylog):
        word, path = formula.gpl
        letters = {0j, 1 + 0j, *(_rough(letter.point.value) for letter in set(word))}
        yield from (a - b for a, b in combinations(letters, 2))
        if word[-1] == ZERO_LETTER:
            yield _rough(path.y)
    elif isinstance(formula, formulas.Log):
        yield _rough(formula.operands[0])
    elif isinstance(formula, formulas.Sqrt):
        yield 1j * abs(_rough(formula))
    elif isinstance(formula, formulas.Constant) and formula.name == "Catalan":
        yield 1j


def _of_product(a: Weights, b: Weights) -> Weights:
    return frozenset(min(x + y, _HEAVIEST) for x in a for y in b)


def _weights(formula: Formula, operands: list[Weights]) -> Weights | None:
    match formula:
        case Polylog():
            return frozenset([len(formula.gpl.word)])
        case formulas.Constant(name="Pi") | formulas.Log():
            return frozenset([1])
        case formulas.Constant(name="Catalan"):
            return frozenset([2])
        case (
            formulas.Sum() | formulas.RealPart() | formulas.ImaginaryPart() | formulas.Regularized()
        ):
            return frozenset().union(*operands)
        case formulas.Product():
            return reduce(_of_product, operands)
        case formulas.Power() | formulas.Sqrt() if operands == [_ALGEBRAIC]:
            return _ALGEBRAIC
        case formulas.Power() if 0 < formula.exponent < _HEAVIEST:
            return reduce(_of_product, operands * formula.exponent)
    return None


def guess(number: Number) -> Guess:
    """For a number that holds no measurement."""
    found: dict[Number, Weights | None] = {}
    logarithms: set[complex] = set()
    for formula in walk([number]):
        operands = [_ALGEBRAIC if isinstance(x, Exact) else found[x] for x in formula.operands]
        known = [x for x in operands if x is not None]
        if len(known) == len(operands):
            found[formula] = _weights(formula, known)
        else:  # The logarithm of an exponential may be rational.
            found[formula] = frozenset([0, 1]) if isinstance(formula, formulas.Log) else None
        logarithms.update(_logarithms_in(formula))
    needed = set().union(*map(_ingredients, logarithms))
    basis = next((BASES[name] for name, allowed in _ALLOWED.items() if needed <= allowed), None)
    weights = found.get(number, _ALGEBRAIC)
    return Guess(basis if weights else None, weights)
