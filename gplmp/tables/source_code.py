"""A table as source code, so that a fast program can compile the references into its tests."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple, TextIO

from gmpy2 import mpq, remove

from gplmp.cases.case import Case, exact_of, single_gpl
from gplmp.core.errors import GPLError, InputError
from gplmp.expressions.expression import Expression
from gplmp.expressions.python_values import inum
from gplmp.languages.writing import c_string
from gplmp.numbers.decimals import decimal_exponent, round_exact, to_bits
from gplmp.numbers.exact import ZERO, Exact
from gplmp.tables.cells import real_number
from gplmp.tables.table_file import Line, TableFile

_NO_CASE = Case((), inum(ZERO))
#: A stored text past this length is not parsed in each row to see whether it is one GPL.
_LONGEST_GPL = 20_000
_LONGEST_LABEL = 1000
# Powers of ten that double and quad hold without loss.
_DOUBLE_RANGE, _QUAD_RANGE = 307, 4931
_LEAST_LONG_DOUBLE = -16445
#: The standard allows a statement 255 continuation lines.
_MOST_LINES = 240


class Reference(NamedTuple):
    """``value`` is G(case), or the value of an expression if ``weight`` is -1."""

    label: str
    weight: int
    case: Case
    value: Exact


def _single_gpl(table: TableFile, line: Line) -> tuple[int, Case] | None:
    if line.stored and (line.stored.term or len(line.stored.text) > _LONGEST_GPL):
        return None
    return single_gpl(Expression(line.expression), table.header.at, table.header.default_side)


def _references(table: TableFile) -> Iterator[Reference]:
    for line in table.intact():
        if line.mark:
            continue
        try:
            found = _single_gpl(table, line)
        except GPLError as error:
            raise table.located(line, error) from None
        sign, case = found or (1, _NO_CASE)
        label = f"-({line.text})" if sign < 0 else line.text
        if len(label) > _LONGEST_LABEL:
            label = label[: _LONGEST_LABEL - 3] + "..."
        value = table.value(line)
        yield Reference(label, case.weight if found else -1, case, -value if sign < 0 else value)


def _listed(table: TableFile) -> list[Reference]:
    references = list(_references(table))
    if not references:
        raise InputError(f"{table.name} has no row with a value")
    return references


def _literal(x: mpq, power_range: int) -> str:
    """A floating-point literal. Past the type's range it is 0, or the largest power of ten."""
    power = decimal_exponent(x) if x else 0
    if not x or power < -power_range:
        return "0.0e0"
    if power > power_range:
        sign = "-" if x < 0 else ""
        return f"{sign}1.0e{power_range + 1}"
    mantissa, exponent = round_exact(Exact(x), 40).real.scientific().split("e")
    return f"{mantissa.rstrip('0')}0e{int(exponent)}"


def _c_quad(x: mpq) -> str:
    """Two long doubles whose sum is the nearest quad. Standard C++ has no literal for one."""
    whole = to_bits(Exact(real_number(_literal(x, _QUAD_RANGE))), 113)
    high = to_bits(whole, 60)
    parts = []
    for part in (high.re, whole.re - high.re):
        mantissa, zeros = remove(part.numerator, 2) if part else (0, 0)
        exponent = zeros - part.denominator.bit_length() + 1
        parts.append(f"{mantissa:#x}p{exponent}L" if exponent >= _LEAST_LONG_DOUBLE else "0")
    return f"GPLMP_Q({', '.join(parts)})"


def _c_arrays(references: list[Reference], real: str, suffix: str, out: TextIO) -> None:
    def pair(z: Exact) -> str:
        if suffix:
            return ", ".join(map(_c_quad, (z.re, z.im)))
        return ", ".join(_literal(x, _DOUBLE_RANGE) for x in (z.re, z.im))

    def number(z: inum) -> str:
        return f"{{{pair(exact_of(z))}, {z.i0}}}"

    out.write(
        f"typedef struct {{ {real} re, im; int side; }} gplmp_number{suffix};\n"
        f"typedef struct {{\n  const char *label;\n  int weight;\n"
        f"  gplmp_number{suffix} letters[GPLMP_MAX_WEIGHT], y;\n  {real} re, im;\n"
        f"}} gplmp_case{suffix};\n"
        f"GPLMP_UNUSED static const gplmp_case{suffix} gplmp_cases{suffix}[GPLMP_COUNT] = {{\n"
    )
    for label, weight, case, value in references:
        letters = ", ".join(map(number, case.letters or (_NO_CASE.y,)))
        out.write(
            f"  {{{c_string(label)}, {weight}, {{{letters}}}, {number(case.y)}, {pair(value)}}},\n"
        )
    out.write("};\n")


_C_START = """\
/* Reference values from gplmp. In each case, re + i*im is G(letters; y); a side is +1 or -1.
   A weight of -1 marks an expression that is not one GPL. */
#ifndef GPLMP_REFERENCE_H
#define GPLMP_REFERENCE_H
#include <float.h>
#ifdef __GNUC__
#define GPLMP_UNUSED __attribute__((unused))
#else
#define GPLMP_UNUSED
#endif
"""
_C_QUAD = """\
#if LDBL_MANT_DIG >= 113
typedef long double gplmp_quad;
#define GPLMP_HAS_QUAD 1
#elif defined(__SIZEOF_FLOAT128__) && LDBL_MANT_DIG >= 64
__extension__ typedef __float128 gplmp_quad;
#define GPLMP_HAS_QUAD 1
#endif
#ifdef GPLMP_HAS_QUAD
#define GPLMP_Q(high, low) ((gplmp_quad)(high) + (gplmp_quad)(low))
"""


def write_c(table: TableFile, out: TextIO) -> None:
    references = _listed(table)
    out.write(_C_START)
    out.write(f"#define GPLMP_COUNT {len(references)}\n")
    out.write(f"#define GPLMP_MAX_WEIGHT {max(1, *(x.weight for x in references))}\n")
    _c_arrays(references, "double", "", out)
    out.write(_C_QUAD)
    _c_arrays(references, "gplmp_quad", "_quad", out)
    out.write("#endif\n#endif\n")


def _fortran_string(text: str) -> str:
    safe = "".join(c if " " <= c <= "~" and c not in '"\\&' else "?" for c in text)
    return '"' + "&\n    &".join(safe[i : i + 80] for i in range(0, len(safe), 80)) + '"'


_FORTRAN_START = """\
! Reference values from gplmp. For case i, gplmp_value(i) is G(letters; gplmp_y(i)) with the letters
! gplmp_letters(1:gplmp_weight(i), i); a side is +1 or -1. Names that end in _quad hold the same in
! quadruple precision. A weight of -1 marks an expression that is not one GPL.
module gplmp_reference
  implicit none
  integer, parameter :: gplmp_dp = selected_real_kind(15), gplmp_qp = selected_real_kind(33)
  integer, parameter :: gplmp_count = {count}, gplmp_max_weight = {weight}
  character(len={length}), save :: gplmp_label(gplmp_count)
  integer, save :: gplmp_weight(gplmp_count), gplmp_y_side(gplmp_count)
  integer, save :: gplmp_sides(gplmp_max_weight, gplmp_count)
  complex(gplmp_dp), save :: gplmp_letters(gplmp_max_weight, gplmp_count)
  complex(gplmp_dp), save :: gplmp_y(gplmp_count), gplmp_value(gplmp_count)
  complex(gplmp_qp), save :: gplmp_letters_quad(gplmp_max_weight, gplmp_count)
  complex(gplmp_qp), save :: gplmp_y_quad(gplmp_count), gplmp_value_quad(gplmp_count)
"""


def _fortran_data(name: str, columns: list[list[str]], rank: int = 1) -> Iterator[str]:
    """DATA statements for an array with a column for each case. All columns are equally long."""
    height = len(columns[0])
    lines = max(x.count("\n") for column in columns for x in column) + 1
    size = max(1, _MOST_LINES // lines)
    width = max(1, size // height)
    for i in range(0, len(columns), width):
        block = columns[i : i + width]
        for j in range(0, height, size):
            values = ", &\n    ".join(x for column in block for x in column[j : j + size])
            rows = f"{j + 1}:{min(j + size, height)}, " if rank == 2 else ""
            yield f"  data gplmp_{name}({rows}{i + 1}:{i + len(block)}) / &\n    {values}/\n"


def _fortran_numbers(name: str, columns: list[list[Exact]], rank: int = 1) -> Iterator[str]:
    for suffix, kind, power_range in (("", "dp", _DOUBLE_RANGE), ("_quad", "qp", _QUAD_RANGE)):

        @functools.cache
        def literal(z: Exact, kind: str = kind, power_range: int = power_range) -> str:
            re, im = (f"{_literal(x, power_range)}_gplmp_{kind}" for x in (z.re, z.im))
            # For each part with no sign, gfortran drafts an error message, which rereads the file.
            re, im = (x if x[0] == "-" else f"+{x}" for x in (re, im))
            return f"({re}, &\n    {im})" if len(re + im) > 110 else f"({re}, {im})"

        yield from _fortran_data(name + suffix, [[*map(literal, x)] for x in columns], rank)


def write_fortran(table: TableFile, out: TextIO) -> None:
    references = _listed(table)
    weight = max(1, *(x.weight for x in references))
    out.write(
        _FORTRAN_START.format(
            count=len(references),
            weight=weight,
            length=max(len(x.label) for x in references),
        )
    )
    words = [[*x.case.letters, *[_NO_CASE.y] * (weight - x.case.weight)] for x in references]
    for statements in (
        _fortran_data("label", [[_fortran_string(x.label)] for x in references]),
        _fortran_data("weight", [[str(x.weight)] for x in references]),
        _fortran_data("y_side", [[str(x.case.y.i0)] for x in references]),
        _fortran_data("sides", [[str(z.i0) for z in word] for word in words], 2),
        _fortran_numbers("letters", [[*map(exact_of, word)] for word in words], 2),
        _fortran_numbers("y", [[exact_of(x.case.y)] for x in references]),
        _fortran_numbers("value", [[x.value] for x in references]),
    ):
        out.writelines(statements)
    out.write("end module gplmp_reference\n")
