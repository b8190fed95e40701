"""Tapes against the exact way and against mpmath. Each test sees what the tape alone gives."""

import mpmath
import pytest
from mpmath import log, mpf, pi, polylog

import gplmp
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import parsed
from gplmp.selfcheck.batches import Batch, run_batch
from gplmp.tape.plans import Plan
from tests.helpers import assert_digits, needs_fast

pytestmark = needs_fast


def taped(texts, points, digits=30, **keywords):
    """For each point of (x, y), each text's value, or None where the tape hands it back."""
    expressions = [parsed(text, given=("x", "y")) for text in texts]
    plan = Plan(expressions, Settings(digits, **keywords), dict.fromkeys("xy"), "xy")
    with gplmp.options(kernel="compiled"):
        values = plan.compiled(points, len(points)).numbers()
    return [values[i : i + len(texts)] for i in range(0, len(values), len(texts))]


@pytest.mark.parametrize(("seed", "digits"), [(1, 15), (2, 30), (3, 50), (4, 100)])
@pytest.mark.slow
def test_random_expressions_agree_with_the_exact_way(seed, digits):
    tally = run_batch(Batch("taped", seed, 400, digits, 4, True))
    assert tally.faults == []
    assert tally.undecided < 240


@pytest.mark.parametrize("digits", [15, 58, 125])
@pytest.mark.parametrize("name", ["log", "sqrt", "atan", "asinh", "exp", "Gamma"])
def test_functions_all_around_the_plane(name, digits):
    points = [
        complex(mpmath.rect(r, k / 3.7)) for k in range(-11, 12, 2) for r in (0.013, 1.1, 7.7)
    ]
    found = taped([f"{name}(x)/y"], [(z, 3) for z in (*points, 0.3, 1e-20, -2.5)], digits)
    for z, (value,) in zip((*points, 0.3, 1e-20, -2.5), found, strict=True):
        with mpmath.workdps(170):
            expected = getattr(mpmath, name.lower())(z) / 3
        if value is not None or (name, z) != ("asinh", 1e-20):  # There its logarithm cancels.
            assert_digits(value, expected, digits)


def test_a_side_and_a_root_take_the_fast_way():
    texts = ["log(-x)*Li(2, x)", "G(sqrt(x), 0; y) + G(0, sqrt(x); y)", "sqrt(1 - x)"]
    for side, values in zip((1, -1), taped(texts, [("2+i0", 3), ("2-i0", 3)]), strict=True):
        with mpmath.workdps(40):
            turn = side * pi * 1j
            li2 = polylog(2, 2).real + turn * log(2)
            expected = (
                (log(2) - turn) * li2,
                log(3) * (log(3 / mpmath.sqrt(2) - 1) + turn),
                -side * 1j,
            )
        for value, right in zip(values, expected, strict=True):
            assert_digits(value, right, 30)


def test_each_branch_gets_a_tape_of_its_own():
    xs = (2, -2, 5, -5, 0.5)
    found = taped(["If[x < 1, log(x), 1/x]"], [(x, 0) for x in xs])
    for x, (value,) in zip(xs, found, strict=True):
        with mpmath.workdps(40):
            expected = log(x) if x < 1 else 1 / mpf(x)
        assert_digits(value, expected, 30)


@pytest.mark.parametrize("points", [[("1/3", "1/3"), (3, 2)], [(3, 2), ("1/3", "1/3")]])
def test_a_guard_that_fails_costs_only_the_values_that_have_it(points):
    texts = ["1/(x - y)", "0*log(x - y) + x", "x*y", "0*G(y, 2; x) + y"]
    found = dict(zip(points, taped(texts, points, regularize=False), strict=True))
    assert found[3, 2] == [1, 3, 6, 2]
    assert [x is None for x in found["1/3", "1/3"]] == [True, True, False, True]


@pytest.mark.parametrize("outer", ["exp(exp({}))", "sin(exp({}) + y)", "G(3; exp(exp({})))"])
def test_a_rare_function_of_a_rare_function_of_a_polylogarithm_is_no_constant(outer):
    with gplmp.options(kernel="compiled"):
        f = gplmp.prepare(outer.format("G(1; x)"), ["x", "y"], digits=20)
        for x in ("1/2", "1/3", "1/4"):
            expected = gplmp.evaluate(outer.format("log(1 - x)"), {"x": x, "y": 1}, digits=25)
            assert_digits(f(x, 1)[0], expected, 20)


@pytest.mark.parametrize("text", ["binomial(x, -1)", "y + 0*Gamma(x)", "y + 0*PolyGamma(2, x)"])
def test_a_pole_far_from_the_point_of_the_recording_is_seen(text):
    found = taped([text], [("5/2", 1), (-3, 1), ("-7/2", 1), (-1, 1)])
    assert found[1] == found[3] == [None]


def test_terms_that_cancel_get_more_bits_on_the_tape():
    ((value,),) = taped(["G(1; x) + x + x^2/2 + x^3/3"], [("1e-8", 0)], 15)
    with mpmath.workdps(80):
        x = mpf(10) ** -8
        expected = log(1 - x) + x + x**2 / 2 + x**3 / 3
    assert_digits(value, expected, 15)


@pytest.mark.parametrize("x", ["1e-119", "1e120", "1e-121", "1e121", "1e-330", "1e330"])
def test_numbers_at_the_end_of_the_range_are_right_or_handed_back(x):
    with gplmp.options(kernel="compiled"):
        values = gplmp.prepare(["1/x", "sqrt(x)", "G(1; -x)", "log(x)"], "x", digits=30)(x)
    with mpmath.workdps(40):
        z = mpf(x)
        expected = 1 / z, mpmath.sqrt(z), mpmath.log1p(z), log(z)
    for value, right in zip(values, expected, strict=True):
        assert_digits(value, right, 30)


def test_a_table_has_the_same_bytes_with_a_tape(tmp_path):
    texts = [
        "x/8",
        "G(1; x) - log(1 - x)",
        "Re(I*G(3; x))",
        "x*G(1, 0; x)/(1 - x)",
        "-G(x; x)",
        "0*x",
    ]
    tables = []
    for kernel in ("plain", "compiled"):
        with gplmp.options(kernel=kernel):
            gplmp.write_table(tmp_path / kernel, texts, grid={"x": "-1:2:7"}, digits=2)
        tables.append((tmp_path / kernel).read_text())
    assert tables[0] == tables[1]


def test_with_no_room_for_the_kernels_series_the_plain_ones_run(monkeypatch):
    from gplmp.cases.case import Case, evaluate_cases
    from gplmp.transport.kernel import entries

    def no_room(*sizes):
        raise MemoryError

    monkeypatch.setattr(entries, "work_for", no_room)
    with gplmp.options(kernel="compiled"):
        (prepared,) = gplmp.prepare("G(x, 1; 1/2) + G(1, x; 1/2)", "x", digits=15)(1)
        (called,) = evaluate_cases([Case.parse("G(2, 2; 1)")], 15)
    assert_digits(prepared, log(2) ** 2, 14)
    assert_digits(called.mid, log(2) ** 2 / 2, 14)
