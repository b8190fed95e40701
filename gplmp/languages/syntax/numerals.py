"""Numbers as programs write them: with a point, a mark of precision, an exponent, or an i."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.languages.tree import Node, Symbol
from gplmp.numbers.exact import Exact, from_decimal, within_limits

NUMERAL = re.compile(
    r"(?P<mantissa>[0-9.]+)(?P<mark>``?-?[0-9.]*)?"
    r"(?:(?:(?P<letter>[eEdD])|\*\^)(?P<exponent>[-+]?[0-9]+))?(?P<unit>[ij])?"
)
#: What Mathematica's mark says if it has no number.
_MACHINE_DIGITS = 15


class Numeral(NamedTuple):
    match: re.Match[str]

    @classmethod
    def of(cls, text: str) -> Numeral:
        match = NUMERAL.fullmatch(text)
        assert match is not None
        return cls(match)

    def value(self) -> Exact:
        size = from_decimal(self.match["mantissa"], self.match["exponent"] or "")
        return within_limits(Exact(mpq(0), size) if self.match["unit"] else Exact(size))

    def name(self) -> str:
        """That of its symbol as a measurement. A name that ends in a mark would lose that."""
        text = self.match[0]
        return f"{text}{_MACHINE_DIGITS}" if text.endswith("`") else text

    def is_decimal(self) -> bool:
        return "." in self.match["mantissa"] or bool(self.match["mark"] or self.match["letter"])

    def error(self) -> float:
        """log10 of its error as a measurement: what its mark says, or one unit of its last digit.

        It has none if it is an integer, even with an exponent, or is a plain 0.0.
        """
        mantissa, mark = self.match["mantissa"], self.match["mark"]
        exponent, value = int(self.match["exponent"] or 0), self.value()
        if mark:
            digits = float(mark.strip("`")) if re.search("[0-9]", mark) else _MACHINE_DIGITS
            is_absolute = mark.startswith("``")
            return -digits if is_absolute else value.log_modulus() * math.log10(2) - digits
        if "." not in mantissa or (not value and exponent >= 0):
            return -math.inf
        return exponent - len(mantissa.partition(".")[2])


def is_measurement(node: Node) -> bool:
    """A text that is read with ``measures`` has a symbol for each decimal, named as it is written.

    So no reader folds it into another number.
    """
    return isinstance(node, Symbol) and node.name[0] in "0123456789."
