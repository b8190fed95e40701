"""Cells of delimited text, as spreadsheets and Fortran write them and as we write them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from gmpy2 import mpq

from gplmp.core.errors import InputError
from gplmp.numbers.exact import from_decimal

_DIGITS = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_MARK = r"(?:``?-?[0-9.]*)?"  # Mathematica's mark of precision.
_EXPONENT = r"(?:[eEdDqQ]|\*\^|(?=[-+][0-9]{3}(?![0-9]*[.*ijI])))"
_REAL = re.compile(rf"([-+]?{_DIGITS}){_MARK}(?:{_EXPONENT}([-+]?[0-9]+))?")
_ODD = r"(?i:[qs]?nan(?:\(\w*\))?|inf(?:inity)?|indeterminate|complexinfinity|\$failed|\$aborted)"
_NOT_FINITE = re.compile(rf"[-+]?{_ODD}|\*+")
_PART = rf"(?:{_DIGITS}{_MARK}(?:{_EXPONENT}[-+]?[0-9]+)?|{_ODD})"
_PAIR = re.compile(r"\(([^(),]+),([^(),]+)\)|Complex\[([^],]+),([^],]+)\]")
_SUM = re.compile(
    rf"(?:(?P<re>[-+]?{_PART})\s*(?=[-+]))?(?P<sign>[-+\s]*)"
    rf"(?:(?P<im>{_PART})?\s*\*?\s*(?:[Iij]|im)|I\s*\*\s*(?P<after>{_PART}))"
)
_ERROR_VALUE = re.compile(r"#(?:[A-Z]+(?:/0)?[!?]|N/A|NV)(?:$|[\t;,|\"])")
_FORMULA_STARTS = ("=", "+", "-", "@", '"', "\t", "\r")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without quotes or surrounding space."""
    if '"' in line and len(line) < csv.field_size_limit():
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = line.split(delimiter)
    else:
        cells = line.split(delimiter)
    return [cell.strip().strip("\ufeff\u200b\x1a") for cell in cells]


def is_comment(text: str) -> bool:
    """A spreadsheet's error values start with # too, and a row with one must not vanish."""
    return text.startswith("#") and not _ERROR_VALUE.match(text)


def records(
    lines: Iterator[tuple[int, str]], delimiter: str, name: str
) -> Iterator[tuple[int, str]]:
    """Numbered lines, with those joined that a line break within a quoted cell parted."""
    opens = re.compile(rf'(?:^|{re.escape(delimiter)})"(?:[^"]|"")*$')
    for number, text in lines:
        parts = [text]
        if text.count('"') % 2 and not is_comment(text) and opens.search(text):
            for _, more in lines:
                parts.append(more)
                if more.count('"') % 2:
                    break
            else:
                raise InputError(f"{name}, line {number}: the quotation mark is never closed")
        yield number, " ".join(part.rstrip("\n") for part in parts)


def real_number(text: str) -> mpq | None:
    """The exact value of a decimal in any program's spelling, or None if it is not one."""
    match = _REAL.fullmatch(text.replace("\u2212", "-").replace(",", "."))
    return from_decimal(match[1], match[2] or "") if match else None


def is_not_finite(text: str) -> bool:
    """Whether this is how a program prints NaN, infinity, or a number too wide for its format."""
    return bool(_NOT_FINITE.fullmatch(text))


def is_value(text: str) -> bool:
    return is_not_finite(text) or bool(
        _REAL.fullmatch(text.replace("\u2212", "-").replace(",", "."))
    )


def complex_parts(text: str) -> tuple[str, str] | None:
    """The two parts of a complex number in one cell: (a,b), (a+bj), a + b*I or Complex[a, b]."""
    text = text.replace("\u2212", "-")
    if match := _PAIR.fullmatch(text):
        real, imag = (x.strip() for x in match.groups() if x is not None)
        return (real, imag) if is_value(real) and is_value(imag) else None
    if match := _SUM.fullmatch(text[1:-1].strip() if text[:1] + text[-1:] == "()" else text):
        sign = "-" if match["sign"].count("-") % 2 else ""
        return match["re"] or "0", sign + (match["im"] or match["after"] or "1")
    return None


def open_brackets(text: str) -> int:
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def rejoined(row: list[str], delimiter: str) -> list[str]:
    """Programs seldom quote a cell, though it has the delimiter within brackets."""
    cells: list[str] = []
    start = depth = 0
    for stop, cell in enumerate(row, 1):
        depth += open_brackets(cell)
        if depth <= 0:
            cells.append(delimiter.join(row[start:stop]))
            start, depth = stop, 0
    return cells + row[start:]


def significant_digits(text: str) -> int:
    mantissa = re.split(r"[^-+0-9.,\u2212]|(?<=[0-9])[-+]", text)[0]
    return len(re.sub(r"[^0-9]", "", mantissa).lstrip("0"))


def as_text(text: str) -> str:
    """``text`` on one line, marked so that no spreadsheet takes it for a formula."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " for c in text)
    if "  " in text or text != text.strip():
        text = " ".join(text.split())
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def unmarked(cell: str) -> str:
    """The inverse of :func:`as_text`."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell
