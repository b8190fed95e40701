"""A ``pathlib.Path`` stands for the text of its file."""

import gzip
import pickle

import pytest
from mpmath import log, pi

import gplmp
from tests.helpers import assert_digits, needs_fit

TEXT = b"r = Log[x]/(1 + eps)"
AT = {"x": 2, "eps": 0}


@pytest.fixture(params=["result.m", "result.m.gz"])
def path(request, tmp_path):
    path = tmp_path / request.param
    path.write_bytes(gzip.compress(TEXT) if path.suffix == ".gz" else TEXT)
    return path


def test_evaluate_and_its_relatives(path):
    ((label, labelled),) = gplmp.evaluate_labelled(path, AT, digits=30)
    (series,) = gplmp.evaluate_series(path, "eps", {"x": 2}, order=1, digits=30)
    values = [
        gplmp.evaluate(path, AT, digits=30),
        *gplmp.evaluate_many(path, AT, digits=30),
        *gplmp.evaluate_many([path, "log(2)"], AT, digits=30),
        labelled,
        -series.coefficients[1],
    ]
    assert (label, len(values)) == ("r", 6)
    for value in values:
        assert_digits(value, log(2), 30)


@pytest.mark.parametrize("in_a_list", [False, True])
def test_a_prepared_function_keeps_the_content(path, in_a_list):
    f = gplmp.prepare([path] if in_a_list else path, ["x", "eps"], digits=30)
    pickled = pickle.dumps(f)
    path.unlink()
    for function in (f, pickle.loads(pickled)):
        assert_digits(function(**AT)[0], log(2), 30)


@needs_fit
def test_fit(path):
    assert gplmp.fit(path, AT).text == "log(2)"


def test_the_suffix_gives_the_dialect(tmp_path):
    (tmp_path / "r.frm").write_text("L F = z2;")
    assert_digits(gplmp.evaluate(tmp_path / "r.frm", digits=30), pi**2 / 6, 30)


def test_errors_name_the_file(path):
    with pytest.raises(gplmp.InputError, match=r"result\.m.*, line 1, column 9: unknown variable"):
        gplmp.evaluate(path)
    with pytest.raises(gplmp.InputError, match=r"cannot read .*absent\.m"):
        gplmp.prepare(path.with_name("absent.m"))


def test_a_string_is_never_the_name_of_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x").write_text("5")
    assert gplmp.evaluate("x", {"x": 2}) == 2
