"""Workers give their results in order, and a run ends cleanly whenever it is stopped."""

import faulthandler
import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import gplmp
from gplmp.core import processes, workers
from gplmp.core.errors import InputError, WorkerError
from gplmp.core.processes import in_processes
from gplmp.core.workers import computed, forked
from tests.helpers import ENVIRONMENT, is_running, run, wait_for


@pytest.fixture(autouse=True)
def no_worker_is_left():
    before = set(multiprocessing.active_children())
    yield
    assert set(multiprocessing.active_children()) <= before


def results(how, function, tasks, jobs=2):
    with how(function, tasks, jobs) as found:
        return list(found)


def square_after_a_while(n):
    time.sleep(0.002 * (n % 5))
    return n * n


@pytest.mark.parametrize("how", [computed, forked])
@pytest.mark.parametrize(("count", "jobs"), [(0, 2), (1, 2), (2, 5), (60, 3)])
def test_results_come_in_the_order_of_their_tasks(how, count, jobs):
    assert results(how, square_after_a_while, range(count), jobs) == [n * n for n in range(count)]


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_each_way_to_start_a_worker(method):
    with in_processes(abs, [-1, 2, -3], 2, method) as found:
        assert list(found) == [1, 2, 3]


def test_workers_of_another_thread():
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(results, computed, abs, [-1, 2, -3]).result() == [1, 2, 3]


def test_long_messages_pass_both_ways():
    tasks = [letter * 3_000_000 for letter in "abcde"]
    assert results(computed, str.upper, tasks) == [task.upper() for task in tasks]


def test_few_tasks_are_drawn_while_a_slow_one_is_awaited():
    tasks = itertools.count()
    with forked(lambda n: time.sleep(0.3 if n == 0 else 0), tasks, 2) as found:
        next(found)
    assert next(tasks) <= 8


def test_an_error_comes_in_its_turn_with_its_traceback():
    def refuse_two(n):
        if n == 2:
            raise InputError("not two")
        return n

    with forked(refuse_two, range(9), 2) as found:
        assert [next(found), next(found)] == [0, 1]
        with pytest.raises(InputError, match=r"^not two$") as caught:
            next(found)
    assert "refuse_two" in str(caught.value.__cause__)


def test_an_error_that_cannot_be_pickled_keeps_its_words():
    class LocalError(Exception):
        pass

    def fail(n):
        raise LocalError("its words")

    with pytest.raises(RuntimeError, match="LocalError: its words"):
        results(forked, fail, range(3))


@pytest.mark.parametrize("die", [os._exit, sys.exit])
def test_a_worker_that_dies(die):
    with pytest.raises(WorkerError, match="died"):
        results(forked, lambda n: die(3) if n == 4 else n, range(99))


def test_a_worker_that_dies_and_leaves_a_child(tmp_path):
    def die(n):
        if child := os.fork():
            (tmp_path / "child").write_text(str(child))
        else:
            time.sleep(100)
        os._exit(3)

    with pytest.raises(WorkerError, match="died"):
        results(forked, die, [0])
    child = int((tmp_path / "child").read_text())
    assert is_running(child)
    os.kill(child, signal.SIGKILL)


def test_a_task_that_is_stopped_cleans_up(tmp_path):
    def work(n):
        if n == 0:
            return wait_for((tmp_path / "begun").exists)
        try:
            (tmp_path / "begun").touch()
            return time.sleep(100)
        finally:
            time.sleep(0.2)
            (tmp_path / "cleaned").touch()

    with forked(work, range(2), 2) as found:
        next(found)
    assert (tmp_path / "cleaned").exists()


def test_a_worker_that_will_not_end_is_killed(tmp_path, monkeypatch):
    def work(n):
        if n == 0:
            return wait_for((tmp_path / "deaf").exists)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        (tmp_path / "deaf").touch()
        time.sleep(100)
        return (tmp_path / "finished").touch()

    monkeypatch.setattr(processes, "_GRACE_SECONDS", 0.1)
    with forked(work, range(2), 2) as found:
        next(found)
    assert not (tmp_path / "finished").exists()


# Its results fill a pipe many times, so a worker is mostly in the middle of a message.
ENDLESS = """
import itertools, os, signal, sys, time
from gplmp.cli.launch import prepare_process
from gplmp.cli.main import guarded
from gplmp.core import workers

def action():
    with getattr(workers, sys.argv[1])(bytes, itertools.repeat(3_000_000), 2) as results:
        next(results)
        print("running", flush=True)
        for _ in results:
            time.sleep(0.01)

for number in (signal.SIGTERM, signal.SIGHUP):
    signal.signal(number, signal.SIG_DFL)
signal.signal(signal.SIGINT, signal.default_int_handler)
prepare_process()
if sys.argv[2:]:
    os.register_at_fork(after_in_parent=lambda: os.killpg(0, int(sys.argv[2])))
sys.exit(guarded(action))
"""
INTERRUPTED = (130, "gplmp: interrupted\n")


@pytest.fixture
def endless():
    """Starts that program in a process group of its own, as a shell does."""
    started = []

    def start(*arguments):
        command, pipe = [sys.executable, "-c", ENDLESS, *arguments], subprocess.PIPE
        settings = {"env": ENVIRONMENT, "text": True, "start_new_session": True}
        started.append(subprocess.Popen(command, stdout=pipe, stderr=pipe, **settings))
        return started[-1]

    yield start
    for program in started:
        if program.poll() is None:
            os.killpg(program.pid, signal.SIGKILL)


def ending_of(program):
    """Its status and errors. Workers share its pipes, so this waits for them too."""
    errors = program.communicate(timeout=60)[1]
    return program.returncode, errors


@pytest.mark.parametrize("how", ["computed", "forked"])
@pytest.mark.parametrize(
    ("send", "number", "ending"),
    [
        (os.kill, signal.SIGINT, INTERRUPTED),
        (os.kill, signal.SIGKILL, (-9, "")),
        (os.killpg, signal.SIGTERM, INTERRUPTED),
        (os.killpg, signal.SIGHUP, INTERRUPTED),
    ],
)
@pytest.mark.slow
def test_a_signal_in_the_middle_of_a_message(endless, how, send, number, ending):
    program = endless(how)
    program.stdout.readline()
    send(program.pid, number)
    assert ending_of(program) == ending


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_a_worker_starts(endless, number):
    assert ending_of(endless("forked", str(int(number)))) == INTERRUPTED


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc to find the workers")
def test_a_worker_killed_in_the_middle_of_a_message(endless):
    program = endless("forked")
    program.stdout.readline()
    workers = Path(f"/proc/{program.pid}/task/{program.pid}/children").read_text().split()
    os.kill(int(workers[0]), signal.SIGKILL)
    message = "a worker process died: it was killed by SIGKILL, perhaps for lack of memory"
    assert ending_of(program) == (2, f"gplmp: {message}\n")


def test_a_worker_that_cannot_start_is_not_waited_for(tmp_path):
    """As in a script with no ``if __name__ == "__main__"``, where workers are not forked."""
    script = tmp_path / "script.py"
    script.write_text(
        "from gplmp.core.processes import in_processes\n"
        "if __name__ != '__main__': raise SystemExit\n"
        "with in_processes(('long' * 10**6).count, 'on', 2, 'spawn') as results: list(results)\n"
    )
    last_line = run(sys.executable, script, timeout=60).stderr.splitlines()[-1]
    assert "WorkerError" in last_line
    assert '__name__ == "__main__"' in last_line


def crash(_):
    faulthandler.disable()
    os.kill(os.getpid(), signal.SIGSEGV)


def test_a_segfault_is_named():
    with (
        pytest.raises(gplmp.WorkerError, match=r"killed by SIGSEGV$"),
        workers.computed(crash, [1, 2], 2) as results,
    ):
        list(results)


def with_two_jobs(path):
    return gplmp.write_table(path, ["G(2; 1)"], jobs=2)


def test_jobs_inside_a_pool(tmp_path):
    with multiprocessing.Pool(1) as pool, pytest.raises(gplmp.WorkerError, match="jobs=1"):
        pool.apply(with_two_jobs, [tmp_path / "table.tsv"])
