"""The compiled kernel against plain transport, which is the reference for it."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gplmp
from gplmp.testing import Case, cases
from gplmp.transport.kernel import layout
from tests.helpers import assert_digits, needs_fast, on_the_widest_kernel

pytestmark = needs_fast


@pytest.fixture
def raw_values(monkeypatch):
    """What the kernel gives for each word, before anything can fall back or be tried again."""
    from gplmp.transport.kernel.values import Values

    seen, honest = [], Values.balls
    monkeypatch.setattr(Values, "balls", lambda *args: (seen.extend(x := honest(*args)), x)[1])
    return seen


def enclosure(case, kernel, digits):
    with gplmp.options(kernel=kernel):
        return gplmp.enclose(case.letters, case.y, digits=digits, method="transport")


@pytest.mark.parametrize("digits", [5, 15, 30, 50, 90, *on_the_widest_kernel(120, 170)])
@given(case=cases(max_weight=6) | cases(max_weight=4, precision=None))
def test_the_kernel_encloses_what_plain_transport_gives(digits, case):
    fast, plain = enclosure(case, "compiled", digits), enclosure(case, "plain", digits + 25)
    with mpmath.workdps(250):
        assert abs(fast.mid - plain.mid) <= fast.radius + plain.radius
        assert fast.radius <= abs(fast.mid) * mpmath.mpf(10) ** -digits or not fast.mid


WORDS = [
    ["1/3", 0, "1/3-i0", "2+I", 0],
    ["1/2", "1/2", "1/2", "1/2", "7/10", "1/5"],
    [1, 1, "1e-9", 0, 0],
    ["1/2+I/1000", "sqrt(2)/2", "-1/1000"],
    [*["1/2-i0"] * 9, 3],
    [2, 3] * 8,
]


@pytest.mark.parametrize("digits", [3, 15, 30, 50, 85, 110, *on_the_widest_kernel(150, 190)])
@pytest.mark.parametrize("word", WORDS, ids=str)
def test_the_running_bound_holds_before_any_rounding(word, digits, raw_values):
    with gplmp.options(kernel="compiled"):
        gplmp.G(word, 1, digits=digits, method="transport")
    with gplmp.options(kernel="plain"), mpmath.workdps(280):
        true = gplmp.G(word, 1, digits=260, method="transport")
        assert raw_values[0] is not None
        assert abs(raw_values[0].mid - true) <= 2 ** mpmath.mpf(raw_values[0].error)


@pytest.mark.parametrize(
    ("word", "y", "expected"),
    [
        ([0] * 30 + ["2e-40"], "1e-40", lambda: -mpmath.polylog(31, 0.5)),
        (["1e-55"] * 12, 1, lambda: (mpmath.log(10**55 - 1) + mpmath.pi * 1j) ** 12 / 479001600),
        ([0] * 20, "1e-4000", lambda: mpmath.log(mpmath.mpf("1e-4000")) ** 20 / mpmath.fac(20)),
        (["1/2"] * 40, 1, lambda: (mpmath.pi * 1j) ** 40 / mpmath.fac(40)),
        ([2] * 120, 1, lambda: mpmath.log(2) ** 120 / mpmath.fac(120)),
        (["1e-300"], 1, lambda: 300 * mpmath.log(10) + mpmath.pi * 1j),
    ],
)
@pytest.mark.parametrize("digits", [15, 50])
def test_numbers_past_the_limbs_fall_back_and_do_not_wrap(word, y, expected, digits):
    with gplmp.options(kernel="compiled"):
        assert_digits(gplmp.G(word, y, digits=digits, method="transport"), expected(), digits)


@pytest.mark.parametrize("digits", [30, 100])
def test_the_kernel_gives_up_where_a_series_could_overflow(raw_values, digits):
    """The point fits the limbs, but the value, about 2^88, does not fit beside it."""
    case = Case.of(["1e-55", "2e-55"] * 12, 1)
    value = enclosure(case, "compiled", digits).mid
    assert raw_values[0] is None
    assert_digits(value, enclosure(case, "plain", digits + 10).mid, digits)


@pytest.mark.parametrize("x", ["1e-30", "1e-75", "1e-100", "1e100"])
@pytest.mark.slow
def test_the_widest_tape_at_the_ends_of_a_doubles_range(x):
    with gplmp.options(kernel="compiled"), mpmath.workdps(220):
        (value,) = gplmp.prepare("x/3 + x*G(2; 1)", "x", digits=190)(x)
        assert_digits(value, mpmath.mpf(x) * (mpmath.mpf(1) / 3 - mpmath.log(2)), 190)


def test_past_the_widest_kernel_no_fixed_width_runs(raw_values):
    with gplmp.options(kernel="compiled"), mpmath.workdps(330):
        value = gplmp.G([0, 2], 1, digits=300, method="transport")
        assert_digits(value, -mpmath.polylog(2, 0.5), 300)
    assert not raw_values


@pytest.fixture(scope="module")
def scaled_at():
    import numpy as np
    from numba import njit

    from gplmp.transport.kernel.fixed_width.wide import load, scaled, size_of, store, zero_of

    @njit
    def run(tag, raw, whole):
        zero, start = zero_of(tag), np.intp(raw.ctypes.data)
        store(start, scaled(load(start, zero), load(start + size_of(zero), zero), whole))

    def scaled_at(limbs, x, ratio):
        size = 8 * limbs
        raw = x.to_bytes(size, "little", signed=True) + (ratio % 256**size).to_bytes(size, "little")
        array = np.frombuffer(bytearray(raw), np.uint8)
        run((0,) * limbs, array, ratio >> 8 * size)
        return int.from_bytes(array[:size].tobytes(), "little", signed=True)

    return scaled_at


@pytest.mark.parametrize("limbs", layout.STAGES)
@given(data=st.data())
def test_a_truncated_product_is_within_its_units(scaled_at, limbs, data):
    def integers(top):
        return st.integers(-top, top - 1) | st.sampled_from([-top, -1, top - 1])

    one = 2 ** (64 * limbs)
    x, ratio = data.draw(integers(one // 2)), data.draw(integers(one * 3 // 5))
    assert abs(scaled_at(limbs, x, ratio) - Fraction(x * ratio, one)) <= limbs + 1
