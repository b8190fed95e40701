import mpmath
import pytest
from mpmath import mpf

import gplmp
from gplmp import evaluate
from tests.helpers import assert_digits

NAMES = [
    a + x + h
    for a in ("", "a")
    for x in ("sin", "cos", "tan", "cot", "sec", "csc")
    for h in ("", "h")
]
# On every cut, and off them.
POINTS = [0.375, -0.375, 2.5, -2.5, 0.375j, -0.375j, 2.5j, -2.5j, 1.25 - 0.75j, -3 + 1j, 2.0**-70]


@pytest.mark.parametrize("name", NAMES)
def test_circular_functions_agree_with_mpmath(name):
    mathematica = name.replace("a", "Arc ", name[0] == "a").title().replace(" ", "")
    for z in POINTS:
        expected = getattr(mpmath, name)(mpmath.mpmathify(z))
        assert_digits(evaluate(f"{name}(z)", {"z": z}, digits=30), expected, 30)
    assert_digits(evaluate(f"{mathematica}[z]", {"z": z}, digits=30), expected, 30)


@pytest.mark.parametrize("z", [0.375, -2.5, 101.25, -60.5, 1j, -3 + 0.125j, 2 - 40j, 2.0**-70])
@pytest.mark.parametrize("digits", [5, 60])
def test_gamma_and_polygamma_agree_with_mpmath(z, digits):
    texts = ["Gamma[z]", "PolyGamma[z]", "PolyGamma[1, z]", "PolyGamma[7, z]"]
    expected = [mpmath.gamma(z), *(mpmath.psi(m, z) for m in (0, 1, 7))]
    for value, true in zip(
        gplmp.evaluate_many(texts, {"z": z}, digits=digits), expected, strict=True
    ):
        assert_digits(value, true, digits)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5! + Factorial[0] + factorial(3)", lambda: 127),
        ("2^3!", lambda: 64),
        ("(1/2)!", lambda: mpmath.sqrt(mpmath.pi) / 2),
        ("Binomial[50, 3] + binomial(-3, 2) + Binomial[3, 5] + Binomial[3, -1]", lambda: 19606),
        ("Binomial[1/2, 1/3]", lambda: mpmath.binomial(0.5, mpf(1) / 3)),
        ("Pochhammer[1/2, 3]", lambda: 1.875),
        ("pow(2, 1/2) + polylog(2, 1)", lambda: mpmath.sqrt(2) + mpmath.zeta(2)),
        ("ArcTan[-1, 1] + atan2(-1, 0) + Arg[I]", lambda: 3 * mpmath.pi / 4),
        ("ArcCot[0]", lambda: mpmath.pi / 2),
        ("gamma = 2: gamma(1 + 2)", lambda: 6),
    ],
)
def test_exact_values(text, expected):
    assert_digits(evaluate(text, digits=30), expected(), 30)


@pytest.mark.parametrize(
    "text",
    ["Gamma[-2]", "Gamma[Sqrt[2]^2 - 2]", "tan(Pi/2)", "atanh(1)", "Binomial[-1, -1]", "10^9!"],
)
def test_poles_and_giants_are_refused(text):
    with pytest.raises(gplmp.GPLError):
        evaluate(text)
