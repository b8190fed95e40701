"""gplmp's own property tests, on its public kit."""

import json
import sys

import mpmath
import pytest
from hypothesis import assume, given

import gplmp
from gplmp.testing import IDENTITIES, cases
from tests.helpers import ROOT, assert_digits, has, oracle, run

both_methods = pytest.mark.parametrize("method", ["transport", "reduction"])


@both_methods
@pytest.mark.parametrize("identity", IDENTITIES)
@given(case=cases(max_weight=4) | cases(max_weight=3, precision=None))
def test_identity(method, identity, case):
    identity(oracle(method, 25), case, 1e-24)


@both_methods
@given(case=cases(["generic", "equal-modulus", "repeated-on-path", "trailing-zeros", "both-sides"]))
def test_derivative_in_y(method, case):
    y = gplmp.tocmplx(case.y)
    assume(all(complex(z) != complex(y) for z in case.letters))
    step = mpmath.mpf(2) ** -60
    above, below = (gplmp.G(case.letters, y + h, digits=55, method=method) for h in (step, -step))
    inner = gplmp.G(case.letters[1:], y, digits=30, method=method)
    assert abs((above - below) / (2 * step) - inner / (y - gplmp.tocmplx(case.letters[0]))) < 1e-24


@given(case=cases(max_weight=3, precision=None))
def test_a_batch_gives_what_single_calls_give(case):
    words = [case.letters[i:j] for i in range(case.weight) for j in range(i, case.weight + 1)]
    words += [(gplmp.inum(5), gplmp.inum(k), *case.letters) for k in range(6, 20)]
    for word, value in zip(words, gplmp.G_many(words, case.y, digits=25), strict=True):
        assert_digits(value, gplmp.G(word, case.y, digits=35), 25)


@pytest.mark.slow
def test_the_methods_agree_on_a_sample_and_a_run_resumes(tmp_path):
    log = tmp_path / "log"
    sizes = ["--random", 100, "--hard", 32, "--sided", 50, "--digits", 20, "--log", log]
    command = [sys.executable, ROOT / "scripts" / "compare_methods.py", *sizes]
    done = run(*command)
    assert "random: 100 of 100" in done.stdout
    assert "hard: 32 of 32" in done.stdout
    assert (done.returncode, log.exists()) == (0, False)

    batch = ["random", 10**6, 100, 20, 5, has("numba")]
    log.write_text(json.dumps([batch, [["a fault from before"], 0]]) + '\n[["hard", 10')
    done = run(*command)
    assert "a fault from before\nrandom: 99 of 100" in done.stdout
    assert "82 cases in" in done.stdout
    assert (done.returncode, log.exists()) == (1, True)
