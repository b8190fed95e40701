"""What the grammars of all the languages share: arithmetic, brackets and messages.

A language's parser adds its tokens, its operators that bind more loosely than +, and its
:meth:`Parser.primary`. Sums and products are flat, so only brackets and powers nest.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from typing import ClassVar, NamedTuple

from gplmp.core.errors import LimitError, brief
from gplmp.core.limits import MAX_NESTING, MAX_WEIGHT, check_weight
from gplmp.languages import ambiguities
from gplmp.languages.source import Fault
from gplmp.languages.spellings import POLYLOGS, plain_name
from gplmp.languages.syntax.leaves import LeafParser
from gplmp.languages.syntax.scanner import CLOSERS, DEPTH_STEPS, State
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import List, Node, Number, Product, Rule, Span

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")

# In a long text, a short factor is parsed once. This finds likely ones.
_FACTOR = re.compile(
    r"(?:\w{1,40}(?:\[[^][\n\"]{0,80}\]|\((?:[^()\n\"]|\([^()\n\"]{0,30}\)){0,80}\))?"
    r"|\([^()\n\"]{1,40}\))(?:\^(?:[0-9]{1,3}|\(-?[0-9/]{1,7}\)))?"
    r"(?=\s*(?:[,;)\]}]|-(?!-)|\+(?!\+)|\*(?![*^])|/(?![*@])))(?<![0-9.][eEdD])"
)
_NEXT_FACTOR = re.compile(rf"\s*(?<!\n)([*/])\s*({_FACTOR.pattern})")
_HAS_SIDE = re.compile("i0|Sub")
_LONG_TEXT = 50_000
_MOST_FACTORS = 100_000
_REPORT_EVERY = 100_000


class Infix(NamedTuple):
    """An operator that binds more loosely than +. A higher ``power`` binds more tightly."""

    power: int
    head: str = ""
    groups_right: bool = False


class Parser(LeafParser):
    INFIX: ClassVar[Mapping[str, Infix]] = {}
    #: An expression with no operator of this power or less is no statement.
    BELOW_STATEMENTS: ClassVar[int] = 0
    #: The kinds of token that start another factor, with no operator before it.
    JUXTAPOSED: ClassVar[Collection[str]] = ()
    #: The kinds of token for which :meth:`postfix` is called.
    POSTFIX: ClassVar[Collection[str]] = ("^", "!")

    def __init__(self, text: str, setting: Setting | None = None, offset: int = 0) -> None:
        self._opened: list[tuple[str, int]] = []
        self._depth = self._polylogs = 0
        self._next_report = _REPORT_EVERY if setting and setting.report else len(text)
        self._factors: dict[str, Node] | None = {} if len(text) > _LONG_TEXT else None
        super().__init__(text, setting, offset)

    # What a language fills in.

    def primary(self) -> Node:
        """A number, a name, a call or a bracket."""
        raise NotImplementedError

    def breaks_line(self) -> bool:
        """Whether a line ends before this token, at a place where that can end a statement."""
        return False

    def continues_sum(self) -> bool:
        """Whether this + or -, outside all brackets, belongs to the expression before it."""
        return True

    def juxtaposed(self, previous: Node) -> Node:
        """A factor that follows ``previous`` with no operator."""
        return self.signed()

    def postfix(self, node: Node, start: int) -> Node | None:
        """``node`` with the operator that follows it, or None if that is not its own."""
        position, kind = self.here, self.kind
        self.advance()
        if kind == "^":
            return self.forest.power(position, node, self.signed())
        return self.forest.named(position, "factorial", node)

    def infix(self, left: Node, start: int, infix: Infix) -> Node:
        """``left``, which began at ``start``, with the operator here and its right side."""
        kind, label = self.kind, self.span_from(start)
        self.advance()
        floor = infix.power - infix.groups_right
        if kind in COMPARISONS:
            return self.forest.comparison(start, kind, left, self.expression(floor))
        if kind in ("->", ":>"):
            right, span = self.value(floor)
            return Rule(start, (left, right), kind, label, span)
        return self.forest.named(start, infix.head, left, self.expression(floor), bracket="[")

    # Messages and limits.

    def unexpected(self, wanted: str) -> Fault:
        if self.kind == "other":
            shown = brief(self.word) if self.word.isprintable() else f"U+{ord(self.word):04X}"
            return Fault(f"unexpected character '{shown}'", self.here)
        found = "the end of the text" if self.kind == "end" else f"'{brief(self.word)}'"
        position = self.last_stop if self.kind == "end" else self.start
        if self._opened and "\n" in self.text[self._opened[-1][1] : position]:
            # The fault is likely where the bracket opened, which may be many lines up.
            opener, start = self._opened[-1]
            if self.kind == "end":
                return Fault(f"syntax error: this '{opener}' is never closed", start + self.offset)
            line = self.text.count("\n", 0, start) + 1
            found += f" (within the '{opener}' of line {line})"
        return Fault(f"syntax error: expected {wanted}, but found {found}", position + self.offset)

    def nest(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            message = f"the nesting is past the limit of {MAX_NESTING} levels"
            raise Fault(LimitError(message), self.here)

    def unnest(self) -> None:
        self._depth -= 1

    def span_from(self, start: int) -> Span:
        return Span(start, self.last_stop + self.offset)

    def pass_over(self, state: State, fault: Fault, ends: Collection[str]) -> set[str]:
        """Go back to a statement that is no valid syntax, and past it. Returns the names in it."""
        if isinstance(fault.error, LimitError) and len(self.text) - state[1] > 1_000_000:
            raise fault  # To look for its end would only delay the refusal.
        self.restore(state)
        self._opened.clear()
        self._depth = self._polylogs = depth = 0
        self._is_printed = False
        names = set()
        while self.kind != "end":
            kind = self.kind
            depth += self.change_of_depth()
            if kind == "name":
                names.add(plain_name(self.word.rpartition("`")[2] or self.word))
            self.advance()
            is_past_fault = self.here > fault.position
            if depth <= 0 and (kind in ends or (is_past_fault and self.breaks_line())):
                break
        return names

    def change_of_depth(self) -> int:
        """+1 if this token opens a bracket or a block, -1 if it closes one, and else 0."""
        return DEPTH_STEPS.get(self.kind, 0)

    def declare(self, name: str) -> None:
        """From here on ``name`` is a variable, which may change how a factor is read."""
        if name not in self.variables:
            self.variables.add(name)
            if self._factors and ambiguities.may_clash(name):
                self._factors.clear()

    # Expressions, from the loosest operators to the tightest.

    def expression(self, floor: int = 0) -> Node:
        """An expression whose operators all have a power above ``floor``."""
        start = self.start + self.offset
        node = self.sum()
        return self.rest(node, start, floor) if self.kind in self.INFIX else node

    def rest(self, node: Node, start: int, floor: int) -> Node:
        """``node``, with the operators that follow it and have a power above ``floor``."""
        while (infix := self.INFIX.get(self.kind)) and infix.power > floor:
            self.nest()
            node = self.infix(node, start, infix)
            self.unnest()
        return node

    def value(self, floor: int, may_be_printed: bool = True) -> tuple[Node, Span]:
        """The right side of a rule. If it is only a number, a program may have printed it."""
        start, outer = self.here, self._is_printed
        self._is_printed = may_be_printed and ambiguities.is_printed_number(self.text, self.start)
        node = self.expression(floor)
        self._is_printed = outer
        return node, self.span_from(start)

    def sum(self) -> Node:
        start = self.start + self.offset
        term = self.product()
        if self.kind not in ("+", "-"):
            return term
        terms = [term]
        while self.kind in ("+", "-") and (self._opened or self.continues_sum()):
            terms.append(self.product())
        return self.forest.sum(start, terms)

    def product(self) -> Node:
        """A term of a sum, with its sign."""
        start, forest = self.start + self.offset, self.forest
        if self.start > self._next_report and self.setting.report:
            self._next_report = self.start + _REPORT_EVERY
            self.setting.report(self.start)
        is_negative = self.kind in ("+", "-") and self._signs()
        first = self.power()
        if is_negative:
            factors = forest.negated_factors(start, first)
        elif self.kind in ("*", "/") and type(first) is Product:
            factors = [*first.operands]  # Mathematica writes (a*b)/c.
        else:
            factors = [first]
        while True:
            if self._factors and self.kind in ("*", "/"):
                self._pass_known_factors(self._factors, factors)
            kind = self.kind
            if kind == "*":
                self.advance()
                factors.append(self.signed())
            elif kind == "/":
                position = self.here
                self.advance()
                factors.append(forest.inverse(position, self._divisor()))
            elif kind in self.JUXTAPOSED and not self.breaks_line():
                factors.append(self.juxtaposed(factors[-1]))
            else:
                return forest.product(start, factors)

    def _pass_known_factors(self, known: dict[str, Node], factors: list[Node]) -> None:
        """Most of a long text is factors that have been parsed before. This spares their tokens."""
        position = self.start
        while (match := _NEXT_FACTOR.match(self.text, position)) and (node := known.get(match[2])):
            if match[1] == "/":
                if type(node) is Number and node.value.im:
                    break
                node = self.forest.inverse(match.start(1) + self.offset, node)
            factors.append(node)
            position = match.end()
        if position > self.start:
            self.jump_to(position, ")")

    def _divisor(self) -> Node:
        start, is_numeral = self.here, self.kind == "number"
        divisor = self.signed()
        if is_numeral and isinstance(divisor, Number) and divisor.value.im:
            raise Fault("a fraction like 1/2i is ambiguous: write I/2 or 1/(2*I)", start)
        return divisor

    def _signs(self) -> bool:
        """Pass over signs, and tell whether they negate."""
        is_negative = False
        while self.kind in ("+", "-"):
            is_negative ^= self.kind == "-"
            self.advance()
        return is_negative

    def signed(self) -> Node:
        """A factor or an exponent, which may have signs of its own, as in x^-2."""
        if self.kind not in ("+", "-"):
            return self.power()
        start = self.here
        return self.forest.negative(start, self.power()) if self._signs() else self.power()

    def power(self) -> Node:
        """A primary, with the operators that follow it and bind more tightly than a product."""
        known = self._factors
        match = None if known is None else _FACTOR.match(self.text, self.start)
        if known is None or match is None or self._is_printed:
            return self._fresh_power()
        node = known.get(match[0])
        if node is not None:
            self.jump_to(match.end(), ")")
            return node
        node = self._fresh_power()
        if self.last_stop == match.end() and not _HAS_SIDE.search(match[0]):
            if len(known) > _MOST_FACTORS:
                known.clear()
            known[match[0]] = node
        return node

    def _fresh_power(self) -> Node:
        start = self.start + self.offset
        node = self.primary()
        if self.kind not in self.POSTFIX:
            return node
        self.nest()
        while self.kind in self.POSTFIX and (longer := self.postfix(node, start)) is not None:
            node = longer
        self.unnest()
        return node

    # Brackets.

    def open(self) -> str:
        """Pass an opening bracket, and return the one that closes it."""
        self.nest()
        self._opened.append((self.kind, self.start))
        self.advance()
        return CLOSERS[self.last_kind]

    def close(self, closer: str, wanted: str = "") -> None:
        if self.kind != closer:
            raise self.unexpected(wanted or f"'{closer}'")
        self._opened.pop()
        self._depth -= 1
        self.advance()

    def grouped(self) -> Node:
        closer = self.open()
        node = self.expression()
        self.close(closer)
        return node

    def separated(self, item: Callable[[], Node], closer: str) -> list[Node]:
        """Items with commas between them, up to ``closer`` or whatever else ends them."""
        if self.kind == closer:
            return []
        items = [item()]
        while self.kind == ",":
            self.advance()
            items.append(item())
            if len(items) > MAX_WEIGHT and self._polylogs:
                try:
                    check_weight(len(items) - 1)
                except LimitError as error:
                    raise Fault(error, self.here) from None
        return items

    def arguments(self, name: str, item: Callable[[], Node]) -> list[Node]:
        """The bracketed arguments of ``name``. A semicolon may stand before the last."""
        self._polylogs += name in POLYLOGS
        closer = self.open()
        items = [] if self.kind == ";" else self.separated(item, closer)
        if self.kind == ";":
            self.advance()
            items.append(item())
            self.close(closer, f"'{closer}' after the argument y")
        else:
            self.close(closer, f"',' or '{closer}'")
        self._polylogs -= name in POLYLOGS
        return items

    def listed(self, item: Callable[[], Node]) -> List:
        """The list that opens here. Within a polylogarithm, its items need no places."""
        start, bracket, spans = self.here, self.kind, []

        def placed_item() -> Node:
            begin = self.here
            node = item()
            spans.append(self.span_from(begin))
            return node

        closer = self.open()
        items = self.separated(item if self._polylogs else placed_item, closer)
        self.close(closer, f"',' or '{closer}'")
        if self._polylogs:
            return self.forest.listed(start, items, bracket)
        return List(start, tuple(items), bracket, spans)

    def equation_or_item(self, equals: str) -> Node:
        """An item of a list, where ``left == right`` is a value with a label."""
        start, power = self.here, self.INFIX[equals].power
        node = self.expression(power)
        if self.kind == equals:
            state, label = self.state(), self.span_from(start)
            self.advance()
            right, span = self.value(power)
            if self.kind in (",", "]", "}"):
                return Rule(start, (node, right), "==", label, span)
            self.restore(state)
        return self.rest(node, start, 0)

    def holds_arguments(self, semicolon: bool = True) -> bool:
        """Whether the brackets that open here have a comma of their own, so are no factor."""
        state, depth, separators = self.state(), 0, (",", ";") if semicolon else (",",)
        for _ in range(100):
            depth += self.change_of_depth()
            if depth == 0 or (depth == 1 and self.kind in separators):
                break
            self.advance()
        found = depth == 1 and self.kind in separators
        self.restore(state)
        return found
