"""The series of a GPL whose letters or argument depend on the expansion variable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from gplmp.core.errors import InputError
from gplmp.core.limits import check_weight
from gplmp.evaluation.gpls_of_a_call import Job, pinched_after, run_length
from gplmp.evaluation.regularization import Ends
from gplmp.functions.laurent import NIL, UNIT, Laurent, Operand
from gplmp.functions.leading_terms import is_zero
from gplmp.functions.moving_letters import END, ORIGIN, Letters, Word, as_series
from gplmp.languages.definitions.series import BOUND
from gplmp.numbers.drift import Sided


def _common_variable(operands: Sequence[Operand]) -> Laurent:
    """The series with the finest steps among them. Their coefficients must be numbers."""
    series = [x for x in operands if isinstance(x, Laurent)]
    inner = [term for x in series for term in x.terms if isinstance(term, Laurent)]
    if len(names := {x.variable for x in (*series, *inner)}) > 1:
        listed = " and ".join(sorted(names)).replace(BOUND, "")
        raise InputError(
            "the letters and the argument of a polylogarithm may depend on one expansion variable, "
            f"through its powers. But these depend on {listed}"
        )
    return max(series, key=lambda x: x.split)


def _check_ends(job: Job, letters: Letters, word: Word, given: Sequence[Operand]) -> None:
    """Apply the conventions for a GPL that diverges at every value of the variable."""
    leading = run_length(word, lambda i: letters.gap(END, i) is None)
    if leading and not job.settings.regularize:
        job.G([UNIT], UNIT)  # It raises the usual error.
    for place, (i, j) in enumerate(pairwise(word), 1):
        if letters.gap(i, j) is None and letters.course(i).side * letters.course(j).side < 0:
            raise pinched_after(place)
    trailing = run_length(word[::-1], lambda i: letters.gap(ORIGIN, i) is None)
    if job.settings.marks and (leading or trailing):
        zeros = given[len(word) - trailing :]
        job.last_ends = Ends(leading, [NIL if isinstance(x, Laurent) else x for x in zeros])


def series_of_gpl(job: Job, letters: Sequence[Operand], y: Operand, default: int) -> Laurent:
    """``default`` is the side of a letter that is a series, if it has no other."""
    check_weight(len(letters))
    model = _common_variable([*letters, y])
    if not letters or is_zero(y, job.judge):
        zeros = [NIL if is_zero(x, job.judge) else UNIT for x in letters]
        return model.constant(Sided(job.G(zeros, NIL)))
    job.require_exact_way()
    from gplmp.functions.word_expansions import WordExpansions  # Only this needs python-flint.

    shared = job.shared_by_series
    if Job not in shared:  # The subwords are regularised, whatever the caller's own words may be.
        shared[Job] = type(job)(replace(job.settings, regularize=True, marks=False))
    key = y if isinstance(y, Sided) else id(y), model.variable, model.depth, model.split, model.rank
    if key not in shared:
        shared[key] = y, WordExpansions(Letters(shared[Job], as_series(y, model)))
    expansions: WordExpansions = shared[key][1]
    word = tuple([END if x is y else expansions.letters.index_of(x, default) for x in letters])
    _check_ends(job, expansions.letters, word, letters)
    return expansions.series(word)
