"""Sets up a search: the basis, and for each value the parts that are to be fitted."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from gplmp.core.errors import GPLError, InputError
from gplmp.expressions.measurements import is_measured, measured_bits
from gplmp.fitting.guesses import Guess, guess
from gplmp.fitting.lattices import BITS_PER_DIGIT, LEAST_FURTHER_DIGITS
from gplmp.fitting.plans import USUAL_SIZE, Request, Try, most_work, require_within_limits, tries_in
from gplmp.fitting.samples import Part, Sample, Samples
from gplmp.fitting.search import FURTHER_DIGITS, Target, own_relation, require_independence
from gplmp.fitting.spaces import Listed, refine_all
from gplmp.fitting.spelling import as_factor
from gplmp.numbers.ball import NOTHING

#: Nearly every first try needs no more.
_FIRST_DIGITS = 140


def _may_vanish(sample: Sample) -> bool:
    return all(ball.size == NOTHING or ball.size - 1 <= ball.error for ball in sample)


class OwnBasis:
    """A list of the user's. With a complex element, the two parts of a value are fitted as one."""

    def __init__(self, elements: Samples) -> None:
        if not elements.expressions:
            raise InputError("the basis is empty")
        require_within_limits(len(elements.expressions))
        refine_all(elements, _FIRST_DIGITS)
        texts = [as_factor(x) for x in elements.expressions]
        self.is_real = all(_may_vanish(elements[Part(row, "im")]) for row in range(len(texts)))
        space = Listed(elements, texts, self.is_real, with_i=False)
        self.tries = tries_in(space, True, most_work())
        size = min(USUAL_SIZE, self.tries[-1].size)
        require_independence(space, size, len(elements.points[0]))
        if not self.is_real:
            doubled = Listed(elements, texts, False, with_i=True)
            tries = tries_in(doubled, True, most_work())
            if tries and not own_relation(doubled, min(USUAL_SIZE, tries[-1].size)):
                self.tries += tries

    def plan(self, guess: Guess, is_imaginary: bool) -> Sequence[Try]:
        return self.tries


def _zero(parts: tuple[Part, ...], values: Samples) -> Target:
    """For parts that cannot be told from 0. The other part sets the scale, or else 1 does."""
    row = parts[0].row
    sizes = [x.size for which in ("re", "im") for x in values[Part(row, which)] if x.accuracy() > 0]
    error = max(ball.error for part in parts for ball in values[part])
    digits = (max(sizes, default=0) - error) / BITS_PER_DIGIT
    if digits < LEAST_FURTHER_DIGITS:
        raise InputError(
            f"the decimals have too few digits: a part that may be 0 needs {LEAST_FURTHER_DIGITS}"
        )
    confirmed = int(digits) if digits < math.inf else FURTHER_DIGITS
    return Target(parts, (), 0, math.inf, relation={}, confirmed=confirmed)


#: The tries for a part, from what its formula suggests and from whether it is the imaginary one.
Planner = Callable[[Guess, bool], Sequence[Try]]


def _of_row(values: Samples, row: int, plan: Planner, parts_are_one: bool) -> Iterator[Target]:
    number, re, im = values.formulas[row], Part(row, "re"), Part(row, "im")
    measured = is_measured(number)
    suggested = Guess(None, None) if measured else guess(number)
    for parts in [(re, im)] if parts_are_one else [(re,), (im,)]:
        if all(_may_vanish(values[part]) for part in parts):
            yield _zero(parts, values)
        else:
            error = max(ball.error for part in parts for ball in values[part])
            known_digits = -error / BITS_PER_DIGIT if measured else math.inf
            measured_digits = 1 + int(measured_bits(number) / BITS_PER_DIGIT) if measured else 0
            yield Target(parts, plan(suggested, parts == (im,)), measured_digits, known_digits)


def targets_of(values: Samples, basis: Request | OwnBasis) -> list[Target]:
    """A row that cannot be fitted gets an entry in ``values.failures`` instead."""
    values.refine(values.all_parts(), _FIRST_DIGITS)
    plan, parts_are_one = cache(basis.plan), isinstance(basis, OwnBasis) and not basis.is_real
    targets = []
    for row in range(len(values.expressions)):
        if row not in values.failures:
            try:
                targets += list(_of_row(values, row, plan, parts_are_one))
            except GPLError as error:
                values.failures[row] = error
    return targets
