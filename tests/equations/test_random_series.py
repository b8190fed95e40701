"""Seeded random series at singular points, against ``evaluate`` at a tiny value of the variable."""

import os
import random

import mpmath
import pytest
from mpmath import log, mpf

import gplmp
from gplmp.equations import matching
from gplmp.functions import gpl_constants, moving_letters

FIXED = ["0", "0", "1", "-1", "2", "1/2", "1/2-i0", "1/3+i0", "I", "1+I", "sqrt(2)", "Pi/4"]
MOVING = [
    *("h", "-h", "2*h", "h-i0", "I*h", "h^2", "h*(1+I)", "sqrt(h)", "-sqrt(h)+h"),  # They meet 0.
    *("1-h", "1+h", "1-2*h-i0", "1+I*h", "1-h^2", "1/(1+h)", "1-sqrt(h)", "exp(I*h)"),  # And 1.
    *("1/h", "-2/h", "I/h^2", "1/sqrt(h)", "(1+h)/(h-i0)"),  # They go to infinity.
    *("1/2+I*h", "1/2-I*h", "1/2+h-i0", "1/2-h+i0", "1/2+h+I*h^2", "1/2+i0-I*h^3"),  # Pinches.
    *(
        "1/2+h+I*h*(1-10^6*h)/10^12",
        "1/3-I*(h-1/500)",
        "h*(1+I*(h-1/99))",
    ),  # They cross at a small h.
    *("2+sin(h)", "I*cos(h)", "log(3+h)", "2+h", "2-h^3"),
]
ARGUMENTS = [
    *("1", "1", "1", "1", "1-h", "1+h+i0", "h", "-h-i0", "sqrt(h)", "1/h", "1/h-i0", "-1/h"),
    *("1/2+h", "2-I*h", "-1-I*h", "exp(h)", "(1-h)/(1+h)", "I*h", "1-sqrt(h)"),
]
WRAPPERS = ["{}", "{}", "{}/h", "{}*log(h)", "({})^2", "{}/(1-h)*sqrt(h)", "real_part({})"]
TINY = mpf(2) ** -128


def expression(rng):
    weight = rng.choice([1, 2, 2, 3, 3, 4, 5])
    pool = [rng.choice(MOVING if rng.random() < 0.6 else FIXED) for _ in range(3)]
    letters, y = [rng.choice(pool) for _ in range(weight)], rng.choice(ARGUMENTS)
    kind = rng.random()
    if kind < 0.1:
        call = f"Li({{2, 1}}, {{{y}, {rng.choice(MOVING[:17])}}})"
    elif kind < 0.2:
        call = f"H({{{', '.join(rng.choice(['0', '1', '-1']) for _ in letters)}}}, {y})"
    else:
        call = f"G({', '.join(letters)}; {y})"
    return rng.choice(WRAPPERS).format(call)


def size(power, logarithms):
    return TINY ** mpf(float(power)) * log(TINY) ** logarithms


def verdict_on(text):
    """The series must agree with the value, up to the first terms that it leaves out."""
    try:
        (series,) = gplmp.evaluate_series(text, "h", order=2, digits=180)
    except gplmp.GPLError as error:
        try:
            gplmp.evaluate(text, {"h": TINY}, digits=10)
        except gplmp.GPLError:
            return "neither"
        return f"refused {text}: {error}"
    with mpmath.workdps(220):
        total = sum(c * size(p, k) for (p, k), c in series.terms.items())
        value = gplmp.evaluate(text, {"h": TINY}, digits=180)
        (longer,) = gplmp.evaluate_series(text, "h", order=3, digits=5)
        left_out = sum(abs(c * size(p, k)) for (p, k), c in longer.terms.items() if p > 2)
        return "agrees" if abs(total - value) <= 2 * left_out + TINY**2.5 else f"differs {text}"


def assert_agreement(seeds):
    verdicts = [verdict_on(expression(random.Random(seed))) for seed in seeds]
    assert [x for x in verdicts if x not in ("agrees", "neither")] == []
    assert verdicts.count("agrees") > 0.8 * len(verdicts)


def test_random_series_agree_with_a_tiny_value():
    assert_agreement(range(10))


@pytest.mark.parametrize(
    "text", ["G(1/2, -2/h, 1/2-i0; 1)", "G(1/2, h, 1/2-i0; 1-h)", "G(2, 1/2+h, 3, 1/2+h-i0, h; 1)"]
)
def test_equal_letters_on_both_sides_pinch_nothing_if_another_is_between_them(text):
    assert verdict_on(text) == "agrees"


@pytest.mark.slow
def test_many_random_series():
    assert_agreement(range(10, 10 + int(os.environ.get("GPLMP_CASES", "230"))))


def with_wrong_sides(monkeypatch):
    honest = moving_letters.Letters._side
    monkeypatch.setattr(moving_letters.Letters, "_side", lambda *x: -honest(*x))


def without_pinches(monkeypatch):
    monkeypatch.setattr(moving_letters.Letters, "is_pinched", lambda *x: False)


def with_crossing_letters(monkeypatch):
    monkeypatch.setattr(gpl_constants._Model, "turning", lambda *x: matching.Polynomial(0, []))


@pytest.mark.parametrize(
    ("plant", "text"),
    [
        (with_wrong_sides, "G(1/2-I*h, 2; 1)"),
        (without_pinches, "G(1/2+h-i0, 1/2+I*h; 1)"),
        (with_crossing_letters, "G(1/2+h+I*h^2*(1-10^6*h)/10^12, 1/2-I*h; 1)"),
    ],
)
def test_the_comparison_shows_a_planted_fault(plant, text, monkeypatch):
    assert verdict_on(text) == "agrees"
    plant(monkeypatch)
    assert verdict_on(text) != "agrees"
