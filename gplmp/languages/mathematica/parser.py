"""Mathematica's grammar. Every statement gets a tree, with the heads of its FullForm.

gplmp's own spellings, such as zeta(3), 1e-3 and # comments, are taken too, but only where
Mathematica would give no number.
"""

from __future__ import annotations

import re
from functools import cached_property

from gplmp.languages import ambiguities
from gplmp.languages.mathematica.contexts import Contexts
from gplmp.languages.mathematica.scoping import with_own_locals
from gplmp.languages.source import Fault
from gplmp.languages.spellings import FUNCTIONS, POLYLOGS, plain_name
from gplmp.languages.syntax.line_parser import LineParser
from gplmp.languages.syntax.parser import COMPARISONS, Infix
from gplmp.languages.syntax.scanner import (
    NAMED_OPERATORS,
    STRING,
    TYPESET,
    WORD,
    token_pattern,
    without_context,
)
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Node, Refusal, Symbol

#: The powers of operators that statements and arguments stop at.
SEQUENCE, ASSIGNMENT = 10, 40
_NOT, _SPAN = 230, 305


def _right(power: int, head: str = "") -> Infix:
    return Infix(power, head, groups_right=True)


_LOOSE = {
    ";": Infix(SEQUENCE, "CompoundExpression"),
    "=": _right(ASSIGNMENT, "Set"),
    ":=": _right(ASSIGNMENT, "SetDelayed"),
    "^=": _right(ASSIGNMENT, "UpSet"),
    "^:=": _right(ASSIGNMENT, "UpSetDelayed"),
    "/:": _right(ASSIGNMENT, "TagSet"),
    "=.": Infix(ASSIGNMENT + 1, "Unset"),
    ">>": Infix(45, "Put"),
    ">>>": Infix(45, "PutAppend"),
    "|->": _right(50, "Function"),
    "//": Infix(70),
    "//=": _right(75, "ApplyTo"),
    "&": Infix(90, "Function"),
    "+=": _right(100, "AddTo"),
    "-=": _right(100, "SubtractFrom"),
    "*=": _right(100, "TimesBy"),
    "/=": _right(100, "DivideBy"),
    "/.": Infix(110, "ReplaceAll"),
    "//.": Infix(110, "ReplaceRepeated"),
    "->": _right(120),
    ":>": _right(120),
    "<->": _right(125, "TwoWayRule"),
    "/;": Infix(130, "Condition"),
    "~~": Infix(135, "StringExpression"),
    ":": Infix(150, "Pattern"),
    "|": Infix(160, "Alternatives"),
    "..": Infix(170, "Repeated"),
    "...": Infix(170, "RepeatedNull"),
    "||": Infix(215, "Or"),
    "&&": Infix(220, "And"),
    "===": Infix(280, "SameQ"),
    "=!=": Infix(280, "UnsameQ"),
    **dict.fromkeys(COMPARISONS, Infix(290)),
    ";;": Infix(_SPAN, "Span"),
}
_WITHOUT_RIGHT_SIDE = ("=.", "&", "..", "...")
#: These bind more tightly than a product. None is evaluated, so their order does not matter.
_TIGHT = {
    "/@": "Map",
    "//@": "MapAll",
    "@@": "Apply",
    "@@@": "MapApply",
    "@*": "Composition",
    "/*": "RightComposition",
    ".": "Dot",
    "<>": "StringJoin",
}
_UNARY = {"++": "Increment", "--": "Decrement", "!!": "Factorial2", "'": "Derivative"}
_OPERAND_STARTS = frozenset(("name", "number", "(", "{", "<|", "#", "%"))
_ENDS_OPERAND = frozenset(
    (*_OPERAND_STARTS - {"(", "{", "<|"}, ")", "]", "}", "|>", "&", *_UNARY, "!")
)

_PURE_FUNCTION = re.compile(r"(?<!&)&(?!&)[ \t]*(?:[;,)\]}\[@/|~]|\(\*|$)|Function", re.MULTILINE)
_APPLIED = re.compile(r"// *[A-Z]\w* *(?:;|//|$)", re.MULTILINE)
_SLOT = re.compile(r"##?\w*")
_FILE_NAME = re.compile(rf"\s*(?:{STRING}|[\w`/.\\!:$*~?-]+)")


class MathematicaParser(LineParser):
    TOKEN = token_pattern(
        plain=r"[)\[\]{},]|\^(?![:=])|\*(?![*=])|\((?!\*)|\+(?![+=])|-(?![->=])|/(?![/*.;:@=])",
        name=rf"`?{WORD}(?:`{WORD})*(?:(?<=_)\.(?![.0-9]))?|{STRING}",
        comment=r"\(\*|\#[^\n]*|//(?![.@=])[^\n]*|/\*",
        operator=r"\^:?=|\|->|<->|===|=!=|>>>|@@@|//[@=]|//\.(?![0-9])|/\.(?![0-9])|=\.(?![0-9])"
        r"|\.\.\.?|->|:[>=:]|\*\*|<[|<>]|\|[>|]|>>|[-+*/=!<>]=|\+\+|--|/[@;:]|@[@*]|&&|~~|;;|!!"
        rf"|%+[0-9]*|\\\[(?:{NAMED_OPERATORS})\]|[/;:=!@?&|~.<>'\u2264\u2265\u2260]",
    )
    SPELLINGS = {
        "**": "^",
        **TYPESET,
        "\u2264": "<=",
        "\u2265": ">=",
        "\u2260": "!=",
        **{
            f"\\[{name}]": kind
            for name, kind in zip(
                NAMED_OPERATORS.split("|"),
                "-> :> * - / == != <= >= && || ! |->".split(),
                strict=True,
            )
        },
    }
    INFIX = _LOOSE
    BELOW_STATEMENTS = ASSIGNMENT
    JUXTAPOSED = _OPERAND_STARTS
    POSTFIX = frozenset(("^", "!", "[", "@", "~", "?", "::", *_TIGHT, *_UNARY))

    def __init__(self, text: str, setting: Setting | None = None, offset: int = 0) -> None:
        #: Names that were read as gplmp's spellings, on the assumption that they have no value.
        self.assumed_free: set[str] = set()
        #: Names that stand somewhere with no bracket after them, and so are variables.
        self.bare: set[str] = set()
        self._contexts, self._has_contexts = Contexts(text), "`" in text
        super().__init__(text, setting, offset)

    # Tokens that are comments, or two signs, where Mathematica has no use for them.

    @cached_property
    def _has_pure_functions(self) -> bool:
        return bool(_PURE_FUNCTION.search(self.text))

    @cached_property
    def _has_assignments(self) -> bool:
        return self.setting.is_declared or "=" in self.text

    def operator_at(self, start: int) -> str | None:
        opener = self.text[start : start + 2]
        if opener[0] == "#":
            slot = _SLOT.match(self.text, start)
            return slot[0] if slot and self._has_pure_functions else None
        if opener == "//":
            is_new_line = "\n" in self.text[self.last_stop : start] and not self._opened
            follows_operand = self.last_kind in _ENDS_OPERAND
            is_comment = not follows_operand or (
                is_new_line and not _APPLIED.match(self.text, start)
            )
            return None if is_comment else "//"
        return "/*" if opener == "/*" and not self._opens_c_comment(start) else None

    def _opens_c_comment(self, start: int) -> bool:
        """Whether a */ follows that is in no comment or string, so that it is no Mathematica."""
        end = self.text.find("*/", start + 2)
        body = self.text[start : end + 1]
        return end >= 0 and body.count("(*") <= body.count("*)") and body.count('"') % 2 == 0

    def operator(self, written: str, start: int) -> tuple[str, int]:
        stop = start + len(written)
        if written[0] in "#%":
            return written[0], stop
        if written in ("++", "--"):
            if not self._has_assignments or self.text[stop : stop + 1].isdigit():
                return written[0], start + 1
        return super().operator(written, start)

    # Operators.

    def rest(self, node: Node, start: int, floor: int) -> Node:
        while (infix := self.INFIX.get(self.kind)) and infix.power > floor:
            if self.kind == ":" and self._ends_statement(node):
                break
            self.nest()
            node = self.infix(node, start, infix)
            self.unnest()
        return node

    def _ends_statement(self, before: Node) -> bool:
        """Outside all brackets, a colon that can name no pattern is ginsh's terminator."""
        is_tight = self.text[self.stop : self.stop + 1].strip() and isinstance(before, Symbol)
        return not self._opened and not (is_tight and "_" in self.text[self.stop : self.stop + 80])

    def _head(self, start: int, name: str, *arguments: Node) -> Node:
        return self.forest.named(start, name, *arguments, bracket="[")

    def _starts_operand(self) -> bool:
        return not self.breaks_line() and self.kind in (*_OPERAND_STARTS, *"+-!", "++", "--", "<<")

    def infix(self, left: Node, start: int, infix: Infix) -> Node:
        kind = self.kind
        if kind in COMPARISONS:
            return self._chain(left, start, infix.power)
        if kind in (">>", ">>>"):
            return self._head(start, infix.head, left, self._file_name())
        if kind not in (*_WITHOUT_RIGHT_SIDE, "//", ";", ";;"):
            return super().infix(left, start, infix)
        self.advance()
        if kind == "//":
            was_bare = self.word in self.bare
            function = self.expression(infix.power)
            if isinstance(function, Symbol) and not was_bare:
                self.bare.discard(function.name)
            return self._applied(start, function, [left])
        parts = [left]
        if kind == ";;" and self._starts_operand():
            parts.append(self.expression(infix.power))
        while kind == ";":
            parts.append(self._argument(infix.power))
            kind = self.kind
            if kind == ";":
                self.advance()
        node = self._head(start, infix.head, *parts)
        return self._with_what_follows(node, start) if kind in ("&", "..", "...") else node

    def _with_what_follows(self, function: Node, start: int) -> Node:
        """A pure function or a pattern may be an operand, as in f & /@ list."""
        while self.kind in self.POSTFIX and (longer := self.postfix(function, start)):
            function = longer
        if self.kind in ("*", "/"):
            self.advance()
        elif not self._starts_operand():
            return function
        return self._head(start, "Times", function, self.sum())

    def _chain(self, left: Node, start: int, power: int) -> Node:
        """a < b < c is a < b && b < c."""
        links, operators = [], set()
        while (operator := self.kind) in COMPARISONS:
            self.advance()
            right = self.expression(power)
            links.append(self.forest.comparison(start, operator, left, right))
            left = right
            operators.add(operator)
        if len(links) == 1:
            return links[0]
        return self._head(start, "Unequal" if "!=" in operators else "And", *links)

    def postfix(self, node: Node, start: int) -> Node | None:
        kind = self.kind
        if kind != "^" and self.breaks_line() and kind in ("[", "!", "?", *_UNARY):
            return None
        if kind in ("^", "!"):
            return super().postfix(node, start)
        if kind == "[":
            return self._brackets(node, start)
        self.advance()
        if kind in _UNARY:
            return self._head(start, _UNARY[kind], node)
        if kind in _TIGHT:
            return self._head(start, _TIGHT[kind], node, self._prefixed())
        if kind == "@":
            if isinstance(node, Symbol) and node.name in FUNCTIONS:
                self.bare.discard(node.name)
            return self._applied(start, node, [self._prefixed()])
        if kind == "~":
            function = self._called(self.primary())
            if self.kind != "~":
                raise self.unexpected("a second '~'")
            self.advance()
            return self._applied(start, function, [node, self._called(self.primary())])
        return self._head(
            start, "PatternTest" if kind == "?" else "MessageName", node, self.primary()
        )

    def _called(self, node: Node) -> Node:
        """``node`` with the square brackets that follow it."""
        while self.kind == "[" and not self.breaks_line():
            node = self._brackets(node, node.position)
        return node

    def _prefixed(self) -> Node:
        """The right side of @."""
        if self.kind in ("+", "-"):
            return self.signed()
        start, node = self.here, self._called(self.primary())
        while self.kind in ("@", "++", "--", "?", "::"):
            self.nest()
            longer = self.postfix(node, start)
            self.unnest()
            if longer is None:
                break
            node = longer
        return node

    # Brackets.

    def _argument(self, floor: int = 0) -> Node:
        """One that is left out is Null."""
        if self.kind in (",", ")", "]", "}", "|>", "/;", "&", "//", ";"):
            return self.forest.symbol(self.here, "Null")
        return self.expression(floor)

    def _item(self) -> Node:
        return self._argument() if self.kind in (",", "}") else self.equation_or_item("==")

    def _before_semicolon(self) -> Node:
        return self.expression(SEQUENCE)

    def _brackets(self, head: Node, start: int) -> Node:
        if self.text.startswith("[[", self.start):
            self.open()
            indices = self.arguments("", self._argument)
            self.close("]")
            return self._head(start, "Part", head, *indices)
        name = head.name if isinstance(head, Symbol) else ""
        item = self._before_semicolon if name in POLYLOGS else self._argument
        return self._applied(start, head, self.arguments(name, item))

    def _applied(self, start: int, head: Node, arguments: list[Node]) -> Node:
        name = head.name if isinstance(head, Symbol) else ""
        if name in ("Module", "With"):
            arguments = with_own_locals(self.forest, arguments, start)
        return self.applied(start, head, name, arguments, "[")

    # Operands.

    def primary(self) -> Node:
        kind, start = self.kind, self.here
        if kind == "name":
            return self._name_or_call()
        if kind == "number":
            return self._in_other_base() if self.text.startswith("^^", self.stop) else self.number()
        if kind == "(":
            return self.grouped()
        if kind in ("{", "[", "<|"):
            return self.listed(self._item)
        if kind in ("#", "%"):
            name = "Out" if kind == "%" else "SlotSequence" if "##" in self.word else "Slot"
            self.advance()
            return self._head(start, name)
        if kind in ("<<", "?"):
            return self._head(start, "Get" if kind == "<<" else "Information", self._file_name())
        if kind not in ("!", "!!", "++", "--", ";;"):
            raise self.unexpected("a number, a name or a bracket")
        self.nest()
        self.advance()
        if kind in ("++", "--"):
            node = self._head(start, f"Pre{_UNARY[kind]}", self._prefixed())
        elif kind == ";;":
            ends = [self.expression(_SPAN)] if self._starts_operand() else []
            node = self._head(start, "Span", *ends)
        else:
            node = self.expression(_NOT)
            for _ in kind:
                node = self._head(start, "Not", node)
        self.unnest()
        return node

    def _file_name(self) -> Node:
        start, found = self.here, _FILE_NAME.match(self.text, self.stop)
        if found is None:
            raise Fault("syntax error: expected the name of a file", start)
        self.jump_to(found.end(), "name")
        return Symbol(start, '"{}"'.format(found[0].strip().strip('"')))

    def _in_other_base(self) -> Node:
        start, digits = self.here, re.compile(r"\^\^[\w.`]*").match(self.text, self.stop)
        self.jump_to(digits.end() if digits else self.stop, "number")
        return Refusal(start, "gplmp reads numbers in base 10 only")

    def name(self) -> str:
        start, full = self.here, super().name()
        if not self._has_contexts or full[0] == '"':
            return full
        name = plain_name(without_context(full))
        if problem := self._contexts.clash(name, full):
            raise Fault(problem, start)
        return name

    def _name_or_call(self) -> Node:
        start, name = self.here, self.name()
        node = self.symbol(start, name)
        if self.kind == "[":
            return node if self.breaks_line() else self._brackets(node, start)
        if self.kind != "(" or (self.breaks_line() and name not in FUNCTIONS):
            self.bare.add(name.partition("_")[0] or name)
            return node
        if not self._is_call(name):
            return Symbol(start, name, is_called=True) if isinstance(node, Symbol) else node
        return self.applied(start, node, name, self.arguments(name, self._before_semicolon), "(")

    def _is_call(self, name: str) -> bool:
        """To Mathematica, name (x) is a product. It gives no number if the name has no value."""
        if name not in self.variables and (name in FUNCTIONS or name in self.setting.indexed):
            self.assumed_free.add(name)
            return True
        return self.holds_arguments(semicolon=name in POLYLOGS)

    def rival(self, name: str, numeral: re.Match[str], start: int) -> Node:
        """To Mathematica, 3d-8 is 3*d - 8."""
        notes, is_printed = self.setting.notes, self._is_printed and self.setting.is_data
        if is_printed:
            return self.numeral(numeral, start)
        if name in self.variables:
            return self.mantissa_of(numeral, start)
        self.assumed_free.add(name)
        if name == "E" and self.setting.is_declared and not self._is_printed:
            if "." in numeral["mantissa"]:
                return Refusal(start, ambiguities.rivalry(name))
            notes[ambiguities.E_TIMES] = None
            return self.mantissa_of(numeral, start)
        is_product = name == "E" and self.setting.is_declared  # In Mathematica, with a value.
        if numeral["letter"] and (is_product or not self._is_printed):
            notes[ambiguities.EXPONENT_LETTER] = None
        return self.numeral(numeral, start)

    def continued_at(self) -> int | None:
        """Where a line of this statement starts with a sign. Mathematica starts anew there."""
        return self._continued
