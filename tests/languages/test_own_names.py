"""A name that gplmp reserves never overrides what a text says of it."""

import warnings

import pytest
from mpmath import loggamma, mpc, mpf, pi, psi

import gplmp
from gplmp import evaluate
from gplmp.languages import spellings
from tests.helpers import assert_digits

SIDES = ["i0", "SubPlus", "SubMinus"]
NAMES = {*SIDES, *spellings.FUNCTIONS, *spellings.CONSTANTS, *spellings.WORDS}
NAMES |= {
    *spellings.NOT_FINITE,
    *"Digits quit exit subs G_1 z2 ln2 li4half beta If i j e d".split(),
}

#: Each is a dialect, a definition and a value, which is 5.
PROGRAMS = [
    ("mathematica", "NAME = 3;", "2+NAME"),
    ("mathematica", "NAME := 3;", "2+NAME"),
    ("mathematica", "f[NAME_] := 2+NAME;", "f[3]"),
    ("mathematica", "NAME[x_] := x + 2;", "NAME[3]"),
    ("mathematica", "NAME[3] = 5;", "NAME[3]"),
    ("mathematica", "u = 1;", "Module[{v, NAME = 3}, 2+NAME]"),
    ("mathematica", "u = 1;", "With[{NAME = 3}, 2+NAME]"),
    ("mathematica", "u = 1;", "Sum[2+NAME, {NAME, 3, 3}]"),
    ("mathematica", "u = {NAME -> 3};", "2+NAME /. u"),
    ("gplmp", "NAME = 3;", "2+NAME"),
    ("gplmp", "NAME[3] = 5;", "NAME[3]"),
    ("ginsh", "u = 1;", "subs(2+NAME, NAME == 3)"),
    ("maple", "NAME := 3;", "2+NAME"),
    ("maple", "f := (y, NAME) -> y+NAME;", "f(2, 3)"),
    ("maple", "NAME := x -> x + 2;", "NAME(3)"),
    ("form", "L NAME = 3;\n.sort\n", "2+NAME"),
]
RESULT = {"maple": "r := {};", "form": "L r = {};"}


def value_or_none(text, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return evaluate(text, select="r", **keywords)
        except gplmp.InputError:
            return None


@pytest.mark.parametrize(("dialect", "definition", "value"), PROGRAMS)
def test_the_definition_holds_or_the_text_is_refused(dialect, definition, value, tmp_path):
    wrong, names = [], NAMES
    if dialect == "mathematica":  # There _ makes a pattern, and N[3] = 5 has no effect.
        names = {x for x in NAMES if "_" not in x and (x != "N" or "NAME[" not in definition)}
    for name in sorted(names):
        first = definition.replace("NAME", name)
        second = RESULT.get(dialect, "r = {};").format(value.replace("NAME", name))
        (tmp_path / "definitions").write_text(first)
        for found in (
            value_or_none(f"{first}\n{second}", dialect=dialect),
            value_or_none(second, dialect=dialect, definitions=tmp_path / "definitions"),
        ):
            if found != 5 and (found is not None or name in SIDES):
                wrong.append((name, found))
    assert wrong == []


def test_a_side_beside_a_pattern_of_its_name():
    assert evaluate("f[i0_] := 2+i0; Log[-f[-1] - i0]", digits=15).imag < 0


def test_a_rule_in_another_file_for_i0(tmp_path):
    (tmp_path / "a.m").write_text("a = 2+i0;")
    (tmp_path / "b.m").write_text("{i0 -> 3}")
    assert evaluate("a", definitions=[tmp_path / "a.m", tmp_path / "b.m"]) == 5


@pytest.mark.parametrize(
    "text",
    [
        "x = 1; Pkg`x = 3; r = x",
        "Pkg`x = 3; x = 1; r = Pkg`x",
        "f[x_] := 1; Pkg`f[x_] := 3; r = f[2]",
        "Pkg`Log[x_] := 3; r = Log[1]",
        "f[x_] := Pkg`x; r = f[2]",
    ],
)
def test_names_that_differ_in_their_contexts_are_refused(text):
    for select in (None, "r"):
        with pytest.raises(gplmp.InputError):
            evaluate(text, select=select)


@pytest.mark.parametrize(
    "text",
    ["x = 1; Global`x = 3; r = x", 'BeginPackage["Pkg`"]; x = 1; Pkg`x = 3; EndPackage[]; r = x'],
)
def test_a_context_that_is_open_names_the_same_symbol(text):
    assert evaluate(text, select="r") == 3


@pytest.mark.parametrize("text", ["H[0,0,1]", "2 H[1, -1]", "HPL[{0, 1}]", "L F = H(R(0,1));"])
def test_a_harmonic_polylogarithm_whose_argument_may_be_left_out(text):
    with pytest.warns(gplmp.AmbiguityWarning, match="argument left out"):
        evaluate(text)


@pytest.mark.parametrize("text", ["Cl[{2,1,1}, 1/2]", "polylog([2, 1], [1/2, 1])"])
def test_a_list_of_indices_is_not_taken_for_several_values(text):
    with pytest.raises(gplmp.InputError, match="one index only"):
        gplmp.evaluate_many(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a = {u -> 2}; b = {v -> 3}; r = u v /. Join[a, b]", 6),
        ("r = u + v /. Dispatch[Join[{u -> 2}, {v -> x, u -> 7}]]", 5),
        ("f[0] = 0; f[1] = 1; f[n_] := f[n] = f[n - 1] + f[n - 2]; r = f[90]", 2880067194370816120),
        ("f[n_] := f[n] = Sum[k, {k, n}]; r = Sum[f[n], {n, 3}] + f[2]", 13),
        ("a = 1; f[n_] := f[n] = a n; f[1]; Clear[f]; a = 2; f[n_] := f[n] = a n; r = f[1]", 2),
        ("r = Log10[1000] + Log2[8] + 180 Degree/Pi", 7),
        ("r := subs(u = 2, u*x);", 6),
        ("r := subs(u = v, v = 2, u + v);", 4),
        ("r := subs(v = 5, subs([u = v, v = 2], u + v));", 7),
        ("s := {u = 2}: r := subs(s, ln(u)/ln(2));", 1),
    ],
)
def test_ordinary_constructs(text, expected):
    assert_digits(evaluate(text, {"x": 3}, select="r", digits=25), expected, 25)


def test_a_remembered_value_that_would_be_out_of_date_is_refused():
    with pytest.raises(gplmp.InputError, match="f remembers its values, and a changes"):
        evaluate("g[n_] := a n; a = 1; f[n_] := f[n] = g[n]; b = f[1]; a = 2; r = f[1]", select="r")


@pytest.mark.parametrize("z", [0.25, 1.5, -0.5, -7.25, mpc(-3.5, 2), mpc(0, -40), mpc(300, 1e4)])
def test_log_gamma(z):
    assert_digits(evaluate("LogGamma[z]", {"z": z}, digits=40), loggamma(z), 40)
    (series,) = gplmp.evaluate_series("LogGamma[z + eps]", "eps", {"z": z}, order=2, digits=20)
    for found, right in zip(
        series.coefficients.values(), (loggamma(z), psi(0, z), psi(1, z) / 2), strict=True
    ):
        assert_digits(found, right, 20)


def test_log_gamma_on_its_cut():
    assert_digits(evaluate("Im[LogGamma[-3/2 - i0]]", digits=20), 2 * pi, 20)
    assert evaluate("LogGamma[2]") == 0
    with pytest.raises(gplmp.DivergentError):
        evaluate("LogGamma[-2]")


def test_a_rule_that_gplmp_cannot_apply_costs_only_the_values_that_have_it(tmp_path):
    path = tmp_path / "rules.m"
    path.write_text("{a^2 + b -> d, Log[2] -> l2, c -> a + 1}")
    at = {"a": 2, "b": mpf(3)}
    with pytest.warns(gplmp.AmbiguityWarning, match="rules.m, line 1.*the rule is skipped"):
        assert evaluate("c + b + Log[1]", at, definitions=path) == 6
        for text in ("1 + b + a^2", "c Log[2]"):
            with pytest.raises(gplmp.InputError, match="this rule applies"):
                evaluate(text, at, definitions=path)
