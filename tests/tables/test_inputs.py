"""Files of results and of points, as other programs write them."""

import dataclasses
from fractions import Fraction

import mpmath
import pytest

import gplmp
from gplmp.languages.template import variables_in
from tests.helpers import KERNELS, METHODS


def saved(tmp_path, text):
    (tmp_path / "file").write_text(text)
    return tmp_path / "file"


@pytest.mark.parametrize(
    "value",
    [
        "(-0.693147180560,0.0)",
        " ( -0.693147180560 , 0.0000 )",
        "(-0.693147180560+0j)",
        "-0.693147180560 + 0.*I",
        "-6.93147180560`12*^-1\t0``12.",
        "Complex[-0.693147180560, 0]",
        "-0.693147180560",
    ],
)
@pytest.mark.parametrize("start", ["G(2;1) ", "G(2; 1)\t", "function\tvalue\nG[2, 1]\t"])
def test_values_as_programs_print_them(tmp_path, start, value):
    text = start + (value.replace("\t", " ") if start[-1] == " " else value)
    assert gplmp.check_file(saved(tmp_path, text)).counts() == {"ok": 1}


def test_both_parts_of_a_complex_cell_count(tmp_path):
    cells = ["(1.5,-2.5E-01)", "(1.5-2.5e-01j)", "1.5 - 0.25*I", "1.5+-0.25 I", "0.15+001-0.25i"]
    table = gplmp.read_table(saved(tmp_path, "".join(f"G(2;1) {x}\n" for x in cells)))
    assert {(row.real, row.imag) for row in table} == {(1.5, -0.25)}


@pytest.mark.parametrize(
    "text",
    [
        "G(2;1)\t$Failed\n",
        "G(2;1)\t$Failed\t$Failed\n",
        "G(2;1) (NaN,NaN)\n",
        "G(2;1) (nan+nanj)\n",
        "{G[2,1] -> $Failed}",
        '{G[2,1] -> "no"}',
        "{G[2,1] -> G[2,1]}",
        "{G[2,1] -> 1.*G[{2.},1.]}",
        "{PolyLog[2,1/3] -> PolyLog[2,0.333333]}",
    ],
)
def test_what_is_no_number(tmp_path, text):
    assert gplmp.check_file(saved(tmp_path, text)).counts() == {"not a number": 1}


def test_closed_forms_and_fortran_exponents_are_answers(tmp_path):
    rules = "G[0,2,1] -> -PolyLog[2,1/2], G[1,0,1/2] -> G[1,1/2] G[0,1/2] - G[0,1,1/2]"
    text = f"{{{rules}, G[1,10^-101] -> -0.1000000-100}}\nG[1,10^-101] = -0.1000000-100;"
    assert gplmp.check_file(saved(tmp_path, text)).counts() == {"ok": 4}


@pytest.mark.parametrize("first", ["Pi^2/6\t99.9\t0", "2\t99.9\t0", "Pi\toops\t0"])
def test_a_first_row_is_never_taken_for_a_title(cli, tmp_path, first):
    path = saved(tmp_path, f"{first}\nG(2; 1)\t-0.693147180560\t0\n")
    assert cli("check", path)[0] > 0
    assert cli("validate", path)[0] > 0
    status, output, _ = cli("export", path, "-o", "-", "--format", "csv")
    assert status == 2 if "oops" in first else "9.99e+01" in output


def test_a_title_that_is_passed_over_is_named(cli, tmp_path):
    status, _, errors = cli("check", saved(tmp_path, "Pi^2/6\nG(2; 1)\t-0.693147180560\t0\n"))
    assert (status, "line 1: 'Pi^2/6' is ignored" in errors) == (0, True)


@pytest.mark.parametrize("digits", [99_999_999, 999_999])
def test_a_header_with_absurd_digits(cli, tmp_path, digits):
    path = saved(tmp_path, f"# digits: {digits}\nfunction\treal\timag\nG(2, 3; 1)\t0.147\t0\n")
    for command in (["validate", path], ["export", path, "-o", tmp_path / "out.m"]):
        status, _, errors = cli(*command)
        assert (status, "digits" in errors) == (2, True)


def tabulated(tmp_path, points, function="x + 10*y", **keywords):
    gplmp.write_table(
        tmp_path / "t.tsv",
        [function],
        points=saved(tmp_path, points),
        digits=12,
        force=True,
        **keywords,
    )
    return [row.real for row in gplmp.read_table(tmp_path / "t.tsv")]


@pytest.mark.parametrize(
    "points",
    [
        "# x y\n1.0e+00 2.0e+00\n3.0e+00 -4.0e+00\n",
        "# x is a ratio, and y too\n# x,y\n1,2\n3,-4\n",
        "  x    y\n  1    2\n  3   -4\n",
        "# x y\n (1.0e+00+0.0e+00j) (2.0e+00+0.0e+00j)\n (3.0,0.0) -0.4Q+01\n",
    ],
)
def test_points_as_numpy_and_fortran_write_them(tmp_path, points):
    assert tabulated(tmp_path, points) == [21, -37]


def test_fortran_exponents_and_indexed_columns(tmp_path):
    assert tabulated(tmp_path, "x\n0.1000000-100\n", "x") == [Fraction(1, 10**101)]
    assert tabulated(tmp_path, "v[1],P[y, 0],y\n1,2,3\n", "v[1] + P[y,0]*y") == [7]
    assert gplmp.read_table(tmp_path / "t.tsv").rows[0].function == "(1) + (2)*(3)"


def test_a_total_is_no_point(tmp_path):
    with pytest.warns(gplmp.AmbiguityWarning, match="line 4.*Total"):
        assert tabulated(tmp_path, "name,x,y\na,1,2\nb,3,4\nTotal,4,6\n") == [21, 43]


def test_a_fixed_value_may_depend_on_the_point(cli, tmp_path):
    flags = ["--grid", "v[1]=0:2:3", "--at", "c=4", "--at", "y=c/v[1]", "--at", "z=y+1"]
    assert cli("table", saved(tmp_path, "2*z"), *flags, "-o", tmp_path / "t.tsv")[0] == 0
    assert [row.real for row in gplmp.read_table(tmp_path / "t.tsv")] == [None, 10, 6]
    assert cli("validate", tmp_path / "t.tsv")[0] == 0


def test_a_sided_point_stays_one_infinitesimal(cli, tmp_path):
    function = "log((sqrt(4-s)-sqrt(-s))/(sqrt(4-s)+sqrt(-s)))"
    tabulated(tmp_path, "s\n5-i0\n", function)
    gplmp.write_table(tmp_path / "u.tsv", [f"s = 5-i0: {function}"], digits=12)
    for name in ("t.tsv", "u.tsv"):
        assert abs(gplmp.read_table(tmp_path / name).rows[0].value.imag + mpmath.pi) < 1e-11
        assert cli("validate", tmp_path / name)[0] == 0


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_rows_do_not_depend_on_the_method(tmp_path, kernel):
    functions = [
        *gplmp.all_words([0, 1, -1], 3),
        "-H(2, 1; x)",
        "G(0; exp(0.26505+1e-30*x))",
        "2.00005*x/x",
    ]
    rows = set()
    for method, chosen in [*((method, "plain") for method in METHODS), ("auto", kernel)]:
        with gplmp.options(kernel=chosen):
            gplmp.write_table(
                tmp_path / "t.tsv",
                functions,
                grid={"x": "-3/4:9/4:4"},
                digits=4,
                method=method,
                force=True,
            )
        rows.add(
            tuple(row[:4] for row in map(dataclasses.astuple, gplmp.read_table(tmp_path / "t.tsv")))
        )
    assert len(rows) == 1


def test_a_table_that_another_version_began_is_done_again(cli, tmp_path):
    request = [
        "table",
        "--alphabet",
        "0,1",
        "--weight",
        2,
        "--at",
        "x=1/2",
        "-o",
        tmp_path / "t.tsv",
    ]
    cli(*request)
    whole = (tmp_path / "t.tsv").read_text()
    (tmp_path / "t.tsv").unlink()
    (tmp_path / "t.tsv.partial").write_text(whole.replace(gplmp.__version__, "0.1.0", 1)[:-80])
    assert cli(*request)[0] == 0
    assert (tmp_path / "t.tsv").read_text() == whole


@pytest.mark.parametrize(
    ("texts", "variables"),
    [
        (["S(1, 2, x)", "S*x"], {"S", "x"}),
        (["1e5*x", "e5*x"], {"e5", "x"}),
        (["v[1]", "v[2]"], {"v[1]", "v[2]", "v[_]"}),
        (["f(x)", "f(x, x)"], {"f", "x", "f[x,x]", "f[_]"}),
        (["Alpha", "\\[Alpha]"], {"Alpha", "\\[Alpha]"}),
    ],
)
def test_a_word_that_was_met_in_another_role_is_still_found(texts, variables):
    assert variables_in(texts, ()) == variables
