import json
import os
import pty
import subprocess

import mpmath
import pytest

import gplmp
from gplmp.evaluation import choice_of_method
from tests.helpers import DATA, ENVIRONMENT, GPLMP, ROOT, ginsh, needs_program, run

EXAMPLE = "-0.8180901481683696383 - 1.1504927929433320981*I\n"


@pytest.mark.parametrize("text", ["G(1, 0, x; 2)", "1 0 3 2", "-G(1, 0, 3; 2)*I^2"])
@pytest.mark.parametrize("flags", [[], ["--method", "reduction", "--hCircle", "1.5"], ["--verify"]])
def test_eval(cli, text, flags):
    assert cli("eval", text, "--digits", 20, "--at", "x=3", *flags) == (0, EXAMPLE, "")


def test_eval_from_standard_input():
    done = subprocess.run(
        [*GPLMP, "eval", "-", "--digits=20"],
        input=b"1 0 3 2\n\n1;0;3;2",
        capture_output=True,
        cwd=ROOT,
    )
    assert done.stdout.decode() == 2 * EXAMPLE


def test_json_and_bound(cli):
    (row,) = json.loads(cli("eval", "G(2; 3)", "--digits", 25, "--format", "json", "--bound")[1])
    error = abs(mpmath.mpc(row["real"], row["imag"]) - mpmath.log(-0.5))
    assert error <= mpmath.mpf(row["bound"]) < 1e-24
    assert cli("eval", "G(2; 3)", "--bound")[1].split()[-2] == "+/-"


def test_default_side(cli):
    assert cli("eval", "G(1/2; 1)", "--default-side", "-", "--digits", 3)[1] == "-3.14*I\n"


def test_an_undecided_zero_says_so(cli):
    assert cli("eval", "G(0, 1; 1) + Pi^2/6")[1].startswith("0 (zero to within ")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(cli, tmp_path, encoding, newline):
    lines = ["(* H\u00f6lder *)", "", "a = G[1, 0,", "  3, 2];", " ", "1 0 3 2"]
    (tmp_path / "in.m").write_bytes(newline.join(lines).encode(encoding))
    assert cli("eval", "-f", tmp_path / "in.m", "--digits", 20)[1] == f"a = {EXAMPLE}{EXAMPLE}"


def test_a_bad_line_is_named_and_the_rest_is_kept(cli, tmp_path):
    (tmp_path / "in.txt").write_text("1 0 3 2\nG(1, z; 2)\n1 0 3 2\n")
    status, output, errors = cli("eval", "-f", tmp_path / "in.txt", "--digits", 20)
    assert (status, output) == (2, f"{EXAMPLE}error\n{EXAMPLE}")
    assert "in.txt, line 2, column 6: unknown variable 'z'" in errors


@needs_program("ginsh")
def test_a_ginsh_script_runs_unchanged(cli, tmp_path):
    script = (
        "Digits=40:\n// values\nx=3/10:\nevalf(G({1,0,1/2},x));\nevalf(G({1,5},{-1,1},1/x));\n"
        "evalf(Li({2,1},{x,4})\n + H({2,-1},-2));\nevalf(S(2,2,3)*zeta({3,1},{-1,1}));\n"
    )
    (tmp_path / "script").write_text(script)
    theirs = ginsh(script)
    ours = cli("eval", "-f", tmp_path / "script")[1].splitlines()
    assert len(ours) == 4
    for a, b in zip(ours, theirs, strict=True):
        assert abs(gplmp.evaluate(f"({a})/({b}) - 1")) < 1e-38


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["eval", "G(nan; 1)"], "finite"),
        (["eval", "G_{1,2}(1; 2)"], "unequal lengths"),
        (["eval", "G_{0}(1; 2)"], "below 1"),
        (["eval", "G(1, 2"], "line 1, column 7"),
        (["eval", "G(2; 1)", "--hCircle", "2"], "hCircle"),
        (["eval", "G(2; 1)", "--digits", "many"], "--digits"),
        (["eval", "G(2; 1)", "--digits", "-3"], "digits"),
        (["eval", "G(2; x)", "--at", "x"], "NAME=VALUE"),
        (["eval", "G(2; x)", "--at", "x=0,5"], "value of x"),
        (["eval", "9^9^9^9"], "limit"),
        (["eval", "G(1+i0, 1-i0; 2)"], "pinched"),
        (["eval", "G(1, 2; 1)", "--no-regularize"], "diverges"),
        (["eval", "G(2; 1)", "--bound", "--method", "reduction"], "prove"),
        (["eval", "-f", "/no/such/file"], "cannot read"),
        (["eval"], "nothing to evaluate"),
        (["explain", "G(2; 1) + 1"], "one G"),
        (["validate", ROOT / "pyproject.toml"], "not a table"),
        (["check"], "exactly one"),
        (["check", "--run", "/no/such/program"], "cannot run"),
        (["check", DATA / "hard.tsv", "--seed", "1"], "--seed"),
        (["table", "--alphabet", "0,1", "-o", "x.tsv"], "--weight"),
        (["frobnicate"], "invalid choice"),
        ([], "required"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(cli, args, cause):
    status, output, errors = cli(*args)
    assert (status, output) == (2, "")
    assert errors.count("\n") == 1
    assert cause in errors


@pytest.mark.parametrize("text", ["G(1, 0, 3; 2)", "G(2, -1, 1/3-i0, 0; 2)", "G(1, I, -1; 1)"])
def test_each_step_of_explain_has_the_value_of_its_subject(cli, text):
    status, output, _ = cli("explain", text, "--digits", 20, "--steps", 1000)
    steps = [step.splitlines() for step in output.split("\n\n")[:-1]]
    assert status == 0
    assert len(steps) > 8
    for first, *terms, last in steps:
        value = gplmp.evaluate(last.split("=")[1])
        subject = first.split(" ", 1)[1].split("    ")[0].split(" = ")[0]
        if subject.startswith("G"):
            assert abs(gplmp.evaluate(subject) - value) < 1e-17
        if terms:
            assert abs(sum(gplmp.evaluate(t.split("    ")[-1]) for t in terms) - value) < 1e-17


def test_validate_shows_a_bar_on_a_terminal_only(cli):
    assert cli("validate", DATA / "conventions.tsv")[2] == ""
    ours, theirs = pty.openpty()
    command = [*GPLMP, "validate", DATA / "conventions.tsv"]
    environment = os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"}
    subprocess.run(
        command, stderr=theirs, stdout=subprocess.PIPE, cwd=ROOT, env=environment, check=True
    )
    os.close(theirs)
    assert b"0/25" in os.read(ours, 1000)
    os.close(ours)


@pytest.mark.parametrize(
    ("redirection", "status", "cause"),
    [
        ("1 >&-", 2, "closed"),
        ("- <&-", 2, "closed"),
        ("1 >/dev/full", 2, "space"),
        ("x 2>&-", 2, ""),
        ("1 2>&-", 0, ""),
    ],
)
def test_a_closed_standard_stream(redirection, status, cause):
    done = run("bash", "-c", f'"$@" eval {redirection}', "bash", *GPLMP)
    assert (done.returncode, done.stderr.count("\n"), cause in done.stderr) == (
        status,
        bool(cause),
        True,
    )
    assert bool(done.stdout) == (status == 0)


def test_out_of_memory_is_one_line(cli, monkeypatch):
    monkeypatch.setattr(choice_of_method, "transport", lambda *args: bytearray(1 << 62))
    assert cli("eval", "G(2, 3; 1)") == (
        2,
        "",
        "gplmp: out of memory: ask for fewer values or digits at a time\n",
    )


def test_many_settings_of_digits_share_a_few_batches(cli, monkeypatch):
    batches, honest = [], choice_of_method.transport
    monkeypatch.setattr(
        choice_of_method, "transport", lambda *args: batches.append(1) or honest(*args)
    )
    lines = cli("eval", "".join(f"Digits={n}: G(0, 1; 1);" for n in range(10, 50)))[1].split()
    assert lines == [mpmath.nstr(-mpmath.zeta(2), n, strip_zeros=False) for n in range(10, 50)]
    assert len(batches) == 1


def test_a_long_text_shows_a_bar(tmp_path):
    (tmp_path / "long.m").write_text("1 + (* a comment of some length *) 2*x +\n" * 20_000 + "1")
    ours, theirs = pty.openpty()
    environment = ENVIRONMENT | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"}
    command = [*GPLMP, "eval", "-f", tmp_path / "long.m", "--at", "x=1", "--digits", "5"]
    assert subprocess.check_output(command, stderr=theirs, env=environment) == b"60001\n"
    os.close(theirs)
    assert b"reading" in os.read(ours, 1000)
    os.close(ours)


@pytest.mark.parametrize(
    "words",
    [
        ["eval", "a*b", "--series", "a", "--series", "b"],
        ["table", "f.txt", "-o", "t.tsv", "--series", "a", "--series", "b"],
        ["table", "f.txt", "-o", "t.tsv", "--points", "a.csv", "--points", "b.csv"],
    ],
)
def test_a_second_value_does_not_replace_the_first(cli, words):
    status, out, err = cli(*words)
    assert (status, out) == (2, "") and "given twice" in err
