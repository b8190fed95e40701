"""A program that implements only some GPLs."""

import math
import re
import sys

import mpmath
import pytest

import gplmp
from gplmp.testing import Case
from tests.testing.test_kit import in_double

REAL_LI2 = """
import sys, mpmath
for line in sys.stdin:
    weight, *x = map(float, line.split())
    if x[:6:3] == [0, 1] and weight == 2 and not any(x[1::3]) and x[6] < 1:
        print(-mpmath.polylog(2, x[6]).real + (x[6] < -2), 0, flush=True)
    else:
        print("nan nan", flush=True)
"""


def asked(**domain):
    report = gplmp.check(in_double, count=60, shrink=False, **domain)
    assert report.counts() == {"ok": 60}
    return [Case.parse(x.function) for x in report.cases]


@pytest.mark.parametrize("suite", ["random", "hard", "high-weight"])
def test_every_case_lies_in_the_stated_domain(suite):
    cases = asked(suite=suite, alphabet=[0, 1, -1], weights=[2, 4], y_range=(-1, "1/2"))
    assert {complex(z) for x in cases for z in x.letters} == {0, 1, -1}
    assert {x.weight for x in cases} == {2, 4}
    ends = {complex(x.y) for x in cases}
    assert len(ends) > 15
    assert all(y.imag == 0 and -1 <= y.real <= 0.5 for y in ends)


def test_arguments_are_complex_unless_they_are_to_be_real():
    assert any(complex(x.y).imag for x in asked(alphabet=[0, 1]))
    assert not any(complex(z).imag for x in asked(real=True) for z in (*x.letters, x.y))


def test_the_letters_of_an_alphabet_are_rounded_as_the_cases_are():
    assert {complex(z) for x in asked(alphabet=["1/3"], weights=1) for z in x.letters} == {1 / 3}


def test_refusals_are_counted_apart_from_wrong_answers(cli, tmp_path):
    (tmp_path / "li2.py").write_text(REAL_LI2)
    command = [sys.executable, str(tmp_path / "li2.py")]
    domain = {"alphabet": [0, 1], "weights": 2, "real": True}
    report = gplmp.check(command=command, count=200, shrink=False, **domain)
    cases = [Case.parse(x.function) for x in report.cases]
    ends = [complex(x.y).real for x in cases if [*map(complex, x.letters)] == [0, 1]]
    refused, wrong = 200 - sum(y < 1 for y in ends), sum(y < -2 for y in ends)
    assert refused and wrong
    assert f"digits: {200 - refused - wrong} ok, {wrong} wrong, {refused} refused\n" in str(report)
    assert report.counts()["not a number"] == refused
    assert sum(cause.cases for cause in report.causes()) == wrong
    assert [x.refused for x in report.failures] == [False] * wrong + [True] * refused

    flags = ["--alphabet", "0,1", "--weights", "1-2", "--y-range", "-2:1", "--no-shrink"]
    output = cli("check", "--run", " ".join(command), "--count", 50, *flags)[1]
    assert re.match(r"50 cases at 8 digits: \d+ ok, \d+ refused\n", output)


@pytest.mark.parametrize(
    ("answer", "is_refusal"),
    [(None, True), (math.nan, True), (mpmath.nan, True), (math.inf, False), ("text", False)],
)
def test_what_a_callable_refuses_with(answer, is_refusal):
    (finding,) = gplmp.check(lambda letters, y: answer, suite=["G(2; 1)"]).cases
    assert (finding.verdict, finding.refused) == ("not a number", is_refusal)


def test_not_implemented_is_a_refusal():
    def unfinished(letters, y):
        raise NotImplementedError

    assert "digits: 3 refused\n" in str(gplmp.check(unfinished, count=3))


@pytest.mark.parametrize(
    ("domain", "message"),
    [
        ({"alphabet": []}, "no letter"),
        ({"alphabet": 3}, "list of numbers"),
        ({"alphabet": ["I"], "real": True}, "complex letter"),
        ({"weights": [0]}, "integers from 1"),
        ({"weights": "2"}, "integers from 1"),
        ({"weights": [3], "max_weight": 2}, "no cases"),
        ({"y_range": (1, 0)}, "lower one first"),
        ({"y_range": (0, "I")}, "two real numbers"),
        ({"y_range": (-2, -1), "real_positive_y": True}, "no cases"),
        ({"y_range": (0, 0)}, "no cases"),
    ],
)
def test_a_bad_domain_is_refused(domain, message):
    with pytest.raises(gplmp.InputError, match=message):
        gplmp.check(in_double, count=5, **domain)
