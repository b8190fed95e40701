import pytest

import gplmp
from gplmp import evaluate, evaluate_labelled
from tests.helpers import INPUTS


@pytest.mark.parametrize(
    "odd",
    [
        "If[x > 0, a = 2]",
        "a += 1",
        "a++",
        "{c, a} = {1, 2}",
        "c = a = 3",
        "Do[a = i, {i, 3}]",
        'Clear["a*"]',
        "Remove[a]",
        "f[s_] := s = 2; f[z]",
        "f[n_] := (a = n); Scan[f, {1}]",
        "f[n_] := (a = n); NestWhile[f, 1, g]",
        "f = (a = #) &; a = 1; g = f; g[2]",
        "Protect[a]; a = 2",
        "c /: a[c] = (a = 2)",
        'Import["other.m"]',
        "c = 1 +* (a = 2)",
        "AppendTo[a, 1]",
        "a[[1]] = 2",
        "a = 1 /; True",
        'Get["other.m"]',
        "<< other.m",
        'ToExpression["a = 2"]',
        "Set @@@ rules",
        "f[] := (a = 2); g[] := f[]; g[]",
        "Module[{c}, c = 1; Global`a = c]",
    ],
)
def test_a_skipped_statement_that_might_assign_what_is_needed(odd):
    with pytest.raises(gplmp.InputError, match="line 2.*might assign"):
        evaluate(f"a = Log[1];\n{odd}\nb = a + 1;", select="b")


@pytest.mark.parametrize(
    "odd",
    [
        'Print["a = 2; ]"]',
        "c = # + a & /@ {1,\n 2}",
        "Module[{a = 2}, a = 3; a]",
        "f[x_] := (a = x)",
        'a::usage = "it is\none"',
        "If[a == 2 || a === 3 || a >= 1, c = 1]",
        "<< HPL`",
        'Needs["HPL`"]',
        "c = 1/0; d = G[unknown]",
        "c /: c^2 = 1",
        "Block[{a = 2}, Print[a]]",
        "Protect[a]",
        "c = a[[2 ;; 3]] . {1, 2} ~Join~ f'[x] <> 2^^101 @@@ %; g[x_, y_:1, z___] := x | y ..",
        "c = Function[u, u^2] @* (# &)[1] >> file.m",
        "c = 1 +* 2",
        pytest.param("c = " + " <> ".join(['"a"'] * 300), id="a long chain"),
    ],
)
def test_other_statements_are_skipped_however_odd(odd):
    assert evaluate(f"a = Log[1];\n{odd}\nb = a + 1;\nIf[x, a = 5]", select="b") == 1


def test_a_later_assignment_mends_it_but_a_delayed_one_waits():
    assert evaluate("If[x, a = 2]\na = Log[1]; b = a + 1", select="b") == 1
    with pytest.raises(gplmp.InputError, match="line 3"):
        evaluate("a = Log[1]\nb := a + 1\nIf[x, a = 2]", select="b")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a := ln(1): f := proc(x) local c; c := 1; c end proc: b := a + 1:", 1),
        ("a := ln(1):\nfor i to 3 do c := 1; a := i; od:\nb := a + 1:", None),
        ("a := ln(1):\nif c = 1 then a := 2: end if:\nb := a + 1:", None),
        ("L c = sum_(i,1,3,i)?;\nL b = 1;\nPrint +s;\n.end", 1),
        ("L b = x;\nMultiply 2;", None),
        ("L b = x;\nid x^2 = 2;", None),
        ("L b = x;\n#if 0\nid x = 2;\n#endif", None),
        ("L b = x;\nif (count(y,1) > 0);\nid x = 2;\nendif;", None),
    ],
)
def test_maple_and_form(text, value):
    if value is None:
        with pytest.raises(gplmp.InputError, match="line [23].*might assign"):
            evaluate(text, {"x": 1}, select="b")
    else:
        assert evaluate(text, select="b") == value


def test_what_can_be_selected():
    text = 'f[x_] := 2 x; c[1] = 3; c[2] = 4; Print[1]\n{r[1] -> 5, s -> <|"k" -> 6|>}'
    found = evaluate_labelled(text, {"x": 1}, select=["f", "f[7]", "c", "c[2]", "r[1]", "k"])
    assert found == [
        ("f[x]", 2),
        ("f[7]", 14),
        ("c[1]", 3),
        ("c[2]", 4),
        ("c[2]", 4),
        ("r[1]", 5),
        ('s["k"]', 6),
    ]
    with pytest.raises(gplmp.InputError, match=r"does not define z.*c\[1\]"):
        evaluate(text, select="z")


def test_the_refusal_of_program_code_lists_the_names(cli):
    status, output, errors = cli("eval", "-f", INPUTS / "package.m")
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert all(word in errors for word in ("line 1", "--select", "first, second"))
    assert "total" not in errors


@pytest.mark.parametrize("body", ["Do[a = x, {3}]", "Module[{c}, a = x]", "If[x > 0, a = x]"])
def test_a_refusal_names_the_line_the_construct_and_the_way_out(body):
    with pytest.raises(gplmp.InputError, match="line 1.* is program code.*Put.*are: .*b"):
        evaluate_labelled(f"f[x_] := {body}; b = 2; c = f[1]")


@pytest.mark.parametrize("clear", ["Clear[c, a]", "a =.", 'ClearAll["Global`*"]'])
def test_a_name_that_is_cleared_is_a_variable_again(clear):
    assert evaluate(f"a = Log[1]; {clear}; b = a + 1", {"a": 5}, select="b") == 6


def test_a_general_definition_does_not_lift_a_doubt_but_a_clear_does():
    for doubtful in ("Do[f[i] = i^2, {i, 3}]", '<< "other.m"', "SetAttributes[f, Listable]"):
        with pytest.raises(gplmp.InputError, match="line [12].*might assign"):
            evaluate(f"{doubtful}\nf[x_] := 0; r = f[2]", select="r")
    assert evaluate("Do[f[i] = 1, {i, 3}]; Clear[f]; f[x_] := 0; r = f[2]", select="r") == 0
    assert evaluate("Do[f[i] = 1, {i, 3}]; f[2] = 5; r = f[2]", select="r") == 5


def test_no_statement_after_a_jump_is_sure_to_run():
    with pytest.raises(gplmp.InputError, match="jump"):
        evaluate("a = Log[1]; Abort[]; a = 2", select="a")
    assert evaluate("a = Log[1]; Exit[]; a = 2", select="a") == 0


def test_a_private_name_of_a_package_is_not_the_one_outside():
    package = 'Begin["P`"]; y = 2; Global`f[x_] := x y; End[];'
    assert evaluate(f"{package} x = 3; r = f[x]", select="r") == 6
    with pytest.raises(gplmp.InputError, match="a different symbol"):
        evaluate(f"{package} y = 5; r = f[1]", select="r")


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("ginsh", "Zeta = 4: (Zeta = 2): r = Zeta + 1;"),
        ("maple", "H := 4: H ? 2: r := H + 1:"),
        ("mathematica", "H = 4; H = \\ 2; r = H + 1"),
    ],
)
def test_what_cannot_be_parsed_may_assign_a_variable_with_a_functions_name(dialect, text):
    with pytest.raises(gplmp.InputError, match="might assign"):
        gplmp.evaluate(text, dialect=dialect, select="r")


@pytest.mark.parametrize(
    "text",
    [
        "h = Li2; h[1] = 5; Li2[n_] := n + 2; r = Li2[1]",
        "G = f; G[1] = 5; f[n_] := n + 2; r = f[1]",
    ],
)
def test_a_definition_by_way_of_another_name_is_doubted(text):
    with pytest.raises(gplmp.InputError, match="has a value"):
        gplmp.evaluate(text, dialect="mathematica", select="r")
