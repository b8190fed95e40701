"""The forms of a matrix and a boundary, and the command."""

import gzip
import json
import pickle
from fractions import Fraction

import flint
import mpmath
import pytest
from mpmath import log, mpf, polylog

import gplmp
from gplmp import InputError, solve
from tests.equations.systems import assert_close, last
from tests.helpers import needs_numpy, needs_sympy, python

#: F[2] is eps*log(1 - x) - eps^2*Li2(x) + ...
MATRIX = "{{0, 0}, {Log[1 - x], Log[x]}}"
BOUNDARY = "{1, 0} + O[eps]^3"
PATH = {"x": 0}, {"x": "1/3"}
FLAGS = ["--matrix", MATRIX, "--boundary", BOUNDARY, "--from", "x=0"]


def assert_dilogarithm(result, digits=20, power=2):
    assert_close(result[1].coefficients[power], -polylog(2, mpf(1) / 3), digits)


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        f"eps*{MATRIX}",
        f"(4 - d)/2*{MATRIX} /. d -> 4 - 2 eps",
        "[[0, 0], [log(1 - x), log(x)]]",
        "A = {{7, Log[2]}, {dlog[1 - x], 2 Log[Sqrt[x]] + I Pi}}",
        "SparseArray[{{2, 1} -> Log[1 - x], {2, 2} -> Log[x], {2, 2} -> 5 x}]",
        "SparseArray[Automatic, {2, 2}, 0, {1, {{0, 0, 2}, {{1}, {2}}}, {Log[x - 1], Log[x]}}]",
        "Log[x] SparseArray[{2, 2} -> 1, {2, 2}] + Log[1 - x] SparseArray[{2, 1} -> 1, {2, 2}, 0]",
        "{{0, 0}, {Sqrt[2] Log[(1 - x)^(1/2)] Sqrt[2], I (-I Log[x])}}",
        [[0, 0], ["log(1 - x)", "Log[x]"]],
        {"x": "{{0, 0}, {1/(x - 1), 1/x}}"},
        {"x": "{{0, 0}, {(eps + eps^2)/((x - 1) (1 + eps)), eps/x}}"},
    ],
    ids=str,
)
def test_forms_of_a_matrix(matrix):
    assert_dilogarithm(solve(matrix, BOUNDARY, *PATH, digits=20))


def test_files_and_definitions(tmp_path):
    (tmp_path / "with.m").write_text(
        "M[1] = {{0,0},{1,0}}; M[2] = {{0,0},{0,1}}; {l[1] -> 1, l[2] -> 0}"
    )
    (tmp_path / "start.m.gz").write_bytes(gzip.compress(BOUNDARY.encode()))
    matrix = "Sum[M[i] Log[x - l[i]], {i, 2}]"
    for boundary in (tmp_path / "start.m.gz", str(tmp_path / "start.m.gz")):
        assert_dilogarithm(
            solve(matrix, boundary, *PATH, definitions=tmp_path / "with.m", digits=20)
        )


@needs_sympy
def test_sympy_matrices():
    import sympy

    x, eps = sympy.symbols("x eps")
    matrix = sympy.Matrix([[0, 0], [sympy.log(1 - x), sympy.log(x)]])
    path = {x: 0}, {x: sympy.Rational(1, 3)}
    boundary = [1 + sympy.O(eps**3), sympy.S.Zero]
    assert_dilogarithm(solve(matrix, boundary, *path, series=eps, digits=20))


@needs_numpy
def test_a_numpy_table():
    import numpy

    assert_dilogarithm(solve(MATRIX, numpy.array([[1, 0, 0], [0, 0, 0]]), *PATH, digits=20))


@pytest.mark.parametrize(
    "text",
    [
        "SparseArray[{{i_, i_} -> 1}, {2, 2}]",
        "SparseArray[{{3, 1} -> 1}, {2, 2}]",
        "SparseArray[x]",
    ],
)
def test_other_sparse_arrays_are_refused(text):
    with pytest.raises(InputError):
        gplmp.evaluate_many(text)


def test_sparse_vectors():
    assert gplmp.evaluate_many("SparseArray[{2 -> 5}, 3, 7]") == [7, 5, 7]
    assert gplmp.evaluate_many("SparseArray[Automatic, {3}, 0, {1, {{0, 1}, {{3}}}, {4}}]") == [
        0,
        0,
        4,
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("boundary", "labels"),
    [
        ("{{1, 0, 0}, {0, 0, 0}}", "F[1] F[2]"),
        ("{{1, 0}, {0, 0}, {0, 0}}", "F[1] F[2]"),
        ("{a -> {1, 0, 0}, b -> {0, 0, 0}}", "a b"),
        ("B = {1 + O[eps]^3, 0}", "F[1] F[2]"),
        ("{j[1, 0] -> SeriesData[eps, 0, {1}, 0, 3, 1], j[1, 1] -> 0}", "j[1, 0] j[1, 1]"),
        ("{Exp[eps^3], x}", "F[1] F[2]"),
        ([[Fraction(1), 0, 0], [0, 0, 0]], "F[1] F[2]"),
        ({"tad": "1 + O(eps^3)", "bub": 0}, "tad bub"),
    ],
    ids=str,
)
def test_forms_of_a_boundary(boundary, labels):
    result = solve(MATRIX, boundary, *PATH, order=2, digits=20)
    assert_dilogarithm(result)
    assert " ".join(x.label for x in result) == labels


def test_the_one_assignment_that_fits_is_used():
    with pytest.warns(gplmp.AmbiguityWarning, match="only [AB] is used"):
        result = solve(f"n = 2; A = {MATRIX}", f"B = {BOUNDARY}; r = {{a -> 1}}", *PATH, digits=20)
    assert_dilogarithm(result)
    with pytest.raises(InputError, match="by its name"):
        solve(f"A = {MATRIX}; B = {MATRIX}", BOUNDARY, *PATH)


def test_a_boundary_with_poles():
    result = solve(MATRIX, "{1/eps^2, 0} + O[eps]", *PATH, digits=20)
    assert list(result[1].coefficients) == [-2, -1, 0]
    assert_dilogarithm(result, power=0)


def test_a_result_is_the_boundary_of_the_next_path():
    half_way = pickle.loads(pickle.dumps(solve(MATRIX, BOUNDARY, {"x": 0}, {"x": "I"}, digits=25)))
    assert_dilogarithm(solve(MATRIX, half_way, {"x": "I"}, {"x": "1/3"}, digits=20))
    with pytest.raises(gplmp.PrecisionError):
        solve(MATRIX, half_way, {"x": "I"}, {"x": "1/3"}, digits=60)


def test_the_boundary_has_the_i0_of_the_end():
    (result,) = solve("{{-Log[s]}}", "{(-s)^(-eps)}", {"s": 1}, {"s": "2+i0"}, order=1, digits=20)
    assert_close(last(result), -log(2) + mpmath.pi * 1j, 20)


def test_an_order_beyond_a_polynomial_warns():
    with pytest.warns(gplmp.AmbiguityWarning, match="polynomial of degree 0"):
        assert_dilogarithm(solve(MATRIX, "{1, 0}", *PATH, order=2, digits=20))


@pytest.mark.parametrize(
    ("boundary", "order", "message"),
    [
        ("{{1, 0}, {0, 0}}", None, "square table"),
        ("{{1, 0, 0}, {0, 0, 0}}", 3, r"table of the boundary ends at eps\^2"),
        (BOUNDARY, 3, r"ends at eps\^2"),
        ("{Exp[eps], 0}", None, "--order"),
        ("{{1, 0, 0}, {0, 0}}", None, "unequal lengths"),
        ("{1, 0, 0}", None, "list of length 3"),
        ("{{1, eps, 0}, {0, 0, 0}}", None, "cannot have eps"),
        ("{f[2] -> 0, f[1] -> 1}", None, "not in rising order"),
        ("{a, b}", None, "a, b"),
        ("{PolyLog[2, 0.5], 0}", None, "measurement"),
    ],
)
def test_refused_boundaries(boundary, order, message):
    with pytest.raises(InputError, match=message):
        solve(MATRIX, boundary, *PATH, order=order)


@pytest.mark.parametrize("first", ["1.000000000000", "1.`12", "(3.000000000000/3)"])
def test_a_decimal_is_a_measurement(first):
    boundary = [[first, 0, 0], [0, 0, 0]]
    result = solve(MATRIX, boundary, *PATH, digits=9)
    assert_dilogarithm(result, 9)
    assert result[1].enclosures[2].radius > 1e-13
    with pytest.raises(gplmp.PrecisionError, match=r"determine only (9|1[01]) digits"):
        solve(MATRIX, boundary, *PATH, digits=14)


def test_a_float_is_a_measurement():
    """As in a fit, its last 14 bits are not trusted, which leaves an error of 1e-10."""
    assert_dilogarithm(solve(MATRIX, [[1.0, 0, 0], [0, 0, 0]], *PATH, digits=8), 8)
    with pytest.raises(gplmp.PrecisionError, match="error of 1.0+e-10"):
        solve(MATRIX, [[1.0, 0, 0], [0, 0, 0]], *PATH, digits=11)


def test_only_a_short_binary_fraction_among_long_decimals_has_dropped_zeros():
    long = "0.123456789012345678901234"
    with pytest.warns(gplmp.AmbiguityWarning, match="taken to be -1/4"):
        assert solve(MATRIX, [["-0.25", long, 0], [0, 0, 0]], *PATH, digits=20)
    for row in (["0.3", long, 0], ["0.25`2", long, 0], ["0.25", "0.1234", 0], [long, "0.25", long]):
        with pytest.raises(gplmp.PrecisionError):
            solve(MATRIX, [row, [0, 0, 0]], *PATH, digits=10)


def test_the_precision_of_flint_is_left_alone():
    before = flint.ctx.prec, flint.ctx.cap
    solve(MATRIX, BOUNDARY, *PATH, digits=50)
    assert (flint.ctx.prec, flint.ctx.cap) == before


def test_without_flint_the_extra_is_named():
    code = (
        "import sys; sys.modules['flint'] = None; import gplmp\n"
        "from gplmp.cli.main import run; sys.stderr = sys.stdout\n"
        "print(run(['solve', '--matrix', '{{0}}']))\n"
        "try: gplmp.iterated([], {'x': 0}, {'x': 1})\n"
        "except gplmp.InputError as error: print(error)"
    )
    assert python(code).count("extra [solve]") == 2


def test_the_command_prints_each_format(cli):
    flags = ["solve", *FLAGS, "--at", "x=1/3", "--digits", 10]
    assert cli(*flags)[1].endswith("F[2] eps^2 = -0.3662132300\n")
    assert "-0.3662132300 +/- " in cli(*flags, "--bound")[1]
    row = json.loads(cli(*flags, "--format", "json")[1])[-1]
    assert (row["label"], row["power"], row["real"]) == ("F[2]", 2, "-0.3662132300")
    assert abs(mpf(row["real"]) + polylog(2, mpf(1) / 3)) <= mpf(row["bound"]) < 1e-10
    text = cli(*flags, "--format", "mathematica")[1]
    assert_dilogarithm(gplmp.evaluate_series(text, "eps"), 9)


def test_the_command_prints_the_digits_that_can_be_had(cli):
    flags = ["solve", "--derivative", "x={{1/x}}", "--from", "x=1", "--at", "x=2"]
    flags += ["--boundary", "{1.0000000000 + O[eps]^2}"]
    status, output, errors = cli(*flags)
    assert (status, output.split()[-1]) == (0, "0.693147181")
    assert "determine 9 digits" in errors
    assert cli(*flags, "--digits", 12)[0] == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_many_points(cli, jobs):
    flags = ["solve", *FLAGS, "--grid", "x=-1:2:2", "--digits", 10, "--jobs", jobs]
    status, output, errors = cli(*flags, "--format", "json")
    *_, good, bad = json.loads(output)
    assert (good["point"], good["real"]) == ({"x": "-1"}, "0.8224670334")
    assert status == 2 and "threshold" in bad["error"] and "x=2: " in errors
    assert cli(*flags, "--side", "x-1+i0")[1].endswith("-2.467401100 - 2.177586090*I\n")


def test_a_file_of_points_may_give_any_variable(cli, tmp_path):
    (tmp_path / "points.csv").write_text("name,x,m\nfirst,1,2\nsecond,3,1\n")
    flags = ["--matrix", "{{Log[x + m]}}", "--boundary", "{1 + O[eps]^2}", "--from", "x=0"]
    output = cli("solve", *flags, "--points", tmp_path / "points.csv", "--digits", 5)[1]
    assert output.splitlines()[3::2] == ["# x=3 m=1", "F[1] eps^1 = 1.3863"]


def test_explain_lists_the_singular_points(cli):
    flags = ["solve", "--matrix", "{{Log[x (x^2 - 2)] + Log[y - 3]}}", "--from", "x=0 y=0"]
    assert cli(*flags, "--at", "x=2-i0 y=4", "--explain")[1].splitlines() == [
        "3 singular points on the path",
        "x=0 y=0: zero of x; a leg starts here",
        "x=1.414213562 y=2.828427125: zero of x^2 - 2; side x^2 - 2 - i0",
        "x=1.5 y=3: zero of y - 3; no side is given",
    ]
