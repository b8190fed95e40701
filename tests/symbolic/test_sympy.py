import inspect
import pickle

import mpmath
import pytest
from mpmath import log, mpf, pi, polylog

import gplmp
from tests.helpers import assert_digits, needs_numpy, needs_solve, needs_sympy, python
from tests.test_docs import assert_doctest

pytestmark = needs_sympy


@pytest.fixture
def sp():
    import sympy

    return sympy


@pytest.fixture
def G():
    from gplmp.symbolic import G

    return G


def as_mpc(x):
    return mpmath.mpc(*(mpf(str(part)) for part in x.as_real_imag()))


def test_numbers_are_taken_exactly(sp):
    assert_digits(gplmp.G([0, sp.I], 1, digits=60), -polylog(2, -1j), 60)
    assert_digits(
        gplmp.Li(sp.Integer(2), sp.sqrt(2) / 2, digits=60), polylog(2, 2 ** mpf(-0.5)), 60
    )
    assert_digits(gplmp.H([2], sp.Rational(1, 3), digits=60), polylog(2, mpf(1) / 3), 60)
    assert_digits(gplmp.G([gplmp.inum(sp.pi, -1)], 2 * sp.pi, digits=60), -pi * 1j, 60)
    assert gplmp.evaluate(sp.Float(0.3), digits=60) == 0.3


def test_expressions(sp, G):
    a, y = sp.symbols("a y")
    value = gplmp.evaluate(sp.polylog(2, a) + sp.zeta(3) * sp.E**y, {a: "1/3", "y": 2}, digits=40)
    assert_digits(value, polylog(2, mpf(1) / 3) + mpmath.zeta(3) * mpmath.e**2, 40)
    assert_digits(gplmp.prepare([G((0, a), y)], [a, y], digits=40)(2, 1)[0], -polylog(2, 0.5), 40)


def test_what_has_no_value_is_refused(sp, G):
    for bad in (sp.Symbol("x"), sp.oo, sp.nan, sp.besselj(0, 1)):
        with pytest.raises(gplmp.InputError):
            gplmp.G([bad], 1)
    with pytest.raises(sp.SympifyError):
        G(("print(1)",), 1)


def test_evalf_and_subs(sp, G):
    a, y = sp.symbols("a y")
    f = G((0, a), y)
    assert_digits(as_mpc(f.subs({a: 1, y: 3}).evalf(70)), -polylog(2, 3), 69)
    assert_digits(as_mpc(sp.N(2 * f, 40, subs={a: 2, y: 1})), -2 * polylog(2, 0.5), 39)
    assert f.subs(a, 2).evalf().has(y)
    assert pickle.loads(pickle.dumps(f)) == f


@pytest.mark.parametrize(
    "shape",
    [
        "a, b",
        "a, 0, b",
        "a, a, 0",
        "0, 0",
        "a*y, b, a + 1",
        "y, a",
        "y, y, a",
        "y, 0",
        "a, y, y",
        "y, a, y",
    ],
)
@pytest.mark.parametrize("name", ["a", "b", "y"])
def test_a_derivative_is_the_difference_quotient(sp, G, shape, name):
    at = {"a": mpf(3), "b": mpmath.mpc(1, 1), "y": mpf(1) / 2}
    derivative = G(sp.sympify(shape), sp.Symbol("y")).diff(sp.Symbol(name))
    step = mpf(2) ** -80
    above, below = (
        gplmp.evaluate(f"G({shape}; y)", at | {name: at[name] + h}, digits=70)
        for h in (step, -step)
    )
    assert abs(gplmp.evaluate(derivative, at, digits=40) - (above - below) / (2 * step)) < 1e-38


def test_the_regularised_gpl_is_0_and_so_is_its_slope(sp, G):
    x = sp.Symbol("x")
    assert G((x,), x) == G((x,), x).diff(x) == G((x,), x, evaluate=False).diff(x) == 0
    assert_digits(as_mpc(G((x, 1), x).diff(x).subs(x, sp.S(1) / 3).evalf(30)), 4.5 * log("2/3"), 25)


@needs_solve
@pytest.mark.parametrize(
    ("shape", "y", "point"),
    [
        ("0, 1", "x", "0"),
        ("1, 0", "x", "0"),
        ("2, 0, 0", "-x + x**2", "0"),
        ("0, 1 - x, 3", "2*x", "0"),
        ("0, 1", "x", "1/2"),
        ("1, 0", "x", "3"),
        ("x, 1", "x", "1/3"),
        ("x, 2", "1", "2"),
        ("0, 1", "1/x", "oo"),
        ("1, 0", "x", "1"),
        ("0, 1", "x", "oo"),
        ("x, 1", "2", "0"),
        ("1 - I*x, 3", "2", "0"),
    ],
)
def test_a_series_is_the_function_near_its_point(sp, G, shape, y, point):
    x, point = sp.Symbol("x"), sp.sympify(point)
    f = G(sp.sympify(shape), sp.sympify(y))
    near = {x: 10**12 if point == sp.oo else point + sp.Rational(1, 10**12)}
    series = f.series(x, point, 4).removeO()
    assert abs(gplmp.evaluate(series, near, digits=60) - gplmp.evaluate(f, near, digits=60)) < 1e-43


def test_limits(sp, G):
    x = sp.Symbol("x")
    assert sp.limit(G((0, 1), x) / x, x, 0) == -1
    assert sp.limit((G((0, 1), x) + x) / x**2, x, 0) == -sp.Rational(1, 4)
    assert sp.limit(G((1, 0), x), x, 0) == 0
    assert sp.limit(G((0,), x), x, 0) == -sp.oo
    assert sp.limit(G((2, 3), x), x, 1) == G((2, 3), 1)
    assert sp.limit(G((0,), x) / (x - 1), x, 1) == 1


@needs_solve
def test_limits_at_singular_points(sp, G):
    x = sp.Symbol("x")
    assert_digits(gplmp.evaluate(sp.limit(G((1,), x**2) - G((1,), x), x, 1, "-")), log(2), 90)
    assert sp.limit(G((1,), x), x, 1, "-") == -sp.oo
    assert abs(sp.limit(G((0, 1), x), x, 1, "-").evalf(30) + sp.pi.evalf(30) ** 2 / 6) < 1e-28
    assert sp.series(G((1,), 1 - x), x, 0, 2).removeO() == sp.log(x)


@pytest.mark.parametrize(
    ("shape", "y", "point"),
    [("1, a", "x", 1), ("a, 1", "x", "oo"), ("x, a", "2", 0), ("1 - I*x, a", "2", 0)],
)
def test_with_other_symbols_a_singular_series_is_a_clear_error(sp, G, shape, y, point):
    x, f = sp.Symbol("x"), G(sp.sympify(shape), sp.sympify(y))
    for expand in (sp.series, sp.limit):
        with pytest.raises(gplmp.GPLError, match="regular"):
            expand(f, x, sp.sympify(point))


def test_latex(sp, G):
    assert (
        sp.latex(G((sp.Symbol("alpha"), 0), sp.S.Half)) == r"G\left(\alpha, 0; \frac{1}{2}\right)"
    )


@needs_numpy
def test_lambdify(sp, G):
    import numpy as np

    y = sp.Symbol("y")
    f = 2 * G((2,), y)
    assert_digits(sp.lambdify(y, f, "mpmath")(1), -2 * log(2), 90)
    assert sp.lambdify(y, f, "math")(1.0) == pytest.approx(-2 * float(log(2)), rel=1e-15)
    assert np.allclose(sp.lambdify(y, f)(np.array([1, 1.5])), 2 * np.log([0.5, 0.25]), 1e-15, 0)


def test_sympy_is_not_loaded_unasked():
    assert python("import sys, gplmp; gplmp.G([2], 1); print('sympy' in sys.modules)") == "False"


def test_the_docstring(G):
    assert_doctest(inspect.getdoc(G), "G")
