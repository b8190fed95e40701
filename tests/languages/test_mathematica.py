"""Mathematica by its own rules. The expected values are those of its manual."""

import warnings

import mpmath
import pytest
from mpmath import log, mpf, pi, polylog, zeta

import gplmp
from gplmp import evaluate, evaluate_labelled, evaluate_many
from tests.helpers import assert_digits


def r_of(text, at=None, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return evaluate(text, at, digits=20, select="r", **{"dialect": "mathematica"} | keywords)


PRODUCTS = [
    *((f"{name} = 3; r = {name} (1 + x)", 6) for name in ("zeta", "G", "H", "psi", "log", "N")),
    ("f[zeta_] := zeta (1 + x); r = f[3]", 6),
    ("r = zeta (1 + x)^2 /. zeta -> 3", 12),
    ("r = x^2 320", 320),
    ("r = 2 10^-3", mpf(2) / 1000),
    ("a = 1; f = 2 # &; a = 3; r = a", 3),
    ("r = 2 /* a remark */ + x", 3),
    ("f[d_] := 3d-8; r = f[5]", 7),
    ("r = Sum[2i, {i, 3}]", 12),
]


@pytest.mark.parametrize(("text", "expected"), PRODUCTS)
@pytest.mark.parametrize("dialect", ["mathematica", None])
def test_products_whatever_the_names(text, expected, dialect):
    assert_digits(r_of(text, {"x": 1}, dialect=dialect), expected, 15)


@pytest.mark.parametrize(("text", "name", "value"), [("(3d-8)/(d-4)", "d", 7), ("2e+1", "e", 11)])
def test_an_exponent_letter_that_is_a_variable(text, name, value):
    assert evaluate(text, {name: 5}, dialect="mathematica") == value
    for dialect in (None, "gplmp", "ginsh", "form", "maple"):
        with pytest.raises(gplmp.InputError, match="ambiguous"):
            evaluate(text, {name: 5}, dialect=dialect)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a = 1; f = g /* h; a = 3; r = a (*/ 2 *)", 3),
        ('a = 1; f = g /* h; a = 3; s = "*/"; r = a', 3),
        ("f[0] = 7; f[n_] := n; r = f[2^2 - 4]", 7),
        ("f[2] = 7; f[n_] := n; r = f[2.] + f[N[2]] + f[4/2]", 11),
        ("f[n_] := 1; f[n_Integer] := 2; r = 100 f[3] + 10 f[3.] + f[1/2]", 211),
        ("f[a + b] = 1; f[n_] := 2; r = 10 f[b + a] + f[a - b]", 12),
        ("f[0] = 7; f[n_] := n; r = f[Log[2]]/Log[2] + f[x]", 4),
        ("f[x_?NumericQ] := 1; f[x_] := 2; r = 10 f[3] + f[y]", 12),
        ("f[x_?NumericQ] := 1; f[x_] := 2; r = f[Log[Pi]] + (EulerGamma /. EulerGamma -> 0)", 1),
        ("f[0, y_] := 1; f[x_, 0] := 2; r = f[0, 0]", 1),
        ("f[x_] := 1; f[y_] := 2; r = f[0]", 2),
        ("f[0] = 0; f[n_Integer] := f[n - 1] + x; r = f[1000]", 3000),
        ("f[n_] := If[n == 0, 0, Module[{t}, t = f[n - 1]; t + x]]; r = f[1000]", 3000),
        ("f[0] = 0; f[1] = 1; f[n_] := f[n - 1] + f[n - 2]; r = f[60]", 1548008755920),
        ("a = 1; rl = {y :> a}; a = 2; r = y /. rl", 2),
        ("a = 1; rl = {y -> a}; a = 2; r = y /. rl", 1),
        ("r = c[y] /. {y -> 2, c[y] -> 1}", 1),
        ("r = \\[Alpha][1] /. \\[Alpha][1] -> 4", 4),
        ("r = \u03b1[1] + \u03b5 /. {\\[Alpha][1] -> 4, \\[Epsilon] -> 1}", 5),
        ("r = (y /. {{y -> 1}, {y -> 2}})[[2]]", 2),
        ("r = Log[{2, 3}, {8, 9}][[2]] + Max[{1, x}, 2] + Min[x, -1] + Sign[-x]", 3),
        ("f[y_] := Module[{a = 2}, a y]; r = f[a] /. a -> 5", 10),
        ("f[y_] := Module[{t}, t = y; t = t^2; Return[t + 1];]; r = f[x]", 10),
        ("a = 1; r = With[{a = 2, b = a}, a + 10 b]", 12),
        ("g := i^2; r = Sum[g, {i, 3}]", 14),
        ("i = 7; r = Product[i, {i, 2, 8, 3}] + i", 87),
        ("r = Sum[i j, {i, 3}, {j, i}] + Sum[k, {k, {4, 5}}] + Sum[k, {k, 1, 0}]", 34),
        ("r = Table[i + 10 j, {i, 2}, {j, 2}][[2, 1]] + Table[x, {2}][[2]]", 15),
        ("r = Coefficient[(1 + e)^3 (1 + 1/e), e, 1] + Coefficient[x, e, 0]", 9),
        ("r = Coefficient[1/(1 - 2 e) + O[e]^3, e, 2]", 4),
        ("r = -2^2 + 2^-1 4 + 3!^2 + 12/2 3 + Subtract[Times[2, 3], 6]", 52),
        ("f[y_] := 2 y; r = f@f@x^2 + (x // f)", 150),
    ],
)
def test_what_is_understood(text, expected):
    assert_digits(r_of(text, {"x": 3}), expected, 20)


def test_a_rule_may_replace_the_head_of_a_package():
    assert_digits(evaluate("H[1, 1/3] /. H -> G", digits=20), log(mpf(2) / 3), 20)


def test_zeta_goes_over_a_list():
    for value, n in zip(evaluate_many("Zeta[{2, 3}]", digits=20), (2, 3), strict=True):
        assert_digits(value, zeta(n), 20)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("f[y_] := Log[y] /; y > 0; f[y_] := Log[-y]; r = f[3]", "condition /;"),
        ("a = 2; ++a; r = a", "PreIncrement"),
        ("r = Coefficient[1/(1 - e), e, 1]", "not a polynomial"),
        ("f[3] = 7; f[n_] := n; r = f[x]", "before or after"),
        ("f[n_Integer] := 7; f[n_] := n; r = f[x]", "before or after"),
        ("f[2] = 7; f[n_] := n; r = f[Sqrt[4]]", "before or after"),
        ("f[n_?NumericQ] := 7; f[n_] := n; r = f[x]", "before or after"),
        ("a = 1; r = If[x > 0, a, 0]; a = 2", "before or after"),
        ("f[y_Real] := 1; f[y_] := 2; r = f[1.5]", "pattern"),
        ("r = {Nothing, 1, 2}[[2]]", "Nothing"),
        ("f[y_] := 1; r = f[Sequence[1, 2]]", "Sequence"),
        ("E = 2; r = E", "constant"),
        ("Log[y_] := 7; r = Log[2]", "definition of Log"),
        ("r = Log[y] /. Log -> Exp /. y -> 1", "built in"),
        ("r = 2 /. n_Integer :> n + 1", "only rules for symbols"),
        ("r = SeriesCoefficient[Gamma[1 + e], {e, 0, 1}] /. EulerGamma -> 0", "within Gamma"),
        ("r = Simplify[Sqrt[y^2], y > 0] /. y -> -1", "may change"),
        ("r = Sum[k, {k, x}]", "exact numbers"),
        ("f[y_] := Module[{t}, t = Module[{}, Return[1]]; t + 1]; r = f[0]", "Return"),
        ("r = 1\n + 2;", "new statement"),
        ("r = 1.5E-3", "ambiguous"),
        ("r = If[I x > 0, 1, 2]", "no order"),
        ("r = Floor[x]", "does not read Mathematica's Floor.*Put"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(gplmp.InputError, match=cause):
        r_of(text, {"x": 3})


CHOICES = [
    "If[x > 0, Log[x], If[x == 0, 5, Log[-x]]]",
    "Which[x < 0, Log[-x], x > 0, Log[x], True, 5]",
    "Piecewise[{{Log[x], 0 < x < 10}, {5, x == 0}, {Log[-x], !(x >= 0) && x != 0}}]",
    "If[x < 0 || x > 0, {0, Log[Abs[x]]}, {0, 5}][[2]]",
    pytest.param("f[y_] := If[y < 0, f[-y], If[y > 0, Log[y], 5]]; f[x]", marks=pytest.mark.slow),
]


@pytest.mark.parametrize("text", CHOICES)
def test_a_choice_is_decided_at_each_point(text, tmp_path, cli):
    expected = [log(2), 5, log(2)]
    f = gplmp.prepare([text], "x", digits=20)
    (tmp_path / "in.m").write_text(text)
    gplmp.write_table(tmp_path / "t.tsv", tmp_path / "in.m", grid={"x": "-2:2:3"}, digits=20)
    rows = gplmp.read_table(tmp_path / "t.tsv")
    for x, row, value in zip((-2, 0, 2), rows, expected, strict=True):
        assert_digits(f(x)[0], value, 20)
        assert_digits(row.value, value, 19)
        assert_digits(evaluate(row.function, digits=20), value, 20)
    assert cli("validate", tmp_path / "t.tsv")[0] == 0


def test_a_choice_keeps_a_side_and_refuses_a_tie_that_it_moves():
    assert_digits(evaluate("If[s > 4, Log[-s], 0]", {"s": "5+i0"}, digits=20), log(5) - pi * 1j, 20)
    with pytest.raises(gplmp.InputError, match="equal except for an i0"):
        evaluate("If[s > 4, 1, 0]", {"s": "4+i0"})


def test_equations_in_a_list_are_labelled_values():
    assert evaluate_labelled("{a == 1, f[2] == x + 1}", {"x": 2}) == [("a", 1), ("f[2]", 3)]
    assert evaluate_labelled("r := [a = 1, b = ln(1)]:") == [("a", 1), ("b", 0)]
    association = '<|"if" -> x > 0, "at" -> {x == 1, 0 < y < 1}, "is" -> x == 2, "value" -> 7|>'
    assert evaluate_labelled(association) == [('"value"', 7)]
    assert evaluate_labelled("Table[c[k] -> k^2, {k, 2}]") == [("c[1]", 1), ("c[2]", 4)]


def test_both_spellings_of_epsilon_are_one_name():
    for variable in ("\u03b5", "\\[Epsilon]"):
        (series,) = gplmp.evaluate_series("\\[Epsilon] + 2 \u03b5^2", variable)
        assert series.coefficients == {1: 1, 2: 2}
        f = gplmp.prepare("\\[Epsilon] + \u03b5", [variable])
        assert (f(**{variable: 2}), f.variables) == ([4], (variable,))
    with pytest.raises(gplmp.InputError, match="two forms of epsilon"):
        evaluate("\u03b5 + \u03f5")


@pytest.mark.parametrize(
    "text",
    [
        "HPL[{2}, 1] + zeta(3) + 1e-3 - 2*^-3/2 + 2i - 2 I",
        "t_1 = G[0, 1, 1]: zeta({3}) - t_1  # in a row of a table",
        "f[n_] := zeta(n); // a comment\nf[2] + /* another */ G([1], [2], 0) + Zeta[3]**1",
    ],
)
@pytest.mark.filterwarnings("ignore::gplmp.AmbiguityWarning")
def test_mixed_spellings(text):
    assert_digits(evaluate(text, digits=20), polylog(2, 1) + zeta(3), 20)


@pytest.mark.parametrize(
    ("text", "other", "expected"),
    [
        ("log(8, 2)", "mpmath", lambda: mpf(1) / 3),
        ("H[2, 1/2]", "HarmonicSums", lambda: polylog(2, 0.5)),
        ("H[1]", "left out", lambda: 1),
        ("mzv[3, 1]", "--li-order", lambda: pi**4 / 360),
    ],
)
def test_readings_that_are_warned_of(text, other, expected):
    with pytest.warns(gplmp.AmbiguityWarning, match=other):
        assert_digits(evaluate(text, digits=20), expected(), 20)


def test_e_is_a_factor_where_the_language_is_declared():
    with pytest.warns(gplmp.AmbiguityWarning, match="product"):
        assert_digits(evaluate("2E-1", dialect="mathematica", digits=20), 2 * mpmath.e - 1, 20)


@pytest.mark.parametrize(
    "text",
    [
        "a0 = 1;" + "".join(f"a{k + 1} = {{a{k}, a{k}}};\n" for k in range(40)),
        "f[n_] := f[n - 1] + f[n - 2]; f[x]",
        "f[n_] := {f[n + 1]}; f[0]",
        "Table[1, {10^9}]",
        "Table[1, {10^4}, {10^4}]",
        "y //. y -> y + 1",
        "s = y :> (y /. s); y /. s",
    ],
)
@pytest.mark.parametrize("dialect", [None, "mathematica"])
@pytest.mark.slow
def test_what_would_not_end_is_past_a_limit(text, dialect):
    with pytest.raises(gplmp.LimitError):
        evaluate_many(text, dialect=dialect)


@pytest.mark.parametrize("definition", ["Li2[n_Integer] := n^2", "Li2[2] = 4"])
def test_a_definition_that_might_apply_is_not_passed_over_for_gplmps_own(definition):
    for argument in ("Sqrt[4]", "x"):
        with pytest.raises(gplmp.InputError, match="a definition of Li2 is chosen"):
            r_of(f"{definition}; r = Li2[{argument}]", {"x": 2})
    assert_digits(r_of(f"{definition}; r = Li2[x]", {"x": "1/2"}), polylog(2, 0.5), 15)
