"""Closed forms that are known, and values that have none."""

import json
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from mpmath import nstr, pi, zeta

import gplmp
from gplmp import InputError, LimitError, PrecisionError, fit
from tests.helpers import needs_fit, python

pytestmark = needs_fit


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("zeta([3, 1])", "Pi^4/360"),
        ("zeta([2, 1]) + zeta(2) - 1/3", "-1/3 + Pi^2/6 + zeta(3)"),
        ("Li(3, 1/2)", "-Pi^2*log(2)/12 + log(2)^3/6 + 7*zeta(3)/8"),
        ("Li(2, 2)", "Pi^2/4 - I*Pi*log(2)"),
        ("Li(2, I)", "-Pi^2/48 + I*Catalan"),
        ("Li(2, exp(2*I*Pi/3))", "-Pi^2/18 + 2*I*Cl(2, Pi/3)/3"),
        ("Im(Li(3, I))", "Pi^3/32"),
        ("I*zeta([2, 1]) + I/2", "I/2 + I*zeta(3)"),
        ("PolyGamma(1, 1/4)", "Pi^2 + 8*Catalan"),
        ("Gamma(1/2)^4", "Pi^2"),
        ("zeta([2, 1]) - zeta(3)", "0"),
        ("zeta(3)/10^30", f"zeta(3)/{10**30}"),
        ("10^40*log(4)", f"{2 * 10**40}*log(2)"),
    ],
)
def test_known_closed_forms(text, form):
    found = fit(text)
    assert (found.text, str(found), found.label) == (form, form, text)
    assert found.confirmed_digits >= 30
    assert all(type(c) is Fraction and c for c in found.coefficients.values())
    terms = [
        gplmp.evaluate(x, digits=60) * c.numerator / c.denominator
        for x, c in found.coefficients.items()
    ]
    assert mpmath.almosteq(sum(terms), gplmp.evaluate(text, digits=60), 1e-55)


def test_lists_labels_and_series():
    assert [x.text for x in fit(["zeta(2)", 3, Fraction(1, 3)])] == ["Pi^2/6", "3", "1/3"]
    assert [(x.label, x.text) for x in fit("{a -> Zeta[2], b -> Log[8]}")] == [
        ("a", "Pi^2/6"),
        ("b", "3*log(2)"),
    ]
    forms = fit("f = 2^eps/eps", series="eps", order=1)
    assert [(x.label, x.text) for x in forms][1:] == [
        ("f eps^0", "log(2)"),
        ("f eps^1", "log(2)^2/2"),
    ]


def digits_of(value, count):
    with mpmath.workdps(count + 20):
        return nstr(value(), count, strip_zeros=False)


ZETA_3, ZETA_2 = (digits_of(lambda n=n: zeta(n), 70) for n in (3, 2))


@pytest.mark.parametrize(
    ("given", "form"),
    [
        (ZETA_3, "zeta(3)"),
        (ZETA_3[:-5], "zeta(3)"),
        (f"-{ZETA_3}e-2", "-zeta(3)/100"),
        (f"{ZETA_3}12345678901234567890`68", "zeta(3)"),
        (f"{ZETA_3}12345678901234567890``67", "zeta(3)"),
        (f"{ZETA_3} + 0.0*I", "zeta(3)"),
        (f"{ZETA_3} + 3.1e-75*I", "zeta(3)"),
        (f"Complex[{ZETA_3}, -{ZETA_2}]", "zeta(3) - I*Pi^2/6"),
        (f"{ZETA_2}/Pi", "Pi/6"),
        ("0.5`60", "1/2"),
        (Decimal(ZETA_3), "zeta(3)"),
    ],
)
def test_a_decimal_is_good_to_its_last_digit_or_its_mark(given, form):
    found = fit(given)
    assert found.text == form and 30 <= found.confirmed_digits <= 75


def test_floating_point_numbers_and_series_of_decimals():
    assert fit(+(pi**2) / 7).text == "Pi^2/7"
    assert fit(gplmp.Li(2, 2, digits=70)).text == "Pi^2/4 - I*Pi*log(2)"
    forms = fit(f"{ZETA_2}/eps + {ZETA_3} + O[eps]", series="eps")
    assert [x.text for x in forms] == ["Pi^2/6", "zeta(3)"]


@pytest.mark.parametrize(
    "given",
    [ZETA_3[:30], f"{ZETA_3}`25", f"{ZETA_3}`", "0.5*zeta(3)", 1.2020569031595942, "1.e-20"],
)
def test_too_few_digits_are_refused(given):
    with pytest.raises(InputError, match="too few digits: .* needs (about )?[0-9]+"):
        fit(given)


def test_the_digits_that_a_refusal_asks_for_suffice():
    word = "zeta([-3, 1, -1, 1])"
    with pytest.raises(InputError, match="weight 6 needs about 230 digits"):
        fit(gplmp.evaluate(word, digits=50), basis="alternating", weight=6)
    found = fit(gplmp.evaluate(word, digits=230), basis="alternating", weight=6)
    assert found.coefficients == fit(word).coefficients


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("Catalan", {"basis": "alternating"}),
        ("Pi^3", {"basis": "zeta"}),
        ("zeta(5)", {"basis": "zeta", "weight": 4}),
        ("Pi^2/6 + 1e-300", {}),
        ("Pi^2/6 + exp(-2000)", {"weight": 2, "basis": "zeta"}),
        ("exp(Pi*sqrt(163))", {"weight": 1}),
        ("10^300*EulerGamma", {"basis": "Pi, 1"}),
        (digits_of(lambda: zeta(3) + mpmath.mpf(10) ** -400, 500), {"basis": "zeta", "weight": 3}),
        ("G(3, 5; 1)", {}),
    ],
)
def test_no_relation_is_an_answer(text, keywords):
    with pytest.raises(
        PrecisionError, match=r"no relation has integer coefficients below 10\^\d\d"
    ):
        fit(text, **keywords)


@pytest.mark.parametrize("size", [20, 40, 60, 70, 78, 82, 90])
def test_what_is_said_to_be_ruled_out_is_so(size):
    rng = random.Random(size)
    a, b, c = (rng.randrange(10 ** (size - 1), 10**size) for _ in range(3))
    try:
        found = fit(f"({a}*Pi + {b}*log(2))/{c}", basis="Pi, log(2)")
    except PrecisionError as error:
        assert 70 < int(str(error).split("10^")[1].split()[0]) < size
    else:
        assert found.coefficients == {"Pi": Fraction(a, c), "log(2)": Fraction(b, c)}


def test_random_decimals_and_other_constants_are_never_accepted(cli, tmp_path):
    rng = random.Random(1)
    texts = [f"{rng.randrange(99)}.{rng.getrandbits(rng.randint(10, 600))}" for _ in range(150)]
    texts += [f"{rng.choice(['sqrt', 'log', 'exp'])}({5 * k + 2}/5)" for k in range(1, 50)]
    (tmp_path / "values.txt").write_text("\n".join(texts))
    _, out, _ = cli("fit", "-f", tmp_path / "values.txt", "--basis", "alternating", "--weight", 3)
    assert out.split() == ["error"] * len(texts)


EULER = ["Li(2, x)", "Pi^2", "log(x)*log(1-x)", "log(2)^2", "1 + x"]


def test_a_relation_must_hold_at_every_point(tmp_path):
    expected = {"Li(2, x)": -1, "Pi^2": Fraction(1, 6), "log(x)*log(1-x)": -1}
    (tmp_path / "points.csv").write_text("x\n0.5\n0.3\n1/7\n")
    (tmp_path / "basis.txt").write_text("\n".join(EULER))
    for where in (
        {"grid": {"x": "1/4:3/4:3"}},
        {"points": tmp_path / "points.csv"},
        {"points": [{"x": "1/2"}, {"x": "2+I"}]},
    ):
        for basis in (EULER, tmp_path / "basis.txt"):
            assert fit("Li(2, 1-x)", basis=basis, **where).coefficients == expected
    assert fit("Li(2, x)", {"x": "1/2"}, basis="Pi^2, log(x)^2").text == "Pi^2/12 - log(x)^2/2"
    with pytest.raises(PrecisionError, match="no relation"):
        fit("Li(2, x)", basis="Pi^2, log(x)^2", points=[{"x": "1/2"}, {"x": "1/3"}])
    assert fit("3 + 3*x", basis=EULER, grid={"x": "1/4:3/4:3"}).text == "3*(1 + x)"


def test_a_complex_basis():
    assert fit("Li(2, 2)", basis="Pi^2, I*Pi*log(2)").text == "Pi^2/4 - I*Pi*log(2)"
    assert fit("(2+I)*Pi", basis="Pi, I*Pi").coefficients == {"Pi": 2, "I*Pi": 1}
    assert fit("I*log(-3)", basis=["log(-3)", 1]).coefficients == {"I*log(-3)": 1}


@pytest.mark.parametrize(
    ("text", "keywords", "error", "cause"),
    [
        ("Pi", {"basis": "Pi, zeta(2), Pi^2"}, InputError, r"6\*zeta\(2\) - Pi\^2 = 0"),
        ("Pi", {"basis": "Pi, log(1)"}, InputError, r"own: log\(1\) = 0"),
        ("Pi", {"basis": "Pi, Pi"}, InputError, "Pi - Pi = 0"),
        ("x", {"basis": EULER, "at": {"x": "1/2"}}, InputError, "give more points"),
        ("Pi", {"basis": []}, InputError, "empty"),
        ("Pi", {"basis": "zetas"}, InputError, "none of the bases zeta"),
        ("Pi", {"basis": 3}, InputError, "a name, a list or a file"),
        ("Pi", {"basis": "1/0, Pi"}, InputError, "in the basis"),
        ("Pi", {"basis": "Pi", "weight": 1}, InputError, "not with a list"),
        ("Pi", {"weight": -1}, InputError, "positive integer"),
        ("Pi", {"basis": "sixth-roots", "weight": 9}, LimitError, "limit of 6"),
        ("Pi", {"basis": [f"log({k})" for k in range(2, 2000)]}, LimitError, "limit on work"),
        ("zeta(40)", {}, LimitError, "limit of 18"),
        ("Li(2, 0.5)", {}, InputError, "as a fraction"),
        ("0 0.5 1", {}, InputError, "geval"),
        ("x + y", {}, InputError, "x, y"),
        ("1/x", {"basis": "1", "grid": {"x": "0:1:2"}}, InputError, "at x=0"),
        ("", {}, InputError, "no expression"),
        (None, {}, InputError, "NoneType"),
        (["Pi", "G(0; 0)"], {}, gplmp.DivergentError, "G.0; 0.: "),
    ],
)
def test_bad_requests(text, keywords, error, cause):
    with pytest.raises(error, match=cause):
        fit(text, **keywords)


def test_the_formats_of_the_command(cli, tmp_path):
    (tmp_path / "in.m").write_text(
        "{a -> 2 Zeta[3], G[{0, -1}, 1] -> Zeta[2]/2, b -> Li[2, I] eps}"
    )
    request = "fit", "-f", tmp_path / "in.m", "--series", "eps"
    status, out, err = cli(*request)
    assert (status, out.splitlines()[0]) == (0, "a eps^0 = 2*zeta(3)")
    assert "further digits" in err
    last = json.loads(cli(*request, "--format", "json")[1])[-1]
    assert (last["power"], last["coefficients"]) == (1, {"Pi^2": "-1/48", "I*Catalan": "1"})
    (tmp_path / "rules.m").write_text(cli(*request, "--format", "mathematica")[1])
    assert cli("check", tmp_path / "rules.m", "--min-digits", 50)[0] == 0


def test_check_takes_a_rule_whose_symbols_must_stay_text(cli, tmp_path):
    at = "--at", "Quit=1/3"
    rules = cli("fit", "log(Quit^2)", "--basis", "log(Quit)", *at, "--format", "mathematica")[1]
    assert '"log(Quit^2)" -> "2*log(Quit)"' in rules
    (tmp_path / "rules.m").write_text(rules)
    assert cli("check", tmp_path / "rules.m", *at)[0] == 0


def test_one_failure_costs_only_its_own_value(cli):
    status, out, err = cli("fit", "zeta(2)", "Catalan", "--basis", "zeta")
    assert (status, out) == (1, "Pi^2/6\nerror\n") and "Catalan: no relation" in err


def test_without_flint_the_extra_is_named():
    code = "import sys; sys.modules['flint'] = None; import gplmp\n"
    code += "try: gplmp.fit('Pi')\nexcept gplmp.InputError as error: print(error)"
    assert "[fit]" in python(code)
