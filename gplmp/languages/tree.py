"""The one tree of all languages. A node is never changed, and may be part of many others.

``Apply`` and ``Rule`` occur only while a text is read. In its values they have become ``Call``,
``Indexed``, or a label. Nothing here recurses, so a tree may be as deep as it likes.
"""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError
from gplmp.numbers.exact import Exact

_LONGEST_SIGNATURE = 200
_serial_numbers = itertools.count()


class Span(NamedTuple):
    """Where something was written."""

    start: int
    stop: int


class Node:
    """``position`` is the offset in the text where it first occurs, for messages."""

    __slots__ = ("depth", "operands", "position", "signature")

    def __init__(self, position: int, operands: tuple[Node, ...] = ()) -> None:
        self.position, self.operands = position, operands
        depth = 0
        for operand in operands:
            if operand.depth >= depth:
                depth = operand.depth + 1
        self.depth: int = depth
        #: Filled in by :func:`signature`.
        self.signature: str | None = None

    def tag(self) -> str:
        """What sets this node apart from others with the same operands."""
        return type(self).__name__


class Number(Node):
    __slots__ = ("is_decimal", "value")

    def __init__(self, position: int, value: Exact, is_decimal: bool = False) -> None:
        super().__init__(position)
        self.value = value
        #: A decimal has its exact value too, but no pattern takes 2.0 for the integer 2.
        self.is_decimal = is_decimal

    def integer(self) -> int | None:
        return None if self.is_decimal else self.value.integer()

    def tag(self) -> str:
        return f"{self.value}." if self.is_decimal else str(self.value)


class Symbol(Node):
    """A variable or a constant; or a word such as True, or a string with its quotation marks."""

    __slots__ = ("is_called", "name")

    def __init__(self, position: int, name: str, is_called: bool = False) -> None:
        super().__init__(position)
        self.name = name
        #: Whether "(" follows, so that the writer may have meant a function.
        self.is_called = is_called

    def tag(self) -> str:
        return self.name


class Side(Node):
    """Its operand plus ``sign`` times i0. Each such node is an infinitesimal of its own."""

    __slots__ = ("_serial_number", "sign")

    def __init__(self, position: int, operand: Node, sign: int) -> None:
        super().__init__(position, (operand,))
        self.sign, self._serial_number = sign, next(_serial_numbers)

    def tag(self) -> str:
        return f"Side{self._serial_number}"


class Sum(Node):
    __slots__ = ()


class Product(Node):
    """A negation has the factor -1, and a quotient has a power -1."""

    __slots__ = ()


class Power(Node):
    __slots__ = ()


class Comparison(Node):
    """``operator`` is one of == != < <= > >=."""

    __slots__ = ("operator",)

    def __init__(self, position: int, operands: tuple[Node, ...], operator: str) -> None:
        super().__init__(position, operands)
        self.operator = operator

    def tag(self) -> str:
        return self.operator


class Choice(Node):
    """A condition, the value if it holds, and the value if not. Only one of these is evaluated."""

    __slots__ = ("versions",)

    def __init__(
        self, position: int, operands: tuple[Node, ...], versions: tuple[tuple[str, int], ...] = ()
    ) -> None:
        super().__init__(position, operands)
        #: The names that were put into the branches, each with the version of its definition.
        self.versions = versions


class Rule(Node):
    """A left side and a value. ``arrow`` is "->", ":>", or "==" for an equation in a list."""

    __slots__ = ("arrow", "label_span", "nesting", "value_span")

    def __init__(
        self,
        position: int,
        operands: tuple[Node, ...],
        arrow: str,
        label_span: Span | None,
        value_span: Span | None,
    ) -> None:
        super().__init__(position, operands)
        self.arrow, self.label_span, self.value_span = arrow, label_span, value_span
        self.nesting: int = _nesting(operands)

    def tag(self) -> str:
        return f"Rule{self.arrow}"


class List(Node):
    """``bracket`` is "{", "[", or "<|" for an association."""

    __slots__ = ("bracket", "count", "nesting", "spans")

    def __init__(
        self,
        position: int,
        items: tuple[Node, ...],
        bracket: str = "{",
        spans: list[Span] | None = None,
    ) -> None:
        super().__init__(position, items)
        self.bracket, self.spans = bracket, spans
        #: How many values it has, in all its sublists.
        self.count: int = sum(map(count_values, items)) or 1
        self.nesting: int = _nesting(items)

    def tag(self) -> str:
        return f"List{self.bracket}"


class Apply(Node):
    """A head and its arguments, as they were written. ``bracket`` is "(" or "["."""

    __slots__ = ("bracket", "stop")

    def __init__(self, position: int, operands: tuple[Node, ...], bracket: str, stop: int) -> None:
        super().__init__(position, operands)
        self.bracket, self.stop = bracket, stop

    @property
    def head(self) -> Node:
        return self.operands[0]

    @property
    def arguments(self) -> tuple[Node, ...]:
        return self.operands[1:]

    @property
    def name(self) -> str:
        """The name of its head, or "" if that is no symbol."""
        head = self.operands[0]
        return head.name if isinstance(head, Symbol) else ""


class Call(Node):
    """One of gplmp's functions, under its name in ``functions/argument_forms.py``."""

    __slots__ = ("name", "opening", "stop")

    def __init__(
        self, position: int, operands: tuple[Node, ...], name: str, opening: str, stop: int
    ) -> None:
        super().__init__(position, operands)
        self.name, self.stop = name, stop
        #: How to start writing it, as in "HPL[", so that it means the same in any text.
        self.opening = opening

    def tag(self) -> str:
        return f"Call {self.name}"


class Indexed(Node):
    """A variable such as v[1] or f[1][2], or a function that nothing defines."""

    __slots__ = ("key", "name")

    def __init__(self, position: int, indices: tuple[Node, ...], name: str, key: str) -> None:
        super().__init__(position, indices)
        self.name, self.key = name, key

    def tag(self) -> str:
        return self.key


class Refusal(Node):
    """Stands for what is not understood. It is an error only if its value is needed."""

    __slots__ = ("_serial_number", "error")

    def __init__(self, position: int, error: GPLError | str) -> None:
        super().__init__(position)
        self.error = InputError(error) if isinstance(error, str) else error
        self._serial_number = next(_serial_numbers)

    def tag(self) -> str:
        return f"Refusal{self._serial_number}"


def _nesting(items: tuple[Node, ...]) -> int:
    """How many lists and rules deep one is that has these items."""
    return 1 + max([0, *[x.nesting for x in items if isinstance(x, List | Rule)]])


def count_values(node: Node) -> int:
    while isinstance(node, Rule):
        node = node.operands[1]
    return node.count if isinstance(node, List) else 1


def is_named(node: Node, name: str) -> bool:
    return isinstance(node, Symbol) and node.name == name


def name_applied(node: Node) -> str:
    """The name of the function that ``node`` applies, or "" if it applies none."""
    return node.name if isinstance(node, Apply) else ""


def root_symbol(node: Node) -> Symbol | None:
    """The f of f, f[1] and f[1][2]."""
    while isinstance(node, Apply):
        node = node.head
    return node if isinstance(node, Symbol) else None


def descend(root: Node, enters: Callable[[Node], bool] | None = None) -> Iterator[Node]:
    """``root`` and the nodes within it, in reading order, each once."""
    stack, visited = [root], set()
    while stack:
        node = stack.pop()
        if node not in visited:
            visited.add(node)
            yield node
            if enters is None or enters(node):
                stack += reversed(node.operands)


def innermost_first(root: Node, done: Container[Node]) -> Iterator[Node]:
    """The nodes under ``root`` that are not in ``done``, each after its operands.

    The caller puts each one into ``done``.
    """
    stack = [root]
    while stack:
        node = stack[-1]
        if node in done:
            stack.pop()
        elif waiting := [x for x in node.operands if x not in done]:
            stack += reversed(waiting)
        else:
            yield stack.pop()


def symbols_in(root: Node) -> set[str]:
    return {node.name for node in descend(root) if isinstance(node, Symbol)}


class _Signed:
    def __contains__(self, node: object) -> bool:
        return isinstance(node, Node) and node.signature is not None


def signature(root: Node) -> str:
    """A short text that two trees share if they are the same but for the order of their terms."""
    if root.signature is None:
        for node in innermost_first(root, _Signed()):
            parts = [str(x.signature) for x in node.operands]
            if isinstance(node, Sum | Product):
                parts.sort()
            text = f"{node.tag()}({','.join(parts)})" if parts else node.tag()
            if len(text) > _LONGEST_SIGNATURE:
                text = hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
            node.signature = text
    return str(root.signature)
