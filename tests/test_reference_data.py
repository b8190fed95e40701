"""The regression harness: the bundled sets, the published ones, and GiNaC itself."""

import pytest

import gplmp
from gplmp.crosscheck.live.ginac import GiNaC
from gplmp.numbers.exact import to_exact
from gplmp.tables.validation import bundled_tables, correct_digits, validate
from tests.helpers import DATA, METHODS, PUBLISHED, needs_program, needs_published

PHYSICS = [
    f"physics/{name}"
    for name in (
        "form_factor",
        "form_factor_masters",
        "muon_electron_planar",
        "muon_electron_nonplanar",
    )
]


def assert_passes(path, digits, method):
    result = validate(path, digits, method)
    assert result.failures == []
    assert result.digits == digits
    assert result.rows >= 16


@pytest.mark.parametrize("path", bundled_tables(), ids=lambda path: path.stem)
def test_bundled_sets(path):
    assert_passes(path, 50, "auto")


@pytest.mark.parametrize("method", ["transport", "reduction"])
@pytest.mark.parametrize("name", ["conventions", "hard", "families", "bhabha_threshold"])
@pytest.mark.slow
def test_bundled_sets_by_each_method(name, method):
    assert_passes(DATA / f"{name}.tsv", 30, method)


def test_the_bundled_sets_are_small_and_name_their_sources():
    assert sum(path.stat().st_size for path in DATA.iterdir()) < 5_000_000
    assert len(bundled_tables()) == 20
    for path in bundled_tables():
        sources = ("GiNaC", "both methods", "series evaluator and transport")
        assert all(row.source in sources for row in gplmp.read_table(path))


@needs_published
@pytest.mark.parametrize(
    "name", [*PHYSICS, "light_by_light", "conventions", "hard", "random", "high_weight", "families"]
)
def test_published_sets(name):
    assert_passes(PUBLISHED / f"{name}.tsv", 55, "auto")


@needs_published
@pytest.mark.parametrize(
    ("name", "digits"),
    [(name, 50) for name in (*PHYSICS, "conventions")]
    + [(name, 30) for name in ("hard", "random", "families")],
)
@pytest.mark.slow
def test_published_sets_by_reduction(name, digits):
    assert_passes(PUBLISHED / f"{name}.tsv", digits, "reduction")


@needs_published
@pytest.mark.parametrize(
    ("keywords", "counts"),
    [
        ({}, {"ok": 4114, "other side of a cut": 646}),
        ({"default_side": -1, "min_digits": 50}, {"ok": 4760}),
    ],
)
@pytest.mark.slow
def test_published_closed_forms(keywords, counts):
    report = gplmp.check_file(PUBLISHED / "closed_forms" / "MZVlist.m", **keywords)
    assert report.counts() == counts


@needs_program("ginsh")
def test_the_worked_example_at_1000_digits_agrees_with_ginac():
    expected = GiNaC(1020, 120).ask("G({1,0,3},2)")
    for method in METHODS:
        value = gplmp.G([1, 0, 3], 2, digits=1000, method=method)
        assert correct_digits(to_exact(value), expected) >= 1000
