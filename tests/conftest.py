import signal
from subprocess import DEVNULL, Popen

import mpmath
import pytest
from hypothesis import HealthCheck, settings

from gplmp.cli.main import run
from tests.helpers import ENVIRONMENT, GPLMP, has

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the processes that tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_sessionstart(session):
    """Compile the two usual kernels side by side, or else each worker would compile both."""
    is_controller = not hasattr(session.config, "workerinput")
    if is_controller and session.config.getoption("numprocesses", None) and has("numba"):
        commands = [[*GPLMP, "compile", "--digits", digits] for digits in ("30", "100")]
        for process in [Popen(x, env=ENVIRONMENT, stdout=DEVNULL) for x in commands]:
            process.wait()


@pytest.fixture(autouse=True)
def precise_references():
    """mpmath computes expected values with digits to spare, and is put back after each test."""
    with mpmath.workdps(100):
        yield


@pytest.fixture(autouse=True)
def no_advice_on_the_kernel(monkeypatch):
    """The work of all tests adds up, so the advice would come in the middle of any one."""
    monkeypatch.setattr("gplmp.transport.kernel.loading._Loader.has_advised", True)


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process, and gives its status, output and errors."""

    def invoke(*args):
        status = run([str(arg) for arg in args])
        return status, *capsys.readouterr()

    return invoke
