import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gplmp
from gplmp.evaluation import choice_of_method
from gplmp.numbers.ball import Ball
from gplmp.testing import KINDS, cases
from gplmp.transport import batches, group
from tests.helpers import DATA


@pytest.fixture(autouse=True, scope="module")
def plain_code():
    """These tests look into the plain code. test_kernel.py holds the kernel to it."""
    with gplmp.options(kernel="plain"):
        yield


def assert_encloses(case, digits, method):
    enclosure = gplmp.enclose(case.letters, case.y, digits=digits, method=method)
    true = gplmp.G(case.letters, case.y, digits=digits + 25, method="reduction")
    assert abs(enclosure.mid - true) <= enclosure.radius
    assert enclosure.radius <= abs(true) * mpmath.mpf(10) ** -digits or true == 0


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 5)
@given(st.data(), st.integers(3, 60), st.sampled_from(["auto", "transport"]))
def test_the_enclosure_holds_the_true_value(kind, data, digits, method):
    assert_encloses(data.draw(cases(kind, max_weight=3, precision=None)), digits, method)


def test_the_property_fails_if_the_bound_is_too_small(monkeypatch):
    honest = group.choose_precision

    def boastful(bits, *rest):
        return honest(bits - 30, *rest)._replace(error=-bits)

    monkeypatch.setattr(group, "choose_precision", boastful)

    @settings(report_multiple_bugs=False)
    @given(cases("generic", max_weight=3), st.integers(10, 60))
    def prop(case, digits):
        assert_encloses(case, digits, "transport")

    with pytest.raises(AssertionError, match="radius"):
        prop()


def test_conversion_to_an_interval_is_not_rounded_to_iv_prec():
    box = gplmp.enclose([0, 1], 3, digits=50).to_iv()
    true = -mpmath.polylog(2, 3)
    assert isinstance(box, mpmath.iv.mpc)
    for side, part in zip(box._mpci_, (true.real, true.imag), strict=True):
        low, high = map(mpmath.mpf, side)
        assert low < part < high < low + 1e-49


def test_zero_has_an_absolute_bound():
    enclosure = gplmp.enclose([0, 0], "exp(log(2))/2", digits=20)
    assert enclosure.mid == 0
    assert 0 < enclosure.radius < 1e-160
    assert gplmp.enclose([0, 0], 1).radius == 0


def test_the_reduction_claims_no_proof():
    with pytest.raises(gplmp.InputError, match="does not prove"):
        gplmp.enclose([1, 2], 3, method="reduction")


@pytest.fixture
def groups(monkeypatch):
    """The words of each group that transport evaluates, with its bits."""
    seen = []

    class Spy(group.Group):
        def __init__(self, words, path, bits, options):
            super().__init__(words, path, bits, options)
            seen.append((len(words), bits, len(self._route.forward + self._route.backward)))

    monkeypatch.setattr(batches, "Group", Spy)
    return seen


def test_an_ordinary_call_runs_once(groups):
    rows = gplmp.read_table(DATA / "random.tsv").rows[:300]
    for row in rows:
        gplmp.evaluate(row.function, digits=30, method="transport")
    assert len(groups) <= 1.02 * len(rows)


@pytest.mark.parametrize("extreme", [["1e-40", 1], ["1e300", 1], ["1/4+1e-30*I", -1], [1, -1] * 40])
def test_an_extreme_word_does_not_slow_its_batch(groups, extreme):
    words = [[a, b, c] for a in (0, 1, -1) for b in (0, 1, -1) for c in (1, -1)]
    gplmp.G_many(words, "1/2", digits=30, method="transport")
    alone = list(groups)
    groups.clear()
    gplmp.G_many([*words, extreme], "1/2", digits=30, method="transport")
    assert [g for g in groups if g[0] > 1] == alone


def test_a_close_letter_in_another_word_is_no_obstacle():
    values = gplmp.G_many([["1/2+1e-5000", "1/2+1e-5000"], ["1/2", "1/2"]], 1, method="transport")
    assert all(abs(value + mpmath.pi**2 / 2) < 1e-99 for value in values)


def test_verify_raises_with_both_values(monkeypatch):
    honest = choice_of_method.reduce

    def slightly_off(gpl, prec, options):
        ball = honest(gpl, prec, options)
        return ball + ball / Ball.integer(10**19, prec)

    monkeypatch.setattr(choice_of_method, "reduce", slightly_off)
    with pytest.raises(
        gplmp.PrecisionError, match=r"transport gives \(-0.818.*reduction gives \(-0.818"
    ):
        gplmp.G([1, 0, 3], 2, digits=20, verify=True)


def test_verify_says_when_the_reduction_is_out_of_reach():
    with pytest.raises(gplmp.LimitError, match="could not be verified.*limit on work"):
        gplmp.G([f"{k}/31" for k in range(1, 31)], 1, digits=10, verify=True)
