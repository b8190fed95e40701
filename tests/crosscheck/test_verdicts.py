"""What a report says holds, and what it prints can be pasted."""

import cmath
import html
import json
import re
import sys

import pytest

import gplmp
from gplmp.crosscheck.live.candidates import request_line
from gplmp.testing import Case, assert_matches_oracle
from tests.helpers import needs_plot
from tests.testing.test_kit import flipped_side, in_double


def always_wrong(letters, y):
    return in_double(letters, y) + 1


@pytest.mark.parametrize("suite", ["random", "hard"])
def test_a_printed_case_is_the_one_that_was_sent(suite):
    sent = []

    def recording(letters, y):
        sent.append([(complex(z), z.i0) for z in (*letters, y)])
        return always_wrong(letters, y)

    report = gplmp.check(recording, suite=suite, count=120, max_weight=3, shrink=False)
    first, sent[:] = list(sent), []
    gplmp.check(recording, suite=[x.function for x in report.cases], shrink=False)
    assert sent == first
    assert len(first) == 120


def blind_to_sides_at_zero(letters, y):
    zeros = {z.i0 for z in letters if complex(z) == 0}
    return in_double(letters, y) + (len(zeros) > 1)


@needs_plot
def test_a_shrunk_case_fails_as_it_is_printed_and_is_given_once(tmp_path):
    suite = ["G(0+i0, 0-i0; 1)", "G(3, 0+i0, 0-i0; 0.7)", "G(0+i0, 0-i0, 5; 2)"]
    report = gplmp.check(blind_to_sides_at_zero, suite=suite)
    report.write_json(tmp_path / "r.json")
    report.write_html(tmp_path / "r.html")
    stored = json.loads((tmp_path / "r.json").read_text())["cases"]
    shrunk = [x["shrunk"] for x in stored if x["shrunk"]]
    assert 0 < len(shrunk) == len(set(shrunk))
    for text in (str(report), html.unescape((tmp_path / "r.html").read_text())):
        assert sorted(re.findall(r'Case.parse\("(.*?)"\)', text)) == sorted(shrunk)
    for text in shrunk:
        with pytest.raises(AssertionError):
            assert_matches_oracle(blind_to_sides_at_zero, Case.parse(text), tolerance=1e-8)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_letter_within_rounding_of_the_path_is_a_matter_of_sides(sign):
    def on_the_path(letters, y):
        return complex(cmath.log(abs(1 - complex(y) / complex(letters[0])))) + sign * cmath.pi * 1j

    label = "G(0.31903-0.027196*I; 0.61-0.052*I)"
    (finding,) = gplmp.check(on_the_path, suite=[label], shrink=False).cases
    true_side = 1 if gplmp.evaluate(finding.function).imag > 0 else -1
    assert finding.verdict == ("ok" if sign == true_side else "other side of a cut")
    assert sign == true_side or "rounding" in finding.detail


def test_a_letter_off_the_path_has_the_sign_of_its_imaginary_part():
    case = Case.parse("G(1/2-I, 1/2+I-i0, 3-i0; 1)", precision="double")
    assert request_line(case, 53) == "3 0.5 -1 -1 0.5 1 1 3 0 -1 1 0 1"


LOGARITHM = """
import math, sys
for line in sys.stdin:
    z = float(line.split()[1])
    if z == 3:
        print("no letter 3, please", file=sys.stderr, flush=True)
    if z == 4:
        print("ERROR STOP too deep\\n\\nError termination. Backtrace:", file=sys.stderr)
        sys.exit("\\n".join(f"#{i}  0x7f3a1c2e8ad0 in ???" for i in range(40)))
    print("nan nan" if z == 3 else f"{math.log(1 - 1 / z)} 0", flush=FLUSH)
"""


def logarithm(flush):
    return [sys.executable, "-E", "-c", LOGARITHM.replace("FLUSH", str(flush))]


def test_a_refusal_and_a_crash_keep_their_messages():
    suite = [f"G({z}; 1)" for z in (2, 3, 5, 4)]
    cases = gplmp.check(command=logarithm(True), suite=suite, shrink=False).cases
    assert [x.verdict for x in cases] == ["ok", "not a number", "ok", "crash"]
    assert "no letter 3, please" in cases[1].detail
    assert "too deep" in cases[3].detail
    assert "0x7f" not in cases[3].detail and "please" not in cases[3].detail


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_a_program_that_does_not_flush_is_told_so(jobs):
    suite = [f"G({z}; 1)" for z in range(5, 500)]
    with pytest.raises(gplmp.InputError, match="flush"):
        gplmp.check(command=logarithm(False), suite=suite, timeout=2, jobs=jobs)


def test_failures_are_grouped_by_cause_and_times_by_weight():
    causes = {
        "a tiny letter": ["G(3, 1e-9*I; 1)", "G(-1e-9; 1)"],
        "a huge letter, or a tiny y": ["G(0; 1e-30)"],
        "letters of equal modulus": ["G(2, 2*I; 1)"],
        "a letter near the path": ["G(1/2+1e-9*I; 1)"],
        "a letter on the path": ["G(1/2; 1)"],
    }
    report = gplmp.check(always_wrong, suite=sum(causes.values(), []), shrink=False)
    assert {x.name: x.cases for x in report.causes()} == {k: len(v) for k, v in causes.items()}
    assert Case.parse(report.causes()[0].smallest).weight == 1
    assert list(report.seconds_by_weight()) == [1, 2]


def without_times(path):
    return {k: v for k, v in json.loads(path.read_text()).items() if k != "seconds_by_weight"}


def test_a_live_report_is_the_same_whatever_the_jobs(tmp_path):
    for jobs in (1, 2, 3):
        report = gplmp.check(flipped_side, suite="hard", count=100, max_weight=3, jobs=jobs)
        report.write_json(tmp_path / f"{jobs}.json")
    assert report.failures
    one, two, three = (without_times(tmp_path / f"{jobs}.json") for jobs in (1, 2, 3))
    assert one == two == three


def test_a_files_report_is_the_same_whatever_the_jobs_and_can_keep_failures_only(tmp_path):
    rows = (f"G({k}; 1)\t{cmath.log(1 - 1 / k).real + (k % 50 == 0)!r}\t0\n" for k in range(2, 302))
    (tmp_path / "r.tsv").write_text("".join(rows))
    whole = gplmp.check_file(tmp_path / "r.tsv")
    assert whole.counts() == {"ok": 294, "wrong": 6}
    assert gplmp.check_file(tmp_path / "r.tsv", jobs=2).cases == whole.cases
    lean = gplmp.check_file(tmp_path / "r.tsv", jobs=2, keep="failures")
    assert (str(lean), len(lean.cases)) == (str(whole), 6)
