"""``gplmp compile``, the advice to run it, and a cache that is read-only."""

import shutil
import sys

import pytest

import gplmp
from gplmp.transport.kernel import cache, loading
from gplmp.transport.kernel.layout import ANY_LENGTH
from tests.helpers import ENVIRONMENT, GPLMP, needs_fast, run


@pytest.fixture
def no_kernel(monkeypatch):
    """As in a new process that has no Numba."""
    monkeypatch.setattr(loading, "_loaders", {x: loading._Loader(x) for x in loading._loaders})
    monkeypatch.setattr(loading._Loader, "has_advised", False)
    monkeypatch.setattr(loading._Loader, "has_failed", False)
    monkeypatch.setattr(loading, "is_installed", lambda: False)
    monkeypatch.setattr(loading, "_TELLING_WORK", 20_000)


def some_work():
    for k in range(2, 6):
        gplmp.G_many([[k, n, 1j] for n in range(2, 40)], 1, digits=30)


def test_the_advice_comes_once_and_only_after_much_work(no_kernel, capsys):
    gplmp.G([2, 3], 1)
    with gplmp.options(kernel="plain"):
        some_work()
    assert capsys.readouterr().err == ""
    some_work()
    (line,) = capsys.readouterr().err.splitlines()
    assert "[fast]" in line
    assert "gplmp compile" in line


def test_the_advice_comes_once_with_workers(no_kernel, capfd, tmp_path):
    words = gplmp.all_words([0, 1, -1], 3)
    gplmp.write_table(tmp_path / "t.tsv", words, grid={"x": "1/10:1/2:10"}, jobs=2)
    assert capfd.readouterr().err.count("gplmp compile") == 1


def test_compile_without_numba_names_the_extra(no_kernel, cli):
    assert cli("compile") == (
        2,
        "",
        "gplmp: the compiled kernel needs Numba: install the extra [fast]\n",
    )


@needs_fast
@pytest.mark.slow
def test_compile_fills_the_cache_once(tmp_path):
    environment = ENVIRONMENT | {"NUMBA_CACHE_DIR": str(tmp_path)}
    said = [run(*GPLMP, "compile", "--digits", 1000, env=environment).stdout for _ in range(2)]
    assert said == [
        f"1 kernel compiled, 0 already there; the cache is in {tmp_path}\n",
        f"0 kernels compiled, 1 already there; the cache is in {tmp_path}\n",
    ]
    used = run(
        *GPLMP, "eval", "G(2, 3; 1)", "--digits", 1000, "--kernel", "compiled", env=environment
    )
    assert (used.returncode, used.stderr) == (0, "")


@needs_fast
@pytest.mark.skipif(sys.platform == "win32", reason="the kernel of any length needs a 64-bit long")
def test_a_read_only_cache_is_used(tmp_path, monkeypatch):
    from gplmp.transport.kernel.compiling import loaded, loaded_or_compiled

    filled = cache.find_cache(ANY_LENGTH)
    loaded_or_compiled(ANY_LENGTH, filled, lambda: None)
    shared = shutil.copytree(filled.folder, tmp_path / "shared" / filled.folder.name)
    is_writable = cache._is_writable  # To the superuser every folder is writable.
    monkeypatch.setattr(cache, "_is_writable", lambda x: x != shared and is_writable(x))
    for places in ([shared.parent], [shared.parent, tmp_path / "home"]):
        monkeypatch.setattr(cache, "_places", lambda places=places: places)
        assert loaded(ANY_LENGTH, cache.find_cache(ANY_LENGTH)) is not None
