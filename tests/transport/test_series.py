"""The integer kernels against their plain twins on mpc."""

import mpmath
import pytest
from gmpy2 import mpq, mpz

import gplmp
from gplmp.gpl.options import Options
from gplmp.numbers.exact import Exact
from gplmp.transport import sweep
from gplmp.transport.bounds import choose_precision
from gplmp.transport.discs import Disc
from gplmp.transport.moments import Moments
from gplmp.transport.series import Series, ratio
from gplmp.transport.streams import Stream
from tests.helpers import DATA, assert_digits

DISC = Disc(mpq(1, 2), mpq(1, 8))
REAL, COMPLEX, CENTRE = Exact(mpq(4, 5)), Exact(mpq(1, 3), mpq(1, 5)), None
WORDS = [[REAL, REAL], [COMPLEX, REAL, COMPLEX], [CENTRE, REAL, CENTRE, CENTRE, COMPLEX, REAL]]


def plain_primitive(rows, letter):
    terms = len(rows[0])
    if letter is CENTRE:
        integrand = [[*row[1:], 0] for row in rows] + [[0] * terms]
        constants = [0] + [row[0] for row in rows]
    else:
        d = (gplmp.tocmplx(letter, 230) - 0.5) * 8
        integrand, constants = [], [0] * len(rows)
        for row in rows:
            g = [0]
            for c in row:
                g.append((g[-1] - c) / d)
            integrand.append(g[1:])
    result = [[0] * terms]
    for g, constant in zip(integrand[::-1], constants[::-1], strict=True):
        result.append(
            [constant] + [(g[n - 1] - result[-1][n]) / mpmath.mpf(n) for n in range(1, terms)]
        )
    return result[:0:-1]


def carried(kind, word, precision):
    """The series of ``word`` with each constant 1, in integers and on mpc."""
    one = mpz(1) << precision.point
    series, rows = kind.constant(one), [[mpmath.mpc(1)] + [0] * precision.point]
    for letter in word:
        series = series.primitive(None if letter is CENTRE else ratio(letter, DISC, precision))
        series.set_constant((one, mpz(0)))
        rows = plain_primitive(rows, letter)
        rows[0][0] = 1
    return series, rows


def assert_close(fixed, expected, precision):
    value = mpmath.mpc(*map(int, fixed)) / 2**precision.point
    assert abs(value - expected) < mpmath.mpf(2) ** precision.error


@pytest.mark.parametrize("kind", [Series, Stream])
@pytest.mark.parametrize("bits", [100, 600], ids=["fixed point", "short fractions"])
@pytest.mark.parametrize("word", WORDS)
def test_primitive(kind, bits, word):
    mpmath.mp.dps = 220
    precision = choose_precision(bits, 20, 6, 2, Options())
    series, rows = carried(kind, word, precision)
    odd, sums = series.sums()
    assert_close(odd, sum(rows[0][1::2]), precision)
    for fixed, row in zip(sums + [(0, 0)] * len(rows), rows, strict=False):
        assert_close(fixed, sum(row), precision)


@pytest.mark.parametrize("outer", [REAL, COMPLEX])
@pytest.mark.parametrize("word", WORDS)
def test_moments(outer, word):
    precision = choose_precision(100, 20, 7, 2, Options())
    series, rows = carried(Series, word, precision)
    rows = plain_primitive(rows, outer)
    at_one = sum(
        sum(row) * (1j * mpmath.pi) ** k / mpmath.factorial(k) for k, row in enumerate(rows)
    )
    expected = at_one - sum(rows[0][::2]) + sum(rows[0][1::2])
    r = ratio(outer, DISC, precision)
    assert_close(
        Moments(r, True, sweep._half_turn(1, 2, precision.fine, 1), precision).gain(series),
        expected,
        precision,
    )
    if CENTRE not in word:
        assert_close(series.gain(r, enters=True), expected, precision)


def test_streams_give_the_reference_values(monkeypatch):
    monkeypatch.setattr(sweep, "STREAM_BITS", 0)
    rows = gplmp.read_table(DATA / "hard.tsv").rows
    for row in rows[:8] + rows[64::3]:
        assert_digits(gplmp.evaluate(row.function, digits=20, method="transport"), row.value, 20)
