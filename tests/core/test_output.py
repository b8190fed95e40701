import os
import resource

import pytest

import gplmp
from gplmp.core.output import claim
from gplmp.tables import exports
from gplmp.tables.chunks import Chunk
from tests.helpers import DATA, GPLMP, run

TABLE = DATA / "conventions.tsv"


def test_a_second_writer_is_kept_out(cli, tmp_path):
    with claim(tmp_path / "out.csv"):
        assert "another run" in cli("export", TABLE, "-o", tmp_path / "out.csv")[2]
        assert "another run" in run(*GPLMP, "export", TABLE, "-o", tmp_path / "out.csv").stderr
    assert list(tmp_path.iterdir()) == []


def test_a_table_holds_its_lock_while_it_exports(cli, tmp_path, monkeypatch):
    path, told = tmp_path / "out.f90", []
    monkeypatch.setitem(
        exports.WRITERS, "fortran", lambda *_: told.append(cli("export", TABLE, "-o", path)[2])
    )
    gplmp.write_table(path, ["G(2; 1)"])
    assert "another run" in told[0]


@pytest.mark.parametrize("name", ["out.tsv", "out.csv"])
def test_a_file_that_appears_during_a_run_is_kept_and_so_is_the_work(tmp_path, monkeypatch, name):
    path, honest = tmp_path / name, Chunk.compute
    monkeypatch.setattr(Chunk, "compute", lambda chunk: path.write_text("mine") and honest(chunk))
    with pytest.raises(gplmp.InputError, match="exists"):
        gplmp.write_table(path, ["G(2; 1)"])
    assert path.read_text() == "mine"
    assert gplmp.write_table(path, ["G(2; 1)"], force=True).resumed == 1


@pytest.fixture
def results(tmp_path):
    (tmp_path / "results.tsv").write_text("G(3; 1)\t-0.4054651081\t0\n" * 20)
    return tmp_path / "results.tsv"


def test_a_report_replaces_only_a_report_or_an_empty_file(cli, tmp_path, results):
    path = tmp_path / "report.json"
    path.touch()
    assert cli("check", results, "--json", path)[0] == cli("check", results, "--json", path)[0] == 0
    path.write_text('{"thesis": 1}')
    assert "--force" in cli("check", results, "--json", path)[2]
    with pytest.raises(gplmp.InputError, match="force"):
        gplmp.check_file(results).write_json(path)
    assert path.read_text() == '{"thesis": 1}'
    assert cli("check", results, "--json", path, "--force")[0] == 0


def test_a_full_disk_leaves_the_earlier_report(cli, tmp_path, results):
    path = tmp_path / "report.json"
    cli("check", results, "--json", path)
    before = path.read_bytes()
    done = run(
        *GPLMP,
        "check",
        results,
        "--json",
        path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )
    assert (done.returncode, done.stderr.count("\n"), path.read_bytes()) == (2, 1, before)
    assert len(list(tmp_path.iterdir())) == 2


def test_a_dash_is_standard_output_or_is_refused(cli, tmp_path, monkeypatch, results):
    monkeypatch.chdir(tmp_path)
    assert cli("export", TABLE, "-o", "-", "--format", "csv")[1].startswith("function,real,imag")
    assert cli("check", results, "--json", "-")[1].endswith("}\n")
    assert cli("table", TABLE, "-o", "-")[0] == 2
    assert os.listdir() == ["results.tsv"]


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "real.csv").touch()
    (tmp_path / "link.csv").symlink_to(tmp_path / "real.csv")
    gplmp.export_table(TABLE, tmp_path / "link.csv", force=True)
    assert (tmp_path / "real.csv").read_text().startswith("function")
