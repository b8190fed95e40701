"""The parser for languages in which the end of a line may end a statement."""

from __future__ import annotations

from gplmp.languages import ambiguities
from gplmp.languages.source import Fault
from gplmp.languages.syntax.parser import Parser
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Node, Span


class LineParser(Parser):
    def __init__(self, text: str, setting: Setting | None = None, offset: int = 0) -> None:
        super().__init__(text, setting, offset)
        #: The signs with which a line carries on the expression before it, and where one did.
        self._signs_that_continue = "+-"
        self._continued: int | None = None

    def breaks_line(self) -> bool:
        return not self._opened and self.opens_line()

    def continues_sum(self) -> bool:
        if not self.opens_line():
            return True
        if self.kind in self._signs_that_continue:
            self._continued = self.here
        return self.kind in self._signs_that_continue

    def begin_statement(self) -> None:
        self._signs_that_continue = "+-" if self.setting.is_single else "+"
        self._continued = None

    def value(self, floor: int, may_be_printed: bool = True) -> tuple[Node, Span]:
        self._signs_that_continue = "+-"
        return super().value(floor, may_be_printed)

    def end_statement(self) -> str:
        """Pass the end of a statement. Returns its terminator, or "" at the end of a line."""
        end = self.kind
        if end in (";", ":"):
            self.advance()
            return end
        if self._continued is not None and not self.setting.is_single:
            raise Fault(ambiguities.CONTINUED_LINE, self._continued)
        if end != "end" and not self.breaks_line():
            raise self.unexpected("an operator or the end of the statement")
        return ""
