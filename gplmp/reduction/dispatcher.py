"""Which stage applies to a GPL: the paper's algorithm as a flat list of cases."""

from __future__ import annotations

from enum import Enum

from gplmp.reduction.evaluator import Evaluator, V
from gplmp.reduction.hoelder import hoelder_convolution, split_point
from gplmp.reduction.letters import ONE, ZERO, Letter, Word, is_convergent, scale, smallest
from gplmp.reduction.nested_sum import terms_needed
from gplmp.reduction.pending import make_convergent
from gplmp.reduction.trailing_zeros import remove_leading_ones, remove_trailing_zeros

# Whatever hCircle says, a series this close to its radius of convergence is not summed as it is.
_LEAST_CIRCLE = 1.01


class Stage(Enum):
    TRAILING_ZEROS = "remove trailing zeros"
    SCALING = "scale to y = 1"
    LEADING_ONES = "regularise with G(y; y) = 0"
    MAKE_CONVERGENT = "make convergent"
    HOELDER = "Hoelder convolution"
    LOGARITHM = "logarithm"
    INVERSION = "classical polylogarithm, by inversion"
    NESTED_SUM = "nested sum"


#: The stages that give a number rather than a formula in other GPLs.
FINAL = (Stage.LOGARITHM, Stage.INVERSION, Stage.NESTED_SUM)


def choose_stage(word: Word, y: Letter, circle: float, bits: int) -> Stage:
    """The first step for G(word; y), where the word is not empty."""
    if word[-1] is ZERO:
        return Stage.TRAILING_ZEROS
    if y is not ONE:
        return Stage.SCALING
    if word[0] is ONE:
        return Stage.LEADING_ONES
    if len(word) == 1:
        return Stage.LOGARITHM
    if not is_convergent(word):
        return Stage.INVERSION if word.count(ZERO) == len(word) - 1 else Stage.MAKE_CONVERGENT
    near_circle = 2.0 ** min(word[smallest(word)].log_modulus, 1) <= max(circle, _LEAST_CIRCLE)
    # Many leading zeros make a series short even on the circle.
    if near_circle and terms_needed(word, bits) > 3 * bits:
        return Stage.HOELDER
    return Stage.NESTED_SUM


def rewrite(ev: Evaluator[V], stage: Stage, word: Word, y: Letter, circle: float) -> V:
    """G(word; y) in terms of simpler functions, by a stage that is not final."""
    if stage is Stage.TRAILING_ZEROS:
        return remove_trailing_zeros(ev, word, ev.log(y), lambda simpler: ev.G(simpler, y))
    if stage is Stage.SCALING:
        return ev.G(scale(word, y))
    if stage is Stage.LEADING_ONES:
        return remove_leading_ones(ev, word)
    if stage is Stage.MAKE_CONVERGENT:
        return make_convergent(ev, word)
    return hoelder_convolution(ev, word, split_point(word, circle))
