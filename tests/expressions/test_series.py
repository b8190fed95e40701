import json
import pickle

import mpmath
import pytest
from mpmath import euler, exp, gamma, log, mpf, polylog, sqrt, zeta

import gplmp
from gplmp import evaluate, evaluate_series
from gplmp.evaluation import choice_of_method
from tests.helpers import INPUTS, assert_digits, mathics, needs_mathics


def coefficients(text, **keywords):
    (series,) = evaluate_series(text, "eps", digits=25, **keywords)
    return series.coefficients


@pytest.mark.parametrize(
    ("text", "pole", "regular"),
    [
        ("(1 + eps)^(-3)/(2 - eps)/eps^2", 2, lambda e: (1 + e) ** -3 / (2 - e)),
        (
            "3^eps*Log[2 + eps^2]*Sqrt[-4 + eps]",
            0,
            lambda e: 3**e * log(2 + e * e) * sqrt(4 - e) * 1j,
        ),
        ("Gamma[eps - 2]", 1, lambda e: gamma(1 + e) / (e - 1) / (e - 2)),
        (
            "Gamma[1/2 - 2 eps]^2/Gamma[1 + I + eps^2 + eps]",
            0,
            lambda e: gamma(0.5 - 2 * e) ** 2 / gamma(1 + 1j + e * e + e),
        ),
        (
            "(1 + eps)^(1/3 + eps)*Cos[1 + Pi eps]",
            0,
            lambda e: (1 + e) ** (mpf(1) / 3 + e) * mpmath.cos(1 + mpmath.pi * e),
        ),
        ("E^(EulerGamma eps)/(Log[6] - Log[2] - Log[3] + eps)", 1, lambda e: exp(euler * e)),
    ],
)
def test_coefficients_agree_with_numerical_derivatives(text, pole, regular):
    found = coefficients(text, order=4)
    assert list(found) == list(range(-pole, 5))
    for value, expected in zip(found.values(), mpmath.taylor(regular, 0, 4 + pole), strict=True):
        assert abs(value - expected) <= 1e-25 * abs(expected) + 1e-60


@pytest.mark.parametrize(
    ("text", "order", "expected"),
    [
        ("(1 + eps)^2/eps", None, {-1: 1, 0: 2, 1: 1}),
        ("eps^30 + eps^28", None, {28: 1, 29: 0, 30: 1}),
        ("1 + eps", 2, {0: 1, 1: 1, 2: 0}),
        ("7", None, {0: 7}),
        ("eps^3", 1, {1: 0}),
        ("1/(1 - eps) + O[eps]^3", None, {0: 1, 1: 1, 2: 1}),
        ("1/eps^2 + 1 + O[eps]^0", None, {-2: 1, -1: 0}),
        ("1/eps^3 + 1/O[eps]", None, {-3: 1, -2: 0}),
        ("1/eps + O(eps^2)", None, {-1: 1, 0: 0, 1: 0}),
        ("SeriesData[eps, 0, {1, 2}, -1, 2, 1]^2", None, {-2: 1, -1: 4, 0: 4}),
        ("1/SeriesData[eps, 0, {1, 1}, 1, 3, 1]", None, {-1: 1, 0: -1}),
        ("Series[1/(1 - eps), {eps, 0, 1}]/eps", None, {-1: 1, 0: 1}),
        ("Normal[Series[1/(1 - eps), {eps, 0, 1}]]^2", None, {0: 1, 1: 2, 2: 1}),
        ("(1/(1 - eps) - (1 - eps^20)/(1 - eps))/eps^20", 1, {0: 1, 1: 1}),
        ("(Log[6] - Log[2] - Log[3])/eps + 1", None, {0: 1}),
    ],
)
def test_which_powers_are_given(text, order, expected):
    assert coefficients(text, order=order) == expected


def test_no_coefficient_lies_past_a_truncation():
    with pytest.warns(gplmp.AmbiguityWarning, match="stops before eps\\^5"):
        assert coefficients("(1 + eps + O[eps]^2)/eps", order=5) == {-1: 1, 0: 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/(1 - eps)", "--order"),
        ("PolyLog[2 + eps, 1/2] + O[eps]", "stands in an index"),
        ("Log[Log[eps]] + O[eps]", "grows like log"),
        ("1/Log[eps] + O[eps]", "grows like log"),
        ("eps^(1/3) + O[eps]^2", "not an integer or half-integer"),
        ("Exp[1/eps] + O[eps]", "no Laurent series"),
        ("1/(Exp[eps] - Exp[eps])", "division by zero"),
        ("SeriesData[eps, 0, {1}, 1, 2, 3]", "half-integer powers"),
        ("SeriesData[eps, 1, {1}, 1, 2, 1]", "about 0"),
        ("eps + O[x]", "series in x, not in eps"),
        ("Series[x, {x, 0, 1}] + O[y]", "cannot be combined"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(gplmp.InputError, match=message):
        coefficients(text)


def test_series_within_a_plain_evaluation():
    assert evaluate("Normal[SeriesData[e, 0, {1, 2}, -1, 1, 1]]", {"e": "1/4"}) == 6
    assert evaluate("a = 1/(1 - 2 e); SeriesCoefficient[a, {e, 0, 3}] + e", {"e": 1}) == 9
    with pytest.raises(gplmp.InputError, match="--series e"):
        evaluate("1 + O[e]", {"e": 1})


def test_a_value_may_use_the_expansion_variable():
    assert coefficients("c*d", at={"a": 2, "d": "4 - a*eps", "c": "1/eps + d - d"}) == {
        -1: 4,
        0: -2,
    }


def expected_of_the_file():
    li2, l3 = polylog(2, mpf(1) / 3), log(3)
    return [1, -l3, 0, li2, 3, -li2, zeta(3), 1, l3, (l3**2 + zeta(2)) / 2]


FLAGS = ["--at", "x=1/3", "--series", "eps", "--order", 1, "--digits", 30]


def test_json(cli):
    rows = json.loads(cli("eval", "-f", INPUTS / "series.m", *FLAGS, "--format", "json")[1])
    assert [(x["label"][4], x["power"]) for x in rows] == [
        *zip("1111222333", [-2, -1, 0, 1, -1, 0, 1, -1, 0, 1], strict=True)
    ]
    for row, expected in zip(rows, expected_of_the_file(), strict=True):
        assert abs(mpf(row["real"]) - expected) <= mpf(row["bound"]) < 1e-29


def test_a_table_has_a_row_for_each_coefficient(cli, tmp_path):
    assert cli("table", INPUTS / "series.m", *FLAGS, "-o", tmp_path / "t.tsv")[0] == 0
    table = gplmp.read_table(tmp_path / "t.tsv")
    assert (table.header["gplmp-table"], table.rows[0].note) == ("1", "box[1] eps^-2")
    for row, expected in zip(table, expected_of_the_file(), strict=True):
        assert abs(row.value - expected) < 1e-29
    assert cli("validate", tmp_path / "t.tsv")[0] == 0


def test_a_table_keeps_a_pole_that_only_one_point_has(tmp_path):
    gplmp.write_table(
        tmp_path / "t.tsv", ["1/(x - 2 + eps)"], grid={"x": "1:2:2"}, series="eps", order=0
    )
    assert [row.real for row in gplmp.read_table(tmp_path / "t.tsv")] == [0, -1, 1, 0]


@needs_mathics
def test_mathematica_output_is_series_data(cli, tmp_path):
    output = cli("eval", "-f", INPUTS / "series.m", *FLAGS, "--format", "mathematica")[1]
    (tmp_path / "out.m").write_text(output)
    script = 's = box[2] /. Get["out.m"]; Print[Head[s], s[[4]], s[[5]]]; Print[s[[3, 3]]]'
    assert mathics(tmp_path, script) == ["SeriesData-12", "1.20205690315959428539973816151"]


def test_all_polylogarithms_go_in_one_batch(monkeypatch):
    batches, honest = [], choice_of_method.transport
    monkeypatch.setattr(
        choice_of_method,
        "transport",
        lambda gpls, *rest: batches.append(len(gpls)) or honest(gpls, *rest),
    )
    found = evaluate_series("{G[2, 3, 1]/eps, eps*G[3, 4, 1] + G[4, 5, 1]}", "eps", digits=20)
    assert (batches, [list(x.coefficients) for x in found]) == ([3], [[-1], [0, 1]])


def test_a_series_has_bounds_and_pickles_whole():
    (series,) = evaluate_series("Gamma[eps]", "eps", order=0, digits=40)
    with mpmath.workdps(15):
        series = pickle.loads(pickle.dumps(series))
    assert abs(series.coefficients[0] + euler) <= series.enclosures[0].radius < 1e-40
    assert_digits(series.coefficients[-1], 1, 40)


def test_a_long_series_of_gamma_is_quick_or_is_refused_at_once():
    """Its coefficients are those of its poles: the sum over k of (-1)^(n+k)/(k! (k+1)^(n+1))."""
    poles = sum((-1) ** k / mpmath.fac(k) / mpf(k + 1) ** 151 for k in range(9))
    assert_digits(coefficients("Gamma[1 + eps]", order=150)[150], poles, 25)
    for text in ("Gamma[1 + eps]", "PolyGamma[0, 1 + eps]"):
        with pytest.raises(gplmp.LimitError, match="effort"):
            coefficients(text, order=990)
