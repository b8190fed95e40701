"""Says why a value has no closed form: what was ruled out, or that its decimals are too few."""

from __future__ import annotations

import math
from collections.abc import Iterable

from gplmp.core.errors import GPLError, InputError, PrecisionError
from gplmp.fitting.lattices import LEAST_FURTHER_DIGITS
from gplmp.fitting.plans import USUAL_SIZE
from gplmp.fitting.search import Target, digits_for
from gplmp.fitting.spaces import BuiltIn, Space

#: A measurement that cannot rule out coefficients of so many digits has too few.
_LEAST_SIZE = 1
#: Of the many spaces of a search from small to large, those that rule out so many are told of.
_TELLING_SIZE = 4


def _described(space: Space) -> str:
    if not isinstance(space, BuiltIn):
        return "the given basis"
    weights = space.weights
    if weights == (0,):
        return "the rational numbers"
    if len(weights) > 2 and weights == tuple(range(len(weights))):
        return f"{space.name} to weight {weights[-1]}"
    return f"{space.name} of weight {', '.join(map(str, weights))}"


def _needs(space: Space) -> str:
    size = min(USUAL_SIZE, 3 + len(space.elements))
    digits = digits_for(space, size) + LEAST_FURTHER_DIGITS + 5
    return f"a fit in {_described(space)} needs about {digits + -digits % 10} digits"


def _first_of_each_kind(spaces: Iterable[Space]) -> list[Space]:
    """The others of its kind have the elements that are less likely in this part of a value."""
    first: dict[str, Space] = {}
    for space in spaces:
        first.setdefault(_described(space), space)
    return list(first.values())


def _heaviest_of_each_basis(sizes: dict[Space, float]) -> list[Space]:
    least = min(_TELLING_SIZE, max(sizes.values()))
    telling = [x for x, size in sizes.items() if size >= least and isinstance(x, BuiltIn)]
    telling.sort(key=lambda space: (space.weights[-1], -len(space.weights)))
    return list({space.name: space for space in telling}.values())


def _ruled_out(target: Target, spaces: Iterable[Space]) -> dict[Space, float]:
    """The digits of the coefficients that each space has ruled out, where that says anything."""
    sizes = {space: target.ruled_out.get(space, 0) for space in spaces}
    return {space: size for space, size in sizes.items() if size >= _LEAST_SIZE}


def _too_few_digits(space: Space) -> InputError:
    return InputError(
        f"the decimals have too few digits: {_needs(space)}, of which "
        f"{LEAST_FURTHER_DIGITS} confirm the rest. Write an exact number as a fraction"
    )


def failure_of(target: Target) -> GPLError:
    """It speaks of the spaces that the user asked for, or else of the largest that were tried."""
    if not target.tries:
        return PrecisionError("no relation: within the limits, the basis has nothing of its weight")
    asked_for = _first_of_each_kind(x.space for x in target.tries if x.is_asked_for)
    spaces = asked_for or _first_of_each_kind(x.space for x in target.tries)
    sizes = _ruled_out(target, spaces)
    if not sizes:
        if target.exhausted or target.known_digits < math.inf:
            return _too_few_digits(spaces[0])
        sizes = {spaces[0]: 0}
    told = list(sizes) if asked_for else _heaviest_of_each_basis(sizes)
    bounds = [f"10^{math.floor(sizes[space])} in {_described(space)}" for space in told]
    message = f"no relation has integer coefficients below {', or '.join(bounds)}"
    if short := [x for x in asked_for or told if x in target.exhausted]:
        message += f". The decimals allow no more: {_needs(short[0])}"
    return PrecisionError(message)
