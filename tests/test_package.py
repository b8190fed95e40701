"""What a release has promised, and what an import costs."""

import inspect
import json
import pkgutil
import pydoc

import pytest

import gplmp
import gplmp.testing
from gplmp.core import errors
from tests.helpers import ROOT, python

RELEASED = json.loads((ROOT / "tests/data/released.json").read_text())


def parameters(text):
    """Of a signature that released.json holds, by way of a function that has it."""
    return inspect.signature(eval(f"lambda {text[1:-1]}: 0")).parameters


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_name_keeps_its_parameters(name):
    module, _, attribute = name.rpartition(".")
    assert attribute in pkgutil.resolve_name(module).__all__
    found = pkgutil.resolve_name(name)
    if RELEASED["names"][name]:
        old, new = parameters(RELEASED["names"][name]), inspect.signature(found).parameters
        assert list(new)[: len(old)] == list(old)
        for key, parameter in new.items():
            if key in old:
                default = gplmp.testing.KINDS if old[key].default == "KINDS" else old[key].default
                assert (parameter.kind, parameter.default) == (old[key].kind, default)
            else:
                assert parameter.default is not parameter.empty


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_released_flag_stays(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    words = capsys.readouterr().out.replace(",", " ").split()
    assert set(RELEASED["flags"][command].split()) <= set(words)


def test_errors_keep_the_module_that_pickles_name():
    for name in ("GPLError", "InputError", "DivergentError", "LimitError", "PrecisionError"):
        assert getattr(gplmp, name) is getattr(errors, name)
        assert getattr(errors, name).__module__ == "gplmp.core.errors"


@pytest.mark.parametrize(
    "code",
    [
        "import gplmp; gplmp.G([1, 0, 3], 2)",
        "from gplmp.cli.main import run; run(['eval', 'G(1, 0, 3; 2)'])",
    ],
)
def test_a_plain_call_loads_little(code):
    loaded = python(f"{code}\nimport sys; print(*sys.modules)").split()
    heavy = (
        "gplmp.tables",
        "gplmp.crosscheck",
        "gplmp.bindings",
        "tqdm",
        "numpy",
        "numba",
        "sympy",
        "flint",
    )
    assert not [name for name in loaded if name.startswith(heavy)]


def test_help_sees_every_name_and_tells_the_sides():
    page = pydoc.render_doc(gplmp, renderer=pydoc.plaintext)
    assert all(name.strip("_") in page.replace("VERSION", "version") for name in gplmp.__all__)
    for function in (gplmp.G, gplmp.Li, gplmp.H, gplmp.S, gplmp.zeta, gplmp.evaluate):
        assert all(word in function.__doc__ for word in ("side", "digits", "method", "verify"))


def test_only_three_files_are_loose():
    loose = {path.name for path in (ROOT / "gplmp").glob("*.py")}
    assert loose == {"__init__.py", "__main__.py", "version.py"}


def test_mpmath_without_gmpy2():
    code = (
        "import gplmp, mpmath\n"
        "for method in ('auto', 'transport', 'reduction'):\n"
        "    value = gplmp.evaluate('G(1,0,3;2)+Li(2,1/3)*Gamma(1/2)', digits=20, method=method)\n"
        "    box = gplmp.enclose([2], 1).to_iv()\n"
        "    print(mpmath.nstr((value - mpmath.polylog(2, 1/3)*mpmath.sqrt(mpmath.pi)).real, 10))\n"
        "print(mpmath.libmp.BACKEND)"
    )
    assert python(code, MPMATH_NOGMPY="1").split() == ["-0.8180901482"] * 3 + ["python"]
