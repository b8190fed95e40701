"""A program's output against the result file that it implements."""

import cmath
import json
import math

import pytest

import gplmp
from tests.helpers import needs_plot

FORMULAS = "f = (Log[1 + x] - x)/x^2; g[1] = Log[-x y]; unused = 1/0"
POINTS = [(x, y) for x in (0.5, 1e-3, 1e-12) for y in (2.0, -3.0)]


def in_doubles(x, y):
    return (math.log(1 + x) - x) / x**2, cmath.log(-x * y)


@pytest.fixture
def check(tmp_path):
    def check(results, formulas=FORMULAS, **keywords):
        (tmp_path / "out.txt").write_text(results)
        (tmp_path / "result.m").write_text(formulas)
        return gplmp.check_file(tmp_path / "out.txt", formulas=tmp_path / "result.m", **keywords)

    return check


def output(heading, row):
    values = ((x, y, *in_doubles(x, y)) for x, y in POINTS)
    return "\n".join([heading, *(row.format(x=x, y=y, f=f, g=g) for x, y, f, g in values)])


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("x,y,f,Re(g[1]),Im(g[1])", "{x},{y},{f},{g.real},{g.imag}"),
        ("# x y f_re g[1].imag g[1].real", "{x} {y} {f} {g.imag} {g.real}"),
        ("g[1]\tf\ty\tx", "({g.real},{g.imag})\t{f}\t{y}\t{x}"),
        ("x;y;f;im g[1]", "{x};{y};{f};{g.imag}"),
    ],
)
@pytest.mark.parametrize("jobs", [1, 2])
def test_cancellation_is_found_where_it_is(check, heading, row, jobs):
    report = check(output(heading, row), precision="double", jobs=jobs)
    assert report.counts() == {"ok": 10, "wrong": 2}
    assert {(x.function, x.point.count("x=1e-12")) for x in report.failures} == {("f", 1)}
    worst, best = report.by_value()
    assert (worst.value, worst.failing_points, best.value) == ("f", 2, "g[1]")
    assert 8 < worst.median_digits < 13 and best.fewest_digits > 14
    assert sorted(digits < 8 for digits in report.least_digits.values()) == [False] * 4 + [True] * 2


def test_a_real_column_is_wrong_for_a_complex_value(check):
    assert check(output("x,y,g[1]", "{x},{y},{g.real}")).counts()["ok"] == 3


def test_coefficients_with_definitions_and_a_selection(check, tmp_path):
    (tmp_path / "letters.m").write_text("{W -> 2 x}")
    rows = f"x box_eps^-1 box_eps^0\n0.25 1 {math.log(0.5)}\n2 1 NaN\n"
    keywords = {"series": "eps", "order": 0, "select": "box", "definitions": tmp_path / "letters.m"}
    report = check(rows, "Do[Print[1], {2}]; box = W^eps/eps", **keywords)
    assert [x.verdict for x in report.cases] == ["ok", "ok", "ok", "not a number"]


def test_a_column_that_matches_nothing_is_named(check):
    with pytest.warns(gplmp.AmbiguityWarning, match="match nothing.*: time, g"):
        assert check("x,y,time,g,g[1]\n1,-1,5,5,0\n0,1,5,5,0").counts() == {
            "ok": 1,
            "no reference": 1,
        }


@pytest.mark.parametrize(
    ("results", "cause"),
    [
        ("x,y,h\n1,1,1", "no column .* are h, and the labels are f, g"),
        ("x,g[1]\n1,1", "line 2.*unknown variable 'y'"),
        ("x,f,Re(f)\n1,1,1", "f is given twice"),
        ("x,f\n1,abc", "line 2, column f: 'abc' is not a number"),
        ("x,f\n1,", "line 2, column f: the cell is empty"),
        ("x,f\n", "holds no results"),
        ("a,f\n1,1", "no header line with a column for a variable"),
    ],
)
def test_bad_results(check, results, cause):
    with pytest.raises(gplmp.InputError, match=cause):
        check(results)


@needs_plot
def test_the_command_writes_its_reports(cli, check, tmp_path):
    check(output("x,y,f", "{x},{y},{f}"))
    files = [tmp_path / name for name in ("out.txt", "result.m", "r.json", "r.html")]
    status = cli("check", files[0], "--formulas", files[1], "--json", files[2], "--html", files[3])[
        0
    ]
    assert status == 1
    assert json.loads(files[2].read_text())["values"][0]["failing_points"] == 2
    assert "Map of the correct digits" in files[3].read_text()


def test_column_titles_in_another_case(cli, tmp_path):
    (tmp_path / "f.m").write_text("{box -> x, tri -> 2 x, Tri -> 3 x}")
    (tmp_path / "out.csv").write_text("x,RE_BOX,Tri\n1,1,3\n2,2.1,6\n")
    report = gplmp.check_file(tmp_path / "out.csv", formulas=tmp_path / "f.m")
    assert [(x.function, x.point) for x in report.failures] == [("box", "x=2")]
    (tmp_path / "out.csv").write_text("x,TRI\n1,2\n")
    with pytest.raises(gplmp.InputError, match="TRI matches 2 values"):
        gplmp.check_file(tmp_path / "out.csv", formulas=tmp_path / "f.m")
