"""FORM's grammar of expressions, and its instructions."""

from __future__ import annotations

import re

from gplmp.core.errors import brief
from gplmp.languages import ambiguities
from gplmp.languages.form.identify import WAY_OUT
from gplmp.languages.syntax.parser import Parser
from gplmp.languages.syntax.scanner import STRING, token_pattern
from gplmp.languages.tree import Node, Number, Refusal, Symbol

_BRACKETED_NAME = r"\[(?:[^][;]|\[(?:[^][;]|\[[^][;]*\])*\])*\]"
#: What FORM's preprocessor works out, in whole numbers, before the expression is parsed.
_CALCULATION = re.compile(r"\{([-+*/%^!&|()\s0-9]+)\}")
_LONE_INDEX = re.compile(r"\{\s*-?[0-9]+\s*\}\s*[,)]")
_QUOTIENT = re.compile(r"\s*([0-9]{1,18})\s*/\s*([1-9][0-9]{0,17})\s*")
_SIMPLE_POWER = re.compile(r"\s*[0-9]{1,2}\s*\^\s*[0-9]\s*")


class FormParser(Parser):
    """A line that starts with "." or "#" is one token, whose kind is "instruction"."""

    TOKEN = token_pattern(
        plain=r"[()\]{},^+=]|(?<=[^\n])\*(?!\*)|-|/|(?<=\w)\[",
        name=rf"[^\W\d]\w*(?:\\\n\s*\w+)*|{_BRACKETED_NAME}|{STRING}",
        comment=r"(?<![^\n])\*[^\n]*",
        operator=r"\*\*|;(?:[ \t]*\*[^\n]*)?|\#[^\n]*|\.[A-Za-z][^\n]*",
    )
    POSTFIX = ("^",)

    def operator(self, written: str, start: int) -> tuple[str, int]:
        stop = start + len(written)
        if written[0] == ";":  # With the comment that may follow it.
            return ";", stop
        if written[0] in "#.":
            is_apart = self.text[start - 1 : start] in "\n\t ;"
            return ("instruction", stop) if is_apart else ("other", start + 1)
        return super().operator(written, start)

    def primary(self) -> Node:
        if self.kind == "number":
            return self.number()
        if self.kind == "(":
            return self.grouped()
        if self.kind == "{":
            calculation = _CALCULATION.match(self.text, self.start)
            is_list = self.last_kind in "(," and _LONE_INDEX.match(self.text, self.start)
            if calculation and not is_list:
                return self._calculated(calculation)
            return self.listed(self.expression)
        if self.kind != "name":
            raise self.unexpected("a number, a name or a bracket")
        start, name = self.here, self.name()
        if name[0] == "[":
            name = "".join(name.split())
        node, bracket = self.symbol(start, name), self.kind
        if bracket in ("(", "[") and isinstance(node, Symbol):
            arguments = self.arguments(name, self.expression)
            if name == "H" and ambiguities.may_lack_argument(arguments):
                self.setting.notes[ambiguities.HARMONIC_ALONE] = None
            return self.applied(start, node, name, arguments, bracket)
        return node

    def _calculated(self, calculation: re.Match[str]) -> Node:
        """{7/2} is 3. The result stands in the text as it is printed, with no brackets."""
        start, inner, value = self.here, calculation[1], None
        if re.search("[/%^!&|]", inner) is None or _SIMPLE_POWER.fullmatch(inner):
            value = self.grouped()
        else:
            self.jump_to(calculation.end(), "}")
            if quotient := _QUOTIENT.fullmatch(inner):
                value = self.forest.fraction(start, int(quotient[1]) // int(quotient[2]))
        if not isinstance(value, Number) or (value.value.re < 0 and self.kind == "^"):
            problem = f"gplmp does not work out {brief(calculation[0])} as FORM's preprocessor does"
            return Refusal(start, f"{problem}. {WAY_OUT}")
        return value
