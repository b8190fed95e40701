"""The constant terms of GPLs at u = 0, from their values at a small u.

The letters are polynomials in u here. The GPLs and their subwords form a canonical system, whose
local solution on one disc around 0 connects those values with the constants, with a proven bound.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from flint import acb, arb
from gmpy2 import mpq, mpz

from gplmp.equations.arb_balls import power_of_two, precision, to_acb, to_ball
from gplmp.equations.layers import Layer, Matrix
from gplmp.equations.local_forms import LocalForm, rounded, terms_needed
from gplmp.equations.local_solution import Forms, LocalSolution, Value, form_point
from gplmp.equations.word_series import logarithmic_derivative
from gplmp.numbers.ball import Ball, UnresolvedError
from gplmp.numbers.number import Number, approximate


class Polynomial(NamedTuple):
    """u^low times a polynomial whose first coefficient is not 0."""

    low: int
    coefficients: Sequence[Number]


class Equation(NamedTuple):
    """The differential equation of one word."""

    weight: int
    #: Its value at u = 2^-nearness.
    value: Number
    #: By subword and by the index of a gap, the multiple of their product in its differential.
    terms: Mapping[tuple[Hashable, int], int]


def _local_form(gap: Polynomial, nearness: int, room: int, point: int) -> LocalForm:
    """On |u| <= 2^(room - nearness), the later terms of the gap add up to half its first at most.

    So there the modulus of u p'/p is at most the degree of p.
    """
    count = terms_needed(arb(len(gap.coefficients)), 2.0**room, point)
    bits = point + 64
    while True:
        try:
            balls = [approximate(x, bits) for x in gap.coefficients]
            with precision(bits):
                scaled = [to_acb(x) * power_of_two(-n * nearness) for n, x in enumerate(balls)]
                terms = logarithmic_derivative(scaled, count).coeffs()
                return rounded([acb(gap.low), *terms[1:]], point)
        except UnresolvedError:
            bits *= 2


def matched_constants(
    equations: Mapping[Hashable, Equation],
    gaps: Sequence[Polynomial],
    nearness: int,
    room: int,
    prec: int,
) -> dict[Hashable, Ball]:
    """The term in u^0 log(u)^0 of each word. The empty word is (), and has no equation."""
    by_weight: list[list[Hashable]] = [[] for _ in range(max(x.weight for x in equations.values()))]
    places: dict[Hashable, int] = {(): 0}
    for word, equation in equations.items():
        places[word] = len(by_weight[equation.weight - 1])
        by_weight[equation.weight - 1].append(word)
    divisors, layers = [1] * len(gaps), []
    state = [[Value(mpz(1) << prec, mpz(0), 0.0)]]
    for words in by_weight:
        matrices: dict[int, Matrix] = {}
        for word in words:
            for (subword, gap), multiple in equations[word].terms.items():
                row = matrices.setdefault(gap, {}).setdefault(places[word], {})
                row[places[subword]] = mpq(multiple)
        layers.append(Layer(len(words), matrices, divisors))
        state.append([Value.of(approximate(equations[x].value, prec), prec) for x in words])
    point = form_point(state, layers)
    forms = [_local_form(gap, nearness, room, point) for gap in gaps]
    solution = LocalSolution(layers, Forms(forms, divisors, point), state)
    constants = {}
    with precision(solution.bits):
        shift = arb(2).log() * nearness  # The disc's own logarithm is log(u) + shift.
        for word, equation in equations.items():
            terms = solution.log_polynomial(equation.weight, places[word], 0, shift, arb(1))
            constants[word] = to_ball((terms or [acb(0)])[0] * power_of_two(-prec), prec)
    return constants
