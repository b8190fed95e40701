import os
import subprocess
import sys
import time

import pytest

import gplmp
from gplmp.crosscheck.live.candidates import request_line
from gplmp.crosscheck.live.suites import SUITES
from gplmp.testing import Case, assert_matches_oracle
from tests.helpers import ROOT, is_running, needs_program, wait_for
from tests.testing.test_kit import flipped_side, in_double


@pytest.mark.parametrize("suite", SUITES)
def test_a_correct_callable_passes(suite):
    report = gplmp.check(in_double, suite=suite, count=10, seed=3, min_digits=14)
    assert report.counts() == {"ok": 10}


def test_a_suite_follows_its_seed():
    def asked(seed):
        return [x.function for x in gplmp.check(in_double, count=5, seed=seed).cases]

    assert asked(1) == asked(1) != asked(2)


def test_a_failure_is_shrunk_to_a_test_that_can_be_pasted():
    report = gplmp.check(flipped_side, suite=["G(0.317+I, 0, 0.7731-i0, -2.2; 1.3)"])
    (finding,) = report.failures
    assert finding.verdict == "other side of a cut"
    assert Case.parse(finding.shrunk).weight == 1
    assert len(finding.shrunk) <= len("G(1/2-i0; 1)")
    names = {"assert_matches_oracle": assert_matches_oracle, "Case": Case}
    exec(finding.test, names | {"my_G": in_double})
    with pytest.raises(AssertionError):
        exec(finding.test, names | {"my_G": flipped_side})


def test_the_request_line_holds_what_the_oracle_was_given():
    case = Case.parse("G(1/2-i0, 0.1+I; 1200)", precision="double")
    assert request_line(case, 53) == "2 0.5 0 -1 0.10000000000000001 1 1 1200 0 1"
    third = request_line(Case.parse("G(; 1/3)", precision="quad"), 113)
    assert third == "0 0.333333333333333333333333333333333317 0 1"


MOODY = """
import math, os, subprocess, sys, time
helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
with open(sys.argv[1], "a") as pids:
    print(os.getpid(), helper.pid, file=pids)
print("Welcome to version 2", flush=True)
for line in sys.stdin:
    z = float(line.split()[1])
    if z == 3:
        os.abort()
    if z == 4:
        time.sleep(100)
    print("NaN NaN" if z == 5 else f"({math.log(1 - 1 / z)},0.0D0)", flush=True)
"""


def test_a_crash_or_a_hang_is_a_verdict_and_nothing_is_left_behind(tmp_path):
    command = [sys.executable, "-c", MOODY, tmp_path / "pids"]
    suite = [f"G({z}; 1)" for z in (2, 3, 6, 4, 5, 7)]
    report = gplmp.check(command=command, suite=suite, timeout=3, shrink=False)
    assert [x.verdict for x in report.cases] == [
        "ok",
        "crash",
        "ok",
        "timeout",
        "not a number",
        "ok",
    ]
    assert "SIGABRT" in report.cases[1].detail
    wait_for(lambda: not any(map(is_running, (tmp_path / "pids").read_text().split())), 10)


def test_a_callable_that_raises_hangs_or_dies():
    def moody(letters, y):
        actions = {3: lambda: 1 / 0, 4: lambda: time.sleep(100), 5: lambda: os._exit(7)}
        return actions.get(complex(letters[0]), lambda: in_double(letters, y))()

    report = gplmp.check(moody, suite=[f"G({z}; 1)" for z in (3, 4, 5, 6)], timeout=2, shrink=False)
    assert [x.verdict for x in report.cases] == ["crash", "timeout", "crash", "ok"]


def test_the_command_meets_no_shell(cli, tmp_path):
    status, output, _ = cli(
        "check", "--run", f"echo ; touch {tmp_path}/x", "--count", 1, "--no-shrink"
    )
    assert (status, "1 crash" in output) == (1, True)
    assert not (tmp_path / "x").exists()


@pytest.mark.parametrize(
    "build",
    [
        pytest.param(["gcc", "adapter.c", "-lm"], marks=needs_program("gcc")),
        pytest.param(["gfortran", "adapter.f90"], marks=needs_program("gfortran")),
    ],
)
def test_the_adapters(cli, tmp_path, build):
    program = tmp_path / "adapter"
    subprocess.run(
        [*build, "-Wall", "-Werror", "-o", program], cwd=ROOT / "docs/examples", check=True
    )
    flags = ["check", "--run", program, "--count", 60, "--min-digits", 13]
    status, output, _ = cli(*flags, "--max-weight", 1)
    assert (status, "60 ok" in output) == (0, True)
    status, output, _ = cli(*flags, "--max-weight", 2)
    assert (status, "30 ok" in output, "Shrunk to" in output) == (1, True, True)


@needs_program("ginsh")
def test_against_ginac():
    suite = ["G(1, 0, 3; 2)", "G(1/2-i0; 1)", "G(2, 3; 1e-9)", "G(0; 1)", "G(2; -1)"]
    report = gplmp.check(against="ginac", suite=suite, min_digits=25)
    assert [x.verdict for x in report.cases] == ["ok"] * 4 + ["not a number"]
