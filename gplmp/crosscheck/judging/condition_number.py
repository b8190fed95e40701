"""How much a GPL magnifies the rounding of its inputs."""

from __future__ import annotations

import math
from itertools import combinations

from gplmp.cases.case import Case, evaluate_cases, exact_of
from gplmp.core.errors import GPLError
from gplmp.expressions.python_values import inum
from gplmp.numbers.exact import ONE, rational
from gplmp.tables.validation import correct_digits


def log10_condition(case: Case) -> float | None:
    """Of the sum of |x dG/dx| / |G| over the distinct inputs x. None where G is 0 or has no value.

    Each input moves along its ray from 0, and equal ones move together, so that letters on the
    path stay on it. The step is far smaller than any gap between inputs.
    """
    numbers = [*case.letters, case.y]
    inputs = [x for x in dict.fromkeys(map(exact_of, numbers)) if x]
    gaps = [(a - b).log_modulus() - a.log_modulus() for a, b in combinations(inputs, 2)]
    bits = 40 - math.floor(min([0, *gaps]))
    moved = []
    for x in inputs:
        nearby = x * (ONE + rational(1, 1 << bits))
        *letters, y = (inum(nearby, z.i0) if exact_of(z) == x else z for z in numbers)
        moved.append(Case(tuple(letters), y))
    outcomes = evaluate_cases([case, *moved], math.ceil(bits * math.log10(2)) + 8)
    values = [x.mid_exact() for x in outcomes if not isinstance(x, GPLError)]
    if len(values) < len(outcomes) or not values[0] or not moved:
        return None
    changes = [max(-correct_digits(value, values[0]), -1e3) for value in values[1:]]
    total = max(changes) + math.log10(sum(10 ** (x - max(changes)) for x in changes))
    return round(total + bits * math.log10(2), 2)
