"""Values that are close to a closed form and are none, and closed forms that are easily missed."""

import re
from fractions import Fraction

import gmpy2
import mpmath
import pytest

from gplmp import InputError, PrecisionError, fit
from tests.helpers import needs_fit

pytestmark = needs_fit

THREE_POINTS = [{"x": "1/3"}, {"x": "1/5"}, {"x": "1/7"}]


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("Li(2, 1/2+1e-300)", {"basis": "alternating"}),
        ("G(0, 2+1e-900; 1)", {"basis": "alternating"}),
        ("Pi^2/6+1e-30000", {}),
        ("Pi^2/6+exp(-2000)", {"basis": "zeta", "weight": 2}),
        ("zeta(2)", {"basis": ["Pi^2+1e-700"]}),
        ("Li(2, 1/2)", {"basis": ["Li(2, 1/2+1e-700)"]}),
        ("log(2+x)", {"basis": ["log(2)"], "points": [{"x": "0"}, {"x": "1e-700"}]}),
        ("log(x)/(1+x)", {"basis": ["log(x)", "x*log(x)"], "points": THREE_POINTS[:2]}),
        ("log(x)/(1+x)*y", {"basis": "y*log(x), y*x*log(x)", "grid": {"x": "2:3:2", "y": "1:5:5"}}),
        ("x*(1-x)", {"grid": {"x": "1/3:2/3:2"}}),
    ],
)
def test_a_near_miss_is_no_relation(text, keywords):
    with pytest.raises(PrecisionError, match=r"no relation.*To go further"):
        fit(text, **keywords)


def test_elements_that_differ_by_a_tiny_term_are_independent():
    with pytest.raises(PrecisionError, match="no relation"):
        fit("zeta(3)", basis=["Pi", "Pi+1e-700"])


@pytest.mark.parametrize(
    ("text", "basis", "points", "coefficients"),
    [
        ("log(x^2)", "log(x)", THREE_POINTS, [2]),
        ("log(-x^2)", "log(x), I*Pi", [{"x": "2+i0"}, {"x": "3+i0"}], [2, -1]),
        ("log(x^2*y)", "log(x)", [{"x": x, "y": f"1/{x}"} for x in (2, 3, 5)], [1]),
        ("Li(n, 1/4)/2^n", "Li(n, 1/2), Li(n, -1/2)", [{"n": n} for n in (2, 3, 4)], [0.5, 0.5]),
    ],
)
def test_a_true_relation_survives_the_further_point(text, basis, points, coefficients):
    assert list(fit(text, basis=basis, points=points).coefficients.values()) == coefficients


@pytest.mark.parametrize(
    ("text", "basis", "coefficients"),
    [
        ("Pi/sqrt(3)", "sixth-roots", {"sqrt(3)*Pi": Fraction(1, 3)}),
        ("Pi/sqrt(3)", None, {"sqrt(3)*Pi": Fraction(1, 3)}),
        ("PolyGamma(1, 1/3)", "sixth-roots", {"Pi^2": Fraction(2, 3), "sqrt(3)*Cl(2, Pi/3)": 2}),
        ("log(E^2)", None, {"1": 2}),
        ("log(E^2)", "sixth-roots", {"1": 2}),
        ("log(3*E)", None, {"1": 1, "log(3)": 1}),
        ("Pi^5+zeta(5)", "sixth-roots", {"Pi^5": 1, "zeta(5)": 1}),
        ("Pi^2+Cl(2, Pi/3)", "sixth-roots", {"Pi^2": 1, "Cl(2, Pi/3)": 1}),
    ],
)
def test_closed_forms_outside_the_likeliest_elements(text, basis, coefficients):
    assert fit(text, basis=basis).coefficients == coefficients


def test_a_bound_names_the_elements_that_were_searched():
    with pytest.raises(
        PrecisionError, match="in the even elements of fourth-roots of weight 2, or"
    ):
        fit("Li(2, 1/3)", basis="fourth-roots")


def test_floating_point_numbers_of_other_libraries_are_measurements():
    with gmpy2.context(precision=330):
        value = gmpy2.mpc(gmpy2.const_pi() ** 2 / 6, gmpy2.const_pi())
    assert fit(value).text == "Pi^2/6 + I*Pi"
    numpy = pytest.importorskip("numpy")
    for kind in (numpy.float32, numpy.longdouble, numpy.complex64, numpy.clongdouble):
        with pytest.raises(InputError, match="too few digits"):
            fit(kind(1) / kind(3), basis=["1"])


def test_sympys_floats_are_measurements():
    sympy = pytest.importorskip("sympy")
    assert fit(sympy.zeta(3).evalf(90)).text == "zeta(3)"
    assert fit(sympy.pi * sympy.pi.evalf(90) + sympy.I * sympy.log(2).evalf(90)).coefficients == {
        "Pi^2": 1,
        "I*log(2)": 1,
    }


@pytest.mark.parametrize("scale", [1, 10**40])
@pytest.mark.parametrize("digits", [45, 65, 90])
def test_the_digits_that_are_asked_for_exceed_those_given(digits, scale):
    with pytest.raises((InputError, PrecisionError)) as caught:
        fit(mpmath.nstr(scale * mpmath.euler, digits), basis="zeta", weight=5)
    assert int(re.search(r"needs about (\d+)", str(caught.value))[1]) > digits
