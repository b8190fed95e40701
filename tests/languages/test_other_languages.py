"""FORM, Maple and ginsh by their own rules, and the functions of all the languages."""

import bz2
import gzip
import lzma
import sys

import mpmath
import pytest
from mpmath import log, mpf, pi, polylog, zeta

import gplmp
from gplmp import evaluate, evaluate_labelled, evaluate_many
from tests.helpers import ROOT, assert_digits, needs_mathics, needs_program, run

X = {"x": "1/4", "y": 2, "ep": 3}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("L F = H(R(1),x); id x = 1-x;", lambda: log(mpf(4) / 3)),
        ("L F = x*H(R(1),x); id x = 1-x;", lambda: 0.75 * log(mpf(4) / 3)),
        ("L F = x + 10*y; id x = y; al y = x;", lambda: 4.5),
        ("L F = x + 10*y; id x = y; id y = x;", lambda: 2.75),
        ("L F = 2*[1-x]; id [1-x] = 7;", lambda: 14),
        ("S ep(-1:2); CF f(symmetric); L F = (1+ep)^2 + ep^-1*f(1); id f(1) = 3;", lambda: 17),
        ("L F = z2 + c(1+1); id z2 = 1; id c(2) = 2;", lambda: 3),
        ("S ep(:1);\nL F = x;\n.sort\nL F = F^2;\n.end\nL F = 1;", lambda: mpf(1) / 16),
        ("L F = mzv_(3,1) + euler_(-1);", lambda: pi**4 / 360 - log(2)),
    ],
)
def test_form(text, expected):
    assert_digits(evaluate(text, X, select="F", digits=20), expected(), 20)


@pytest.mark.parametrize(
    "text",
    [
        "S ep(:1); L F = (1+ep)^2;",
        "S ep(:1); L F = x^2; id x = ep;",
        "AutoDeclare S e(:1); L F = (1+ep)^2;",
        "CF f(antisymmetric); L F = f(2,1); id f(2,1) = 3;",
        "L F = x + x^-1; id x = 2;",
        "L F = x/(1+x); id x = 2;",
        "Modulus 7;\n.sort\nL F = 10;",
        "L F = x; B x;\n.sort\nKeep Brackets; id x = 2;",
    ],
)
def test_form_is_refused_with_the_way_out(text):
    with pytest.raises(gplmp.InputError, match="line .*Run FORM, and give its log"):
        evaluate(text, X, select="F", dialect="form")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f := (a, b) -> a - b: r := f(5, 2):", 3),
        ("f[1] := 2: f := t -> 3: r := f(1):", 3),
        (
            "r := 1: p := proc(n) if n ? 1 then s := 1: fi: local t: t := 2: end: "
            "s := [0$3, t in u]:",
            1,
        ),
        ("a := 1: restart: r := a + y: a := 2:", 4),
        ("r := evalf[20](max(1, y)) + signum(-y) + 3!:", 7),
        ("p := proc(n::integer, m := 1) local r; r := n; end proc: r := 2: s := p(1):", 2),
        (
            "r := 1: for i from 1 to 3 while i < 2 do s := i; end do: try t := 'u' catch: end try:",
            1,
        ),
    ],
)
def test_maple(text, expected):
    assert evaluate(text, X, select="r", dialect="maple") == expected


@pytest.mark.parametrize(
    "text",
    [
        "a := [1,2]: a[1] := 5: r := a;",
        "t[1] := 2: u := t: u[1] := 3: r := t[1];",
        "r := 1: p := proc() global r; r := 2 end: q := () -> p(): q():",
        "r := 1: a, r := 3, 4:",
        "r := 1: r := 'r':",
        "r := 1: assign(s = 2):",
        "s := 1, 2: r := [s, 3][2]:",
        "r := {2, 1}[1]:",
    ],
)
def test_maple_is_refused(text):
    with pytest.raises(gplmp.InputError, match="line 1"):
        evaluate_many(text, select="r", dialect="maple")


def test_ginsh():
    script = "1\n-2; %*2; subs(b*c^2, {b == 1, c == 2}); coeff(expand((1+e)^2), e, 1);"
    assert evaluate_many(script, dialect="ginsh") == [-1, -2, 4, 2]
    for text in ("coeff(exp(e)/e, e, 0)", "coeff((1+e)^2, e, 1)", "acosh(-2)"):
        with pytest.raises(gplmp.InputError, match="coeff|acosh"):
            evaluate(text, dialect="ginsh")


def nested_sum(m, n, x, y):
    """Over j > k > 0, of x^j/j^m y^k/k^n."""
    return sum(x**j / j**m * y**k / k**n for j in map(mpf, range(2, 99)) for k in range(1, int(j)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("HarmonicPolyLog[{0, 1}, 1/2]", lambda: polylog(2, 0.5)),
        ("MultiplePolyLog[{2, 1}, {1/2, 1/4}]", lambda: nested_sum(2, 1, 0.5, 0.25)),
        ("polylogmult([2, 1], [1/2, 1/4])", lambda: nested_sum(2, 1, 0.5, 0.25)),
        ("MultipleZeta[{3, 1}] + zetamult([3, 1]) + polylogmult([3, 1])", lambda: pi**4 / 120),
        ("L F = euler_(2,-1);", lambda: zeta(3) - pi**2 * log(2) / 4),
        ("polygamma(1, 1/2)", lambda: pi**2 / 2),
        ("Cl[2, Pi/2]", lambda: mpmath.catalan),
        (
            "Cl[3, 1] + Cl[4, -7] + Cl[1, Pi/2]",
            lambda: mpmath.clcos(3, 1) + mpmath.clsin(4, -7) - log(2) / 2,
        ),
        ("HarmonicNumber[4] + HarmonicNumber[2, 3] + HarmonicNumber[0]", lambda: mpf(77) / 24),
        (
            "Sign[3 + 4 I] + Sign[0] + Max[Pi, 22/7] + Min[{E, 3}]",
            lambda: (3 + 4j) / mpf(5) + mpf(22) / 7 + mpmath.e,
        ),
        ("GoldenRatio", lambda: mpmath.phi),
    ],
)
@pytest.mark.filterwarnings("error")
def test_functions(text, expected):
    assert_digits(evaluate(text, digits=25), expected(), 25)


@pytest.mark.filterwarnings("error")
def test_li_order_chooses_the_order_of_mzv():
    assert_digits(evaluate("mzv[1, 3]", li_order="ascending", digits=20), pi**4 / 360, 20)
    assert_digits(evaluate("mzv[{3, 1}]", li_order="descending", digits=20), pi**4 / 360, 20)


def test_a_new_function_does_not_take_the_name_of_a_variable(tmp_path):
    assert evaluate("Cl[1] + mzv[2, 1] + Max (1 + 1)", {"Cl[1]": 1, "mzv[_]": 2, "Max": 3}) == 9
    gplmp.write_table(tmp_path / "t.tsv", ["2 Cl[1]"], grid={"Cl[1]": "3:3:1"})
    assert [(x.function, x.real) for x in gplmp.read_table(tmp_path / "t.tsv")] == [("2 (3)", 6)]


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("xz", lzma), ("bz2", bz2)])
def test_compressed_files(cli, tmp_path, monkeypatch, suffix, module):
    path, packed = tmp_path / f"in.m.{suffix}", module.compress(b"r = 2 3 + 0" + b" " * 3000)
    path.write_bytes(packed)
    assert cli("eval", "-f", path, "--digits", 2) == (0, "r = 6.0\n", "")
    path.write_bytes(packed[:-9])
    status, _, errors = cli("eval", "-f", path)
    assert status == 2 and "cannot unpack" in errors
    path.write_bytes(packed)
    monkeypatch.setattr("gplmp.languages.source.MAX_TEXT", 1000)
    assert "past the limit" in cli("eval", "-f", path)[2]


def test_a_row_means_the_same_without_its_file(cli, tmp_path):
    (tmp_path / "in.m").write_text("{3d-8, zeta (1 + x), G[x, e], Zeta[{2, 3}], Sum[x^k, {k, 2}]}")
    at, points = {"d": 5, "zeta": 2, "e": "1/2000"}, [{"x": "1e-3"}]
    gplmp.write_table(tmp_path / "t.tsv", tmp_path / "in.m", at=at, points=points, digits=20)
    expected = [7, mpf("2.002"), -log(2), zeta(2), zeta(3), mpf("0.001001")]
    for row, value in zip(gplmp.read_table(tmp_path / "t.tsv"), expected, strict=True):
        assert_digits(row.value, value, 19)
        assert_digits(evaluate(row.function, at, digits=20), value, 20)
    assert cli("validate", tmp_path / "t.tsv")[0] == 0


def test_in_a_stored_row_an_exponent_stays_one(cli, tmp_path):
    (tmp_path / "t.tsv").write_text(
        "# at: e=1/1000\nfunction\treal\timag\nG(2e-3; e)\t-0.693147\t0\n"
    )
    assert cli("validate", tmp_path / "t.tsv")[0] == 0


def test_labels_do_not_depend_on_the_spelling_of_a_name():
    assert evaluate_labelled("{c[\u03b1] -> 1}", select="c[\u03b1]") == [("c[\u03b1]", 1)]


@pytest.mark.parametrize(
    ("language", "count", "least"),
    [
        pytest.param("mathematica", 200, 100, marks=needs_mathics),
        pytest.param("form", 300, 80, marks=needs_program("form")),
        pytest.param("ginsh", 300, 120, marks=needs_program("ginsh")),
    ],
)
@pytest.mark.slow
def test_random_programs_agree_with_their_own_system_or_are_refused(language, count, least):
    done = run(sys.executable, ROOT / "scripts/compare_readers.py", language, "--count", count)
    assert done.returncode == 0, done.stdout + done.stderr
    counts = dict(line.rsplit(": ", 1) for line in done.stdout.splitlines())
    assert int(counts["select: agree"]) >= least
