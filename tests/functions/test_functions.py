import random
import subprocess
from fractions import Fraction

import mpmath
import pytest
from mpmath import log, mpf, pi, polylog

import gplmp
from gplmp import H, Li, S, inum, zeta
from tests.helpers import METHODS, assert_digits, needs_program


@pytest.mark.parametrize("method", METHODS)
def test_Li_against_mpmath(method):
    rng = random.Random(4)
    for _ in range(50):
        n, radius = (
            rng.randint(-4, 9),
            10 ** rng.choice([rng.uniform(-3, 3), rng.uniform(-0.1, 0.1)]),
        )
        x = radius * rng.choice([1, -1, complex(mpmath.expj(rng.uniform(-3, 3)))])
        with mpmath.workdps(60):
            assert_digits(Li(n, x, digits=40, method=method), polylog(n, x), 40)


@pytest.mark.parametrize("x", ["1/2", "-1", "exp(I)", "1+1e-9", "3/2+I"])
def test_Li_1000(x):
    # For such x the series is asymptotic, and its third term is below 1e-470.
    with mpmath.workdps(450):
        z = gplmp.evaluate(x)
        assert_digits(Li(1000, x, digits=400), z + z**2 / 2**1000, 400)


def test_branches():
    below = polylog(2, 3)
    assert below.imag < 0
    for value in (Li(2, 3), Li([2], [3]), S(1, 1, 3), H([2], 3), H([0, 1], 3), Li(2, inum(3, -1))):
        assert_digits(value, below, 90)
    for value in (Li(2, inum(3, 1)), Li([2], ["3+i0"]), H([2], "3+i0"), -H([-2], "-3-i0")):
        assert_digits(value, mpmath.conj(below), 90)
    assert_digits(-H([-2], -3), below, 90)
    assert_digits(H([0], -2), log(2) + 1j * pi, 90)
    assert_digits(H([0], "-2-i0"), log(2) - 1j * pi, 90)
    assert_digits(gplmp.evaluate("Li(2, 3)", default_side=-1), below, 90)


def test_closed_forms():
    assert_digits(zeta([2, 1]), mpmath.zeta(3), 90)
    assert_digits(zeta([2, 1], [-1, 1]), mpmath.zeta(3) / 8, 90)
    assert_digits(zeta([-2, 1]), mpmath.zeta(3) / 8, 90)
    assert_digits(zeta([3, 1] * 3), 2 * pi**12 / mpmath.factorial(14), 90)
    assert_digits(S(2, 2, 1), pi**4 / 360, 90)
    assert_digits(zeta(-3), mpf(1) / 120, 90)
    assert Li([2, 1], [0, 5]) == zeta(1) == 0


def test_errors():
    for call in (lambda: zeta(1, regularize=False), lambda: Li(-2, 1)):
        with pytest.raises(gplmp.DivergentError):
            call()
    for call in (
        lambda: Li(1.5, 2),
        lambda: Li([1, 2], [3]),
        lambda: S(1, 0, 2),
        lambda: zeta([2], [2]),
        lambda: Li([1, 1], ["2+i0", "3-i0"]),
    ):
        with pytest.raises(gplmp.InputError):
            call()


def pari(calls):
    lines = [f'z = {call}; print(real(z) * 1., "|", imag(z) * 1.)' for call in calls]
    script = "\n".join(["default(realprecision, 60)", *lines])
    done = subprocess.run(["gp", "-qf"], input=script, capture_output=True, text=True, check=True)
    return [mpmath.mpc(*line.replace(" ", "").split("|")) for line in done.stdout.splitlines()]


@needs_program("gp")
def test_zeta_against_pari():
    rng = random.Random(5)
    words = [[rng.randint(2, 6), *rng.choices([1, 2, 3], k=rng.randint(0, 4))] for _ in range(40)]
    for word, expected in zip(words, pari(f"zetamult({w})" for w in words), strict=True):
        assert_digits(zeta(word, digits=50), expected, 50)


@needs_program("gp")
def test_multiple_Li_against_pari():
    rng = random.Random(6)

    def argument():
        re, im = (Fraction(rng.randint(1, 5), rng.choice([-11, 11])) for _ in range(2))
        return rng.choice([f"{re}", f"{re}+({im})*I"])

    calls = [(rng.choices([1, 2, 3], k=k), [argument() for _ in range(k)]) for k in [2, 3] * 15]
    calls += [([2, 1], ["-1", "I"]), ([1, 2, 1], ["-1", "-1", "1"])]
    values = pari(f"polylogmult({m}, [{', '.join(x)}])" for m, x in calls)
    for (m, x), expected in zip(calls, values, strict=True):
        assert_digits(Li(m, x, digits=45), expected, 45)


@pytest.mark.parametrize(
    ("indices", "closed_form"),
    [("[3, 1]", "Pi^4/360"), ("[2,1]", "zeta(3)"), ("[-1]", "-log(2)"), ("[-2, 1]", "zeta(3)/8")],
)
def test_zeta_of_a_plain_list(indices, closed_form):
    expected = gplmp.evaluate(closed_form, digits=40)
    assert_digits(gplmp.evaluate(f"zeta({indices})", digits=30), expected, 30)
