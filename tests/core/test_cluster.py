import contextlib
import json
import subprocess
import sys

import pytest

from tests.helpers import ENVIRONMENT, GPLMP, ROOT, has, needs, run, wait_for

pytestmark = needs(has("distributed"), "the extra [cluster]")

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
TABLE = [*GPLMP, "table", "--alphabet", "0,1", "--weight", "2", "--at", "x=1/2"]


@pytest.mark.slow
def test_each_trouble_of_a_cluster_is_one_line(tmp_path):
    contact, hiding = tmp_path / "scheduler.json", tmp_path / "hiding"
    hiding.mkdir()
    (hiding / "gplmp.py").write_text("raise ImportError('not here')")
    with contextlib.ExitStack() as stack:

        def launch(role, folder, *flags):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOCAL, *flags]
            process = subprocess.Popen(
                [*command, "--scheduler-file", contact], cwd=folder, stderr=subprocess.DEVNULL
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        def table(name):
            command = [*TABLE, "--scheduler", address, "-o", tmp_path / name]
            process = subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.PIPE, text=True)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        # The scheduler has no gplmp, and needs none.
        scheduler = launch("scheduler", hiding, "--port", "0")
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        first = table("first.tsv")
        assert "waiting for workers" in first.stderr.readline()
        worker = launch("worker", hiding, "--nthreads", "1", "--no-nanny")
        assert first.stderr.read().startswith("gplmp: a worker cannot import gplmp")
        assert first.wait() == 2
        worker.kill()
        worker = launch("worker", ROOT, "--nthreads", "1", "--no-nanny")
        sizes = [
            "--random",
            4,
            "--hard",
            0,
            "--sided",
            4,
            "--max-weight",
            1,
            "--log",
            tmp_path / "log",
        ]
        done = run(
            sys.executable, ROOT / "scripts/compare_methods.py", *sizes, "--scheduler", address
        )
        assert "random: 4 of 4 agree" in done.stdout
        worker.kill()
        second = table("second.tsv")
        assert "waiting for workers" in second.stderr.readline()
        scheduler.kill()
        errors = second.stderr.read()
        assert (second.wait(), errors.count("\n"), "was lost" in errors) == (2, 1, True)
