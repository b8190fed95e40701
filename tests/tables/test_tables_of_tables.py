"""What the commands make of a table that has points, and may store its expressions."""

import json

import mpmath
import pytest

import gplmp
from gplmp.tables import exports, stored_expressions
from gplmp.tables.header import Checksum
from tests.helpers import assert_digits

LONG_TEXT = "r = x^eps*Li(2, x)/(1 - 2*x)" + " + 0*y" * 100
POINTS = [{"x": "1/3"}, {"x": "3-i0"}, {"x": "1/2"}, {"x": "1"}]


@pytest.fixture(params=[1, 2], ids=["format 1", "format 2"])
def table(request, tmp_path, monkeypatch):
    if request.param == 2:
        monkeypatch.setattr(stored_expressions, "_WORTH_STORING", 1)

    def written(name, digits):
        texts = [LONG_TEXT, "s = G(1; x)"]
        with pytest.warns(gplmp.AmbiguityWarning):
            keywords = {"at": {"y": 2}, "series": "eps", "order": 1, "digits": digits}
            gplmp.write_table(tmp_path / name, texts, points=POINTS, **keywords)
        assert f"# gplmp-table: {request.param}" in (tmp_path / name).read_text()
        return tmp_path / name

    return written


def without_fingerprints(path):
    return [x for x in path.read_text().splitlines() if not x.startswith(("# req", "# sha"))]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_table_at_more_digits_is_the_table_that_would_be_written(cli, table, tmp_path, jobs):
    more = tmp_path / "more.tsv"
    assert cli("table", table("t.tsv", 10), "--digits", 40, "--jobs", jobs, "-o", more)[0] == 0
    rows = [without_fingerprints(path) for path in (more, table("direct.tsv", 40))]
    has_value = [[x for x in lines if "divergent" not in x] for lines in rows]
    assert has_value[0] == has_value[1]
    assert len(rows[0]) == len(rows[1])
    expected = 3 * mpmath.log(mpmath.mpf(1) / 3) * mpmath.polylog(2, mpmath.mpf(1) / 3)
    assert_digits(list(gplmp.read_table(more))[1].value, expected, 39)


def with_a_wrong_row(path):
    """Its checksum is made to fit."""
    lines = [x for x in path.read_text().splitlines() if not x.startswith("# sha")]
    first = next(i for i, x in enumerate(lines) if x.startswith("function")) + 1
    cells = lines[first + 1].split("\t")
    lines[first + 1] = "\t".join([cells[0], "1.5", *cells[2:]])
    checksum = Checksum(lines).hexdigest()
    path.write_text("\n".join([*lines[: first - 1], f"# sha256: {checksum}", *lines[first - 1 :]]))
    return path


@pytest.mark.parametrize("jobs", [1, 2])
def test_validate_and_check_find_the_one_wrong_row(cli, table, jobs):
    path = with_a_wrong_row(table("t.tsv", 20))
    status, output, _ = cli("validate", path, "--jobs", jobs)
    assert (status, output.count("digits agree"), "16 rows" in output) == (1, 1, True)
    report = gplmp.check_file(path, jobs=jobs)
    (wrong,) = [x for x in report.failures if x.verdict != "no reference"]
    assert (sum(report.counts().values()), "Li(2, 1/3)" in wrong.function) == (16, True)


def test_compact_json_stores_each_expression_once(table, tmp_path, monkeypatch, recwarn):
    monkeypatch.setattr(exports, "_LARGE_JSON", 1000)
    path, found = table("t.tsv", 20), {}
    for name in ("compact-json", "json"):
        assert not recwarn.list
        gplmp.export_table(path, tmp_path / name, format=name)
        found[name] = json.loads((tmp_path / name).read_text())
    compact, whole = found.values()
    assert [x["real"] for x in compact["rows"]] == [x["real"] for x in whole["rows"]]
    assert len(recwarn) == len(compact["expressions"]) == int(whole["header"]["gplmp-table"]) - 1
    if compact["expressions"]:
        assert (tmp_path / "compact-json").read_text().count("Li(2") == 1
        assert compact["rows"][0]["function"] == "SeriesCoefficient(expression(1), {eps, 0, 0})"


@pytest.mark.parametrize(
    ("text", "powers"),
    [
        ("(x^eps - 1)/eps^2", [-1, 0]),
        ("x^eps/(x - 3 + eps)", [-1, 0]),
        ("Gamma(x - 3 + eps)", [-1, 0]),
        ("If[x == 3, 1/eps^2, x^eps]", [-2, -1, 0]),
        ("Sign[Max[x, 5/2] - 5/2]/eps + x^eps", [-1, 0]),
        ("(x - 1)/eps + x^eps", [-1, 0]),
    ],
)
def test_a_power_that_only_a_later_point_has_gets_its_rows(tmp_path, text, powers):
    path, points = tmp_path / "t.tsv", [{"x": x} for x in (1, "3/2", "5/2", 3)]
    gplmp.write_table(path, [text], points=points, series="eps", order=0, digits=5)
    assert [row.note for row in gplmp.read_table(path)][-len(powers) :] == [
        f"eps^{k}" for k in powers
    ]
