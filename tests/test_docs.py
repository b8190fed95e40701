"""Runs the examples in the README and docs/."""

import doctest
import os
import re
import shlex
import subprocess
import sys

import mpmath
import pytest

from tests.helpers import GPLMP, ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "validation_data" / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}

MYCODE = """
import gplmp
def G(letters, sides, y):
    return complex(gplmp.G(list(map(gplmp.inum, letters, sides)), y, digits=17))
"""


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(kind):
    pages = [page for page in PAGES if blocks(page, kind)]
    assert pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page.name, "", 0)
    with mpmath.workdps(15):
        assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


@pages_with("console")
def test_commands(page, tmp_path):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, expected = example.split("\n", 1)
        script = f'gplmp() {{ {shlex.join(GPLMP)} "$@"; }}; exec 2>&1; {command}'
        done = subprocess.run(
            ["bash", "-c", script], cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True
        )
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), done.stdout


@pages_with("python test")
def test_pytest_files(page, tmp_path):
    (tmp_path / "mycode.py").write_text(MYCODE)
    (tmp_path / "test_example.py").write_text("".join(blocks(page, "python test")))
    command = [sys.executable, "-m", "pytest", "-q", "--hypothesis-seed=0"]
    done = subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\w`?\]\(([\w./-]+\.\w+)(?:#[^)]*)?\)", page.read_text("utf-8")):
        assert (page.parent / target).exists()
