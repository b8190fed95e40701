"""A value that is regularised because of a variable says so, once a run."""

import json
import warnings

import pytest
from mpmath import log, pi

import gplmp
from tests.helpers import KERNELS, assert_digits, needs_fit, needs_numpy

ZERO_BELOW_ONE = "G[1, x^2] - G[1, x] - G[-1, x]"


def cautions(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        action()
    return sum("need not be the limit" in str(x.message) for x in caught)


def test_the_value_stays_that_of_the_convention():
    with pytest.warns(gplmp.AmbiguityWarning, match="regularised and need not be the limit"):
        assert_digits(gplmp.evaluate(ZERO_BELOW_ONE, {"x": 1}, digits=20), -log(2), 20)
        assert_digits(
            gplmp.evaluate("G(2, x; 1)", {"x": 0}, digits=20), pi**2 / 12 - log(2) ** 2 / 2, 20
        )


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("text", "x", "count"),
    [
        (ZERO_BELOW_ONE, 1, 1),
        ("G(2, x; 1)", 0, 1),
        ("G(2, x, 0; 3)", 0, 1),
        ("G(2, log(x); 1)", 1, 1),
        ("G(1, x; 1)", 1, 1),
        ("G(x^2, 3; 2)", "sqrt(2)", 1),
        ("H(1, 1, 0; x)", 1, 1),
        ("Li([1, 2], [x, 1/2])", 1, 1),
        ("Hlog(x, [1, 2])", 1, 1),
        ("G({2, x}, {1, 1}, 1)", 0, 1),
        ("Li(n, x)", 1, 1),
        ("G(3; 1 + G(1; x))", 1, 1),
        ("(1 - x)*exp(-G(1; x))", 1, 1),
        ("SeriesCoefficient[(1 - x)*(exp(-G(1; x)) + eps), {eps, 0, 0}]", 1, 1),
        ("x + PolyLog[1, 1]", 2, 1),
        ("x + Zeta[1]", 2, 1),
        ("x*G(1, 2; 1) + zeta(1) + Li(1, 1)", 1, 0),
        ("G(x, 2; x) + G(2*x, 3; x + x)", 1, 0),
        ("G(x, 0; 3) + G(2, x - x; 1)", 1, 0),
        ("G(x, 2; 1) + G(2, 0; x)", 0, 0),
        ("G(2, x; 1) + G(1, 0, 0; x) + Li(2, x)", 1, 0),  # These converge.
        ("If[x < 1, G(1; x), 0]", 1, 0),
    ],
)
def test_which_values_are_marked(text, x, count, kernel):
    assert cautions(lambda: gplmp.evaluate(text, {"x": x, "n": 1})) == count
    with gplmp.options(kernel=kernel):
        f = gplmp.prepare([text], ["x"], at={"n": 1})
        cautions(lambda: f("1/3"))
        assert cautions(lambda: f(x)) == count


def test_each_function_warns_once():
    at = {"x": 1}
    assert cautions(lambda: gplmp.evaluate_many(["G(1; x)", "G(1, 2; x)"], at)) == 1
    assert cautions(lambda: gplmp.evaluate_labelled("{G[1, x], G[1, 2, x]}", at)) == 1
    assert cautions(lambda: gplmp.evaluate_series("G(1; x)/eps + 1", "eps", at)) == 1
    assert cautions(lambda: gplmp.evaluate("y", {"x": 1, "y": "G(1; x)"})) == 1
    assert cautions(lambda: gplmp.G([1, 2], 1)) == 0


@needs_numpy
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("kernel", KERNELS)
def test_arrays(kernel, jobs):
    import numpy as np

    xs = np.array([0.5, 1, 0.25, 1, 1])
    with gplmp.options(kernel=kernel):
        f = gplmp.prepare(["G(1, 2; x)"], ["x"], digits=15, jobs=jobs)
        assert cautions(lambda: f(xs)) == 1
        assert cautions(lambda: f(xs / 2)) == 0
        assert cautions(lambda: gplmp.G([1.0, xs + 1, 0.0], 1.0, digits=15)) == 0


def test_json_marks_the_coefficients_that_are_affected(cli):
    text = "2 + eps*G(1, 2; x) + eps^2*G(1; x)"
    status, out, err = cli("eval", text, text, "--at", "x=1", "--series", "eps", "--format", "json")
    assert [row.get("regularized", False) for row in json.loads(out)] == [False, True, True] * 2
    assert (status, err.count("need not be the limit")) == (0, 1)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_table_says_so_in_its_notes(cli, tmp_path, kernel, jobs):
    (tmp_path / "f.txt").write_text("G(1, 2; x)\nG(2; x)\nG(3, m; x + 1/2)\n")
    flags = "--grid", "x=1/2:1:2", "--at", "m=0", "--kernel", kernel, "--jobs", jobs
    status, _, err = cli("table", tmp_path / "f.txt", *flags, "-o", tmp_path / "t.tsv")
    assert (status, err.count("need not be the limit")) == (0, 1)
    notes = ["regularised" in row.note for row in gplmp.read_table(tmp_path / "t.tsv")]
    assert notes == [False, False, True, True, False, True]
    assert cli("validate", tmp_path / "t.tsv")[0] == 0


def test_a_check_against_formulas_warns(cli, tmp_path):
    (tmp_path / "f.m").write_text("f = G[1, x] + 1")
    (tmp_path / "out.csv").write_text("x,f\n0,1\n1,1\n")
    status, _, err = cli("check", tmp_path / "out.csv", "--formulas", tmp_path / "f.m")
    assert (status, err.count("need not be the limit")) == (0, 1)


@needs_fit
def test_a_fit_warns():
    with pytest.warns(gplmp.AmbiguityWarning, match="need not be the limit"):
        assert gplmp.fit(ZERO_BELOW_ONE, {"x": 1}).text == "-log(2)"


def test_a_coefficient_that_is_zero_times_a_regularised_value():
    with pytest.warns(gplmp.AmbiguityWarning, match="regularised"):
        text = "SeriesCoefficient[ArcTan[x + eps] G[x, 0, 2], {eps, 0, 2}]"
        assert gplmp.evaluate(text, {"x": 0}) == 0
