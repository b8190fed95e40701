"""A value depends neither on its neighbours in a list, nor on the points before it."""

import random

import mpmath
import pytest
from mpmath import pi

import gplmp
from gplmp.expressions import series_forms
from gplmp.selfcheck.independence import faults_of, random_trial
from gplmp.tape import plans, recording
from tests.helpers import KERNELS, assert_digits, needs_fast


def first_fault(trials):
    rng = random.Random(1)
    for _ in range(trials):
        faults, _ = faults_of(random_trial(rng, 15), rng)
        if faults:
            return faults[0]
    return None


TRIALS = 250


@needs_fast
@pytest.mark.parametrize("trials", [25, pytest.param(TRIALS, marks=pytest.mark.slow)])
def test_a_value_is_the_same_in_any_list_in_any_order_with_any_number_of_tapes(trials):
    assert first_fault(trials) is None


def share_by_steps(patch):
    from gplmp.tape.lowering import Lowering

    original = Lowering._in_python

    def by_steps(self, formula, operands):
        key = type(formula), getattr(formula, "order", None), formula.is_real, *operands
        first = vars(self).setdefault("first", {})
        return original(self, first.setdefault(key, formula) if operands else formula, operands)

    patch.setattr(Lowering, "_in_python", by_steps)


def forget_a_shared_i0(patch):
    patch.setattr(plans, "_share_an_i0", lambda some, others: False)


def cut_a_series_where_it_seems_to_end(patch):
    patch.setattr(series_forms, "_is_truncation", lambda node: False)


def take_a_function_of_a_function_of_a_gpl_for_a_constant(patch):
    from gplmp.tape.lowering import Lowering

    def directly(self, formula):
        return any(isinstance(x, recording.Word) for x in formula.operands)

    patch.setattr(Lowering, "_has_word_within", directly)


def guard_no_distant_pole(patch):
    original = recording._RecordingJudge.rely_on

    def only_words(self, number):
        if isinstance(number, recording.Word):
            original(self, number)

    patch.setattr(recording._RecordingJudge, "rely_on", only_words)


def guard_no_regularization(patch):
    patch.setattr(recording._RecordingJob, "_guard_ends", lambda self, letters, y: None)


@needs_fast
@pytest.mark.slow
@pytest.mark.parametrize(
    "plant",
    [
        share_by_steps,
        forget_a_shared_i0,
        cut_a_series_where_it_seems_to_end,
        take_a_function_of_a_function_of_a_gpl_for_a_constant,
        guard_no_distant_pole,
        guard_no_regularization,
    ],
)
def test_the_same_trials_find_a_planted_fault(plant, monkeypatch):
    plant(monkeypatch)
    assert first_fault(TRIALS) is not None


@needs_fast
@pytest.mark.parametrize("step", [1, -1])
def test_two_values_with_the_same_steps_at_the_first_point(step):
    with gplmp.options(kernel="compiled"):
        f = gplmp.prepare(["exp(Pi*y)", "exp(y*Arg(x))"][::step], ["x", "y"], digits=15)
        f(-1, 1)
        first, second = f(1e-130, 1)[::step]
    assert_digits(first, mpmath.exp(pi), 15)
    assert second == 1


@needs_fast
@pytest.mark.slow
def test_more_kinds_of_point_than_there_are_tapes():
    rng, names = random.Random(2), [f"v{k}" for k in range(6)]
    texts = ["cos(Pi*a)", "cos(a*Arg(s))", *(f"log({name})" for name in names)]
    with gplmp.options(kernel="compiled"):
        f = gplmp.prepare(texts, ["a", "s", *names], digits=15)
        f(0.3, -1, *[1] * 6)
        for _ in range(300):
            a, s, *others = (rng.uniform(-1, 1) for _ in range(8))
            first, second, *_ = f(a, s, *others)
            assert_digits(first, mpmath.cos(pi * a), 15)
            assert_digits(second, mpmath.cos(a * mpmath.arg(s)), 15)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_point_that_shares_its_i0_with_a_fixed_value(kernel, tmp_path):
    """x/a = 1/4 + c/a moves down as a moves up."""
    points = [{"x": "a/4+1/2"}, {"x": "a/4+1/4"}]
    with gplmp.options(kernel=kernel):
        gplmp.write_table(tmp_path / "t", ["G(x; a)"], at={"a": "2+i0"}, points=points, digits=20)
    real_parts = 0, mpmath.log(5) - mpmath.log(3)
    for row, expected in zip(gplmp.read_table(tmp_path / "t"), real_parts, strict=True):
        assert_digits(row.value, expected - pi * 1j, 19)


SERIES = "Series[Exp[eps], {eps, 0, 1}]"


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Normal[{SERIES}*(x/eps + 1)]", 1),  # x/eps + 1 + x
        (f"Normal[x*{SERIES} + eps^2]", 0),  # x + x eps
        (f"Normal[{SERIES}*(x/eps - x/eps + 1)]", 1.5),
        (f"Normal[{SERIES}*(0/eps + 1)]", 1.5),
        (f"Normal[eps^n*{SERIES}*(x/eps + 1)]", 0.5),  # x + (1 + x) eps
        (f"Normal[eps^n*{SERIES}]", 0.75),
        (f"Normal[If[x == 0, {SERIES}, 1 + O[eps]]]", 1.5),
        ("Normal[(x + eps + eps^2 + O[eps]^3)^2]", 0.25),  # ... + (1 + 2 x) eps^2
    ],
)
def test_normal_cuts_a_series_where_it_ends_as_a_formula(text, expected, kernel):
    with gplmp.options(kernel=kernel):
        f = gplmp.prepare(text, ["x"], at={"eps": "1/2", "n": 1}, digits=20)
        f("1/3")
        assert f(0) == [expected]
    assert gplmp.evaluate(text, {"x": 0, "eps": "1/2", "n": 1}) == expected


@pytest.mark.parametrize(
    "text",
    ["Normal[1/(x + eps + O[eps]^3)]", f"Normal[{SERIES}*((Log[4] - 2 Log[2])/eps + 1)]"],
)
def test_normal_is_refused_where_its_end_is_in_doubt(text):
    with pytest.raises(gplmp.InputError, match="where the series in Normal ends"):
        gplmp.evaluate(text, {"x": 0, "eps": "1/2"})
