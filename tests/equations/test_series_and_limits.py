"""Series and limits at singular points, against closed forms and published results."""

import json
import pickle
from fractions import Fraction

import mpmath
import pytest
from mpmath import log, mpf, pi, polylog, sqrt, zeta

import gplmp
from gplmp import DivergentError, InputError, evaluate, evaluate_series, solve
from gplmp.languages.source import Source
from tests.equations.systems import assert_close
from tests.helpers import (
    KERNELS,
    PUBLISHED,
    mathics,
    needs_mathics,
    needs_numpy,
    needs_published,
    python,
)

HALF = Fraction(1, 2)
NEAR_ONE = {"x": "1-h"}


def terms(text, order=1, **keywords):
    (series,) = evaluate_series(text, "h", order=order, digits=25, **keywords)
    return series.terms


def assert_terms(found, expected, digits=25):
    assert [key for key, value in found.items() if value] == sorted(expected)
    for key, value in expected.items():
        assert_close(found[key], value, digits)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Li(2, 1 - h)", lambda: {(0, 0): zeta(2), (1, 0): -1, (1, 1): 1}),
        ("Li(2, h)/h", lambda: {(0, 0): 1, (1, 0): 0.25}),
        ("Li(2, -1/h)", lambda: {(0, 0): -zeta(2), (0, 2): -0.5, (1, 0): 1}),
        (
            "Li(2, 1/h + i0)",
            lambda: {(0, 0): 2 * zeta(2), (0, 1): -1j * pi, (0, 2): -0.5, (1, 0): -1},
        ),
        ("Li(2, 1/h)", lambda: {(0, 0): 2 * zeta(2), (0, 1): 1j * pi, (0, 2): -0.5, (1, 0): -1}),
        ("Li(2, sqrt(h))", lambda: {(HALF, 0): 1, (1, 0): 0.25}),
        ("Li(2, sin(h) + 1/2)", lambda: {(0, 0): polylog(2, 0.5), (1, 0): 2 * log(2)}),
        ("Li(-1, 1 - h)", lambda: {(-2, 0): 1, (-1, 0): -1}),
        ("Cl(2, h)", lambda: {(1, 0): 1, (1, 1): -1}),
        ("G(h; 1)", lambda: {(0, 0): 1j * pi, (0, 1): -1, (1, 0): -1}),
        ("G(h - i0; 1)", lambda: {(0, 0): -1j * pi, (0, 1): -1, (1, 0): -1}),
        ("G({h}, {-1}, 1)", lambda: {(0, 0): -1j * pi, (0, 1): -1, (1, 0): -1}),
        ("G(1 + h, 1 + h; 1 + h)", dict),
        ("Log[h + h^2]", lambda: {(0, 1): 1, (1, 0): 1}),
        ("Log[-h - i0]", lambda: {(0, 0): -1j * pi, (0, 1): 1}),
        ("Log[-1 - I h]", lambda: {(0, 0): -1j * pi, (1, 0): 1j}),
        ("Log[1/(i0 - h)]", lambda: {(0, 0): -1j * pi, (0, 1): -1}),
        ("Sqrt[4 h^2 + h^3]", lambda: {(1, 0): 2}),
        ("Sqrt[-h - i0]/h", lambda: {(-HALF, 0): -1j}),
        ("Sqrt[h]^2", lambda: {(1, 0): 1}),
        ("h^h", lambda: {(0, 0): 1, (1, 1): 1}),
        ("h^(h - 1/2)", lambda: {(-HALF, 0): 1, (HALF, 1): 1}),
        ("ArcCos[1 - h]", lambda: {(HALF, 0): sqrt(2)}),
        ("Abs[-2 h] + Abs[3 + 4 I] Sign[-h] + Max[h, h^2]", lambda: {(0, 0): -5, (1, 0): 3}),
        ("If[1 - h < 1, h, 7]", lambda: {(1, 0): 1}),
        ("PolyGamma[0, h]", lambda: {(-1, 0): -1, (0, 0): -mpmath.euler, (1, 0): zeta(2)}),
        ("SeriesData[h, 0, {2, Log[h]}, 1, 5, 2]", lambda: {(HALF, 0): 2, (1, 1): 1}),
    ],
)
def test_closed_forms(text, expected):
    assert_terms(terms(text), expected())


def test_letters_that_are_equal_but_written_differently():
    found = terms("G((1 + h)/(1 - h^2), 2; 1/(1 - h))")
    assert_terms(found, {key: x for key, x in terms("G(1/(1 - h), 2; 1/(1 - h))").items() if x})
    with pytest.raises(InputError, match="write them in the same way"):
        terms("G(exp(2*h), 2; exp(h)^2)")
    assert terms("G(1/(1 - h) + h^20; 1/(1 - h))")[0, 1] == 20


def test_the_example_of_the_command(cli):
    flags = ["eval", "Li(2, x)", "--at", "x=1-h", "--series", "h", "--order", 1, "--digits", 10]
    assert cli(*flags)[1] == "h^0 = 1.644934067\nh^1 = -1.000000000\nh^1 log(h)^1 = 1.000000000\n"
    rows = json.loads(cli(*flags, "--format", "json")[1])
    assert [(x["power"], x.get("log_power")) for x in rows] == [(0, None), (1, None), (1, 1)]
    assert all("bound" in row for row in rows)


@pytest.mark.parametrize("text", ["Li(2, 1 - h)", "G(h, 2*h; sqrt(h))/h", "1 + h^(3/2)"])
def test_seriesdata_is_read_back(cli, text):
    output = cli("eval", text, "--series", "h", "--order", 1, "--format", "mathematica")[1]
    assert output.strip().endswith("3, 2]" if "sqrt" in text or "3/2" in text else "2, 1]")
    assert_terms(terms(output, None), {key: x for key, x in terms(text).items() if x}, 24)


@needs_mathics
def test_mathematica_reads_the_seriesdata(cli, tmp_path):
    flags = ["--series", "h", "--order", 3, "--format", "mathematica"]
    output = cli("eval", "Li(2, 1 - h)", *flags)[1]
    (line,) = mathics(tmp_path, f"Print[N[Normal[{output}] /. h -> 1/100]]")
    assert abs(mpf(line) - polylog(2, 0.99)) < 1e-4


def test_coefficients_never_hide_a_term():
    plain, with_log, with_root = evaluate_series(
        "{G[1, 1 - h] - Log[h] + h, Log[h], Sqrt[h]}", "h", order=1
    )
    assert plain.coefficients == {1: 1} and plain.terms == {(1, 0): 1}
    for series in (with_log, pickle.loads(pickle.dumps(with_root))):
        with pytest.raises(InputError, match="use terms"):
            _ = series.coefficients
        assert "terms=" in repr(series)
    assert with_root.terms == {(0.5, 0): 1, (1, 0): 0}


def test_two_variables(cli):
    found = evaluate_series("r = h^eps*Gamma(eps + h)", "eps,h", order=(1, 0), digits=20)
    assert [x.label for x in found] == ["r eps^0", "r eps^1"]
    assert_terms(found[0].terms, {(-1, 0): 1, (0, 0): -mpmath.euler}, 20)
    constant = (mpmath.euler**2 + zeta(2)) / 2
    assert_terms(
        found[1].terms, {(-2, 0): -1, (-1, 1): 1, (0, 0): constant, (0, 1): -mpmath.euler}, 20
    )
    flags = [
        "eval",
        "x^eps*Li(2, x)",
        "--at",
        "x=h",
        "--series",
        "eps,h",
        "--order",
        "1,1",
        "--digits",
        3,
    ]
    assert cli(*flags)[1] == "eps^0 h^1 = 1.00\neps^1 h^1 log(h)^1 = 1.00\n"
    again = evaluate_series(cli(*flags, "--format", "mathematica")[1], ["eps", "h"])
    assert [x.terms for x in again] == [{(1, 0): 1}, {(1, 1): 1}]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("G(1; x^2) - G(1; x)", lambda: log(2)),
        ("PolyLog[2, 1 - x]/(1 - x)", lambda: 1),
        ("(Li(2, x) - Pi^2/6)/(1 - x) - log(1 - x)", lambda: -1),
        ("G(1, 0, 1; x) - G(1; x)*G(0, 1; x)", lambda: -2 * zeta(3)),
        ("(x*log(x) - x + 1)/(1 - x)^2", lambda: 0.5),
        ("Li(3, 1 - 1/x)", lambda: 0),
        ("G(x, 1/x; 1) + G(1/x, x; 1) - G(x; 1)*G(1/x; 1) + 3", lambda: 3),
    ],
)
def test_limits(text, expected):
    assert_close(evaluate(text, NEAR_ONE, limit="h", digits=25), expected(), 25)


def test_the_relatives_of_evaluate_take_a_limit():
    texts = ["G(1; x^2) - G(1; x)", "x"]
    for values in (
        gplmp.evaluate_many(texts, NEAR_ONE, limit="h", digits=20),
        gplmp.evaluate_many("\n".join(texts), NEAR_ONE, limit="h", digits=20),
        [x for _, x in gplmp.evaluate_labelled("\n".join(texts), NEAR_ONE, limit="h", digits=20)],
    ):
        assert_close(values[0], log(2), 20)
        assert values[1] == 1
    assert_close(evaluate(texts[0], NEAR_ONE, limit="h", verify=True, digits=20), log(2), 20)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("G(1, 1; x) + 1/log(2)", r"0.500000 h\^0 log\(h\)\^2"),
        ("Li(2, x)/sqrt(1 - x)", r"1.64493 h\^\(-1/2\)"),
        ("(G(1; x^2) - G(1; x) - log(2))/(1 - x)^2", r"-0.500000 h\^-1"),
        ("G(1; x) - (1 + 10^-80)*log(1 - x)", r"-1.00000e-80 h\^0 log"),
    ],
)
def test_a_divergence_names_its_leading_term(text, term):
    with pytest.raises(DivergentError, match=term):
        evaluate(text, NEAR_ONE, limit="h", digits=15)


def test_each_coefficient_has_its_own_limit(cli):
    flags = ["--at", "x=1-h", "--series", "eps", "--limit", "h", "--digits", 3]
    status, output, errors = cli("eval", "1 + eps*G(1; x) + eps^2*Li(2, x)", *flags)
    assert (status, output) == (2, "eps^0 = 1.00\neps^1 = error\neps^2 = 1.64\n")
    assert "eps^1: there is no finite limit" in errors
    with pytest.raises(DivergentError, match=r"eps\^1: "):
        evaluate_series("1 + eps*G(1; x)", "eps", NEAR_ONE, limit="h")


def test_messages_suggest_a_limit(cli):
    for text in ("log(x)", "1/x", "G(0; x)", "G(1; 1 - x)"):
        assert "--limit h" in cli("eval", text, "--at", "x=0")[2]


def test_a_variable_that_regularises_a_series_is_marked():
    with pytest.warns(gplmp.AmbiguityWarning, match="regularised"):
        terms("G(2, z; 1 + h)", at={"z": 0})
    with pytest.raises(DivergentError):
        terms("G(1 + h, 2; 1 + h)", regularize=False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Limit[PolyLog[2, x]/x, x -> 0]", lambda: 1),
        ("Limit[{7, G[1, x^2] - G[1, x]}, x -> 1][[2]]", lambda: log(2)),
        ('Limit[Abs[x]/x, x -> 0, Direction -> "FromBelow"]', lambda: -1),
        ("Limit[Log[-x] - Log[x], x -> 0, Direction -> -1]", lambda: 1j * pi),
        ("Limit[PolyLog[2, -x] + Log[x]^2/2, x -> Infinity]", lambda: -zeta(2)),
        ("Limit[PolyLog[2, x] + Log[-x]^2/2, x -> -Infinity]", lambda: -zeta(2)),
        ("Limit[(PolyLog[2, y] - PolyLog[2, x])/(y - x), y -> x]", lambda: log(10) / mpf("0.9")),
        ("D[PolyLog[2, x], x]", lambda: log(10) / mpf("0.9")),
        ("D[PolyLog[3, x^2], {x, 2}] /. x -> 0", lambda: 2),
        ("D[G[2, x] G[0, y], x, y] /. y -> 2", lambda: -1 / mpf("2.2")),
        ("D[{x, x^3}, x][[2]]", lambda: mpf("2.43")),
        ("D[a_, b_] := 5; D[x, x]", lambda: 5),
        ("SeriesCoefficient[PolyLog[2, x], {x, 1/2, 1}]", lambda: 2 * log(2)),
        ("SeriesCoefficient[PolyLog[2, 1 - x], {x, 0, 2, 1}]", lambda: 0.5),
        ("Normal[Series[PolyLog[2, x], {x, 1, 1}]]", lambda: zeta(2) - (1 + log(10)) / 10),
        (
            "Normal[Series[PolyLog[2, 1 - x], {x, 0, 1}]]",
            lambda: zeta(2) + mpf("0.9") * (log(mpf("0.9")) - 1),
        ),
        (
            "Normal[Series[PolyLog[2, -x], {x, Infinity, 0}]]",
            lambda: -zeta(2) - log(mpf("0.9")) ** 2 / 2,
        ),
    ],
)
def test_mathematicas_forms(text, expected):
    assert_close(evaluate(text, {"x": "9/10"}, digits=25), expected(), 25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Limit[Abs[x]/x, x -> 0]", "two sides differ"),
        ("Limit[If[x > 0, 1, 2], x -> 0]", "two sides differ"),
        ("Limit[x, x -> 0, Assumptions -> x > 0]", "no option but Direction"),
        ("D[PolyLog[2, x], x] /. x -> 1", "singular point"),
        ("D[G[y, x], x, y] /. {x -> 1, y -> 2}", "depend on x and y"),
        ("D[Abs[x], x] /. x -> 0", "singular point"),
        ("D[1/x, x] /. x -> 0", "singular point"),
        ("SeriesCoefficient[PolyLog[2, 1 - x], {x, 0, 1}]", "has powers of log"),
        ("Normal[Series[Log[x], {x, 0, 1}]] /. x -> I", "depends on the direction"),
        ("Series[Log[x], {x, 1, 1}]", "must be about 0"),
    ],
)
def test_refused_forms(text, message):
    with pytest.raises(InputError, match=message):
        evaluate(text)


@pytest.mark.parametrize(
    ("text", "variables", "order", "message"),
    [
        ("G(log(h); 1)", "h", 1, r"depend on h and log\(h\)"),
        ("G(h; eps)", "eps,h", (1, 1), "depend on eps and h"),
        ("G(sqrt(sqrt(h)); 1)", "h", 1, "half-integer"),
        ("G(exp(-1/h); 1)", "h", 1, "pole"),
        ("G(h + i0, h - i0; 1)", "h", 1, "pinched"),
        ("Li(2, 1 - h)", "h", None, "--order"),
        ("Li(2, 1 - h)", "h", 10**6, "past the limit"),
        ("h", "eps,h", 1, "one order for each"),
        ("h", "h,h", (1, 1), "must differ"),
    ],
)
def test_refusals(text, variables, order, message):
    with pytest.raises(gplmp.GPLError, match=message):
        evaluate_series(text, variables, order=order)


def test_a_truncated_letter_ends_the_series():
    assert max(terms("Li(2, 1 - h + O(h^3))", None)) == (1, 1)


def test_only_a_polylogarithm_of_the_variable_needs_flint():
    code = (
        "import sys; sys.modules['flint'] = None; import gplmp\n"
        "print(gplmp.evaluate('log(h)*sqrt(h) + Li(2, 1)*sin(h)/h', limit='h', digits=5).real)\n"
        "try: gplmp.evaluate('Li(2, h)', limit='h')\n"
        "except gplmp.InputError as error: print(error)"
    )
    assert python(code).startswith("1.6449") and "extra [solve]" in python(code)


def test_fit(cli):
    output = cli("fit", "Li(3, x)", "--at", "x=1-h", "--series", "h", "--order", 2)[1]
    assert output == "h^0 = zeta(3)\nh^1 = -Pi^2/6\nh^2 = 3/4 - Pi^2/12\nh^2 log(h)^1 = -1/2\n"
    assert gplmp.fit("G(1; x^2) - G(1; x)", NEAR_ONE, limit="h").text == "log(2)"


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("padding", [0, 30_000], ids=["format 1", "format 2"])
@pytest.mark.parametrize(
    ("flags", "values"),
    [
        (["--series", "h", "--order", 0, "--at", "eps=1"], lambda a: [log(a) - zeta(2), 1]),
        (["--series", "eps,h", "--order", "1,0"], lambda a: [-zeta(2), log(a), 1]),
        (["--series", "eps", "--limit", "h"], lambda a: [-zeta(2), None]),
        (["--limit", "h", "--at", "eps=0"], lambda a: [-zeta(2)]),
    ],
)
def test_tables(cli, tmp_path, kernel, padding, flags, values):
    zero = f"*{'1' * padding}/{'1' * padding}" if padding else ""
    (tmp_path / "f.txt").write_text(f"G(0, 1; x){zero} + eps*G(1; x^a)")
    table, count = tmp_path / "t.tsv", 40 if padding else 3
    common = ["--at", "x=1-h", "--grid", f"a=1:{count}:{count}", "--digits", 20, "--kernel", kernel]
    assert cli("table", tmp_path / "f.txt", "-o", table, *common, *flags)[0] == 0
    read = gplmp.read_table(table)
    assert read.header["gplmp-table"] == ("2" if padding else "1")
    expected = values(count)
    for row, value in zip(read.rows[-len(expected) :], expected, strict=True):
        assert row.value is None if value is None else abs(row.value - value) < 1e-19
    assert cli("validate", table)[0] == 0
    assert cli("export", table, "-o", tmp_path / "t.m")[0] == 0


@needs_numpy
@pytest.mark.parametrize("kernel", KERNELS)
def test_prepared_limits(kernel):
    import numpy

    with gplmp.options(kernel=kernel):
        f = gplmp.prepare("log(a*h)*b - log(h)", ["a", "b"], limit="h", divergent="nan", digits=15)
        values = f(numpy.array([2, 3, 3]), numpy.array([1, 1, 2]))[:, 0]
    assert numpy.allclose(values[:2], numpy.log([2, 3])) and numpy.isnan(values[2])


MATRIX, BOUNDARY = "{{0, 0}, {Log[1 - x], Log[x]}}", "{1, 0} + O[eps]^3"


@pytest.mark.parametrize(
    "x",
    ["1-h", "1+h+i0", "1+h-i0", "1-3*h^2", "1/h+i0", "-1/h", "1+I*h", "1-sqrt(h)", "1/2+h", "h"],
)
def test_an_equation_near_a_singular_end(x):
    found = solve(MATRIX, BOUNDARY, {"x": 0}, {"x": x}, series="eps,h", order=(2, 2), digits=20)
    assert found[-1].label == "F[2] eps^2"
    expected = terms("-Li(2, x)", 2, at={"x": x})
    assert_terms(found[-1].terms, {key: value for key, value in expected.items() if value}, 20)


def test_an_equation_with_a_root_that_vanishes_at_the_end():
    matrix = "{{0, 0}, {Log[(1 + Sqrt[x - y])/(1 - Sqrt[x - y])], 0}}"
    problem = matrix, "{1, eps Log[3]}", {"x": "1/2", "y": "1/4"}
    for y, factor in (("1-h", 1), ("1+h", 1j)):
        found = solve(*problem, {"x": 1, "y": y}, series="eps,h", order=(1, 2), digits=20)
        assert_terms(
            found[-1].terms, {(HALF, 0): 2 * factor, (3 * HALF, 0): 2 * factor**3 / mpf(3)}, 20
        )


def test_the_limit_of_an_equation(cli):
    flags = ["solve", "--matrix", MATRIX, "--boundary", BOUNDARY, "--from", "x=0", "--digits", 10]
    status, output, errors = cli(*flags, "--at", "x=1-h", "--limit", "h")
    assert output.endswith("F[2] eps^1 = error\nF[2] eps^2 = -1.644934067\n") and status == 2
    assert "log(h)^1" in errors
    assert "--limit h" in cli(*flags, "--at", "x=1")[2]
    assert "give it in --from" in cli(*flags, "--at", "x=1 m=h", "--limit", "h")[2]
    (power,) = solve("{{Log[2 - x]}}", "{1 + O[eps]^2}", {"x": 0}, NEAR_ONE, limit="h", digits=20)
    assert_close(power.coefficients[1], -log(2), 20)


@needs_published
@pytest.mark.slow
def test_the_published_boundary_is_the_constant_term_of_the_published_solution():
    at = {"y": "1/2", "s12": -1}
    text = Source.read(PUBLISHED / "three_loop" / "F1E.m.gz").text
    found = evaluate_series(text, "ε,h", at | {"x": "h"}, order=(6, 0), digits=30)
    constants = {x.label.replace(" ", ""): x.terms.get((0, 0), 0) for x in found}
    boundary = (PUBLISHED / "equations" / "ladder" / "F1EBounds.m").read_text()
    for i, master in enumerate(evaluate_series(boundary, "ε", at, order=6, digits=40), 1):
        for power in range(7):
            value = constants.get(f"g[{i}]\\[Epsilon]^{power}", 0)
            assert_close(value, master.coefficients.get(power, 0), 30)


@needs_published
@pytest.mark.slow
def test_the_limits_of_the_published_solution_at_its_threshold(cli):
    flags = [
        "eval",
        "-f",
        PUBLISHED / "three_loop" / "F1E.m.gz",
        "--series",
        "ε",
        "--format",
        "json",
    ]
    flags += ["--at", "y=-1/2 s12=-1"]
    limits = json.loads(cli(*flags, "--at", "x=1-h", "--limit", "h", "--digits", 15)[1])
    near = [
        {(x["label"], x["power"]): mpmath.mpc(x["real"], x["imag"]) for x in json.loads(output)}
        for output in (cli(*flags, "--at", f"x=1-10^-{n}")[1] for n in (35, 40))
    ]
    assert 50 < sum("error" not in row for row in limits) < len(limits) - 50
    for row in limits:
        first, second = (values[row["label"], row["power"]] for values in near)
        if "error" in row:
            assert abs(first - second) > 1e-3
        else:
            assert abs(mpmath.mpc(row["real"], row["imag"]) - second) < 1e-14 * max(1, abs(second))
