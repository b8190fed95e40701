import importlib.util
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import mpmath
import pytest

import gplmp

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "validation_data"
PUBLISHED = Path(os.environ.get("GPLMP_PUBLISHED", ROOT.parent / "shared" / "data"))

METHODS = ["auto", "transport", "reduction"]
MATHICS = os.environ.get("GPLMP_MATHICS")
INPUTS = ROOT / "tests" / "data" / "inputs"
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
GPLMP = [sys.executable, "-m", "gplmp"]


def needs(available, what):
    """Skip without ``what``, except where GPLMP_REQUIRE_TOOLS says that it was installed."""
    required = bool(os.environ.get("GPLMP_REQUIRE_TOOLS"))
    return pytest.mark.skipif(not available and not required, reason=f"needs {what}")


def needs_program(name):
    return needs(shutil.which(name), f"the program {name}")


def has(module):
    return importlib.util.find_spec(module) is not None


needs_fast = needs(has("numba"), "the extra [fast]")
needs_fit = needs(has("flint"), "the extra [fit]")
needs_solve = needs(has("flint"), "the extra [solve]")
needs_numpy = needs(has("numpy"), "NumPy")
needs_plot = needs(has("matplotlib"), "the extra [plot]")
needs_mathics = needs(MATHICS, "Mathics3: set GPLMP_MATHICS to its command")
# sympy holds mpmath at 1.3, so no one environment has it and all else.
needs_sympy = pytest.mark.skipif(
    not has("sympy") and not os.environ.get("GPLMP_REQUIRE_SYMPY"), reason="needs sympy"
)
KERNELS = ["plain", pytest.param("compiled", marks=needs_fast)]

needs_published = pytest.mark.skipif(
    not (PUBLISHED / "physics").is_dir(), reason="needs the published lists: set GPLMP_PUBLISHED"
)


def assert_digits(value, expected, digits):
    __tracebackhide__ = True
    assert isinstance(value, mpmath.mpc)
    with mpmath.workdps(digits + 30):
        assert abs(value - expected) <= abs(expected) * mpmath.mpf(10) ** -digits


def oracle(method="auto", digits=30):
    return lambda letters, y: gplmp.G(letters, y, digits=digits, method=method)


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


def run(*command, **keywords):
    """A program's result, as text, with this checkout on Python's path."""
    settings = {"capture_output": True, "text": True, "env": ENVIRONMENT, "timeout": 200}
    return subprocess.run([str(word) for word in command], **settings | keywords)


def python(code, **variables):
    done = run(sys.executable, "-c", code, env=ENVIRONMENT | variables)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def mathics(folder, script):
    (folder / "script.m").write_text(script)
    return run(MATHICS, "-q", "-f", "script.m", cwd=folder, input="").stdout.splitlines()


def ginsh(script):
    return run("ginsh", input=script).stdout.split()


def on_the_widest_kernel(*digits):
    """Parameters of slow tests: the kernel for so many digits takes long to compile."""
    return [pytest.param(x, marks=pytest.mark.slow) for x in digits]
