"""Every table that is written validates."""

import random
import warnings

import pytest

import gplmp
from gplmp.selfcheck.sided_expressions import random_operand
from gplmp.tables import stored_expressions, table_file
from gplmp.tables.validation import validate
from tests.helpers import KERNELS

SHAPES = (
    "Hlog(x, [2]) + Hlog(x, [1]) | Hlog(y, [x, 0])*dilog({0}) | G(x; y) + {0} | G(y, x; 4) "
    "| log(x - y - 1) | G[x, 2, y] + Log[{0}] | G(3-i0; x + y) + log(x - (3-i0) - 1) "
    "| G({0}; a + y) | If[Re[x] < 2, G[y, x], {0}] | Mpl([1, 1], [1/x, y]) + arccot(y) "
    "| H(R(1,0),x)*y + pi_ | Zeta[3] x y + PolyLog[2, x] | GAMMA(y + 1/3)*ln(x) "
    "| t = x + i0: log(-t) + sqrt(t - y)"
).split(" | ")
XS = "3-i0 3-i0 3+i0 -2+i0 1/2 2i 1.5*^-1 SubMinus[3] (1+sqrt(5))/2-i0 a a/4+1/2 Pi".split()
YS = [*XS, "2 Pi", "x", "x/4+1/2", "1-x", "x-i0", "1/(3-i0)", "Log[2]"]


def failures(seed, folder):
    rng = random.Random(seed)
    operand = random_operand(rng, rng.randint(0, 1), ("x", "y", "a", "2", "1/2"))
    texts = [shape.format(operand) for shape in rng.sample(SHAPES, 3)]
    at = {"a": rng.choice(("2", "2+i0", "1/3-i0"))}
    points = [{"x": rng.choice(XS), "y": rng.choice(YS)} for _ in range(3)]
    if rng.random() < 0.4:
        at["y"], points = points[0]["y"], [{"x": x["x"]} for x in points]
    path = folder / f"{seed}.tsv"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            gplmp.write_table(path, [*texts, "x + y"], at=at, points=points, digits=12)
        except gplmp.InputError:
            return None
        found = validate(path).failures
    # A row that says why it has no value is no fault of the round trip.
    return [f"{texts} at {at}, {points}: {x}" for x in found if "it has no value" not in x]


@pytest.fixture(params=[1, 2], ids=["format 1", "format 2"])
def either_format(request, monkeypatch):
    if request.param == 2:
        monkeypatch.setattr(stored_expressions, "LONG", 1)
        monkeypatch.setattr(stored_expressions, "_WORTH_STORING", 1)


@pytest.mark.parametrize("count", [40, pytest.param(500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kernel", KERNELS)
def test_every_table_that_is_written_validates(count, kernel, either_format, tmp_path):
    with gplmp.options(kernel=kernel):
        results = [failures(seed, tmp_path) for seed in range(count)]
    assert [x for found in results if found for x in found] == []
    assert results.count([]) > count / 2


def test_the_same_tables_show_an_i0_that_is_no_longer_shared(monkeypatch, tmp_path):
    monkeypatch.setattr(table_file, "with_one_side", lambda text, values: text)
    assert any(failures(seed, tmp_path) for seed in range(200))


def test_a_function_in_maples_spelling_at_a_point_with_a_side(tmp_path):
    texts, points = ["Hlog(x,[2]) + Hlog(x,[1])"], [{"x": "3-i0"}]
    gplmp.write_table(tmp_path / "t.tsv", texts, points=points, digits=15)
    assert validate(tmp_path / "t.tsv").failures == []
