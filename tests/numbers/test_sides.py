import random

import mpmath
import pytest
from mpmath import log, mpc, pi, polylog

import gplmp
from gplmp import evaluate
from gplmp.functions import argument_forms, elementary_series
from gplmp.numbers import sides
from gplmp.selfcheck.sided_expressions import forms_of, sided_expression, spell_call
from gplmp.selfcheck.sides import agrees_with_twin
from tests.helpers import ROOT, assert_digits

ROWS = [x.split("\t") for x in (ROOT / "tests/data/sides.tsv").read_text().splitlines()[3:]]


@pytest.mark.parametrize(("text", "real", "imag", "s", "demand"), ROWS)
def test_the_reference_rows(text, real, imag, s, demand):
    try:
        value = evaluate(text, {"s": s}, digits=20, verify=True)
    except gplmp.InputError as error:
        assert demand == "may" and "does not follow" in str(error)
    else:
        assert_digits(value, mpc(real, imag), 18)


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        ("log(Complex[s, 0])", {"s": "-2-i0"}, lambda: log(2) - pi * 1j),
        ("log(Re[s])", {"s": "-2-i0"}, lambda: log(2) + pi * 1j),
        ("log(Re[s] + t)", {"s": "-2+i0", "t": "0-i0"}, lambda: log(2) - pi * 1j),
        ("log(s - 2*s)", {"s": "1+i0"}, lambda: -pi * 1j),
        ("log(a + b)", {"a": "-1-i0", "b": "-1-i0"}, lambda: log(2) - pi * 1j),
        ("log(a - 2*b)", {"a": "1+i0", "b": "1+i0"}, lambda: None),
        ("log(sqrt(1+i0) - 2*sqrt(1+i0))", {}, lambda: None),
        ("s = 1+i0: log(s - 2*s)", {}, lambda: -pi * 1j),
        ("Log[s - 2*s] /. s -> 1+i0", {}, lambda: -pi * 1j),
        ("log(s*conjugate(s) - 5)", {"s": "2+i0"}, lambda: None),
        ("log(0*s - 1)", {"s": "2-i0"}, lambda: pi * 1j),
        ("log(-Gamma(s))", {"s": "3+i0"}, lambda: log(2) - pi * 1j),
        ("asin(s)", {"s": "2+i0"}, lambda: mpmath.asin(mpc(2, 1e-60))),
        # The letter rises, but y rises faster. A side of its own would win.
        ("G(1 + s/4; s)", {"s": "4+i0"}, lambda: -pi * 1j),
        ("G(2+i0; s)", {"s": "4+i0"}, lambda: pi * 1j),
        ("G(s/2; s)", {"s": "4+i0"}, lambda: None),
        ("G(ArcTan[1, 1-i0]; 1)", {}, lambda: log(4 / pi - 1) - pi * 1j),
        ("G(ArcTan[1-i0, 1]; 1)", {}, lambda: log(4 / pi - 1) + pi * 1j),
        ("ArcTan[-1, Im[s]]", {"s": "0-i0"}, lambda: -pi),
        ("log(binomial(3, 2+i0) - 4)", {}, lambda: -pi * 1j),
        ("log(-binomial(3+i0, 2))", {}, lambda: log(3) - pi * 1j),
        ("log(Pochhammer(3, 2-i0) - 13)", {}, lambda: -pi * 1j),
        ("log(-zeta(3-i0))", {}, lambda: None),
        ("G(2*I-i0; 4*I)", {}, lambda: -pi * 1j),
        ("Li({2}, {I*s})", {"s": "3+i0"}, lambda: polylog(2, 3j)),
        ("Li({2}, {s^2})", {"s": "-2-i0"}, lambda: polylog(2, 4).conjugate()),
    ],
)
def test_a_side_follows_or_is_refused(text, at, expected):
    if expected() is None:
        with pytest.raises(gplmp.InputError, match="does not follow"):
            evaluate(text, at)
    else:
        assert_digits(evaluate(text, at, digits=30), expected(), 30)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Pi Sqrt[-1 - s eps^2]", -1),
        ("Log[-1 - I eps^6]", -1),
        ("Log[-1 - I eps^60]", None),
        ("Log[-1 - I (Exp[eps^30] - 1)]", None),
        ("Log[Series[-1 - I eps^6, {eps, 0, 2}]]", None),
        ("Log[-1 + (s - 1)/eps]", 1),
        ("Log[-eps/(s - 1 + eps)]", 1),
        ("Log[-s - I eps^6]", -1),
        ("Log[-1 + eps^60]", 1),
        ("Log[(1 + I eps)^5 (1 - I eps)^5 - 2]", 1),
        ("Log[Cos[eps] + ArcSin[Tan[eps]] - 2 Gamma[1 + eps] Sqrt[1 + eps] 2^eps]", 1),
    ],
)
def test_the_side_of_a_series_follows_from_all_its_terms_or_is_refused(text, expected):
    arguments = {"at": {"s": "1+i0"}, "order": 0, "digits": 20}
    if expected is None:
        with pytest.raises(gplmp.InputError, match="side"):
            gplmp.evaluate_series(text, "eps", **arguments)
    else:
        (series,) = gplmp.evaluate_series(text, "eps", **arguments)
        assert_digits(series.coefficients[0], expected * pi * 1j, 20)


def test_unknown_terms_on_a_cut_are_warned_of():
    with pytest.warns(gplmp.AmbiguityWarning, match="unknown terms"):
        (series,) = gplmp.evaluate_series("Log[-1 + eps + O[eps]^2]", "eps", digits=20)
    assert_digits(series.coefficients[0], pi * 1j, 20)


@pytest.mark.parametrize("name", argument_forms.HANDLERS)
def test_no_function_loses_the_side_of_any_argument(name):
    """f(s) - f(the same without its i0) - 1 is on the cut, so s and its twin must agree there."""
    assert forms_of(name)
    for form in forms_of(name):
        for place, kind in enumerate(form):
            for s in ("2", "1/3", "-5/2") if "x" in kind else ("1",):
                others = ["3" if "x" in other else "1" for other in form]
                moved, fixed = (
                    spell_call(name, form, [*others[:place], x, *others[place + 1 :]])
                    for x in ("s", f"({s})")
                )
                text = f"log({moved} - {fixed} - 1)"
                if "x" in kind:
                    assert False not in [agrees_with_twin(text, s + i0) for i0 in ("+i0", "-i0")]
                else:
                    with pytest.raises(gplmp.InputError, match="does not follow"):
                        evaluate(text, {"s": "1+i0"}, digits=10)


@pytest.mark.parametrize("s", ["-4+i0", "-4-i0"])
def test_a_written_sign_wins_over_the_side_of_y_in_the_twin_too(s, monkeypatch):
    """G(z; y) = log(1 - y/z), and 1 + 4/z is below the axis if z is above it."""
    text = "G({-1}, {1}, s)"
    assert_digits(evaluate(text, {"s": s}, digits=20), log(3) - pi * 1j, 20)
    assert agrees_with_twin(text, s) is True
    monkeypatch.setattr("gplmp.numbers.drift.side_of_path", lambda z, y, judge: 1)
    assert agrees_with_twin(text, "-4-i0") is False


@pytest.mark.parametrize("side", ["+i0", "-i0"])
def test_a_letter_at_an_end_of_the_path_has_no_side(side):
    assert_digits(evaluate(f"G(0, 0{side}; 5)", digits=20), log(5) ** 2 / 2, 20)
    assert_digits(evaluate(f"G(1{side}, 2; 1)", digits=20), -(pi**2) / 12, 20)


def twin_verdicts(count):
    rng = random.Random(9)
    return (agrees_with_twin(*sided_expression(rng)) for _ in range(count))


@pytest.mark.slow
def test_a_sided_expression_is_the_limit_of_its_finite_twin():
    verdicts = list(twin_verdicts(1800))
    assert False not in verdicts
    assert verdicts.count(True) > 1200


def test_the_property_fails_if_a_root_drops_its_side(monkeypatch):
    honest = sides.sqrt
    monkeypatch.setattr(sides, "sqrt", lambda x, judge: honest(x, judge)._replace(drift=()))
    assert False in twin_verdicts(1500)


def test_the_property_fails_if_a_series_ignores_its_higher_terms(monkeypatch):
    monkeypatch.setattr(elementary_series, "_side_of_cut", lambda x, judge: None)
    assert False in twin_verdicts(1500)
