"""Seeded random systems against GPLs, identities and a higher precision."""

import os
import random
from fractions import Fraction

import pytest
from gmpy2 import mpz

import gplmp
from gplmp.equations import bounds, layers, local_forms, series, thresholds
from gplmp.equations.local_solution import Value
from gplmp.equations.path import Path
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import AS_WRITTEN
from gplmp.languages.source import Source
from gplmp.solving.routes import Course, Points
from gplmp.solving.systems import read_system
from tests.equations.systems import assert_close, assert_overlap, gpl_system, last
from tests.helpers import needs_solve

pytestmark = needs_solve


def fraction(rng, low, high):
    return Fraction(rng.randint(low * 12, high * 12), 12)


def assert_gpl(word, y, start, at, **keywords):
    matrix, texts = gpl_system(word, y)
    result = gplmp.solve(matrix, texts, {"x": start}, {"x": at}, digits=20, **keywords)
    assert_close(last(result[0]), gplmp.evaluate(texts[0], {"x": at, "eps": 1}, digits=30), 20)


@pytest.mark.parametrize("seed", range(12))
def test_gpls_whose_letters_have_roots(seed):
    """The letters keep their imaginary parts, so they meet each other but never cross the path."""
    rng = random.Random(seed)
    height = rng.choice(["I/3", "-I", "2*I"])
    shapes = ["{} + sqrt(x + {})", "{} - sqrt(x^2 + {})", "{}*x/sqrt(x + {})", "({} + x)/(x + {})"]
    word = [
        f"{rng.choice(shapes).format(fraction(rng, -2, 2), fraction(rng, 1, 3))} + {height}"
        for _ in range(rng.randint(1, 3))
    ]
    assert_gpl(word, "1", fraction(rng, 0, 1), rng.choice(["4", "7/2", "2 + sqrt(3)"]))


def past_thresholds(seed):
    rng = random.Random(seed)
    word = [str(rng.choice([0, 1, 2, -1, Fraction(3, 2)])) for _ in range(rng.randint(1, 3))]
    y = rng.choice(
        ["sqrt(x)", "x + sqrt(x)/2", "sqrt(x)*sqrt(x + 1)", "-sqrt(x^2 + x)", "x/sqrt(2)"]
    )
    assert_gpl([*word, "1"], y, "1/10", f"{fraction(rng, 5, 6)}{rng.choice('+-')}i0")


@pytest.mark.parametrize("seed", range(15))
def test_gpls_past_thresholds(seed):
    past_thresholds(seed)


def test_that_shows_a_wrong_side(monkeypatch):
    honest = thresholds.Threshold.side
    monkeypatch.setattr(thresholds.Threshold, "side", lambda self: -honest(self))
    with pytest.raises(AssertionError):
        [past_thresholds(seed) for seed in range(5)]


@pytest.mark.parametrize("word", [["0", "1"], ["1", "-1", "0"], ["-1", "0", "0"]])
@pytest.mark.parametrize("x", ["2", "7"])
@pytest.mark.parametrize("sign", "+-")
def test_harmonic_polylogarithms_of_the_landau_variable(word, x, sign):
    y = "(sqrt(4 - x) - sqrt(-x))/(sqrt(4 - x) + sqrt(-x))"
    opposite = "-" if sign == "+" else "+"
    sides = [f"-x {opposite} i0", f"4 - x {opposite} i0"]
    assert_gpl(word, y, "-1", f"{x}{sign}i0", sides=sides)


LETTERS = [
    *("x", "1 - x", "x + y", "x*y - 2", "x^2 + y^2 + 1", "y - 3"),
    "(x - sqrt(x^2 + 4*y + 20))/(x + sqrt(x^2 + 4*y + 20))",
    "1 + sqrt(x + 5)",
    "sqrt(x + 5) - sqrt(y + 7)",
]


def random_matrix(rng, letters, size=3):
    def entry():
        chosen = rng.sample(letters, rng.randint(0, 2))
        return " + ".join(f"({fraction(rng, -2, 2)})*log({x})" for x in chosen) or "0"

    return [[entry() for _ in range(size)] for _ in range(size)]


def random_point(rng):
    return {
        x: f"{fraction(rng, -3, 3)} + 1/13 + ({fraction(rng, 1, 2)})*I*sqrt({rng.randint(1, 3)})"
        for x in "xy"
    }


@pytest.mark.parametrize("seed", range(6))
def test_there_and_back_gives_the_boundary(seed):
    rng = random.Random(seed)
    matrix, boundary = random_matrix(rng, LETTERS), "{1 + eps*Pi, 1/3, zeta(3)*eps^2} + O(eps^4)"
    start, turn = random_point(rng), random_point(rng)
    result = gplmp.solve(matrix, boundary, start, start, via=turn, digits=15)
    expected = gplmp.evaluate_series(boundary, "eps", digits=30)
    for found, given in zip(result, expected, strict=True):
        for power in range(4):
            assert_close(found.coefficients[power], given.coefficients.get(power, 0), 15)


@pytest.mark.parametrize("seed", range(6))
def test_homotopic_paths_agree(seed):
    """All singular points are real, and the paths stay above them."""
    rng = random.Random(seed)
    letters = ["x", "1 - x", "x^2 - 2", "(x - sqrt(x + 5))/(x + sqrt(x + 5))", "2 - sqrt(x + 5)"]
    problem = random_matrix(rng, letters), "{1, -2, 1/3} + O(eps^4)", {"x": "-7/2"}
    detours = [[{"x": random_point(rng)["x"]} for _ in range(count)] for count in (1, 2)]
    results = [gplmp.solve(*problem, {"x": 3}, via=via, digits=15) for via in detours]
    assert_overlap(*results)
    assert_overlap(results[0], gplmp.solve(*problem, {"x": "3+i0"}, digits=15))
    with pytest.raises(AssertionError):
        assert_overlap(results[0], gplmp.solve(*problem, {"x": "3-i0"}, digits=15))


@pytest.mark.parametrize("seed", range(8))
def test_iterated_integrals_obey_the_shuffle_product(seed):
    rng = random.Random(seed)
    first, second = (
        [rng.randrange(len(LETTERS)) for _ in range(n)] for n in (2, rng.randint(1, 2))
    )
    product = gplmp.shuffle(first, second)
    words = [[LETTERS[int(k)] for k in word] for word in (first, second, *product)]
    a, b, *terms = gplmp.iterated(words, random_point(rng), random_point(rng), digits=25)
    assert_close(sum(n * x for n, x in zip(product.values(), terms, strict=True)), a * b, 20)


def misses(seed):
    """Whether a ball at a few bits misses the one at many. The balls are taken before any rounding,
    and the precise run starts from the very edge of the errors that the coarse one was given."""
    rng = random.Random(seed)
    size = rng.randint(1, 3)
    letters = rng.sample([*LETTERS, "1 + sqrt(x)", "sqrt(x) - sqrt(x - 1)", "x - 1/1000"], 3)
    text = (
        "{"
        + ", ".join("{" + ", ".join(row) + "}" for row in random_matrix(rng, letters, size))
        + "}"
    )
    system = read_system(Source(text), AS_WRITTEN, ["x", "y"], "eps")
    start = rng.choice(["0", "1", str(fraction(rng, -3, 3)), random_point(rng)["x"]])
    end = rng.choice([f"{fraction(rng, -3, 3)} + 1/7", random_point(rng)["x"], "sqrt(10)"])
    at = {"x": f"{end}{rng.choice('+-')}i0", "y": rng.choice(["1/3", "-2", "1 + I"])}
    path = Path(system, Points(Course({"x": start}, at), Settings(15)).route(AS_WRITTEN))
    bits, error = rng.choice([4, 10, 24, 50, 80, 200]), rng.choice([0, 0, 1 << 24])
    values = [
        [rng.randint(-4 << bits, 4 << bits) for _ in range(size)] for _ in range(rng.randint(2, 4))
    ]
    coarse = [[Value(mpz(x), mpz(0), float(error)) for x in order] for order in values]
    precise = [
        [Value(mpz(x + rng.choice([-error, error])) << 80, mpz(0), 0.0) for x in order]
        for order in values
    ]
    coarse, precise = (
        path.carry(state, point, lambda *_: None)
        for state, point in ((coarse, bits), (precise, bits + 80))
    )
    return any(
        abs(complex((a.re << 80) - b.re, (a.im << 80) - b.im)) > a.error * 2.0**80 + b.error
        for orders in zip(coarse, precise, strict=True)
        for a, b in zip(*orders, strict=True)
    )


def test_no_enclosure_misses_the_value_at_a_higher_precision():
    assert not [seed for seed in range(60) if misses(seed)]


@pytest.mark.slow
def test_no_enclosure_misses_in_many_cases():
    count = int(os.environ.get("GPLMP_CASES", "500"))
    assert not [seed for seed in range(60, 60 + count) if misses(seed)]


def without_defects(monkeypatch):
    honest = series.Integrator.next_order

    def next_order(*arguments):
        functions, defects = honest(*arguments)
        return functions, [0] * len(defects)

    monkeypatch.setattr(series.Integrator, "next_order", next_order)


def with_too_few_terms(monkeypatch):
    honest = local_forms.terms_needed
    monkeypatch.setattr(local_forms, "terms_needed", lambda *x: honest(*x) * 2 // 3 + 1)


def with_half_the_majorant(monkeypatch):
    honest = layers.Layer.majorant
    monkeypatch.setattr(layers.Layer, "majorant", lambda *x: [y / 2 for y in honest(*x)])


def with_a_short_path(monkeypatch):
    honest = bounds.along_path
    monkeypatch.setattr(bounds, "along_path", lambda *x: honest(*x[:-1], x[-1] / 3))


@pytest.mark.parametrize(
    "plant", [without_defects, with_too_few_terms, with_half_the_majorant, with_a_short_path]
)
def test_that_shows_a_bound_that_is_too_small(plant, monkeypatch):
    plant(monkeypatch)
    assert any(misses(seed) for seed in range(200))
