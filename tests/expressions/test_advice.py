"""An error points to the right place, and gives advice that works."""

import pytest
from mpmath import zeta

import gplmp
from tests.helpers import assert_digits, needs_fit, needs_solve

GREEK = "{f -> 1/\\[Epsilon] + x, g -> 2 + \u03b5}"


@pytest.mark.parametrize("command", ["eval", "table", pytest.param("fit", marks=needs_fit)])
def test_another_spelling_of_eps_gets_one_message(cli, tmp_path, command):
    (tmp_path / "r.m").write_text(GREEK, encoding="utf-8")
    given = ["-o", tmp_path / "t.tsv"] if command == "table" else ["-f"]
    words = [command, *given, tmp_path / "r.m", "--at", "x=2", "--series"]
    status, out, err = cli(*words, "eps")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "give --series \u03b5" in err
    assert cli(*words, "\u03b5")[0] == 0


def test_the_spelling_is_suggested_in_python_too():
    with pytest.raises(gplmp.InputError, match="no variable eps, but it has ep"):
        gplmp.evaluate_series("1/ep", "eps")
    with pytest.raises(gplmp.InputError, match="no variable eps, but it has \u03b5"):
        gplmp.prepare(GREEK, ["x"], series="eps")


@needs_solve
@pytest.mark.parametrize(("matrix", "boundary"), [("ep Log[x]", "1"), ("Log[x]", "1 + ep")])
def test_the_spelling_is_suggested_for_an_equation(matrix, boundary):
    with pytest.raises(gplmp.InputError, match="give --series ep "):
        gplmp.solve(f"{{{{{matrix}}}}}", f"{{{boundary}}}", {"x": 1}, {"x": 2}, order=1)


def test_a_name_that_has_a_value_is_not_suggested():
    assert gplmp.evaluate_series("2*e", "eps", {"e": 3})[0].coefficients == {0: 6}
    with pytest.raises(gplmp.InputError, match="unknown variable 'ep'"):
        gplmp.evaluate_series("ep + eps", "eps")


@pytest.mark.parametrize("text", ["erf(1/2)", "BesselJ[0, x]", "foo(x, 2)", "Foo[1/2]", "f(x)"])
def test_an_unknown_function_is_not_to_be_given_a_value(text):
    for call in (lambda: gplmp.evaluate(text, {"x": 2}), lambda: gplmp.prepare(text, ["x"])):
        with pytest.raises(gplmp.InputError, match="unknown function.*spelling") as caught:
            call()
        assert "at=" not in str(caught.value)


@pytest.mark.parametrize("key", ["v[1]", "c[2,-1]", "f[1,top]"])
def test_an_indexed_symbol_is_to_be_given_a_value(key):
    with pytest.raises(gplmp.InputError, match="--at") as caught:
        gplmp.evaluate(f"{key} + Foo[1/2]")
    assert f"each of: {key}. Check the spelling" in str(caught.value)


def test_an_error_in_a_shared_part_has_the_line_of_its_own_value(cli):
    text = "{a -> Log[x] + 1/y,\n b -> 2,\n c -> 3 + Log[x],\n d -> 5 + 1/y}"
    errors = cli("eval", text, "--at", "x=0 y=1")[2]
    assert "a: line 1, column 7" in errors
    assert "c: line 3, column 11" in errors
    errors = cli("eval", text, "--at", "x=1 y=0")[2]
    assert "d: line 4, column 7: in a part that first occurs in line 1" in errors


def test_hurwitz_zeta_is_named_and_the_advice_is_right():
    with pytest.raises(gplmp.InputError, match="Hurwitz") as caught:
        gplmp.evaluate("Zeta[3, 1/4]")
    formula = str(caught.value).partition("> 1 is ")[2].partition(". For")[0]
    assert "maple" not in str(caught.value)
    assert_digits(gplmp.evaluate(formula, {"s": 3, "a": "1/4"}, digits=30), zeta(3, 0.25), 30)
    with pytest.raises(gplmp.InputError, match="dialect maple"):
        gplmp.evaluate("zeta[1, 2]", dialect="gplmp")
