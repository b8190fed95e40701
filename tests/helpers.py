import os
import shutil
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
GPLMP = [sys.executable, "-m", "gplmp"]


def needs(available, what):
    """Skip without ``what``, except where GPLMP_REQUIRE_TOOLS says that it was installed."""
    required = bool(os.environ.get("GPLMP_REQUIRE_TOOLS"))
    return pytest.mark.skipif(not available and not required, reason=f"needs {what}")


def needs_program(name):
    return needs(shutil.which(name), f"the program {name}")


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
