"""Parses the leaves of a tree, which all languages share: names, sides and numbers."""

from __future__ import annotations

import math
import re

from gmpy2 import mpq

from gplmp.core.errors import GPLError, brief
from gplmp.languages import ambiguities
from gplmp.languages.source import Fault
from gplmp.languages.spellings import plain_name
from gplmp.languages.syntax.numerals import NUMERAL, Numeral
from gplmp.languages.syntax.scanner import NAME, Scanner
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Node, Refusal, Side, Symbol
from gplmp.numbers.exact import Exact

_BARE_EXPONENT = re.compile(
    r"(?P<mantissa>[0-9]?\.(?P<decimals>[0-9]+))(?P<exponent>[-+][1-9][0-9]{2,3})(?![\w.^]|/[0-9])"
)


def _letter_in(numeral: re.Match[str]) -> int:
    """The place of the e in 2e-3 or of the i in 2i; -1 if there is none."""
    return numeral.start("letter" if numeral["letter"] else "unit")


class LeafParser(Scanner):
    def __init__(self, text: str, setting: Setting | None = None, offset: int = 0) -> None:
        self.setting = setting or Setting()
        self.forest = self.setting.forest
        self.variables = set(self.setting.variables)
        #: Whether this is a number as a program printed it, where 0.1-100 is Fortran's 0.1e-100.
        self._is_printed = False
        super().__init__(text, offset)

    def rival(self, name: str, numeral: re.Match[str], start: int) -> Node:
        """The number just passed, whose exponent or i could also be the symbol ``name``."""
        if name in self.variables:
            return Refusal(start, ambiguities.rivalry(name))
        return self.numeral(numeral, start)

    def name(self) -> str:
        name = self.word
        self.advance()
        if name[0] == '"' or (name.isascii() and name[0] != "\\"):
            return name
        if "\u03f5" in name and "\u03b5" in self.text:
            problem = "the text has two forms of epsilon, which are one name here: rename one"
            raise Fault(problem, self.last_stop + self.offset - 1)
        return plain_name(name)

    def symbol(self, position: int, name: str) -> Node:
        if name == "i0":
            if name in self.setting.own_side_names:
                return Symbol(position, name)  # Each that keeps no value is an infinitesimal later.
            return Side(position, self.forest.fraction(position, 0), 1)
        return self.forest.symbol(position, name)

    def applied(self, start: int, head: Node, name: str, items: list[Node], bracket: str) -> Node:
        """The call that has just been passed."""
        if (
            name in ("SubPlus", "SubMinus")
            and len(items) == 1
            and name not in self.setting.own_side_names
        ):
            return Side(start, items[0], 1 if name == "SubPlus" else -1)
        return self.forest.apply(start, head, items, bracket, self.last_stop + self.offset)

    def number(self) -> Node:
        """The number here. The e of 2e-3 and the i of 2i may also begin a name: see ``rival``."""
        start, text = self.start, self.word
        if len(text) < 100 and text.isdigit():
            self.advance()
            return self.forest.number(start + self.offset, Exact(mpq(int(text))))
        numeral = NUMERAL.fullmatch(self._with_bare_exponent(text).replace("\u2212", "-"))
        if numeral is None:
            raise Fault(f"'{brief(text)}' is not a number", self.here)
        self.advance()
        letter = _letter_in(numeral)
        if letter > 0 and (rival := NAME.match(self.text, start + letter)):
            return self.rival(rival[0], numeral, start + self.offset)
        return self.numeral(numeral, start + self.offset)

    def numeral(self, match: re.Match[str], position: int) -> Node:
        numeral = Numeral(match)
        try:
            value = numeral.value()
            if self.setting.measures and numeral.is_decimal():
                if numeral.error() > -math.inf:
                    return self.forest.symbol(position, numeral.name())
                return self.forest.number(position, value)
        except (GPLError, ValueError) as error:
            raise Fault(
                error if isinstance(error, GPLError) else "this is not a number", position
            ) from None
        return self.forest.number(position, value, numeral.is_decimal())

    def mantissa_of(self, numeral: re.Match[str], start: int) -> Node:
        """Go back to the letter within the number just passed, and return what precedes it."""
        length = _letter_in(numeral)
        self.jump_to(start - self.offset + length, "number")
        mantissa = NUMERAL.fullmatch(numeral[0][:length])
        assert mantissa is not None
        return self.numeral(mantissa, start)

    def _with_bare_exponent(self, text: str) -> str:
        """Fortran drops the E before an exponent of three digits."""
        bare = _BARE_EXPONENT.match(self.text, self.start)
        if bare is None or bare["mantissa"] != text:
            return text
        is_long = len(bare["decimals"]) > 4
        if self._is_printed and (is_long or self.setting.is_data):
            self.stop = bare.end()
            return f"{text}e{bare['exponent']}"
        if is_long:
            self.setting.notes[ambiguities.BARE_EXPONENT] = None
        return text
