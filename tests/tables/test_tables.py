from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest

import gplmp
from gplmp import read_table, write_table
from tests.helpers import DATA, ROOT, assert_digits


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.tsv"


@pytest.fixture
def table(path):
    write_table(path, ["G(1; x)", "Li(2, 4*x)", "G(0, 0; x)"], grid={"x": "1/10:9/10:5"}, digits=30)
    return path


def test_values_are_exact_and_right(table):
    read = read_table(table)
    assert (len(read), read.digits) == (15, 30)
    row = read.rows[7]
    assert (row.function, row.point, row.status) == ("Li(2, 4*(1/2))", "x=1/2", "ok")
    assert row.real == Fraction("2.46740110027233965470862274997")  # pi^2/4
    assert_digits(row.value, mpmath.polylog(2, 2), 29)
    assert {"gplmp-table", "gplmp", "method", "verified", "sha256"} <= set(read.header)


def test_format_1_still_opens(cli):
    path = ROOT / "tests" / "data" / "format_1.tsv"
    rows = read_table(path).rows
    assert [row.status for row in rows] == ["divergent", "ok", "ok", "ok"]
    assert (rows[2].real, rows[2].note, rows[2].point) == (
        Fraction("-0.69314718055994530942"),
        "a",
        "x=1/2",
    )
    assert cli("validate", path)[0] == 0


@pytest.mark.parametrize(("kind", "rows"), [("series", 30), ("form", 3), ("maple", 9)])
def test_released_rows_of_each_language_still_evaluate(cli, kind, rows):
    path = ROOT / "tests" / "data" / f"format_1_{kind}.tsv"
    assert [row.status for row in read_table(path).rows] == ["ok"] * rows
    assert cli("validate", path)[0] == 0


def test_the_same_bytes_whoever_computes(cli, tmp_path):
    flags = ["--alphabet", "0,1,-1", "--weight", 3, "--grid", "x=1/4:2:8", "--digits", 20]
    for jobs in (1, 3):
        assert cli("table", *flags, "--jobs", jobs, "-o", tmp_path / f"{jobs}.tsv")[0] == 0
    with ThreadPoolExecutor(2) as pool:
        words = gplmp.all_words([0, 1, -1], 3)
        write_table(
            tmp_path / "pool.tsv", words, grid={"x": ("1/4", 2, 8)}, digits=20, executor=pool
        )
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1
    assert len(read_table(tmp_path / "1.tsv")) == 39 * 8


def test_a_divergent_entry_is_a_marked_row(cli, path):
    written = write_table(path, ["G(1+i0, 1-i0; x)", "G(1/x; 3)"], grid={"x": "0:2:2"}, digits=10)
    assert [row.status for row in read_table(path)] == ["ok", "divergent", "divergent", "ok"]
    assert written.divergent == 2
    assert cli("validate", path)[0] == 0


def test_a_row_past_a_limit_is_marked_and_fails_the_run(cli, tmp_path, path):
    (tmp_path / "in.txt").write_text("G(1e-9000, 2; 1)\nG(2; 1)\n")
    assert cli("table", tmp_path / "in.txt", "-o", path)[0] == 1
    assert [row.status for row in read_table(path)] == ["failed", "ok"]
    assert cli("validate", path)[0] == 1


def test_an_existing_table_as_the_source(path):
    write_table(path, DATA / "bhabha_1.tsv", at={"x": "1/2"}, digits=12, verify=True)
    read = read_table(path)
    assert (read.at, read.header["verified"]) == ({"x": "1/2", "y": "3/5"}, "yes")
    assert [x.function for x in read] == [x.function for x in read_table(DATA / "bhabha_1.tsv")]
    assert_digits(read.rows[0].value, -mpmath.log(2), 11)
    assert "GiNaC" not in path.read_text()  # The values are no longer its.


def test_comments_in_a_file_of_functions_are_no_header(tmp_path, path):
    (tmp_path / "in.txt").write_text("# at: the threshold\n# digits: many\n1 0 3 2\n")
    write_table(path, tmp_path / "in.txt", digits=5)
    assert [x.function for x in read_table(path)] == ["G(1, 0, 3; 2)"]


def test_extract_tells_a_result_s_name_from_a_polylogarithm(path):
    text = "{H[1, top] -> G[2, x], H[1, x] -> -G[1, x]}"
    with pytest.warns(gplmp.AmbiguityWarning, match=r"H\[1, top\] are read as names"):
        write_table(path, [text], extract=True, at={"x": "1/5"}, digits=10)
    assert [row.function for row in read_table(path)] == ["G[2, x]", "H[1, x]", "G[1, x]"]


def test_extract(tmp_path, path):
    (tmp_path / "result.m").write_text(
        "y = 1/3;\nF[1] = eps G[0, y, x] + G[0,y,x]^2 +\n  Foo[HPL[{2}, x]] Zeta[3];\n"
        "{G[1, x] -> 0}"
    )
    write_table(path, tmp_path / "result.m", extract=True, at={"x": "1/5"}, digits=10)
    assert [x.function for x in read_table(path)] == ["G[0, 1/3, x]", "HPL[{2}, x]", "G[1, x]"]


def test_no_overwriting_without_force(table):
    before = table.read_bytes()
    with pytest.raises(gplmp.InputError, match="--force"):
        write_table(table, ["G(2; 1)"])
    with pytest.raises(gplmp.InputError, match="unknown variable"):
        write_table(table, ["G(2; z)"], force=True)
    assert table.read_bytes() == before
    write_table(table, ["G(2; 1)"], force=True)
    assert [p.name for p in table.parent.iterdir()] == [table.name]
    assert len(read_table(table)) == 1


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"grid": {"x": "0:1"}}, "START:STOP:COUNT"),
        ({"grid": {"x": "0:Pi:3"}}, "rational"),
        ({"grid": {"x": "0:1:3", "z": "0:1:3"}}, "no function has the variable z"),
        ({"grid": {"x": "0:1:3"}, "at": {"x": 1}}, "twice"),
        ({"points": []}, "empty"),
        ({"at": {"x": 1}, "jobs": 0}, "jobs"),
    ],
)
def test_bad_requests_write_nothing(path, keywords, cause):
    with pytest.raises(gplmp.InputError, match=cause):
        write_table(path, ["G(2; x)"], **keywords)
    assert not list(path.parent.iterdir())


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("x,y\n0.25,1.5\n-3,1/3\n", "utf-8"),
        ('X,Y,note\n0.25,1.5,"two\nlines"\n# comment\n-3,1/3,\n', "utf-8"),
        ("Kinematik f\u00fcr x;;\r\n;;\r\nname;x;y\r\na;0,25;1,5\r\n;;\r\nb;-3;1/3", "cp1252"),
        ('sep=,\n"y","x"\n"1,5","0,25"\n1/3,-3\n', "utf-8-sig"),
        ("x\ty\n2,5E-01\t1,5\n\u22123\t1/3\n", "utf-16"),
    ],
)
def test_points_from_a_spreadsheet(tmp_path, path, text, encoding):
    (tmp_path / "points.csv").write_bytes(text.encode(encoding))
    write_table(path, ["x + I*y"], points=tmp_path / "points.csv", digits=5)
    values = [(row.real, row.imag) for row in read_table(path)]
    assert values == [(0.25, 1.5), (-3, Fraction("0.3333"))]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x;y\n0,5;1.234\n", "line 2, column y: '1.234' is ambiguous"),
        ('x,y\n"1,234",1\n', "ambiguous"),
        ("x,y\n01/02/2024,1\n", "date"),
        ("x,y\n0,5,1\n", "more cells"),
        ("x,y\n1,\n", "empty"),
        ("x,y\n1,abc\n", "line 2, column y"),
        ("x,y\n1,2\n#DIV/0!,1\n", "line 3, column x"),
        ("x,y\n(3),1\n", "ambiguous"),
        ('x,y,note\n1,2,"open\n3,4,\n', "never closed"),
        ("1,2\n", "no header"),
    ],
)
def test_ambiguous_points_are_refused(tmp_path, path, text, cause):
    (tmp_path / "points.csv").write_text(text)
    with pytest.raises(gplmp.InputError, match=cause):
        write_table(path, ["x + y"], points=tmp_path / "points.csv")


@pytest.mark.parametrize("place", [1, 12, 30])
@pytest.mark.parametrize("step", [1, 9])
def test_validate_names_a_row_with_one_digit_changed(cli, table, place, step):
    lines = table.read_text().splitlines()
    cells = lines[-1].split("\t")
    i = place + 1 if place < 30 else place
    cells[1] = cells[1][:i] + str((int(cells[1][i]) + step) % 10) + cells[1][i + 1 :]
    table.write_text("\n".join([*lines[:-1], "\t".join(cells)]))
    status, output, _ = cli("validate", table)
    assert status == 1
    assert f"line {len(lines)}: G(0, 0; 9/10): only" in output
    assert "checksum" in output


def test_no_truncated_table_passes(cli, table):
    whole = table.read_bytes()
    for size in range(0, len(whole) - 1, 23):
        table.write_bytes(whole[:size])
        assert cli("validate", table)[0] != 0
        with pytest.raises(gplmp.InputError):
            read_table(table)
    table.write_bytes(whole[: whole.rindex(b"G(")])
    status, output, _ = cli("validate", table)
    assert (status, "truncated" in output) == (1, True)


def test_a_table_saved_by_another_editor_still_passes(cli, table):
    table.write_bytes((table.read_text().replace("\n", "\r\n") + "\r\n").encode("utf-16"))
    assert cli("validate", table)[0] == 0


def test_validate_at_fewer_digits_and_of_a_plain_table(cli, path):
    path.write_text(
        "# at: x=1/2\n# digits: 20\nfunction\treal\timag\nG(1; x)\t-0.693147180559\t0\n"
    )
    assert cli("validate", path, "--digits", 11)[0] == 0
    assert cli("validate", path, "--digits", 13)[0] == 1


def test_a_later_format_is_refused(table):
    table.write_text(table.read_text().replace("gplmp-table: 1", "gplmp-table: 3"))
    with pytest.raises(gplmp.InputError, match="upgrade"):
        read_table(table)
