"""Shortcuts that have a proven bound too: powers of logarithms, and classical polylogarithms."""

from __future__ import annotations

import math

from gmpy2 import fac, mpq, mpz

from gplmp.gpl.integral import ZERO_LETTER, Integral, Letter
from gplmp.gpl.options import Options
from gplmp.numbers import elementary
from gplmp.numbers.ball import Ball, log_add
from gplmp.numbers.exact import Exact
from gplmp.numbers.judge import rationalise
from gplmp.numbers.number import approximate

# Above this precision transport is faster, because it multiplies only by short numbers.
_MOST_WORK = 2e6


def closed_form(gpl: Integral, prec: int, options: Options) -> Ball | None:
    """The value of ``gpl`` if a shortcut applies, else None."""
    word = gpl.word
    weight, last = len(word), word[-1]
    inner = prec + 24 + 3 * weight.bit_length()
    if word.count(last) == weight:
        log = approximate(gpl.path.log_y(), inner) if last == ZERO_LETTER else _log(last, inner)
        return log if weight == 1 else log**weight / Ball.integer(fac(weight), inner)
    if word.count(ZERO_LETTER) == weight - 1 and last != ZERO_LETTER:
        value = _classical(weight, last, max(inner, options.tail_bits), options)
        return None if value is None else -value
    return None


def _half_plane(z: Exact, side: int) -> int:
    return side or (-1 if z.im < 0 else 1)


def _located(letter: Letter, bits: int) -> tuple[Exact, Ball]:
    """The letter to ``bits`` bits relative to its distance from the path, and a ball around it."""
    bits += letter.point.clearance + 4
    z = rationalise(letter.point.value, bits)
    ball = Ball.exact(z, bits)
    return z, ball if z is letter.point.value else ball.widened(-bits)


def _log(letter: Letter, prec: int) -> Ball:
    """G(a; 1) = log(1 - 1/a), whose argument is in the half plane of a."""
    z, a = _located(letter, prec + _far(letter))
    argument = Ball.integer(1, a.prec) - a.inverse()
    return elementary.log(argument, _half_plane(z, letter.side))


def _far(letter: Letter) -> int:
    """The number of bits of 1/a that are lost in 1 - 1/a."""
    z = rationalise(letter.point.value, 8)
    return max(0, z.magnitude()) if z else 0


def _classical(n: int, letter: Letter, prec: int, options: Options) -> Ball | None:
    """Li_n(1/a), unless a is so near the unit circle that following the path is faster."""
    z, a = _located(letter, prec + 16)
    decay = abs(z.log_modulus()) - 1e-5
    terms = _terms(n, decay, prec)
    if terms > prec * min(1 + n / 2, 4) or terms * (prec / 64) ** 1.5 > _MOST_WORK:
        return None
    options.check_terms(terms)
    if z.norm() >= 1:
        return _series(n, a.inverse(), int(terms), prec)
    return _inversion(n, a, _half_plane(z, letter.side), int(terms), prec)


def _terms(n: int, decay: float, prec: int) -> float:
    """Enough terms of the sum of x^(k-1)/k^n for a tail below 2^-prec, if |x| <= 2^-decay."""
    # The tail after N terms is below N^(1-n), and below |x|^N / (1 - |x|) / N^n.
    terms = 2.0 ** min(prec / (n - 1), 60)
    if decay > 0:
        bits = prec - math.log2(1 - 2.0**-decay)
        least = max(1.0, (bits - n * math.log2(1 + bits / decay)) / decay)
        terms = min(terms, max(least, (bits - n * math.log2(least)) / decay))
    return terms + 2


def _series(n: int, x: Ball, terms: int, prec: int) -> Ball:
    """Li_n(x) for n >= 2 and |x| <= 1.

    For n >= 3, x may exceed 1 by its own error: the tail's derivative is below 4 there.
    """
    point = prec + 8 + terms.bit_length()
    a, b = x.to_fixed(point)
    u = re = mpz(1) << point
    v = im = mpz(0)
    for k in range(2, terms + 1):
        if b:
            u, v = u * a - v * b >> point, u * b + v * a >> point
            re += u // (power := k**n)
            im += v // power
        else:
            u = u * a >> point
            re += u // k**n
    # The k-th power is off by at most 2k times the error of a step, and is divided by k^n >= k^2.
    step = log_add(x.error, 2 - point)
    error = log_add(step + 3 + math.log2(terms), -prec)
    return x * Ball.fixed(re, im, point, error, prec)


def _inversion(n: int, a: Ball, half_plane: int, terms: int, prec: int) -> Ball:
    """Li_n(1/a) = -(-1)^n Li_n(a) + a polynomial in log(-a), for |a| < 1."""
    log = elementary.log(-a, -half_plane)
    square, pi_square = log * log, elementary.constant("Pi", a.prec) ** 2
    polynomial, pi_power = Ball.integer(0, prec), Ball.integer(1, a.prec)
    for k in range(n // 2 + 1):
        coefficient = (2 - mpq(4, 4**k)) * elementary.even_zeta(k) / fac(n - 2 * k)
        polynomial = polynomial * square + Ball.exact(Exact(coefficient), a.prec) * pi_power
        pi_power *= pi_square
    series = _series(n, a, terms, prec)
    return series + polynomial * log if n % 2 else -(series + polynomial)
