"""The kit catches planted faults, and passes a correct evaluator."""

import mpmath
import pytest
from hypothesis import Phase, given, settings

import gplmp
from gplmp import inum, testing
from gplmp.cases.case import exact_of
from gplmp.testing import IDENTITIES, KINDS, Case, assert_matches_oracle, cases
from tests.helpers import DATA


def in_double(letters, y):
    word = [inum(complex(z), z.i0) for z in letters]
    return complex(gplmp.G(word, inum(complex(y), y.i0), digits=17))


def flipped_side(letters, y):
    return in_double([inum(z.c, -z.i0) for z in letters], y)


def ignored_side(letters, y):
    return in_double([inum(z.c, 1) for z in letters], y)


def series_cut_short(letters, y):
    zs = [complex(z) for z in letters]
    if len(zs) > 1 and not any(zs[:-1]) and abs(complex(y)) <= abs(zs[-1]):
        return -sum((complex(y) / zs[-1]) ** n / n ** len(zs) for n in range(1, 13))
    return in_double(letters, y)


def small_letters_as_zero(letters, y):
    return in_double([z if abs(complex(z)) > 1e-10 else inum(0) for z in letters], y)


def trailing_zeros_mishandled(letters, y):
    """Scales to y = 1, and so forgets log y."""
    turn = -1 if complex(y).real < 0 else 1
    return in_double([inum(exact_of(z) / exact_of(y), z.i0 * turn) for z in letters], inum(1))


def smallest_failure(check, evaluator):
    failures = []

    @settings(max_examples=1500, report_multiple_bugs=False, phases=[Phase.generate, Phase.shrink])
    @given(cases(max_weight=5))
    def prop(case):
        try:
            check(evaluator, case)
        except AssertionError:
            failures.append(case)
            raise

    with pytest.raises(AssertionError):
        prop()
    return failures[-1]


@pytest.mark.parametrize(
    ("check", "evaluator"),
    [
        (assert_matches_oracle, flipped_side),
        (assert_matches_oracle, series_cut_short),
        (assert_matches_oracle, small_letters_as_zero),
        (assert_matches_oracle, trailing_zeros_mishandled),
        (testing.assert_conjugation, ignored_side),
        (testing.assert_hoelder, ignored_side),
        (testing.assert_shuffle, series_cut_short),
        (testing.assert_stuffle, series_cut_short),
        (testing.assert_path_composition, small_letters_as_zero),
        (testing.assert_scaling, trailing_zeros_mishandled),
    ],
)
@pytest.mark.slow
def test_a_planted_fault_is_caught_and_shrunk(check, evaluator):
    assert smallest_failure(check, evaluator).weight <= 3


@pytest.mark.parametrize("check", [assert_matches_oracle, *IDENTITIES])
@given(case=cases())
def test_a_correct_evaluator_in_double_precision_passes(check, case):
    check(in_double, case, 1e-12)


@pytest.mark.parametrize("check", IDENTITIES)
@given(case=cases(max_weight=3, real_positive_y=True, regularize=False))
def test_the_checks_keep_to_what_a_candidate_supports(check, case):
    def limited(letters, y):
        assert len(letters) <= 3
        assert complex(y).imag == 0 < complex(y).real
        assert letters[0].c != y.c
        return in_double(letters, y)

    check(limited, case)


@pytest.mark.parametrize("factor", [-2, 1j, 0.5 - 1.5j])
@given(case=cases(max_weight=3))
def test_scaling_by_any_factor(factor, case):
    testing.assert_scaling(lambda w, y: gplmp.G(w, y, digits=20), case, 1e-18, factor)


@given(cases())
def test_cases_are_exact_in_double_precision_and_print_as_themselves(case):
    assert case.rounded(53) == case
    assert gplmp.evaluate(str(case), digits=15) == gplmp.G(case.letters, case.y, digits=15)


@given(testing.words(min_weight=2, max_weight=3), testing.letters())
def test_words_and_letters(word, letter):
    assert len(word) in (2, 3)
    assert mpmath.isfinite(gplmp.G(word, 1, digits=5) + gplmp.G([letter], 1, digits=5))


def test_each_hard_kind_can_be_chosen():
    kinds = {row.note for row in gplmp.read_table(DATA / "hard.tsv")}
    assert kinds == set(KINDS) - {"generic"}
    with pytest.raises(gplmp.InputError, match="unknown kind"):
        cases("hard")


def test_nan_fails():
    with pytest.raises(AssertionError, match="not a number"):
        assert_matches_oracle(lambda letters, y: float("nan"), Case.parse("G(2; 1)"))
