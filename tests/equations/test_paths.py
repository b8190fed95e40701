"""Sides, roots and singular starts, against closed forms and quadrature."""

import warnings

import mpmath
import pytest
from mpmath import log, mpf, pi, polylog, sqrt

import gplmp
from gplmp import InputError, iterated, solve
from tests.equations.systems import assert_close, assert_overlap, last

POWER = "{1 + O[eps]^3}"
#: F[2] is odd in the root: it is the bubble with equal masses, times sqrt(1 - 4/s).
BUBBLE = "{{0, 0}, {Log[(r - s)/(r + s)], Log[s - 4]*(-1)}} /. r -> Sqrt[s (s - 4)]"


def bubble(s, **keywords):
    return solve(BUBBLE, "{1, 0} + O[eps]^3", {"s": 0}, {"s": s}, digits=20, **keywords)[1]


@pytest.mark.parametrize("s", ["-3", "3", "9/2+i0", "9/2-i0", "100+i0", "2+3*I"])
def test_a_massive_threshold_against_quadrature(s):
    """F[2] is eps/2 * c * the integral of (1 - s x (1 - x))^(-1 - eps), where c^2 = s (s - 4)."""
    value = gplmp.evaluate(s, digits=40)
    upwards = -1 if s.endswith("-i0") else 1
    with mpmath.workdps(30):

        def moment(n):
            def integrand(x):
                denominator = 1 - value * x * (1 - x)
                return (-log(denominator)) ** n / denominator

            # The integrand is symmetric about 1/2, and the detour gives its zero the side.
            path = [0, mpf(1) / 4 + upwards * 0.1j * (value.real > 4), mpf(1) / 2 - mpf(10) ** -40]
            return 2 * mpmath.quad(integrand, path)

        root = sqrt(value * (value - 4))
        expected = [root / 2 * moment(n) for n in (0, 1)]
    found = bubble(s).coefficients
    assert_close(found[1], expected[0], 20)
    assert_close(found[2], expected[1], 20)


def test_a_threshold_with_no_side_is_refused_by_letter_point_and_flag():
    with pytest.raises(InputError, match=r"threshold at s=4, where s - 4 .*--side 's - 4 \+ i0'"):
        bubble(5)
    assert_overlap([bubble(5, sides="s - 4 + i0")], [bubble("5+i0")])
    assert_overlap([bubble(5, sides="16 - s^2 + i0")], [bubble("5-i0")])
    assert_overlap([bubble("5+i0", sides="s - 4 - i0")], [bubble("5-i0")])
    assert_overlap([bubble(5, via={"s": "4+I"})], [bubble("5+i0")])


def test_a_harmless_point_is_passed_without_a_side():
    """The first integral vanishes at x = 1, where the second letter does."""
    (value,) = iterated([["x", "1 - x"]], {"x": "1"}, {"x": 3}, digits=25)
    assert_close(value, -polylog(2, -2), 25)
    boundary = ["1", "eps*log(1/2)", "-eps^2*Li(2, 1/2)"]
    matrix = "{{0, 0, 0}, {Log[x], 0, 0}, {0, Log[1 - x], 0}}"
    assert_close(last(solve(matrix, boundary, {"x": "1/2"}, {"x": 3}, digits=25)[2]), value, 24)


@pytest.mark.parametrize(
    ("letter", "start", "at", "turn"),
    [
        ("s - t", {"s": 0, "t": 1}, {"s": "2+i0", "t": 0}, -1),
        ("s - t", {"s": 0, "t": 1}, {"s": 2, "t": "0+i0"}, 1),
        ("s - t", {"s": 0, "t": 1}, {"s": "2+i0", "t": "0-i0"}, -1),
        ("s - m", {"s": 0}, {"s": 3, "m": "1-i0"}, -1),
        ("s - m", {"s": 0}, {"s": 3, "a": "2+i0", "m": "a/2"}, 1),
        ("u", {"s": 0}, {"s": "3+i0", "u": "s - 1"}, -1),
        ("u", {"s": 0}, {"s": 3, "u": "s - 1 - i0"}, 1),
        ("s - 1", {"s": "0-i0"}, {"s": 3}, 1),
        ("Sqrt[s + t] - 2", {"s": 1, "t": 0}, {"s": "15+i0", "t": 1}, -1),
        ("Sqrt[s + t] - 2", {"s": 1, "t": 0}, {"s": 15, "t": "1-i0"}, 1),
    ],
)
def test_an_i0_moves_the_zero_of_a_letter(letter, start, at, turn):
    """Each letter goes from -1 to 2."""
    (value,) = iterated([[letter]], start, at, digits=20)
    assert_close(value, log(2) + turn * pi * 1j, 20)


@pytest.mark.parametrize(
    ("letters", "start", "at"),
    [
        (["s - t"], {"s": 0, "t": 1}, {"s": "2+i0", "t": "0+i0"}),
        (["s - 1"], {"s": 0, "t": 1}, {"s": 2, "t": "0+i0"}),
        (["s - 1"], {"s": "0-i0"}, {"s": "2+i0"}),
        (["s", "t"], {"s": -1, "t": 1}, {"s": "1+i0", "t": "-1+i0"}),
        (["s*t + s^2*t"], {"s": "-1/2", "t": 1}, {"s": "1/2+i0", "t": "-1+i0"}),
        (["s^2 - s*t + s^3"], {"s": "-1/9", "t": 1}, {"s": "1/9+i0", "t": -1}),
    ],
)
def test_sides_that_do_not_decide_are_refused(letters, start, at):
    with pytest.raises(InputError, match="do not decide"):
        iterated([letters], start, at)


ODD = "{{0, 0}, {Log[(1 + Sqrt[x])/(1 - Sqrt[x])], 0}}"


@pytest.mark.parametrize("end", ["-1/4", "-1/4+i0", "-1/4-i0"])
def test_an_odd_master_follows_the_principal_root(end):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = solve(ODD, "{1, eps Log[3]}", {"x": "1/4"}, {"x": end}, digits=20)
    assert_close(last(result[1]), 2j * mpmath.atan(0.5), 20)
    assert ["--side 'x - i0'" in str(x.message) for x in caught] == [True] * end.endswith("-i0")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("side", "sign"), [("x-i0", -1), ("3*x-i0", -1), ("x+i0", 1)])
def test_a_side_on_a_radicand_chooses_its_root(side, sign):
    result = solve(ODD, "{1, eps Log[3]}", {"x": "1/4"}, {"x": "-1/4-i0"}, sides=side, digits=20)
    assert_close(last(result[1]), sign * 2j * mpmath.atan(0.5), 20)


def test_a_side_on_the_negative_of_a_radicand_only_warns():
    with pytest.warns(gplmp.AmbiguityWarning, match="principal value at the end"):
        result = solve(ODD, "{1, eps Log[3]}", {"x": "1/4"}, {"x": "-1/4"}, sides="-x+i0")
    assert last(result[1]).imag > 0


def test_a_loop_around_a_branch_point_ends_on_the_principal_root():
    loop = [{"x": x} for x in ("I/4", "-1/4", "-I/4")]
    result = solve(ODD, "{1, eps Log[3]}", {"x": "1/4"}, {"x": "1/4"}, via=loop, digits=20)
    assert_close(last(result[1]), log(3), 20)
    letter = "(1 + Sqrt[x])/(1 - Sqrt[x])"
    (continued,) = iterated([[letter]], {"x": "1/4"}, {"x": "1/4"}, via=loop, digits=20)
    assert_close(continued, -2 * log(3), 20)


def test_a_parity_that_is_not_determined_is_refused():
    path = {"x": "1/4"}, {"x": "-1/4-I/9"}
    keywords = {"via": [{"x": "I/4"}, {"x": "-1/4"}], "digits": 10}
    with pytest.raises(InputError, match="does not tell whether master 1 is even or odd"):
        solve(ODD, "{Pi, eps Pi Log[3]}", *path, **keywords)
    with pytest.raises(InputError, match="not each even or odd"):
        solve("{{Log[1 + Sqrt[x]]}}", POWER, *path, **keywords)


@pytest.mark.parametrize(
    ("letter", "start", "end", "expected"),
    [
        ("2 + Sqrt[x^2]", 0, -3, lambda: log(mpf(5) / 2)),
        ("2 + Sqrt[x^2 + x^3]", 0, "-3/4", lambda: log(1 + mpf(3) / 16)),
        ("1 + Sqrt[x] Sqrt[x + 3] + Sqrt[x (x + 3)]", 0, 1, lambda: log(5)),
        ("1 + Sqrt[x]", 0, "2*I", lambda: log(2 + 1j)),
        ("1 + Sqrt[x]", 0, -1, lambda: log(1 + 1j)),
        ("1 + Sqrt[x^2 - 2]", "Sqrt[2]", "Sqrt[6]", lambda: log(3)),
        ("x + Sqrt[2] Sqrt[3] - Sqrt[6]", 1, "Sqrt[1 + I]", lambda: log(1 + 1j) / 2),
        ("1 + Sqrt[x]", 4, 1, lambda: log(mpf(2) / 3)),
        ("x^(3/2) (1 + x)^(-2)", 1, 4, lambda: log(mpf(32) / 25)),
    ],
)
def test_roots_that_vanish_or_are_related(letter, start, end, expected):
    (value,) = iterated([[letter]], {"x": start}, {"x": end}, digits=25)
    assert_close(value, expected(), 25)


@pytest.mark.parametrize(("start", "end"), [(0, 5), (2, "-1/3"), ("I", 3), ("sqrt(2)", 7)])
@pytest.mark.parametrize(
    "matrix",
    [
        "{{Log[x - a]}}",
        "{{2 Log[Sqrt[x - a] (1 + Sqrt[x - a])] - 2 Log[1 + Sqrt[x - a]]}}",
        {"x": "{{1/(x - a)}}"},
    ],
)
def test_a_singular_start_drops_the_logarithm_of_the_distance(matrix, start, end):
    distance = abs(gplmp.evaluate(f"{end} - ({start})", digits=40))
    (result,) = solve(matrix, POWER, {"x": start}, {"x": end, "a": start}, digits=25)
    assert_close(last(result), log(distance) ** 2 / 2, 25)


def test_with_several_variables_the_logarithms_must_cancel():
    path = {"x": 0, "y": 0}, {"x": 2, "y": 3}
    with pytest.raises(InputError, match="logarithms do not cancel"):
        solve("{{Log[x]}}", POWER, *path)
    (result,) = solve("{{Log[x] - Log[y] + Log[1 + x]}}", POWER, *path, digits=20)
    assert_close(last(result), log(3) ** 2 / 2, 20)
    matrix = "{{Log[x], -Log[x]}, {0, 0}}"
    assert (
        solve(matrix, "{0.33333333333333, 1/3} + O[eps]^2", *path, digits=8)[0].coefficients[1] == 0
    )
    with pytest.raises(InputError, match="logarithms do not cancel"):
        solve(matrix, "{0.33333333330000, 1/3} + O[eps]^2", *path, digits=8)


def test_singular_points_that_are_very_close():
    words = [["x - 1", "x - 1 - 10^-30"], ["x^2 - 2*x + 1 + 10^-200"]]
    values = iterated(words, {"x": 0}, {"x": "3-i0"}, digits=20)
    assert_close(values[0], gplmp.G(["1+10^-30", 1], 3, digits=30), 20)
    assert_close(values[1], log(4), 20)


def test_words_share_their_beginnings_and_give_gpls():
    words = [[], ["x - 3"], ["x - 3", "x"], ["x - 3", "x", "x - 1"], ["x"], ["x", "x - I"], [5]]
    gpls = [[], [3], [0, 3], [1, 0, 3], [0], [1j, 0]]
    *values, constant = iterated(words, {"x": 0}, {"x": "2-i0"}, digits=40)
    for value, letters in zip(values, gpls, strict=True):
        assert_close(value, gplmp.G(letters, 2, digits=50), 40)
    assert constant == 0
    assert iterated([], {"x": 0}, {"x": 1}) == []


def test_300_digits():
    (value,) = iterated([["1 - sqrt(x)", "x"]], {"x": 0}, {"x": "1/4"}, digits=300)
    with mpmath.workdps(320):
        assert_close(value, -2 * polylog(2, mpf(1) / 2), 300)


def test_a_small_value_gets_its_digits_and_a_zero_its_bound():
    (value,) = iterated([["1 + x"]], {"x": 0}, {"x": "10^-25"}, digits=20)
    assert_close(value, mpmath.log1p(mpf(10) ** -25), 20)
    assert value
    (result,) = solve("{{Log[x^2 + 1]}}", POWER, {"x": -1}, {"x": 1}, digits=20)
    assert result.coefficients[2] == 0
    assert 0 < result.enclosures[2].radius < 1e-20


@pytest.mark.parametrize(
    ("matrix", "keywords", "message"),
    [
        ("{{Log[x]}}", {"at": {"x": 0}}, "ends at a singular point, x=0"),
        ("{{Log[x]}}", {"via": {"x": 0}}, "turns at a singular point"),
        ("{{Log[x]}}", {"via": {"y": 0}}, "must give the variables of --from"),
        ("{{Log[x]}}", {"at": {"y": 2}}, "lacks x"),
        ("{{Log[x]}}", {"at": {"x": "Pi"}}, "Pi cannot be part"),
        ("{{Log[x]}}", {"sides": "x"}, "such as 's-4\\+i0'"),
        ("{{Log[x]}}", {"sides": "Sqrt[x]+i0"}, "cannot have a square root"),
        ("{{Log[x + i0]}}", {}, "cannot have an i0"),
        ("{{Log[Sin[x]]}}", {}, r"Sin\[x\] cannot be part"),
        ("{{Log[1 + x^(1/3)]}}", {}, "cannot be part"),
        ("{{Log[1 + Sqrt[1 + Sqrt[x]]]}}", {}, "nested square roots"),
        ("{{Log[x - y]}}", {"at": {"x": 2, "y": "x"}}, "x - y vanishes or is infinite along"),
        ("{{Log[x - Sqrt[x^2]]}}", {}, "vanishes or is infinite along"),
        ("{{Log[x]^2}}", {}, "linear in logarithms"),
        ("{{x Log[x]}}", {}, "linear in logarithms"),
        ("{{1/x}}", {}, "--derivative"),
        ("{{Log[x] Log[x + 1]}}", {}, "linear in logarithms"),
        ("{{eps^2 Log[x]}}", {}, "not canonical"),
        ("{{eps Log[x] + Log[x + 1]}}", {}, "not canonical"),
        ("{{Log[x + eps]}}", {}, "not canonical"),
        ({"x": "{{(1 + eps)/x}}"}, {}, "not canonical"),
        ({"x": "{{1/(x - 1)^2}}"}, {}, "pole of higher order at x=1"),
        ({"x": "{{(x - 1)^(-3/2)}}"}, {}, "pole of higher order at x=1"),
        ({"y": "{{1/y}}"}, {}, "derivative by y, but --at lacks it"),
        ({"y": "{{1/y}}"}, {"at": {"x": 2, "y": 1}}, "no derivative matrix for it"),
        ({"x": "{{1}}", "y": "{{1, 0}, {0, 1}}"}, {"at": {"x": 2, "y": 1}}, "one size"),
        ("{{Log[W[1]] + Log[z]}}", {}, r"no value.*W\[1\], z"),
        ("{{Log[x], 0}}", {}, "shape 1 x 2"),
        ("{{Log[x], 0}, {0}}", {}, "unequal lengths"),
        ("{{Log[x], 0}, {0, 0}}", {}, "2 rows.*list of length 1"),
        ("missing.m", {}, "cannot read missing.m"),
    ],
)
def test_refusals(matrix, keywords, message):
    with pytest.raises(InputError, match=message):
        solve(matrix, POWER, **{"start": {"x": 1}, "at": {"x": 2}, "digits": 10} | keywords)


@pytest.mark.parametrize(
    ("letter", "digits"),
    [("x", 200_000), ("1 + x^100000", 10), ("x^2 - 2*x + 1 + 10^-30000", 10)],
)
def test_work_past_the_limits_is_refused(letter, digits):
    with pytest.raises(gplmp.LimitError):
        iterated([[letter]], {"x": "1/2"}, {"x": 2}, digits=digits)
