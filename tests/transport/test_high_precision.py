"""Past the fixed widths: the kernel of any length, mirrored chains, and quadratic fields."""

import itertools

import mpmath
import pytest
from hypothesis import given, settings
from mpmath import clsin, log, mpf, pi, polylog, sqrt, zeta

import gplmp
from gplmp.testing import cases
from gplmp.transport import group, sweep
from tests.helpers import KERNELS, assert_digits, needs_fast, on_the_widest_kernel

DIGITS = 240
SIXTH_ROOTS = [0, 1, -1, "exp(I*Pi/3)", "exp(-I*Pi/3)"]


@pytest.fixture(autouse=True)
def long_references():
    with mpmath.workdps(DIGITS + 40):
        yield


def transported(word, y=1, kernel="plain", digits=DIGITS):
    with gplmp.options(kernel=kernel):
        return gplmp.G(word, y, digits=digits, method="transport")


def integers_after_each_disc(case, kernel):
    seen, cross = [], sweep.Sweep.cross

    def noting(self, disc):
        cross(self, disc)
        seen.append(list(self.values))

    def no_plain_walk(*args):
        raise AssertionError("the kernel has not run")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sweep.Sweep, "cross", noting)
        patch.setattr(sweep, "_LEAVES_FOR_MOMENTS", 10**6)
        if kernel == "compiled":
            patch.setattr(sweep.Sweep, "_walk", no_plain_walk)
        transported(case.letters, case.y, kernel)
    return seen


@needs_fast
@settings(max_examples=40)
@given(case=cases(max_weight=4) | cases(max_weight=4, precision=None))
def test_the_long_kernel_gives_the_plain_codes_integers(case):
    assert integers_after_each_disc(case, "compiled") == integers_after_each_disc(case, "plain")


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("letter", "field"),
    [
        ("exp(I*Pi/3)", 3),
        ("1/3 - I*sqrt(2)/5", 2),
        ("(1 + sqrt(-7))/4", 7),
        ("I*sqrt(4)*cos(Pi/3)", 1),
        ("exp(I*Pi/3) + 1e-230", 3),
        ("exp(I*Pi/3) + 1e-230*I", 1),
        ("exp(2*I*Pi/5)", 1),
    ],
)
def test_a_letter_in_a_quadratic_field_or_just_beside_it(monkeypatch, kernel, letter, field):
    found, honest = [], group.shortened
    monkeypatch.setattr(group, "shortened", lambda *x: (found.append(honest(*x)), found[-1])[1])
    a = gplmp.evaluate(letter, digits=DIGITS + 30)
    assert_digits(transported([0, 0, letter], kernel=kernel), -polylog(3, 1 / a), DIGITS)
    assert found[-1].field == field


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("word", "y"),
    [
        (["1/2", "1/2", "exp(I*Pi/3)", "1/2-i0", 0], 1),
        ([1, "exp(I*Pi/3)", 0, 0], 1),
        ([-2, "-2*exp(I*Pi/3)", -1, 0], -2),
        (["I", "exp(I*Pi/3)", 1], 1),
    ],
)
def test_logarithms_and_sides_in_a_quadratic_field(kernel, word, y):
    expected = gplmp.G(word, y, digits=DIGITS + 5, method="reduction")
    assert_digits(transported(word, y, kernel), expected, DIGITS)


def test_streams_in_a_quadratic_field(monkeypatch):
    monkeypatch.setattr(sweep, "STREAM_BITS", 0)
    value = transported([0, "exp(I*Pi/3)"])
    assert_digits(value, -(pi**2) / 36 + 1j * clsin(2, pi / 3), DIGITS)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("digits", [20, *on_the_widest_kernel(150), DIGITS])
@pytest.mark.parametrize(
    ("word", "y", "expected"),
    [
        ([0, 0, 1, 1], 1, lambda: pi**4 / 360),
        ([0, 1, 0], 1, lambda: 2 * zeta(3)),
        ([0, 3, 0], 3, lambda: 2 * zeta(3) - log(3) * zeta(2)),
        ([3, 0], 3, lambda: zeta(2)),
        ([3, 0, 3], 3, lambda: -2 * zeta(3)),
        ([1, 0, 0], 1, lambda: -zeta(3)),
    ],
)
def test_words_whose_two_chains_are_mirror_images(kernel, digits, word, y, expected):
    assert_digits(transported(word, y, kernel, digits), expected(), digits)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("alphabet", [SIXTH_ROOTS, [0, 1, *SIXTH_ROOTS[3:]], [0, 1, -1, 2]])
def test_a_long_list_obeys_the_shuffle_product(kernel, alphabet):
    words = [w for n in (1, 2, 3) for w in itertools.product(alphabet, repeat=n)]
    with gplmp.options(kernel=kernel):
        G = dict(zip(words, gplmp.G_many(words, 1, digits=DIGITS, method="transport"), strict=True))
    for a, b, c in itertools.product(alphabet, repeat=3):
        shuffled = G[a, b, c] + G[b, a, c] + G[b, c, a]
        assert abs(G[(a,)] * G[b, c] - shuffled) < mpf(10) ** (2 - DIGITS)
    if alphabet[-1] != 2:
        assert_digits(G[0, alphabet[-1]], -polylog(2, (1 + sqrt(-3)) / 2), DIGITS)
