"""Published systems, from their files as they are, against their published values."""

import mpmath
import pytest

import gplmp
from gplmp.languages.assignments import read_assignments as point
from gplmp.languages.source import Source
from tests.equations.systems import assert_close
from tests.helpers import PUBLISHED, needs_published

pytestmark = needs_published

FOLDER = PUBLISHED / "equations"
ONE_MASS = {
    "matrix": FOLDER / "one_mass" / "matrix.m",
    "boundary": FOLDER / "one_mass" / "start.m",
    "definitions": FOLDER / "one_mass" / "letters.m",
    "start": point("s12=-22/5 s15=249/50 s23=241/25 s34=-377/100 s45=13/50"),
}
ONE_MASS_END = point("s12=357/50 s15=-9/4 s23=13/50 s34=-161/100 s45=241/25")


def table(name):
    return gplmp.evaluate_many(Source.read(FOLDER / name).text, digits=60)


def assert_enclosed(enclosures, expected, decimals):
    for x, value in zip(enclosures, expected, strict=True):
        assert abs(x.mid - value) <= x.radius + 2 * mpmath.mpf(10) ** -decimals


def by_master(result):
    return [x for series in result for x in series.enclosures.values()]


def test_bhabha():
    folder = FOLDER / "bhabha"
    with pytest.warns(gplmp.AmbiguityWarning, match="short decimal -0.25"):
        result = gplmp.solve(
            {"s": folder / "ds.m", "t": folder / "dt.m"},
            folder / "start.m",
            point("s=3/50 t=-7/50"),
            point("s=3/10 t=-7/10"),
            definitions=folder / "roots.m",
            digits=25,
        )
    assert_enclosed(by_master(result), table("bhabha/end.m"), 30)


def test_one_mass_keeps_30_of_its_40_decimals():
    at = {name: f"{value}+i0" for name, value in ONE_MASS_END.items()} | {"p1s": "137/50"}
    result = gplmp.solve(**ONE_MASS, at=at, digits=30)
    assert_enclosed(by_master(result), table("one_mass/end.m"), 38)


@pytest.mark.slow
def test_one_mass_needs_just_its_two_sides():
    at = ONE_MASS_END | {"p1s": "137/50"}
    with pytest.raises(gplmp.InputError, match=r"threshold at .* s15=0 .*--side 's15 \+ i0'"):
        gplmp.solve(**ONE_MASS, at=at, digits=5, sides="s12+i0")
    result = gplmp.solve(**ONE_MASS, at=at, digits=10, sides=["s12+i0", "s15+i0"])
    assert_enclosed(by_master(result), table("one_mass/end.m"), 38)


def assert_series(result, expected, top, digits):
    for series, other in zip(result, expected, strict=True):
        for power in range(top + 1):
            assert_close(series.coefficients[power], other.coefficients.get(power, 0), digits)


@pytest.mark.slow
def test_ladder():
    at, folder = point("x=1/2 y=1/2 s12=-1"), FOLDER / "ladder"
    result = gplmp.solve(
        {"x": folder / "F1DE.m"}, folder / "F1EBounds.m", {"x": 0}, at, series="ε", digits=30
    )
    text = Source.read(PUBLISHED / "three_loop" / "F1E.m.gz").text
    assert_series(result, gplmp.evaluate_series(text, "ε", at, order=6, digits=40), 6, 30)
    assert result[82].label == "gb[83]"


@pytest.mark.slow
def test_hexagon():
    folder = FOLDER / "hexagon"
    files = [folder / f"{x}.m" for x in ("Alphabet", "SqrtRepl", "MomentumTwistorParametrization")]
    start, at = (
        {f"x[{i}]": value for i, value in enumerate(values.split(), 1)}
        for values in (
            "-1 1 0 0 1 1 0 0",
            "-17/10 51/50 109/3670 -197/5505 3799/3670 774/815 -3/20 1/25",
        )
    )
    matrix, boundary = folder / "DE_db.m", folder / "BoundaryConstants_db.m"
    result = gplmp.solve(matrix, boundary, start, at, series="ep", definitions=files, digits=30)
    text = (folder / "Weight2Solutions_db.m").read_text()
    expected = gplmp.evaluate_series(text, "ep", at, order=2, digits=40, definitions=files)
    assert_series(result, expected, 2, 30)


@pytest.mark.slow
def test_pentagon_box_box():
    folder = FOLDER / "pentagon_box_box"
    result = gplmp.solve(
        folder / "Atilde.m.gz",
        folder / "start.m.gz",
        point("s12=-1 s23=-1 s34=-1 s45=-1 s15=-1"),
        point("s12=-79/46 s23=-129/29 s34=-89/36 s45=-87/55 s15=-51/13"),
        definitions=folder / "Letter.m",
        digits=30,
    )
    by_order = [series.enclosures[power] for power in range(7) for series in result]
    # The published values have 32 decimals, of which another solver reproduces 30.
    assert_enclosed(by_order, table("pentagon_box_box/end.m.gz"), 31)
