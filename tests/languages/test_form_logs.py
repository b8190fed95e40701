"""Logs of FORM itself, in each of its formats. The expected values are the programs' own."""

import warnings

import pytest
from mpmath import log, mpf, pi, polylog

import gplmp
from tests.helpers import assert_digits, needs_program, run

pytestmark = needs_program("form")

AT = {"x": "1/3", "y": "2"}
FORMATS = ["", "nospaces", "C", "Fortran", "Mathematica", "Maple", "C; Format nospaces"]
FORMATS += ["Fortran; Format nospaces", "Fortran90", "doublefortran", "Reduce", "40"]
LONG = 10**90 + 7
PROGRAM = f"""S x,y,[1-x]; CF H,R;
Format {{}};
L
  F = 1 + x;
L [a+b] = 1/2;
L Z = 0;
Print;
.sort
L F = (1 - x/3 + y)^12/7 + x^-2/y*H(R(2),x)*i_*pi_ + [1-x]^2*{LONG}/{LONG + 2}*ln_(2)^2 + 1/(1+x);
{{}};
.end
"""


def expected():
    x = mpf(1) / 3
    rational = (3 - x / 3) ** 12 / 7 + 1 / (1 + x)
    return rational + 4.5j * pi * polylog(2, x) + (1 - x) ** 2 * LONG / (LONG + 2) * log(2) ** 2


@pytest.fixture
def form(tmp_path):
    def log_of(program, *flags):
        (tmp_path / "program.frm").write_text(program)
        return run("form", *flags, "program.frm", cwd=tmp_path).stdout

    return log_of


@pytest.mark.parametrize("printing", ["Print", "B x; Print", "B y; Print +s"])
@pytest.mark.parametrize("name", FORMATS)
def test_each_format(form, name, printing):
    for flags in ((), ("-q",)):
        text = form(PROGRAM.format(name or "normal", printing), *flags)
        if flags and name == "Fortran; Format nospaces":  # It looks like a log that is cut off.
            with pytest.raises(gplmp.InputError, match="F may continue"):
                gplmp.evaluate_labelled(text, AT)
            continue
        values = gplmp.evaluate_labelled(text, AT, digits=95)
        assert [label for label, _ in values] == ["F", "[a+b]", "Z", "[a+b]", "Z", "F"]
        assert [value for _, value in values[1:3]] == [0.5, 0]
        assert_digits(values[-1][1], expected(), 95)
        assert gplmp.evaluate(text, AT, select="F", digits=95) == values[-1][1]


def test_the_parts_of_a_result_in_c(form, cli, tmp_path):
    (tmp_path / "run.log").write_text(form("S x; Format C; L F = 1+x; B x; Print; .end\n"))
    assert cli("eval", "-f", tmp_path / "run.log", "--at", "x=2", "--digits", 3) == (
        0,
        "F = 3.00\n",
        "",
    )


@pytest.mark.parametrize("name", ["normal", "nospaces", "C", "Fortran"])
def test_a_log_that_is_cut_off_anywhere_gives_the_last_value_or_is_refused(form, name):
    text = form(
        f"S x; Format {name};\nL F = 1+x;\nPrint;\n.sort\nid x = x^2+x;\nB x; Print;\n.end\n"
    )
    first_end = text.index("id x")
    for length in range(first_end - 30, len(text) + 1):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                value = gplmp.evaluate(text[:length], {"x": 2}, select="F")
            except gplmp.InputError:
                continue
        # In C, only the missing last line shows a cut after the first part.
        assert value == 7 or (name == "C" and "cut off" in str(caught[0].message))
    assert value == 7


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        ("Format float 5; Print;", "Format float"),
        ("Format O2; Print;", "Format O1"),
        ("Format pfortran; Print;", "Format pfortran"),
        ("B x; Print[];", r"Print\[\]"),
        ('Print "F = %t;";', "Print with a text"),
        ('.sort\n#write "F = %E;" F', "#write"),
        ('.sort\n#write "      F = %e" F', "#write"),
        ("L G = nothing;", "stopped at an error"),
    ],
)
def test_any_other_result_is_refused_by_name(form, statements, cause):
    text = form(f"S x;\nL F = 1+x;\nPrint;\n.sort\nid x = (x+1/3)^4;\n{statements}\n.end\n")
    for select in (None, "F"):
        with pytest.raises(gplmp.InputError, match=cause):
            gplmp.evaluate_labelled(text, {"x": 2}, select=select)


def test_a_message_that_looks_like_a_result_gets_a_warning(form):
    text = form('S x;\n#write "n = 3"\nL F = 1+x;\nPrint;\n.end\n')
    with pytest.warns(gplmp.AmbiguityWarning, match="'n = 3' of FORM's log is treated as"):
        assert gplmp.evaluate_labelled(text, {"x": 2}) == [("F", 3)]


@pytest.mark.parametrize(
    ("value", "is_read"),
    [
        ("{7/2}*x", True),
        ("x^{2+1} + {2^3} - {1-3}", True),
        ("{7/2*2}", False),
        ("{1-3}^2", False),
        ("{7%4}", False),
    ],
)
def test_the_calculator_of_the_preprocessor(form, value, is_read):
    program = f"S x;\nL F = {value};\nPrint;\n.end\n"
    right = gplmp.evaluate(form(program), {"x": 2})
    if is_read:
        assert gplmp.evaluate(program, {"x": 2}) == right
    else:
        with pytest.raises(gplmp.InputError, match="preprocessor"):
            gplmp.evaluate(program, {"x": 2})


@pytest.mark.parametrize("setting", ["#commentchar %", "#:CommentChar %"])
def test_another_comment_character_is_refused(setting):
    with pytest.raises(gplmp.InputError, match="commentchar"):
        gplmp.evaluate(f"{setting}\nS x;\nL F = 2\n*x\n;\n.end\n", {"x": 3}, select="F")
