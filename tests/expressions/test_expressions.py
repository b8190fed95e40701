import contextlib

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import log, mpf, pi, polylog

import gplmp
from gplmp import evaluate, evaluate_labelled
from tests.helpers import assert_digits

WORKED_EXAMPLE = (
    "-8.18090148168369638271342226539775559285472859776061447616323e-01",
    "-1.15049279294333209808736371631835597967249480084416043921365e+00",
)


@pytest.mark.parametrize(
    "text",
    [
        "G(1, 0, 3; 2)",
        "G(1,0,3,2)",
        "G([1, 0, 3], 2)",
        "G([1, 2], [1, 3], 2)",
        "G_{1,2}(1, 3; 2)",
        "G[1,0,3,2]",
        "G[{1,0,3},2]",
        "G[SubPlus[1], 0,\n 3, (* a (* nested *) comment *) 2]",
        "Conjugate[G[SubMinus[1], 0, 3, 2]]",
        "GeneralizedPolyLog[{1,0,3},2]",
        "G({1,0,3},2)",
        "G({1,0,3},{1,1,-1},2)",
        "Digits=50; x=3: // a script\nevalf(G({1,0,x},2));\nquit;",
        "1 0 3 2",
        "1,0,3;2",
        " 1.0d0\t0  6/2 +2 # geval",
        "G(1, 0, 3; 2-i0)",
        "G(1/(1-i0), 0, 3; 2)",
        "G(-(-1-i0), 0, 3; 2)",
        "Li({1,2},{2,1/3})",
        "2 G[1,0,3,2] -\n G(1,0,3;2)",
    ],
)
def test_spellings_of_the_worked_example(text):
    assert_digits(evaluate(text, digits=50), mpmath.mpc(*WORKED_EXAMPLE), 50)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", lambda: -4),
        ("2^3^2", lambda: 512),
        ("2**-1", lambda: 0.5),
        ("1/2 x", lambda: 1.5),
        ("1/2/4", lambda: 0.125),
        ("2x(1+x)", lambda: 24),
        ("2 I Pi", lambda: 2j * pi),
        ("1 - 2", lambda: -1),
        ("1+2i", lambda: 1 + 2j),
        ("\u22121.5j", lambda: -1.5j),
        ("1d-3", lambda: mpf(1) / 1000),
        ("1.5*^-3", lambda: mpf(15) / 10000),
        ("0.1`20.", lambda: mpf(1) / 10),
        ("1.25``30*^2", lambda: 125),
        ("0.12\\\n  5`", lambda: 0.125),
        ("(-1)^(1/3)", lambda: mpmath.expjpi(mpf(1) / 3)),
        ("(1+1e-30)^(10^30)", lambda: (1 + mpf(10) ** -30) ** (10**30)),
        ("(-sqrt(2))^10001", lambda: -(mpmath.sqrt(2) ** 10001)),
        ("Sqrt[-4-i0]", lambda: -2j),
        ("log(-1-i0)", lambda: -1j * pi),
        ("E^x + Log[2, 8]", lambda: mpmath.exp(3) + 3),
        ("Re[PolyLog[2, x]] + Im[Log[-x]]", lambda: polylog(2, 3).real + pi),
        ("PolyLog[1, 2, 1]", lambda: mpmath.zeta(3)),
        ("HPL[{2, 1}, 1] Zeta[2]", lambda: mpmath.zeta(3) * pi**2 / 6),
        ("MultiZeta[{-2, 1}]", lambda: mpmath.zeta(3) / 8),
        ("Abs[3 + 4 I] Catalan", lambda: 5 * mpmath.catalan),
        ("G(zeta(3); 1)", lambda: log(1 - 1 / mpmath.zeta(3))),
        ("G(0,5; 1)", lambda: -polylog(2, mpf(1) / 5)),
        ("G_2(5; 1)", lambda: -polylog(2, mpf(1) / 5)),
        ("w = {0, 5}; f[1] = G[w, 1]; 2 f[1]", lambda: -2 * polylog(2, mpf(1) / 5)),
    ],
)
def test_arithmetic(text, expected):
    assert_digits(evaluate(text, at={"x": 3}, digits=40), expected(), 40)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("G(1, 2; 3", "line 1, column 10: syntax error"),
        ("G(1,\n  , 2; 3)", "line 2, column 3: syntax error"),
        ("G(1; 2)\nG(1, 2\nG(2; 3)\n", "line 2, column 2: syntax error: this '\\(' is never"),
        ("G(1, 1+z; 3)", "line 1, column 8: unknown variable 'z'"),
        ("1 + foo(2)", "column 5: unknown function 'foo'"),
        ("foo(2, 3)", "unknown function 'foo'"),
        ("Foo[2]", "unknown function 'Foo'"),
        ("G(1; 2; 3)", "syntax error"),
        ("G(1 0 3; 2)", "between two numbers"),
        ("1/2i", "ambiguous"),
        ("d = 4; log(2d-4)", "ambiguous"),
        ("G[{1,2},{1,1},3]", "ambiguous"),
        ("G({1,2},{1,1/2},3)", "integer"),
        ("G[1, 2] // foo", "unknown function 'foo'"),
        ("G(I*(I+i0)+3/2; 1)", "does not follow"),
        ("G(NaN; 1)", "not a finite number"),
        ("1/(2-2)", "division by zero"),
        ("1/(G(0,1;1) + Pi^2/6)", "division by zero"),
        ("(* open", "never closed"),
        ("Pi = 3; Pi", "constant"),
        ("__import__('os')", "unexpected character"),
        ("G(1; 2)\nG(2; 3)", "2 values"),
        ("", "no expression"),
    ],
)
@pytest.mark.filterwarnings("ignore::gplmp.AmbiguityWarning")
def test_refusals(text, message):
    with pytest.raises(gplmp.InputError, match=message):
        evaluate(text)


def test_labels():
    text = "x = 1/2;\n{a -> x, G[1,\n 2] -> {2 x, 3}}\nx + 1\n-x\n"
    assert evaluate_labelled(text) == [
        ("x", 0.5),
        ("a", 0.5),
        ("G[1, 2][[1]]", 1),
        ("G[1, 2][[2]]", 3),
        ("x + 1", 1.5),
        ("-x", -0.5),
    ]
    assert gplmp.evaluate_many("x = 1; x; x = 2; x") == [1, 1, 2, 2]


def test_a_line_that_starts_with_a_sign():
    assert evaluate_labelled("a = 1\n + 2\n - 4;") == [("a", -1)]
    with pytest.raises(gplmp.InputError, match="line 2, column 1: it is ambiguous"):
        evaluate_labelled("a = 1\n- 2\n")


def test_a_thousand_terms_that_cancel_forty_digits():
    # G(k; 1) = log((k - 1)/k), so the sum telescopes.
    terms = " + ".join(f"G({k}; 1)" for k in range(2, 1002))
    value = evaluate(f"{terms} + log(1001 + 1e-37)", digits=30)
    assert_digits(value, mpmath.log1p(mpf(10) ** -37 / 1001), 30)


def test_a_sum_of_100000_terms():
    value = evaluate(" + ".join(["G[0,1,1]", "Pi"] * 50_000), digits=20)
    assert_digits(value, 50_000 * (pi - pi**2 / 6), 20)


def test_a_long_chain_of_definitions():
    text = "a0 = Pi:" + "".join(f"a{k + 1} = a{k} + Pi:" for k in range(5000)) + "a5000"
    assert_digits(evaluate(text, digits=20), 5001 * pi, 20)


PIECES = (
    "G( G[ Li( H( S( zeta( MultiZeta[ G_{ log( sqrt( exp( N[ ( ) ) ] [ { } , , ; + - * / ^ = -> : "
    "0 1 2 -1 1/2 9 1e9 1e-9 .5 2i I Pi i0 x y Digits ` *^ (* *) # // \\ \u2212 "
    "/. //. := _ f[ x_ <| |> [[ ]] ! @ ? O[ Series[ SeriesData[ Normal[ Gamma[ Local id "
    'R( " $ Hlog('
)
fragments = st.lists(st.sampled_from([*PIECES.split(), " ", "\n"]), max_size=12).map("".join)
SHAPES = (
    "({}+{}) ({}-{}) ({}*{}) ({}/{}) ({}^{}) G({},{};{}) G({};{}) Li({},{}) H({},{}) S({},{},{}) "
    "zeta({}) log({}) sqrt({}) exp({}) Re[{}] Abs[{}] {{{},{}}} G({},{},{})"
)
well_formed = st.recursive(
    st.sampled_from(["0", "1", "-1", "2", "1/2", "1e-9", "1e9", "I", "Pi", "i0", "x", "{}"]),
    lambda inner: st.builds(str.format, st.sampled_from(SHAPES.split()), inner, inner, inner),
    max_leaves=9,
)


@pytest.mark.filterwarnings("ignore::gplmp.AmbiguityWarning")
@settings(max_examples=25 * settings().max_examples)
@given(st.text(max_size=20) | fragments | well_formed)
def test_any_text_gives_a_value_or_a_GPLError(text):
    with contextlib.suppress(gplmp.GPLError), gplmp.options(effort=0.01):
        for _, value in evaluate_labelled(text, at={"x": "3+i0"}, digits=8):
            assert mpmath.isfinite(value)
