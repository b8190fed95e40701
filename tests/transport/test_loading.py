"""Getting the kernel never makes a run fail or wait."""

import shutil
import sys
from pathlib import Path

import mpmath
import pytest

import gplmp
from gplmp.transport.kernel import loading
from gplmp.transport.kernel.cache import Cache, find_cache
from tests.helpers import ENVIRONMENT, GPLMP, ROOT, is_running, needs_fast, python, run

pytestmark = needs_fast

#: Defines f, which is worth compiling the kernel for, and is_loaded().
PREPARED = """
import os, sys, time, gplmp
from gplmp.transport.kernel import loading
f = gplmp.prepare([f'G({k}, {k}; x)' for k in range(2, 150)], 'x', digits=15)
is_loaded = lambda: loading._loaders[4].kernel is not None
children = lambda: open(f'/proc/self/task/{os.getpid()}/children').read().split()
"""
UNTIL_DECIDED = """
while not (is_loaded() or loading._Loader.has_failed):
    f(1)
    time.sleep(0.2)
print(f(1)[0].real, is_loaded())
"""
DEMAND = """
gplmp.set_options(kernel='compiled')
try: print(f(1)[0].real)
except gplmp.InputError as error: print(error)
"""


def outcome(code, before="", **variables):
    """The lines of standard output and of standard error."""
    done = run(sys.executable, "-c", before + PREPARED + code, env=ENVIRONMENT | variables)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines(), done.stderr.splitlines()


def assert_value(line):
    assert float(line.split()[0]) == pytest.approx(float(mpmath.log(2) ** 2 / 2), rel=1e-14)


def capped(megabytes):
    return f"import resource; resource.setrlimit(resource.RLIMIT_AS, [{megabytes} * 10**6] * 2)\n"


@pytest.fixture
def full_cache():
    with gplmp.options(kernel="compiled"):
        gplmp.G([2, 3], 1, digits=15)
    return find_cache(4)


def test_the_kernel_is_loaded_only_when_that_pays(full_cache):
    code = "import sys, gplmp; gplmp.G([1, 0, 3], 2, digits=30); print('numba' in sys.modules)"
    assert python(code) == "False"
    assert outcome("f(1); print(is_loaded())") == (["True"], [])
    plain = "gplmp.set_options(kernel='plain'); f(1); print('numba' in sys.modules)"
    assert outcome(plain) == (["False"], [])


def test_a_forecast_does_not_add_up(monkeypatch):
    loader, asked = loading._Loader(4), []
    monkeypatch.setitem(loading._loaders, 4, loader)
    monkeypatch.setattr(loader, "_load_or_start_helper", lambda **how: asked.append(how))
    f = gplmp.prepare("G(x, 1 - x, 0; y)", ["x", "y"], digits=15)
    for k in range(1, 200):
        f(k / 7, 0.3)
    assert asked and not any(how["worth_compiling"] for how in asked)


def test_with_an_empty_cache_a_run_does_not_wait_and_leaves_no_process(tmp_path):
    code = "print(f(1)[0].real, is_loaded(), *children())"
    (line,), errors = outcome(code, NUMBA_CACHE_DIR=str(tmp_path))
    _, is_loaded, helper = line.split()
    assert_value(line)
    assert (is_loaded, errors, is_running(helper)) == ("False", [], False)


def damaged(cache, tmp_path, suffix, damage):
    copy = Cache(Path(shutil.copytree(cache.folder, tmp_path / cache.folder.name)))
    assert copy.is_whole()
    victim = next(copy.folder.rglob(f"*{suffix}"))
    victim.write_bytes(damage(victim.read_bytes()))
    return copy


@pytest.mark.parametrize("suffix", [".nbi", ".nbc", "checksum"])
@pytest.mark.parametrize(
    "damage", [lambda x: b"", lambda x: x[: len(x) // 2], lambda x: x[:-9] + b"?" + x[-8:]]
)
def test_any_damage_to_the_cache_is_noticed(full_cache, tmp_path, suffix, damage):
    assert not damaged(full_cache, tmp_path, suffix, damage).is_whole()


@pytest.mark.slow
def test_a_helper_mends_the_cache_while_the_run_goes_on(full_cache, tmp_path):
    cache = damaged(full_cache, tmp_path, ".nbc", lambda x: x[:100])
    (line,), errors = outcome(UNTIL_DECIDED, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_OPT="1")
    assert_value(line)
    assert (line.split()[1], errors, cache.is_whole()) == ("True", [], True)
    (line,), errors = outcome(DEMAND, NUMBA_CACHE_DIR=str(tmp_path))
    assert_value(line)
    assert not errors


def assert_auto_goes_on_and_compiled_refuses(cause, before="", **variables):
    (line, refusal), (said,) = outcome(UNTIL_DECIDED + DEMAND, before, **variables)
    assert_value(line)
    assert "without the compiled kernel" in said and cause in said
    assert "cannot be loaded" in refusal and cause in refusal


def test_numba_switched_off():
    assert_auto_goes_on_and_compiled_refuses("NUMBA_DISABLE_JIT", NUMBA_DISABLE_JIT="1")


@pytest.mark.parametrize("error", ["OSError", "SystemError", "MemoryError"])
def test_a_numba_that_cannot_be_imported(tmp_path, error):
    (tmp_path / "numba.py").write_text(f"raise {error}('no library')")
    assert_auto_goes_on_and_compiled_refuses(error, PYTHONPATH=f"{tmp_path}:{ROOT}")


def test_a_numba_that_aborts_under_a_cap(tmp_path):
    (tmp_path / "numba.py").write_text("import os; os.kill(os.getpid(), 9)")
    variables = {"PYTHONPATH": f"{tmp_path}:{ROOT}", "NUMBA_CACHE_DIR": str(tmp_path)}
    (line, refusal), (said, _) = outcome(UNTIL_DECIDED + DEMAND, capped(4000), **variables)
    assert_value(line)
    assert "status -9" in said and "status -9" in refusal


def test_a_kernel_that_does_not_compile(tmp_path):
    shutil.copytree(ROOT / "gplmp", tmp_path / "gplmp", ignore=lambda *_: ["__pycache__"])
    with open(tmp_path / "gplmp/transport/kernel/fixed_width/arithmetic.py", "a") as source:
        source.write("def run(a, b, c, d, e): return a.nothing\n")
    before = f"import sys; sys.path[0] = {str(tmp_path)!r}\n"
    (line, refusal), (said, _) = outcome(UNTIL_DECIDED + DEMAND, before)
    assert_value(line)
    assert "TypingError" in said and "TypingError" in refusal


@pytest.mark.slow
def test_under_a_wide_cap_the_kernel_runs(full_cache):
    (line,), errors = outcome(UNTIL_DECIDED, capped(64_000))
    assert (line.split()[1], errors) == ("True", [])


@pytest.mark.parametrize("kilobytes", [120_000, 400_000])
def test_a_table_under_a_narrow_cap(tmp_path, kilobytes):
    table = ["table", "--alphabet", "0,1,-1", "--weight", 4, "--grid", "x=1/10:9/10:30"]
    limited = ["bash", "-c", f'ulimit -v {kilobytes}; exec "$@"', "-"]
    done = run(*limited, *GPLMP, *table, "--digits", 20, "-o", tmp_path / "c.tsv")
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("cap on memory") == 1
    assert len(gplmp.read_table(tmp_path / "c.tsv").rows) == 120 * 30


def test_without_numba_all_works_but_the_option():
    before = "import sys; sys.modules['numba'] = sys.modules['numpy'] = None\n"
    (line, refusal), errors = outcome("print(f(1)[0].real)" + DEMAND, before)
    assert_value(line)
    assert "[fast]" in refusal and not errors


@pytest.mark.slow
def test_an_install_that_cannot_be_written_to_compiles_and_says_so(tmp_path):
    """A file where each cache folder would be stops root too."""
    shutil.copytree(ROOT / "gplmp", tmp_path / "gplmp", ignore=lambda *_: ["__pycache__"])
    blocked = tmp_path / "gplmp" / "transport" / "kernel" / "__pycache__"
    blocked.touch()
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    before = f"import sys; sys.path[0] = {str(tmp_path)!r}\n"
    (line,), (said,) = outcome(DEMAND, before, NUMBA_OPT="1", TMPDIR=str(tmp_path), **folders)
    assert_value(line)
    assert "compiling the kernel" in said and "no cache can be written" in said
    assert not list(tmp_path.glob("gplmp-kernel-*"))
