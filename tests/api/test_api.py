import copy
import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from mpmath import log, mpf, pi, polylog

import gplmp
from gplmp import G, evaluate, inum
from tests.helpers import KERNELS, METHODS, assert_digits

each_method = pytest.mark.parametrize("method", METHODS)


def test_every_form_of_G():
    x = Fraction(3, 10)
    paper = mpf("1.28388454427768174429266356643907411824579848467135104249110e-01")
    for args in [([1, 0, 0.5], x), ([1, 2], [1, "1/2"], x), ([1, 0, 0.5, x],), (1, 0, 0.5, x)]:
        assert_digits(G(*args, digits=50), paper, 50)
    assert_digits(G(iter([1, 0, 0.5]), x, digits=50, verify=True), paper, 50)


@pytest.mark.parametrize("x", [Fraction(3, 10), Decimal("0.3"), gmpy2.mpq(3, 10), "0.3", "3e-1"])
def test_decimal_inputs_are_exact(x):
    assert_digits(G([1], x, digits=60), log(mpf(7) / 10), 60)


@pytest.mark.parametrize("kind", [float, complex, gmpy2.mpfr, gmpy2.mpc, mpf, mpmath.mpc])
def test_binary_inputs_are_the_number_they_hold(kind):
    assert_digits(G([1], kind(0.3), digits=60), log(1 - mpf(0.3)), 60)


def test_numpy_inputs():
    numpy = pytest.importorskip("numpy")
    x = numpy.float32(0.3)
    assert_digits(G(numpy.array([0, 1]), x, digits=numpy.int64(40)), -polylog(2, float(x)), 40)
    assert_digits(G([numpy.complex64(2j)], numpy.array(1.0), digits=40), log(1 + 0.5j), 40)


def test_a_long_mpf_is_not_rounded_to_dps():
    x, expected = 1 + mpf(2) ** -200, log(1 + mpf(2) ** -200)
    with mpmath.workdps(5):
        values = G([0], x, digits=30), G([0], mpmath.pi, digits=30)
    assert_digits(values[0], expected, 30)
    assert_digits(values[1], log(pi), 30)


def test_digits_default_to_dps():
    with mpmath.workdps(70):
        value = G([0, 1], 1)
    assert_digits(value, -(pi**2) / 6, 70)


@each_method
def test_global_state_is_neither_read_nor_changed(method):
    strict = gmpy2.context(precision=7, trap_inexact=True, emax=20, emin=-20, round=gmpy2.RoundUp)
    with strict, mpmath.workprec(11):
        before = repr(gmpy2.get_context())
        value = evaluate("G(sqrt(2), 0; exp(I)) + G(exp(I); sqrt(2))", digits=40, method=method)
        assert repr(gmpy2.get_context()) == before
        assert mpmath.mp.prec == 11
    a, y = mpmath.sqrt(2), mpmath.expj(1)
    assert_digits(value, log(1 - y / a) * 1j + polylog(2, y / a) + log(1 - a / y), 40)


def test_threads_at_different_precisions():
    jobs = [(digits, method, k) for k in range(2, 12) for digits in (8, 90) for method in METHODS]
    with ThreadPoolExecutor(6) as pool:
        values = list(
            pool.map(lambda j: G([0, 1], f"sqrt({j[2]})", digits=j[0], method=j[1]), jobs)
        )
    for (digits, _, k), value in zip(jobs, values, strict=True):
        assert_digits(value, -polylog(2, mpmath.sqrt(k)), digits)


@each_method
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("G(1, 1, 1, 1; 1e-40)", lambda: mpmath.log1p(-(mpf(10) ** -40)) ** 4 / 24),
        ("G(0; 1+1e-500)", lambda: mpmath.log1p(mpf(10) ** -500)),
        ("G(1+1e-40; 1)", lambda: -log(1 + mpf(10) ** 40)),
        ("G(1e-40-i0; 1)", lambda: log(mpf(10) ** 40 - 1) - 1j * pi),
        ("G(1+exp(-900); 1)", lambda: mpf(-900)),
        ("G(2; 1+1e-200) - G(2; 1)", lambda: -(mpf(10) ** -200)),
        ("G(0, 1; 1) + Pi^2/6 + 1e-250", lambda: mpf(10) ** -250),
        ("G(sqrt(2)^2, 4; 2)", lambda: -(pi**2) / 12),
        ("G(sqrt(8)/4-i0, 1/sqrt(2)-i0; sqrt(2))", lambda: -(pi**2) / 2),
        ("G(exp(I*Pi/3)/2-i0; (1+sqrt(-3))/2)", lambda: -1j * pi),
        # Rounded, the letter lies a hair from 1/3 or 1/2, where two discs would just touch.
        ("G(sqrt(2), sqrt(2)/3; sqrt(2)) + G(sqrt(2)/3, sqrt(2); sqrt(2)) + 1", lambda: 1),
        ("G(sqrt(3)/2; sqrt(3))", lambda: 1j * pi),
        ("G(0; exp(I*Pi))", lambda: 1j * pi),
        ("G(; 0)", lambda: 1),
    ],
)
def test_small_is_not_zero_and_equal_is_equal(method, text, expected):
    assert_digits(evaluate(text, digits=40, method=method), expected(), 40)


@each_method
def test_zeros(method):
    for text in ("G(0, 1; 0)", "G(0, 1; 1) + Pi^2/6", "G(2, 2; 2)", "Re(G(1/2; 1))"):
        assert evaluate(text, digits=20, method=method) == 0
    assert G([0.5], 1, method=method).real == 0


@each_method
@pytest.mark.parametrize(
    ("args", "keywords", "cause"),
    [
        (([inum(1, 1), inum(1, -1)], 2), {}, "pinched"),
        ((["sqrt(2)/2+i0", "1/sqrt(2)-i0"], 1), {}, "pinched"),
        (([1, 2], 1), {"regularize": False}, "first letter equals y"),
        (([0, 0], 0), {}, "log 0"),
    ],
)
def test_divergences(method, args, keywords, cause):
    with pytest.raises(gplmp.DivergentError, match=cause):
        G(*args, method=method, **keywords)


@pytest.mark.parametrize(
    ("args", "keywords", "cause"),
    [
        (([float("nan")], 1), {}, "finite"),
        (([1], mpmath.inf), {}, "finite"),
        (([Decimal("Infinity")], 1), {}, "finite"),
        (([complex(1, float("inf"))], 1), {}, "finite"),
        (([1, 2], [1], 3), {}, "unequal lengths"),
        (([0], [1], 3), {}, "below 1"),
        (([1.5], [1], 3), {}, "integer"),
        (([None], 1), {}, "expected a number"),
        (([True], 1), {}, "expected a number"),
        (({1, 2}, 3), {}, "expected a number"),
        (([[1]], 1), {}, "found a list"),
        ((["x"], 1), {}, "unknown variable"),
        ((), {}, "missing"),
        (([2], 1), {"digits": 0}, "digits"),
        (([2], 1), {"digits": 2.5}, "digits"),
        (([2], 1), {"method": "fast"}, "unknown method"),
    ],
)
def test_bad_input(args, keywords, cause):
    with pytest.raises(gplmp.InputError, match=cause) as caught:
        G(*args, **keywords)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("9^9^9^9", {}),
        ("1e999999999999999999999", {}),
        ("exp(exp(exp(10)))", {}),
        ("G(Pi^(10^6); 1)", {}),
        ("G(2, 3; Pi^(-10^8))", {}),
        ("(" * 500 + "1" + ")" * 500, {}),
        ("2^" * 500 + "1", {}),
        ("a = 2:" + "a = G(2 + a, 3; 1):" * 2000 + "a", {}),
        ("Li(10^9, 1/2)", {}),
        ("G(1e-9000, 2; 1)", {}),
        ("G(2; 1)", {"digits": 10**9}),
        ("G(1, 0, 3; 2)", {"digits": 10**6}),
        ("G(sqrt(2), 3; 2)", {"digits": 10**5, "method": "reduction"}),
        (f"G({', '.join(f'{k}/31' for k in range(1, 31))}; 1)", {"method": "reduction"}),
    ],
    ids=lambda x: str(x)[:30],
)
def test_limits(text, keywords):
    with pytest.raises(gplmp.LimitError):
        evaluate(text, **{"digits": 20} | keywords)


def test_a_hundred_thousand_digits():
    with mpmath.workdps(100_010):
        assert_digits(G([2], 1, digits=100_000), -mpmath.ln2, 100_000)


def test_streamed_series_at_thirteen_thousand_digits():
    with mpmath.workdps(13_020):
        expected = log(2) ** 2 / 2 - pi**2 / 12
        assert_digits(G([0, 2], 1, digits=13_000, method="transport"), expected, 13_000)


def test_weight_100():
    value = G(["1/3-i0"] * 100, 1, digits=30, method="transport")
    assert_digits(value, (log(2) - 1j * pi) ** 100 / mpmath.factorial(100), 30)


def test_the_papers_names():
    assert gplmp.di0 == 1
    assert gplmp.izero == inum(0, +1)
    assert gplmp.toinum([1, "1/2"], -1) == [inum(1, -1), inum("1/2", -1)]
    assert_digits(gplmp.tocmplx(inum("1/3+I", -1), 50), mpf(1) / 3 + 1j, 50)
    z = inum(3 + 4j)
    assert (z.real, z.imag, abs(z), complex(z)) == (3, 4, 5, 3 + 4j)
    with pytest.raises(gplmp.InputError, match="side"):
        inum(1, 0)


def test_batches_keep_their_order_and_name_a_bad_item():
    values = gplmp.G_many([[1], [], [0, 1], [1]], "1/2", digits=30)
    for value, expected in zip(values, [-log(2), 1, -polylog(2, 0.5), -log(2)], strict=True):
        assert_digits(value, expected, 30)
    assert gplmp.evaluate_many([]) == gplmp.G_many([], 1) == []
    with pytest.raises(gplmp.InputError, match=r"texts\[1\], line 1, column 3: unknown variable"):
        gplmp.evaluate_many(["G(2; 1)", "G(x; 1)"])


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_an_enclosure_and_an_inum_stay_whole(clone):
    box, third = gplmp.enclose([2], 1, digits=60), gplmp.inum(mpmath.mpf(1) / 3, -1)
    with mpmath.workdps(15):
        twin, other = clone(box), clone(third)
    assert abs(twin.mid + mpmath.log(2)) <= twin.radius == box.radius
    assert other == third


def test_an_endless_word_is_refused():
    with pytest.raises(gplmp.LimitError, match="weight"):
        gplmp.G(itertools.count(), 1)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_long_list_has_the_values_and_the_errors_of_single_calls(kernel):
    with mpmath.workdps(15):
        letters = [0, 2, "1/2-i0", 0.5, "sqrt(3)", gplmp.inum(mpmath.pi), gplmp.inum(+mpmath.pi)]
        words = [[], [4], [4, 4], *([a, 0, b] for a in letters for b in letters)]
        with gplmp.options(kernel="plain"):
            singles = [gplmp.G(word, 4, digits=40, method="reduction") for word in words]
        with gplmp.options(kernel=kernel):
            for value, single in zip(gplmp.G_many(words, 4, digits=30), singles, strict=True):
                assert_digits(value, single, 30)
            for word, cause in (([True], "bool"), (["1+i0", "1-i0"], "pinched"), ([[1]], "list")):
                with pytest.raises(gplmp.GPLError, match=rf"words\[{len(words)}\]: .*{cause}"):
                    gplmp.G_many([*words, word], 4)
            with pytest.raises(gplmp.DivergentError, match=r"words\[1\]"):
                gplmp.G_many(words, 4, regularize=False)
