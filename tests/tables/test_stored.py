"""Format 2: a long expression is stored once."""

import csv
import json

import mpmath
import pytest

import gplmp
from tests.helpers import KERNELS, ROOT, assert_digits

# It is 1/eps + a*log(1 - x) + x*eps, in 10,000 characters.
LONG = (
    "1/eps + x*eps + a*("
    + " + ".join(f"G(1; x)/{k * (k + 1)}" for k in range(1, 600))
    + " + G(1; x)/600)"
)
REQUEST = {
    "at": {"a": "3"},
    "grid": {"x": "0:1:41"},
    "series": "eps",
    "digits": 20,
    "regularize": False,
}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "long.tsv"
    gplmp.write_table(path, [f"f = {LONG}", "G(2; x)"], **REQUEST)
    return path


def test_the_rows_are_right_and_short(table, cli):
    assert table.read_text().startswith("# gplmp-table: 2") and table.stat().st_size < 40_000
    rows = gplmp.read_table(table).rows
    assert [row.note for row in rows[80:83]] == ["f eps^-1", "f eps^0", "f eps^1"]
    assert [row.status for row in rows[-4:]] == ["divergent"] * 3 + ["ok"]
    with mpmath.workdps(30):
        expected = 1, -3 * mpmath.log(2), 0.5, mpmath.log(0.75)
    for row, right in zip(rows[80:84], expected, strict=True):
        assert_digits(row.value, right, 19)
        assert_digits(gplmp.evaluate(row.function, {"a": 3}, digits=20), right, 19)
    assert cli("validate", table)[0] == 0


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_bytes_depend_on_neither_kernel_nor_jobs(table, tmp_path, kernel):
    with gplmp.options(kernel=kernel):
        gplmp.write_table(tmp_path / "again.tsv", [f"f = {LONG}", "G(2; x)"], jobs=2, **REQUEST)
    assert (tmp_path / "again.tsv").read_bytes() == table.read_bytes()


def test_a_table_that_would_not_shrink_by_much_keeps_format_1(tmp_path):
    gplmp.write_table(tmp_path / "t.tsv", [LONG], **REQUEST | {"grid": {"x": "0:1/2:2"}})
    assert gplmp.read_table(tmp_path / "t.tsv").header["gplmp-table"] == "1"


def test_exports_write_the_functions_out(table, tmp_path):
    for suffix in ("csv", "json", "h"):
        gplmp.export_table(table, tmp_path / f"t.{suffix}")
    with open(tmp_path / "t.csv") as file:
        in_csv = list(csv.DictReader(file))[81]["function"]
    in_json = json.loads((tmp_path / "t.json").read_text())["rows"][81]["function"]
    for value in (gplmp.evaluate(in_csv), gplmp.evaluate(in_json, {"a": 3})):
        assert_digits(value, -3 * mpmath.log(2), 14)
    assert "expression(" not in (tmp_path / "t.h").read_text()


@pytest.mark.parametrize(("variable", "is_code"), [("eps", True), ("Quit", False)])
def test_mathematica_gets_code_only_if_that_is_harmless(tmp_path, variable, is_code):
    request = REQUEST | {"series": variable, "grid": {"x": "1/40:1:40"}, "at": {"a": "1+2"}}
    gplmp.write_table(tmp_path / "t.tsv", [LONG.replace("eps", variable)], **request)
    assert gplmp.read_table(tmp_path / "t.tsv").header["gplmp-table"] == "2"
    gplmp.export_table(tmp_path / "t.tsv", tmp_path / "t.m")
    label = (tmp_path / "t.m").read_text().splitlines()[59].rpartition(" -> ")[0]
    assert label.startswith("SeriesCoefficient[" if is_code else '"SeriesCoefficient(')
    assert_digits(gplmp.evaluate(label.strip('"')), -3 * mpmath.log(2), 14)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("/eps + x*eps", "/eps + 2*x*eps", "digits agree"),
        ("# expression-1", "# other", "no line expression-1"),
    ],
)
def test_a_changed_expression_is_noticed(table, tmp_path, cli, old, new, cause):
    (tmp_path / "t.tsv").write_text(table.read_text().replace(old, new))
    status, *said = cli("validate", tmp_path / "t.tsv")
    assert status and cause in "".join(said)


def test_format_2_still_opens(cli):
    path = ROOT / "tests" / "data" / "format_2.tsv"
    assert_digits(
        gplmp.evaluate(gplmp.read_table(path).rows[81].function, {"a": 3}), -3 * mpmath.log(2), 14
    )
    assert cli("validate", path)[0] == 0
