"""Says why a value has no closed form: what was ruled out, or that its decimals are too few."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from gplmp.core.errors import GPLError, InputError, PrecisionError
from gplmp.fitting.bases import Kind
from gplmp.fitting.lattices import LEAST_FURTHER_DIGITS
from gplmp.fitting.plans import USUAL_SIZE
from gplmp.fitting.search import Target, digits_for
from gplmp.fitting.spaces import BuiltIn, Space

#: A measurement that cannot rule out coefficients of so many digits has too few.
_LEAST_SIZE = 1
#: Of the many spaces of a search from small to large, those that rule out so many are told of.
_TELLING_SIZE = 4


def _weights_of(space: BuiltIn) -> str:
    weights = space.weights
    if len(weights) > 2 and weights == tuple(range(len(weights))):
        return f"{space.name} to weight {weights[-1]}"
    return f"{space.name} of weight {', '.join(map(str, weights))}"


def _described(space: Space) -> str:
    """It names a part of a basis as such."""
    if not isinstance(space, BuiltIn):
        return "the given basis"
    if list(space.elements) == ["1"]:
        return "the rational numbers"
    kinds = set(space.kinds)
    if len(kinds) == 4:
        return f"{_weights_of(space)} with and without sqrt(3)"
    if kinds == {Kind(False), Kind(True)} or (space.basis.is_real and kinds == {Kind(False)}):
        return _weights_of(space)
    names = (
        f"{'sqrt(3) times ' * x.has_root}the {'odd' if x.is_odd else 'even'}" for x in space.kinds
    )
    return f"{' and '.join(names)} elements of {_weights_of(space)}"


def _needs(space: Space, target: Target) -> str:
    count = len(space.elements)
    digits = digits_for(space, min(USUAL_SIZE, 3 + count)) + LEAST_FURTHER_DIGITS + 5
    before_point = max(0, math.ceil(target.measured_digits - target.known_digits) - 3)
    digits = max(digits + before_point, target.measured_digits + 2 * (count + 1))
    return f"a fit in {_described(space)} needs about {digits + -digits % 10} digits"


def _likeliest_and_largest(spaces: Iterable[Space]) -> list[Space]:
    """Of those with the same basis and weights, which differ in the kinds of their elements."""
    groups: dict[str, list[Space]] = {}
    for space in spaces:
        groups.setdefault(_weights_of(space) if isinstance(space, BuiltIn) else "", []).append(
            space
        )
    pairs = [(x[0], max(x, key=lambda space: len(space.elements))) for x in groups.values()]
    return list({_described(space): space for pair in pairs for space in pair}.values())


def _heaviest_of_each_basis(sizes: dict[Space, float]) -> list[Space]:
    least = min(_TELLING_SIZE, max(sizes.values()))
    telling = [x for x, size in sizes.items() if size >= least and isinstance(x, BuiltIn)]
    telling.sort(key=lambda space: (space.weights[-1], -len(space.weights), len(space.kinds)))
    return list({space.name: space for space in telling}.values())


def _ruled_out(target: Target, spaces: Iterable[Space]) -> dict[Space, float]:
    """The digits of the coefficients that each space has ruled out, where that says anything."""
    sizes = {space: target.ruled_out.get(space, 0) for space in spaces}
    return {space: size for space, size in sizes.items() if size >= _LEAST_SIZE}


def _too_few_digits(space: Space, target: Target) -> InputError:
    return InputError(
        f"the decimals have too few digits: {_needs(space, target)}, of which "
        f"{LEAST_FURTHER_DIGITS} confirm the rest. Write an exact number as a fraction"
    )


def _way_further(spaces: Sequence[Space], has_weight: bool) -> str:
    built_in = [x for x in spaces if isinstance(x, BuiltIn)]
    if not built_in:
        return "add elements to the basis"
    if not has_weight:
        return "name a basis and a weight with --basis and --weight, or give a basis of your own"
    return "give another --weight, a larger --basis, or a basis of your own"


def failure_of(target: Target) -> GPLError:
    """It speaks of the spaces that the user asked for, or else of the largest that were tried."""
    if not target.tries:
        return PrecisionError(
            "no relation: within the limits, the basis has no element of this weight"
        )
    asked_for = _likeliest_and_largest(x.space for x in target.tries if x.is_asked_for)
    spaces = asked_for or _likeliest_and_largest(x.space for x in target.tries)
    sizes = _ruled_out(target, spaces)
    if not sizes:
        if target.exhausted or target.known_digits < math.inf:
            return _too_few_digits(spaces[0], target)
        sizes = {spaces[0]: 0}
    told = list(sizes) if asked_for else _heaviest_of_each_basis(sizes)
    bounds = [f"10^{math.floor(sizes[space])} in {_described(space)}" for space in told]
    message = f"no relation has integer coefficients below {', or '.join(bounds)}"
    if short := [x for x in asked_for or told if x in target.exhausted]:
        message += f". The decimals are too short for a larger search: {_needs(short[0], target)}"
    else:
        message += f". To go further, {_way_further(told, bool(asked_for))}"
    return PrecisionError(message)
