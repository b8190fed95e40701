"""Trees back to text, in gplmp's own spelling, which means the same wherever it stands."""

from __future__ import annotations

import re
from collections import Counter

from gplmp.languages.source import Fault
from gplmp.languages.syntax.scanner import CLOSERS
from gplmp.languages.tree import (
    Call,
    Choice,
    Comparison,
    Indexed,
    List,
    Node,
    Number,
    Power,
    Product,
    Refusal,
    Side,
    Sum,
    Symbol,
    descend,
    innermost_first,
    symbols_in,
)
from gplmp.numbers.decimals import spell
from gplmp.numbers.exact import ONE, ZERO

_LONGEST_REPEATED = 400
#: Well within the limit on the nesting of a text.
_DEEPEST_INLINE = 40
_ATOM = re.compile(r"[\w.$]+")
_WRITTEN_SIDE = re.compile(r"\b(?:i0|SubPlus|SubMinus)\b")


def _is_number(node: Node, value: object) -> bool:
    return isinstance(node, Number) and node.value == value


class Writer:
    """Writes each node from the texts of its operands."""

    def __init__(self) -> None:
        self.texts: dict[Node, str] = {}

    def write(self, root: Node) -> str:
        for node in innermost_first(root, self.texts):
            self.texts[node] = self.text_of(node)
        return self.texts[root]

    def text_of(self, node: Node) -> str:
        match node:
            case Number():
                return self.number(node)
            case Symbol():
                return node.name
            case Sum():
                return self.sum(node.operands)
            case Product():
                return self._product(node.operands)
            case Power():
                return self._power(*node.operands)
            case Side():
                if _is_number(node.operands[0], ZERO) and node.sign > 0:
                    return "i0"
                return f"{'SubPlus' if node.sign > 0 else 'SubMinus'}[{self.joined(node.operands)}]"
            case List():
                return f"{node.bracket}{self.joined(node.operands)}{CLOSERS[node.bracket]}"
            case Comparison():
                return f" {node.operator} ".join(self.texts[x] for x in node.operands)
            case Choice():
                return f"If[{self.joined(node.operands)}]"
            case Indexed():
                return node.key.replace(",", ", ")
            case Call():
                return self._call(node)
            case Refusal():
                return "Indeterminate"
        raise Fault("this cannot be written as a value", node.position)

    def number(self, node: Number) -> str:
        return re.sub(r"e\+?", "*^", spell(node.value))

    def joined(self, nodes: tuple[Node, ...]) -> str:
        return ", ".join([self.texts[x] for x in nodes])

    def _call(self, node: Call) -> str:
        *letters, last = [self.texts[x] for x in node.operands] or [""]
        if node.opening == "G(" and letters and not isinstance(node.operands[0], List):
            return f"G({', '.join(letters)}; {last})"
        return f"{node.opening}{self.joined(node.operands)}{CLOSERS[node.opening[-1]]}"

    def _bracketed(self, node: Node) -> str:
        text = self.texts[node]
        is_atom = not isinstance(node, Number | Sum | Product | Power | Comparison)
        return text if is_atom or _ATOM.fullmatch(text) else f"({text})"

    def sum(self, terms: tuple[Node, ...]) -> str:
        first, *rest = (self.texts[x] for x in terms)
        return first + "".join([f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in rest])

    def _power(self, base: Node, exponent: Node) -> str:
        if _is_number(exponent, -ONE):
            return f"1/{self._bracketed(base)}"
        return f"{self._bracketed(base)}^{self._bracketed(exponent)}"

    def _factor(self, node: Node) -> str:
        """A factor after the first, with its operator."""
        text = self.texts[node]
        if text.startswith("1/") and isinstance(node, Power | Number):
            if not (isinstance(node, Number) and node.value.im):
                return text[1:]
        return f"*{self._bracketed(node)}"

    def _product(self, factors: tuple[Node, ...]) -> str:
        first, rest = factors[0], "".join(map(self._factor, factors[1:]))
        if _is_number(first, -ONE) and rest[0] == "*":
            return f"-{rest[1:]}"
        is_bare = isinstance(first, Number) and first.value.is_real
        return (self.texts[first] if is_bare else self._bracketed(first)) + rest


def first_refusal(root: Node) -> Refusal | None:
    """One that the value needs at every point, as it is in no branch of a choice."""
    nodes = descend(root, lambda node: not isinstance(node, Choice))
    return next((node for node in nodes if isinstance(node, Refusal)), None)


def standalone(root: Node) -> str:
    """Text for ``root`` that needs no definitions.

    A part is written in place, unless it nests too deeply, or recurs and is long or has an i0,
    which would become several. Then an assignment comes before the expression.
    """
    if refusal := first_refusal(root):
        raise Fault(refusal.error, refusal.position)
    uses = Counter(operand for node in descend(root) for operand in node.operands)
    writer = Writer()
    depths: dict[Node, int] = {}
    assignments: list[str] = []
    prefix = "t_"
    while any(name.startswith(prefix) for name in symbols_in(root)):
        prefix = f"t{prefix}"
    for node in innermost_first(root, writer.texts):
        text = writer.text_of(node)
        depth = depths[node] = 1 + max([0, *[depths[x] for x in node.operands]])
        recurs = uses[node] > 1 and (len(text) > _LONGEST_REPEATED or _WRITTEN_SIDE.search(text))
        if recurs or (depth > _DEEPEST_INLINE and node is not root):
            assignments.append(f"{prefix}{len(assignments) + 1} = {text}: ")
            text, depths[node] = f"{prefix}{len(assignments)}", 0
        writer.texts[node] = text
    return "".join(assignments) + writer.texts[root]


def index_text(node: Node) -> str:
    if isinstance(node, Number):
        return str(node.value)
    if isinstance(node, Symbol):
        return node.name.replace(" ", "")
    return standalone(node).replace(" ", "") if not first_refusal(node) else "Indeterminate"


def c_string(text: str) -> str:
    # Octal escapes leave no quote, backslash or trigraph for the compiler to act on.
    plain = set(range(32, 127)) - set(b'"\\?')
    encoded = text.encode(errors="surrogateescape")
    return '"' + "".join(chr(b) if b in plain else f"\\{b:03o}" for b in encoded) + '"'
