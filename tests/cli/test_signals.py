"""A signal ends the command with one line, and leaves no process behind."""

import signal
import subprocess
import sys

import pytest

from tests.helpers import ENVIRONMENT, GPLMP, is_running, needs_fit, run, wait_for

SIGNAL_AT_IMPORT = """
import os, sys
def hook(event, arguments):
    if event == "import" and arguments[0] == sys.argv[1]:
        os.kill(os.getpid(), int(sys.argv[2]))
sys.addaudithook(hook)
from gplmp.cli import launch
sys.exit(launch.{}())
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("module", ["mpmath", "gplmp.languages.document"])
@pytest.mark.parametrize("entry", ["gplmp", "ginsh"])
def test_a_signal_while_the_command_is_loading(entry, module, number):
    done = run(sys.executable, "-c", SIGNAL_AT_IMPORT.format(entry), module, int(number))
    assert (done.returncode, done.stderr) == (130, "gplmp: interrupted\n")


def test_an_interrupt_within_a_finaliser_is_not_lost():
    code = """
import os, sys, time
from gplmp.cli.launch import prepare_process
from gplmp.cli.main import guarded
class Finalised:
    def __del__(self):
        os.kill(os.getpid(), 15)
        time.sleep(1)
def action():
    Finalised()
    for _ in range(2000):
        time.sleep(0.01)
prepare_process()
sys.exit(guarded(action))
"""
    done = run(sys.executable, "-c", code)
    assert (done.returncode, done.stderr) == (130, "gplmp: interrupted\n")


STUCK = """
import os, pathlib, sys, time
sys.stdin.readline()
os.fork()
pathlib.Path(sys.argv[1], str(os.getpid())).touch()
time.sleep(600)
"""


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_stuck_program_ends_when_check_is_killed(tmp_path, jobs):
    (folder := tmp_path / "pids").mkdir()
    (script := tmp_path / "stuck.py").write_text(STUCK)
    program = f"{sys.executable} {script} {folder}"
    command = [*GPLMP, "check", "--run", program, "--timeout", "500", "--jobs", jobs]
    with subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.DEVNULL) as check:
        wait_for(lambda: len(list(folder.iterdir())) >= 2)
        check.kill()
    wait_for(lambda: not any(is_running(int(x.name)) for x in folder.iterdir()))


DEAF_REDUCTION = """
import pathlib, signal, sys, time, flint
from gplmp.cli import launch
real = flint.fmpz_mat
def deaf(rows):
    if len(rows) > 50:
        handled = [x for x in (2, 15) if callable(signal.getsignal(x))]
        signal.pthread_sigmask(signal.SIG_BLOCK, handled)
        pathlib.Path(folder, "started").touch()
        time.sleep(600)
    return real(rows)
flint.fmpz_mat, folder = deaf, sys.argv.pop(1)
sys.exit(launch.gplmp())
"""


@needs_fit
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_long_lattice_reduction(tmp_path, number):
    """Like FLINT's own, this reduction runs none of Python's signal handlers."""
    arguments = ["fit", "EulerGamma", "--basis", "sixth-roots", "--weight", "5"]
    command = [sys.executable, "-c", DEAF_REDUCTION, str(tmp_path), *arguments]
    with subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.PIPE, text=True) as fit:
        try:
            wait_for((tmp_path / "started").exists)
            fit.send_signal(number)
            assert fit.communicate(timeout=60)[1] == "gplmp: interrupted\n"
        finally:
            fit.kill()
