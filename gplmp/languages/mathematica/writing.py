"""Labels and strings, as Mathematica reads them. Loading them never runs anything."""

from __future__ import annotations

import re

from gplmp.languages.mathematica.parser import MathematicaParser
from gplmp.languages.source import Fault
from gplmp.languages.spellings import FUNCTIONS, IN_MATHEMATICA
from gplmp.languages.tree import (
    Apply,
    List,
    Node,
    Number,
    Power,
    Product,
    Side,
    Sum,
    Symbol,
    descend,
)
from gplmp.languages.writing import Writer

#: Begins a file of rules whose right sides may hold the constants that their left sides do.
CLOSED_FORMS = "(* closed forms *)"

# What a label may name and still be written as code. Mathematica's own symbols are words that
# start with a capital, so these cannot run a program, touch a file or end the kernel.
_HARMLESS = re.compile(r"[a-z][A-Za-z0-9]*|[A-Z][0-9]*|Pi|Catalan|EulerGamma|GoldenRatio")


class _MathematicaWriter(Writer):
    def text_of(self, node: Node) -> str:
        if isinstance(node, List):
            return f"{{{self.joined(node.operands)}}}"
        if isinstance(node, Apply):
            return f"{self._head(node)}[{self.joined(node.arguments)}]"
        return super().text_of(node)

    def number(self, node: Number) -> str:
        return str(node.value)

    def _head(self, node: Apply) -> str:
        name = FUNCTIONS.get(node.name, "")
        is_listed = bool(node.arguments) and isinstance(node.arguments[0], List)
        if node.bracket == "[":
            return self.texts[node.head]
        if name == "Li":
            return "Li" if is_listed else "PolyLog"
        if name == "zeta" and is_listed:
            return "zeta" if len(node.arguments) > 1 else "MultiZeta"
        return IN_MATHEMATICA.get(name, node.name)

    def sum(self, terms: tuple[Node, ...]) -> str:
        side = self.texts[terms[-1]]
        if side not in ("i0", "-i0"):
            return super().sum(terms)
        return f"{'SubPlus' if side == 'i0' else 'SubMinus'}[{self.sum(terms[:-1])}]"


def _escaped(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\:{code:04x}" if code < 0x10000 else "?"


def mathematica_string(text: str) -> str:
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    if not (text.isascii() and text.isprintable()):
        text = re.sub("[^ -~]", _escaped, text)
    return f'"{text}"'


def _is_harmless(node: Node) -> bool:
    if isinstance(node, Symbol):
        return node.name in FUNCTIONS or bool(_HARMLESS.fullmatch(node.name))
    if isinstance(node, Apply) and node.name == "G" and len(node.arguments) == 3:
        return not isinstance(node.arguments[1], List)  # Neither signs nor weights translate.
    if isinstance(node, Apply) and node.name in ("Limit", "SeriesCoefficient"):
        where = node.arguments[-1] if node.arguments else node  # gplmp's own forms do not either.
        if node.name == "Limit" or (isinstance(where, List) and len(where.operands) > 3):
            return False
    return isinstance(node, Number | Sum | Product | Power | Side | List | Apply)


def mathematica_code(text: str) -> str | None:
    """``text`` as an expression that rules can match, or None unless it is harmless."""
    try:
        parser = MathematicaParser(text)
        node = parser.expression()
        if parser.kind == "end" and all(map(_is_harmless, descend(node))):
            return _MathematicaWriter().write(node)
    except Fault:
        pass
    return None


def mathematica_label(text: str) -> str:
    """``text`` as code if it is harmless, and else as a string."""
    return mathematica_code(text) or mathematica_string(text)
