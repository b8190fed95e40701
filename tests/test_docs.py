"""Runs the examples in the README, the manual and the docstrings."""

import doctest
import inspect
import re
import shlex
import sys

import mpmath
import pytest

import gplmp
import gplmp.testing
from tests import helpers
from tests.helpers import GPLMP, ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "validation_data" / "README.md",
    *sorted(ROOT.glob("docs/**/*.md")),
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
#: A block may name one of these after its language. Such blocks run apart from the page's others.
NEEDS = {
    "": (),
    " flint": helpers.needs_fit,
    " published": (helpers.needs_solve, helpers.needs_published),
    " numpy": helpers.needs_numpy,
    " matplotlib": helpers.needs_plot,
    " sympy": helpers.needs_sympy,
    " gfortran": helpers.needs_program("gfortran"),
    " mathics": helpers.needs_mathics,
}
GINSH = [sys.executable, "-c", "from gplmp.cli.ginsh import main; main()"]
COMMANDS = f"""
gplmp() {{ {shlex.join(GPLMP)} "$@"; }}
pytest() {{ {shlex.quote(sys.executable)} -m pytest "$@"; }}
gplmp-ginsh() {{ {shlex.join(GINSH)} "$@"; }}
exec 2>&1
"""

MYCODE = """
import gplmp
def G(letters, sides, y):
    return complex(gplmp.G(list(map(gplmp.inum, letters, sides)), y, digits=17))
"""


def blocks(page, info):
    """The blocks whose first line matches ``info``."""
    return re.findall(rf"^```{info}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def examples(kind):
    found = [
        pytest.param(page, text, marks=marks, id=page.name + need)
        for page in PAGES
        for need, marks in NEEDS.items()
        if (text := "".join(blocks(page, kind + need)))
    ]
    assert found
    return pytest.mark.parametrize(("page", "text"), found)


def assert_output(expected, output):
    assert doctest.OutputChecker().check_output(expected, output, FLAGS), output


def save_named_files(page, folder):
    for name, source in blocks(page, r"\w+ (\w+\.\w+)"):
        (folder / name).write_text(source)


def assert_doctest(text, name):
    test = doctest.DocTestParser().get_doctest(text, {}, name, "", 0)
    with mpmath.workdps(15):
        failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert attempted and not failed


@examples("pycon")
def test_python_examples(page, text, tmp_path, monkeypatch):
    save_named_files(page, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    assert_doctest(text, page.name)


def public_functions():
    for module in (gplmp, gplmp.testing):
        for name in module.__all__:
            found = getattr(module, name)
            if callable(found) and not name.endswith(("Error", "Warning")):
                marks = helpers.needs_solve if name in ("fit", "solve", "iterated") else ()
                yield pytest.param(f"{module.__name__}.{name}", found, marks=marks, id=name)


@pytest.mark.parametrize(("name", "function"), list(public_functions()))
def test_a_docstring_names_each_parameter_and_has_an_example(name, function, tmp_path, monkeypatch):
    text = inspect.getdoc(function)
    section = re.split(r"\n\n\w+\n---", text.partition("Parameters\n----------\n")[2])[0]
    entries = [line.partition(" :")[0] for line in section.splitlines() if line[:1].strip()]
    documented = [word.lstrip("*") for entry in entries for word in entry.split(", ")]
    assert sorted(documented) == sorted(inspect.signature(function).parameters)
    assert f":: {name}\n" in (ROOT / "docs/api.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    assert_doctest(text, name)


def test_the_pages_for_users_need_none_of_our_own_words():
    contents = (ROOT / "docs/index.md").read_text("utf-8").partition("## How it works")[0]
    pages = re.findall(r"\]\((.*?\.md)\)", contents)
    assert len(pages) > 20
    texts = [(ROOT / "docs" / page).read_text("utf-8") for page in pages]
    texts += [inspect.getdoc(param.values[1]) for param in public_functions()]
    assert re.findall(r"(?i)\b(?:tape|guard|drift|judg|exact\sway)\w*", "\n".join(texts)) == []


@examples("console")
@pytest.mark.slow
def test_commands(page, text, tmp_path):
    save_named_files(page, tmp_path)
    for published in helpers.PUBLISHED.glob("equations/ladder/*.m"):
        (tmp_path / published.name).symlink_to(published)
    for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
        command, expected = example.split("\n", 1)
        assert_output(expected, helpers.run("bash", "-c", COMMANDS + command, cwd=tmp_path).stdout)


@examples("mathematica")
def test_mathematica_examples(page, text, tmp_path, cli):
    cli("bindings", tmp_path)
    expected = re.findall(r"\(\* (.*) \*\)", text)
    assert_output(" ".join(expected), " ".join(helpers.mathics(tmp_path, text)))


@examples("python test")
def test_pytest_files(page, text, tmp_path):
    (tmp_path / "mycode.py").write_text(MYCODE)
    (tmp_path / "test_example.py").write_text(text)
    done = helpers.run(sys.executable, "-m", "pytest", "-q", "--hypothesis-seed=0", cwd=tmp_path)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(
        r"\w`?\]\(([\w./-]+\.\w+)?(?:#([\w-]+))?\)", page.read_text("utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w-]", "", x.lower().replace(" ", "-")) for x in titles]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_named_source_files_exist(page):
    files = [
        path.as_posix()
        for folder in ("gplmp", "tests", "scripts")
        for path in (ROOT / folder).rglob("*.py")
    ]
    listed = [name for name, _ in blocks(page, r"python (\S+)")]
    for name in re.findall(r"`([\w/]+\.py)`", page.read_text("utf-8")):
        assert name in listed or any(file.endswith("/" + name) for file in files), name
