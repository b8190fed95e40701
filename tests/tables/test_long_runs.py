import contextlib
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import gplmp
from gplmp.tables.partial_file import Partial
from tests.helpers import GPLMP, ROOT, has, is_running, needs, wait_for

REQUEST = ["table", "--alphabet", "0,1,-1", "--weight", "4", "--grid", "x=1/100:99/100:99"]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "table.tsv"
    subprocess.run([*GPLMP, *REQUEST, "-o", path], cwd=ROOT, check=True)
    return path.read_bytes()


#: The command, but it writes no more rows once its file has so many bytes. So a signal that is
#: late, on a busy machine, still finds it at work.
HELD_BACK = """
import sys, time
from gplmp.cli.main import main
from gplmp.tables.partial_file import Partial

append, most = Partial.append, float(sys.argv.pop(1))

def held_back(self, text):
    while self._file.tell() > most:
        time.sleep(0.01)
    return append(self, text)

Partial.append = held_back
sys.exit(main())
"""


def start(path, *flags, up_to=None, **keywords):
    program = GPLMP if up_to is None else [sys.executable, "-c", HELD_BACK, str(up_to)]
    command = [*program, *REQUEST, "-o", path, *flags]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=ROOT, stdout=pipe, stderr=pipe, text=True, **keywords)


def partial_of(path):
    return path.with_name(path.name + ".partial")


def wait_for_bytes(path, size):
    wait_for(lambda: partial_of(path).exists() and partial_of(path).stat().st_size >= size)


def finish(path, whole):
    output, _ = start(path).communicate()
    assert "resumed" in output
    assert path.read_bytes() == whole
    assert not partial_of(path).exists()


def heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.slow
def test_killed_at_several_moments(tmp_path, whole):
    path = tmp_path / "table.tsv"
    moments = [(0, signal.SIGKILL, 1), (0.15, signal.SIGINT, 2), (0.3, signal.SIGKILL, 2)]
    for fraction, how, jobs in [*moments, (0.45, signal.SIGTERM, 1), (0.6, signal.SIGKILL, 1)]:
        most = (fraction + 0.1) * len(whole)
        run = start(path, "--jobs", str(jobs), up_to=most, preexec_fn=heed_ctrl_c)
        wait_for_bytes(path, fraction * len(whole))
        workers = Path(f"/proc/{run.pid}/task/{run.pid}/children")
        pids = workers.read_text().split() if workers.exists() else []
        run.send_signal(how)
        assert "Traceback" not in run.communicate()[1]
        assert run.returncode == (-9 if how == signal.SIGKILL else 130)
        wait_for(lambda pids=pids: not any(map(is_running, pids)))
        assert not path.exists()
        with pytest.raises(gplmp.InputError):
            gplmp.read_table(partial_of(path))
    finish(path, whole)


@pytest.mark.slow
def test_a_full_disk(tmp_path, whole):
    path, room = tmp_path / "table.tsv", len(whole) * 3 // 4
    run = start(path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    errors = run.communicate()[1]
    assert (run.returncode, errors.count("\n"), "resume" in errors) == (2, 1, True)
    finish(path, whole)


def left_unsealed(cli, path, monkeypatch):
    """The bytes of the partial file of a run that is stopped after its last row."""

    def stop(self):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Partial, "seal", stop)
        assert cli(*REQUEST, "-o", path)[0] == 130
    return partial_of(path).read_bytes()


def test_resuming_from_damaged_files(cli, tmp_path, whole, monkeypatch):
    path, journal = tmp_path / "table.tsv", tmp_path / "table.tsv.partial.sums"
    rows, sums = left_unsealed(cli, path, monkeypatch), journal.read_bytes()
    place = rows.index(b"e-", len(rows) * 9 // 10) - 3
    changed = rows[:place] + (b"1" if rows[place] != ord("1") else b"2") + rows[place + 1 :]
    damaged = [(rows[: len(rows) - cut], sums) for cut in (0, 1, 5000)]
    damaged += [(rows[:-5000] + b"\0" * 100 + b"\n", sums), (changed, sums), (rows, sums[:-9])]
    for partial, journal_bytes in damaged:
        partial_of(path).write_bytes(partial)
        journal.write_bytes(journal_bytes)
        assert "resumed" in cli(*REQUEST, "-o", path, "--force")[1]
        assert path.read_bytes() == whole
        assert [x.name for x in tmp_path.iterdir()] == ["table.tsv"]
    partial_of(path).write_bytes(changed)
    assert "resumed" not in cli(*REQUEST, "-o", path, "--force")[1]
    assert path.read_bytes() == whole


def test_longer_chunks_resume_to_the_same_bytes(cli, tmp_path, whole, monkeypatch):
    monkeypatch.setattr("gplmp.tables.chunks._MANY_CHUNKS", 16)
    path = tmp_path / "table.tsv"
    partial_of(path).write_bytes(left_unsealed(cli, path, monkeypatch)[: len(whole) // 3])
    assert "resumed" in cli(*REQUEST, "-o", path)[1]
    assert path.read_bytes() == whole


def test_the_rows_of_another_request_are_kept(cli, tmp_path, whole):
    path = tmp_path / "table.tsv"
    partial_of(path).write_bytes(whole[:5000])
    other = ["table", "--alphabet", "0,1", "--weight", 1, "--at", "x=1/2", "-o", path]
    assert "another request" in cli(*other)[2]
    assert partial_of(path).read_bytes() == whole[:5000]
    assert cli(*other, "--force")[0] == 0
    assert len(gplmp.read_table(path)) == 2


def test_two_runs_do_not_share_a_file(cli, tmp_path):
    path = tmp_path / "table.tsv"
    with start(path, up_to=1) as run:
        wait_for_bytes(path, 1)
        errors = cli(*REQUEST, "-o", path)[2]
        run.kill()
    assert "another run" in errors


@needs(has("distributed"), "the extra [cluster]")
@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(tmp_path, whole):
    from distributed import Client

    path, contact = tmp_path / "table.tsv", str(tmp_path / "scheduler.json")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with contextlib.ExitStack() as stack:

        def launch(role, *flags):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *flags]
            process = stack.enter_context(
                subprocess.Popen([*command, "--scheduler-file", contact], cwd=ROOT)
            )
            stack.callback(process.kill)
            return process

        launch("scheduler", "--port", "0")
        workers = [launch("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with Client(scheduler_file=contact, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        run = stack.enter_context(start(path, "--scheduler", address))
        stack.callback(run.kill)
        wait_for_bytes(path, len(whole) // 10)
        workers[0].kill()
        assert not path.exists()
        run.communicate(timeout=120)
    assert path.read_bytes() == whole
