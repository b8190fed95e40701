import itertools
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from mpmath import log, polylog

import gplmp
from gplmp.core.errors import UndefinedError
from gplmp.gpl.options import current_options, using
from tests.helpers import KERNELS, assert_digits, needs_numpy

LETTERS = ["0", "1", "x", "1-x", "y/x", "x-i0"]
TEXTS = [
    *(f"G({', '.join(w)}; y)" for n in (1, 2) for w in itertools.product(LETTERS, repeat=n)),
    *("G(x, 0, x, 1; y)", "-G(x, 0, 0; 1)", "H({2, -1}, y)", "S(1, 2, x)", "Li(2, x) - G(x; y)^2"),
]


@pytest.fixture(params=KERNELS)
def kernel(request):
    with gplmp.options(kernel=request.param):
        yield


@pytest.fixture
def np():
    import numpy

    return numpy


def by_reduction(text, at):
    try:
        return gplmp.evaluate(text, at, digits=40, method="reduction")
    except (gplmp.DivergentError, UndefinedError):
        return None


@pytest.mark.parametrize("digits", [15, 30])
def test_one_function_is_right_where_letters_meet_or_cross(kernel, digits):
    f = gplmp.prepare(TEXTS, ["x", "y"], digits=digits, divergent="nan")
    xs = ["3/10", "1/2", 1, 0, 2.5, "1/2+I/1000", "sqrt(2)-1", "1e-20", "3/10-i0"]
    for x, y in [*itertools.product(xs, ["1/2", 1]), (0.3, 0), (-1, "-2-i0"), ("I", "2*I")]:
        for text, value in zip(TEXTS, f(x=x, y=y), strict=True):
            if (expected := by_reduction(text, {"x": x, "y": y})) is None:
                assert mpmath.isnan(value), (text, x, y)
            else:
                assert_digits(value, expected, digits)


def test_a_side_that_is_unknown_at_one_point_is_refused_there(kernel):
    f = gplmp.prepare(["G(x-i0; 1)"], "x", divergent="nan")
    assert_digits(f("2+i0")[0], -log(2), 100)
    with pytest.raises(gplmp.InputError, match="at x=1/2.i0.*does not follow"):
        f("1/2+i0")


def test_a_divergent_point_is_named(kernel):
    f = gplmp.prepare(["G(2; x)", "G(x; 1)"], "x", regularize=False)
    with pytest.raises(gplmp.DivergentError, match=r"at x=1: G\(x; 1\)"):
        f(1)


def test_keywords_and_fixed_values(kernel):
    f = gplmp.prepare("a = G[m, x]; b = 2 a", ["x"], at={"m": "x/3"}, digits=20, default_side=-1)
    assert f.labels == ["a", "b"]
    assert_digits(f(7)[1], 2 * (log(2) - mpmath.pi * 1j), 20)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: gplmp.prepare("G(a, b; x)", "x"), "each of: a, b"),
        (lambda: gplmp.prepare("x", ["x", "x"]), "twice"),
        (lambda: gplmp.prepare("x", "x", divergent="zero"), "'raise' or 'nan'"),
        (lambda: gplmp.prepare("x + y", ["x", "y"])(1), "each of: y"),
        (lambda: gplmp.prepare("x", "x")(z=1), "unknown variable 'z'"),
        (lambda: gplmp.prepare("G(2; x)", "x", divergent="nan")("1/"), "at x=1/"),
        (lambda: gplmp.prepare("G(2; x)", "x", divergent="nan")(float("inf")), "at x=inf"),
    ],
)
def test_bad_input(kernel, call, cause):
    with pytest.raises(gplmp.InputError, match=cause):
        call()


def test_it_pickles_whole_and_serves_threads(kernel):
    third = mpmath.mpf(1) / 3
    f = gplmp.prepare(["G(0, 1; m*x)", "G(1; x)"], "x", at={"m": third}, digits=50)
    with mpmath.workdps(5):
        f = pickle.loads(pickle.dumps(f))
    options = current_options()

    def at(k):
        with using(options):
            return f(f"{k}/50")[0]

    with ThreadPoolExecutor(4) as pool:
        for k, value in enumerate(pool.map(at, range(1, 40)), 1):
            assert_digits(value, -polylog(2, third * k / 50), 50)


@needs_numpy
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("digits", "kind"), [(10, "complex128"), (15, "complex128"), (30, "O")])
def test_arrays_broadcast(kernel, np, digits, kind, jobs):
    xs, ys = np.array([[1.5], [3.0], [0.0]]), np.linspace(0.25, 1, 4)
    f = gplmp.prepare(["G(0, x; y)", "1/x"], ["x", "y"], digits=digits, divergent="nan")
    with mpmath.workdps(5):
        values = f(xs, ys, jobs=jobs)
    assert (values.shape, values.dtype) == ((3, 4, 2), kind)
    for (i, x), (j, y) in itertools.product(enumerate(xs[:2, 0]), enumerate(ys)):
        x, y = mpmath.mpf(float(x)), mpmath.mpf(float(y))
        assert_digits(mpmath.mpc(values[i, j, 0]), -polylog(2, y / x), digits)
        assert_digits(mpmath.mpc(values[i, j, 1]), 1 / x, digits)
    assert all(mpmath.isnan(x) for x in values[2, :, 1])
    assert f(np.empty((0, 1)), ys, jobs=jobs).shape == (0, 4, 2)


@needs_numpy
def test_workers_that_are_not_forked(np, monkeypatch):
    spawning = multiprocessing.get_context("spawn")
    monkeypatch.setattr(multiprocessing, "get_context", lambda method=None: spawning)
    xs = np.linspace(0.125, 0.875, 7)
    with gplmp.options(kernel="plain"):
        values = gplmp.prepare("Li(2, x)", ["x"], digits=30)(xs, jobs=2)
    for x, value in zip(xs, values[:, 0], strict=True):
        assert_digits(value, polylog(2, mpmath.mpf(float(x))), 30)


@needs_numpy
@pytest.mark.parametrize("text", ["G(x, x, x, x; 1)", "G(x; 1)^4/24", "x^4"])
def test_a_value_past_the_range_of_a_double_is_refused(kernel, np, text):
    with pytest.raises(gplmp.LimitError, match="past the range of a double"):
        gplmp.prepare(text, "x", digits=15)(np.array([2.0, 1e100]))
    assert 0 < abs(gplmp.prepare(text, "x", digits=16)(np.array([1e100]))[0, 0]) < mpmath.inf


@needs_numpy
def test_the_functions_take_an_array(kernel, np):
    xs = np.array([[0.25, 0.5], [-3, 7]])
    dilogs = np.array([[complex(polylog(2, float(x))) for x in row] for row in xs])
    for values in (gplmp.Li(2, xs, digits=15), gplmp.S(1, 1, xs, digits=15)):
        assert values.dtype == "complex128"
        assert np.allclose(values, dilogs, rtol=1e-15, atol=0)
    assert np.allclose(gplmp.H([2], xs, digits=15), dilogs, rtol=1e-15, atol=0)
    assert np.allclose(gplmp.G([0, 1], xs, digits=15), -dilogs, rtol=1e-15, atol=0)
    assert_digits(gplmp.G([0, xs], "1/8", digits=30)[1, 0], -polylog(2, mpmath.mpf(-1) / 24), 30)
    assert_digits(gplmp.G(np.array([0, 2]), 1, digits=30), -polylog(2, 0.5), 30)


@needs_numpy
def test_bad_arrays(np):
    f = gplmp.prepare("x + y", ["x", "y"])
    with pytest.raises(gplmp.InputError, match="do not broadcast"):
        f(np.ones(2), np.ones(3))
    with pytest.raises(gplmp.InputError, match="masked"):
        f(np.ma.array([1, 2], mask=[0, 1]), 1)
    with pytest.raises(gplmp.InputError, match="at x=nan"):
        f(np.array([1, 2, 3, 4, np.nan]), 1, jobs=2)


@needs_numpy
def test_masked_entries_are_refused_at_any_depth():
    import numpy as np

    f, m = gplmp.prepare("G(1; x)", "x", digits=15), np.ma.array([0.1, 0.2], mask=[0, 1])
    for masked in (m, [m, m], ([[0.3, 0.4], m],), [0.1, np.ma.masked]):
        with pytest.raises(gplmp.InputError, match="masked entries"):
            f(masked)
    assert f([m[:1], m[:1]]).shape == (2, 1, 1)


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_values_of_a_series_are_its_coefficients(kernel):
    text = "box = x^(-d)/eps^2 + G[1, x] + O[eps]; p = (1 + eps x)^2"
    with gplmp.options(kernel=kernel):
        f = gplmp.prepare(text, "x", at={"d": "2*eps"}, series="eps", digits=20)
        values = pickle.loads(pickle.dumps(f))("1/3")
    assert f.labels == [*(f"box eps^{k}" for k in (-2, -1, 0)), *(f"p eps^{k}" for k in range(3))]
    with mpmath.workdps(30):
        log, third = mpmath.log(3), mpmath.mpf(1) / 3
        expected = 1, 2 * log, 2 * log**2 + mpmath.log(2 * third), 1, 2 * third, third**2
    for value, right in zip(values, expected, strict=True):
        assert_digits(value, right, 20)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_pole_that_only_one_point_has_is_refused(kernel):
    with gplmp.options(kernel=kernel):
        f = gplmp.prepare("1/(x + eps)", "x", series="eps", order=1)
        assert f(2) == [0.5, -0.25]
        with pytest.raises(gplmp.InputError, match=r"x=0.*a term in eps\^-1"):
            f(0)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"order": 1}, "needs series"),
        ({"series": "x"}, "expansion variable"),
        ({"series": "e"}, "does not end"),
    ],
)
def test_a_series_that_cannot_be_prepared(keywords, cause):
    with pytest.raises(gplmp.InputError, match=cause):
        gplmp.prepare("x^e", "x", **keywords)
