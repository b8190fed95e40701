"""Identities that every evaluator must obey.

Each check takes an evaluator, a case and a tolerance. It writes the identity as terms that sum to
zero, and fails if their sum exceeds the tolerance times the sum of their moduli, so cancellation
among the terms is no failure. A check asks for nothing that its case did not: y stays real and
positive if it was, the weight does not grow, and no word needs regularising unless the case does.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from operator import mul
from typing import Any

from gplmp.cases.case import Case, evaluate_cases, exact_of
from gplmp.core.errors import InputError
from gplmp.crosscheck.judging.verdicts import NoAnswer
from gplmp.crosscheck.live.candidates import Evaluator, as_answer
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.python_values import inum
from gplmp.gpl import words
from gplmp.numbers import elementary
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.exact import ONE, ZERO, Exact, rational, to_exact

_DEFAULT_TOLERANCE = 1e-10


class _Identity:
    def __init__(self, name: str, evaluator: Evaluator, case: Case | str, tolerance: Any) -> None:
        self.case = case if isinstance(case, Case) else Case.parse(case)
        self._name, self._evaluator = name, evaluator
        limit = to_exact(tolerance)
        if limit is None or limit.im or not 0 < limit.re < 1:
            raise InputError(f"the tolerance must lie between 0 and 1, not {tolerance!r}")
        self.log_tolerance = limit.log_modulus()
        self.digits = math.ceil(-self.log_tolerance * math.log10(2)) + 10
        self._values: dict[Case, Exact] = {}

    def G(self, letters: Sequence[inum], y: inum) -> Exact:
        case = Case(tuple(letters), y)
        if letters and case not in self._values:
            answer = as_answer(self._evaluator(case.letters, y))
            if isinstance(answer, NoAnswer):
                raise AssertionError(f"{case} is not a number: {answer.detail}")
            self._values[case] = answer
        return self._values[case] if letters else ONE

    def log(self, z: inum) -> Exact:
        return elementary.log_exact(exact_of(z), z.i0, 4 * self.digits + 64).mid_exact()

    def require(self, left: Sequence[Exact], right: Sequence[Exact]) -> None:
        __tracebackhide__ = True
        sides = [sum(terms, ZERO) for terms in (left, right)]
        gap = (sides[0] - sides[1]).log_modulus()
        if gap == -math.inf:
            return
        sizes = [term.log_modulus() for term in (*left, *right)]
        scale = max(sizes) + math.log2(sum(2 ** (x - max(sizes)) for x in sizes))
        if gap > self.log_tolerance + scale and not (gap <= self.log_tolerance and self._is_zero()):
            a, b = (round_exact(x, self.digits - 6).plain() for x in sides)
            raise AssertionError(
                f"{self._name} fails for {self.case}: {a} is not {b}; they differ by "
                f"1e{(gap - scale) * math.log10(2):.0f} of the terms"
            )

    def _is_zero(self) -> bool:
        """Whether the case is exactly 0, so that only an absolute error has a meaning."""
        return not unwrap(evaluate_cases([self.case], 15)[0]).mid_exact()


def _divided_powers(x: Exact, highest: int) -> Iterator[tuple[int, Exact]]:
    return ((k, x**k / rational(math.factorial(k))) for k in range(highest + 1))


def _leading(case: Case) -> int:
    return words.run_length([exact_of(z) for z in case.letters], exact_of(case.y))


def _waypoint(case: Case) -> Exact:
    """A fraction q such that q*y is well clear of every letter."""
    ratios = [exact_of(z) / exact_of(case.y) for z in case.letters]
    fractions = ((rational(k, 2**n), n) for n in count(1) for k in range(2**n - 1, 0, -2))
    return next(q for q, n in fractions if all((q - a).norm() * 4 ** (n + 3) > 1 for a in ratios))


def assert_matches_oracle(
    evaluator: Evaluator, case: Case | str, tolerance: Any = _DEFAULT_TOLERANCE
) -> None:
    """Assert that the evaluator agrees with gplmp.

    Parameters
    ----------
    evaluator : callable
        The code under test. It takes the letters and y, each an :class:`~gplmp.inum`, and returns
        any kind of number.
    case : Case or str
        The GPL to test on.
    tolerance : float
        The largest relative error.

    Raises
    ------
    AssertionError
        If the check fails.

    Examples
    --------
    >>> from gplmp import G
    >>> from gplmp.testing import assert_matches_oracle
    >>> assert_matches_oracle(G, "G(1, 0, 3; 2)")
    >>> assert_matches_oracle(lambda letters, y: -0.693, "G(2; 1)")
    Traceback (most recent call last):
    AssertionError: agreement with gplmp fails for G(2; 1): ...
    """
    identity = _Identity("agreement with gplmp", evaluator, case, tolerance)
    true = unwrap(evaluate_cases([identity.case], identity.digits)[0]).mid_exact()
    identity.log_tolerance -= 1  # Both sides count towards the size of the terms.
    identity.require([identity.G(identity.case.letters, identity.case.y)], [true])


def assert_shuffle(
    evaluator: Evaluator, case: Case | str, tolerance: Any = _DEFAULT_TOLERANCE
) -> None:
    """Assert that G(u) G(v) is the sum over the shuffles, for each cut of the word into u and v.

    Parameters
    ----------
    evaluator, case, tolerance
        As for :func:`assert_matches_oracle`. The tolerance is relative to the sum of the moduli of
        all terms.

    Examples
    --------
    >>> from gplmp import G
    >>> from gplmp.testing import assert_shuffle
    >>> assert_shuffle(G, "G(1, 0, 3; 2)")
    """
    identity = _Identity("the shuffle identity", evaluator, case, tolerance)
    case, y = identity.case, identity.case.y
    # A shuffle brings any two letters together, so equal ones must share a side.
    first = {exact_of(z): z for z in reversed(case.letters)}
    word = tuple(first[exact_of(z)] for z in case.letters)
    for cut in range(1, len(word)):
        u, v = word[:cut], word[cut:]
        if case.is_regularised() or not Case(v, y).is_regularised():
            terms = [rational(n) * identity.G(w, y) for w, n in words.shuffle(u, v).items()]
            identity.require([identity.G(u, y) * identity.G(v, y)], terms)


def assert_scaling(
    evaluator: Evaluator,
    case: Case | str,
    tolerance: Any = _DEFAULT_TOLERANCE,
    factor: Any = 0.75,
) -> None:
    r"""Assert the scaling identity.

    .. math:: G(\kappa w; \kappa y) = \sum_k \frac{(\log \kappa y - \log y)^k}{k!} G(w_k; y),

    where :math:`w_k` is the word without k of its trailing zeros.

    Parameters
    ----------
    evaluator, case, tolerance
        As for :func:`assert_matches_oracle`. The tolerance is relative to the sum of the moduli of
        all terms.
    factor : number
        The factor κ.

    Examples
    --------
    >>> from gplmp import G
    >>> from gplmp.testing import assert_scaling
    >>> assert_scaling(G, "G(1, 0, 3; 2)")
    """
    identity = _Identity("the scaling identity", evaluator, case, tolerance)
    word, y = identity.case.letters, identity.case.y
    kappa = to_exact(factor)
    if not kappa:
        raise InputError(f"the factor must be a number other than 0, not {factor!r}")
    scaled_y = inum(kappa * exact_of(y), y.i0)
    # A side is literal, so it turns over when y crosses the imaginary axis.
    turn = -1 if (exact_of(y).re < 0) != (exact_of(scaled_y).re < 0) else 1
    scaled = [inum(kappa * exact_of(z), z.i0 * turn) for z in word]
    zeros = words.run_length([exact_of(z) for z in reversed(word)], ZERO)
    powers = _divided_powers(identity.log(scaled_y) - identity.log(y), zeros)
    terms = [power * identity.G(word[: len(word) - k], y) for k, power in powers]
    identity.require([identity.G(scaled, scaled_y)], terms)


def assert_conjugation(
    evaluator: Evaluator, case: Case | str, tolerance: Any = _DEFAULT_TOLERANCE
) -> None:
    """Assert that conjugating every number and flipping every side conjugates G.

    Parameters
    ----------
    evaluator, case, tolerance
        As for :func:`assert_matches_oracle`. The tolerance is relative to the sum of the moduli of
        all terms.

    Examples
    --------
    >>> from gplmp import G
    >>> from gplmp.testing import assert_conjugation
    >>> assert_conjugation(G, "G(1, 0, 3; 2)")
    """
    identity = _Identity("the conjugation identity", evaluator, case, tolerance)
    word, y = identity.case.letters, identity.case.y
    *mirrored, mirrored_y = (inum(exact_of(z).conjugate(), -z.i0) for z in (*word, y))
    identity.require([identity.G(mirrored, mirrored_y)], [identity.G(word, y).conjugate()])


def _require_composition(identity: _Identity, backward: bool) -> None:
    """Split the path at q*y, and run its second part forward from there or backward from y."""
    case, q = identity.case, _waypoint(identity.case)
    y = exact_of(case.y)
    near, far = inum(q * y, case.y.i0), inum(y - q * y, case.y.i0)

    def second_part(prefix: Sequence[inum]) -> Exact:
        if not backward:
            return identity.G([inum(exact_of(z) - q * y, z.i0) for z in prefix], far)
        value = identity.G([inum(y - exact_of(z), -z.i0) for z in reversed(prefix)], far)
        return -value if len(prefix) % 2 else value

    # The second part regularises leading letters y in its own way; powers of this mend that.
    mismatch = identity.log(case.y if backward else inum(ONE / (ONE - q)))
    terms = []
    for k, power in _divided_powers(mismatch, _leading(case)):
        word = case.letters[k:]
        terms += [
            power * second_part(word[:j]) * identity.G(word[j:], near) for j in range(len(word) + 1)
        ]
    identity.require([identity.G(case.letters, case.y)], terms)


def assert_hoelder(
    evaluator: Evaluator, case: Case | str, tolerance: Any = _DEFAULT_TOLERANCE
) -> None:
    r"""Assert Hölder convolution, at a point qy of the path that is clear of the letters.

    .. math:: G(z_1, \dots, z_m; y)
        = \sum_j (-1)^j G(y - z_j, \dots, y - z_1; (1 - q) y) \, G(z_{j+1}, \dots, z_m; q y).

    Parameters
    ----------
    evaluator, case, tolerance
        As for :func:`assert_matches_oracle`. The tolerance is relative to the sum of the moduli of
        all terms.

    Examples
    --------
    >>> from gplmp import G
    >>> from gplmp.testing import assert_hoelder
    >>> assert_hoelder(G, "G(1, 0, 3; 2)")
    """
    _require_composition(_Identity("the Hoelder identity", evaluator, case, tolerance), True)


def assert_path_composition(
    evaluator: Evaluator, case: Case | str, tolerance: Any = _DEFAULT_TOLERANCE
) -> None:
    r"""Assert that the path can be split at a point t on it.

    .. math:: G(z_1, \dots, z_m; y)
        = \sum_j G(z_1 - t, \dots, z_j - t; y - t) \, G(z_{j+1}, \dots, z_m; t).

    Parameters
    ----------
    evaluator, case, tolerance
        As for :func:`assert_matches_oracle`. The tolerance is relative to the sum of the moduli of
        all terms.

    Examples
    --------
    >>> from gplmp import G
    >>> from gplmp.testing import assert_path_composition
    >>> assert_path_composition(G, "G(1, 0, 3; 2)")
    """
    _require_composition(_Identity("path composition", evaluator, case, tolerance), False)


def _outside(z: Exact) -> Exact:
    """``z`` times the least power of two that takes it well outside the unit circle."""
    return z * rational(2) ** max(0, math.ceil(0.3 - z.log_modulus())) if z else z


def assert_stuffle(
    evaluator: Evaluator, case: Case | str, tolerance: Any = _DEFAULT_TOLERANCE
) -> None:
    """Assert that the product of two nested sums is the sum over their stuffles.

    This holds where the sums converge. So trailing zeros are dropped, small letters are doubled
    until they lie outside the unit circle, and y is set to 1.

    Parameters
    ----------
    evaluator, case, tolerance
        As for :func:`assert_matches_oracle`. The tolerance is relative to the sum of the moduli of
        all terms.

    Examples
    --------
    >>> from gplmp import G
    >>> from gplmp.testing import assert_stuffle
    >>> assert_stuffle(G, "G(1, 0, 3; 2)")
    """
    identity = _Identity("the stuffle identity", evaluator, case, tolerance)
    weights, letters = words.condense([_outside(exact_of(z)) for z in identity.case.letters], ZERO)

    def Li(pairs: Sequence[tuple[int, Exact]]) -> Exact:
        """Each pair is an index and the ratio of a letter to the one before."""
        zs = list(accumulate((ratio for _, ratio in pairs), mul))
        word = words.flatten([m for m, _ in pairs], zs, ZERO)
        return rational((-1) ** len(pairs)) * identity.G([inum(z) for z in word], inum(ONE))

    def indices(start: int, stop: int) -> tuple[tuple[int, Exact], ...]:
        zs = letters[start:stop]
        return tuple(zip(weights[start:stop], map(Exact.__truediv__, zs, (ONE, *zs)), strict=True))

    for cut in range(1, len(letters)):
        u, v = indices(0, cut), indices(cut, len(letters))
        product = words.quasi_shuffle(u, v, lambda a, b: (a[0] + b[0], a[1] * b[1]))
        identity.require([Li(u) * Li(v)], [rational(n) * Li(w) for w, n in product.items()])


#: Every identity, to parametrise a test with.
IDENTITIES = (
    assert_shuffle,
    assert_scaling,
    assert_hoelder,
    assert_conjugation,
    assert_path_composition,
    assert_stuffle,
)
