"""Short texts that are one value: a letter, the value of a variable, or its name."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.core.cache import cached
from gplmp.core.errors import InputError, brief
from gplmp.languages.ambiguities import may_clash
from gplmp.languages.definitions.meaning import Meaning, head_of, key_of
from gplmp.languages.detection import MATHEMATICA, PLAIN, detect
from gplmp.languages.readers import Text, evaluator_for, parser_of
from gplmp.languages.source import Fault, Source
from gplmp.languages.spellings import is_word, plain_name
from gplmp.languages.syntax.scanner import DEPTH_STEPS
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Node, Number, Power, Product, Side, Sum, Symbol, root_symbol
from gplmp.languages.writing import first_refusal, standalone
from gplmp.numbers.exact import ZERO, Exact

_SIMPLE = re.compile(r"-?[0-9]{1,30}(?:/[1-9][0-9]{0,30})?|(?P<name>[A-Za-z]{1,30})")
_LONGEST_CACHED = 1000
_ENDS_FACTOR, _STARTS_FACTOR = ("number", "name", ")", "]"), ("number", "name", "(")
#: Plain arithmetic and then one i0, so that all but the i0 can be shared.
_WITH_LAST_SIDE = re.compile(r"(?P<value>[-+*/^(). 0-9A-Za-z]*[0-9A-Za-z)]) *(?P<sign>[-+]) *i0")


def _parsed(text: str, dialect: str, setting: Setting) -> Node:
    parser = parser_of(dialect)(text, setting)
    node = parser.expression(parser.BELOW_STATEMENTS)
    if parser.kind != "end":
        raise parser.unexpected("an operator or the end")
    return node


def _dialect_of(text: str) -> str:
    return MATHEMATICA if detect(text) == MATHEMATICA else PLAIN


def _read(
    text: str, keys: Collection[str], dialect: str | None = None
) -> tuple[Node, dict[str, None]]:
    if simple := _SIMPLE.fullmatch(text):  # Most letters are; this saves scanning them.
        return Symbol(0, text) if simple["name"] else Number(0, Exact(mpq(text))), {}
    notes: dict[str, None] = {}
    dialect = dialect or _dialect_of(text)
    evaluator = evaluator_for([Text(Source(text), dialect, False)], keys, notes)
    node = _parsed(text, dialect, Setting(evaluator.forest, keys, notes=notes))
    return Meaning(keys, None, notes).of(evaluator.value(node)), notes


_read_once = cached(4096)(_read)


@cached(64)
def clashing(keys: frozenset[str]) -> frozenset[str]:
    """Those of the caller's variables that change how a text is read."""
    return frozenset([key for key in keys if may_clash(head_of(key))])


def can_be_shared(text: str) -> bool:
    """Whether its tree may be kept and used again. Each i0 must be an infinitesimal of its own."""
    return len(text) < _LONGEST_CACHED and "i0" not in text and "Sub" not in text


class _BeforeSide(NamedTuple):
    """A text such as ``1/x-i0``, but for its infinitesimal."""

    value: Node
    notes: dict[str, None]
    #: The 0 that the infinitesimal is put on, and its sign.
    zero: Number
    sign: int


@cached(4096)
def _before_side(text: str, keys: frozenset[str]) -> _BeforeSide | None:
    sided = _WITH_LAST_SIDE.fullmatch(text)
    if not sided or not can_be_shared(sided["value"]):
        return None
    try:
        value, notes = _read_once(sided["value"], keys)
    except Fault:
        return None
    if not isinstance(value, Number | Symbol | Sum | Product | Power):
        return None
    zero = Number(sided.start("sign"), ZERO)
    return _BeforeSide(value, notes, zero, 1 if sided["sign"] == "+" else -1)


def value_of(text: str, keys: frozenset[str] = frozenset()) -> tuple[Node, dict[str, None]]:
    """The one expression that ``text`` holds, and the warnings about it. Raises Fault."""
    if can_be_shared(text):
        return _read_once(text, keys)
    if len(text) < _LONGEST_CACHED and (shared := _before_side(text, keys)):
        side = Side(shared.zero.position, shared.zero, shared.sign)
        return Sum(shared.value.position, (shared.value, side)), shared.notes
    return _read(text, keys)


def rewritten(text: str, keys: Collection[str]) -> str | None:
    """``text`` as gplmp would write it, if it is an expression in gplmp's own spelling."""
    try:
        node = _read(text, keys, PLAIN)[0]
        return None if first_refusal(node) else standalone(node)
    except Fault:
        return None


def one_line(text: str) -> str:
    """A value without its comments and line breaks, and with a * in each product, so that it can
    stand in a text of any language. Raises Fault if it is no expression."""
    dialect = _dialect_of(text)
    _parsed(text, dialect, Setting())
    line = parser_of(dialect).one_line(text)
    if _SIMPLE.fullmatch(line):
        return line
    for left, right in reversed([*pairwise(parser_of(dialect)(line).tokens())]):
        is_call = left.kind == "name" and right.kind == "("
        if left.kind in _ENDS_FACTOR and right.kind in _STARTS_FACTOR and not is_call:
            line = f"{line[: left.stop]}*{line[right.start :]}"
    return line


def variable_key(name: object) -> str:
    """The key of a variable as users write it: ``x``, ``v[1]``, ``v(1)``, or ``v[_]`` for all."""
    if isinstance(name, str):
        if name.isidentifier():
            return name if name.isascii() else plain_name(name)
        try:
            text = re.sub(r"^(\w+)\((.*)\)$", r"\1[\2]", name.strip())
            node = _parsed(text, MATHEMATICA if "`" in text else PLAIN, Setting())
            if (symbol := root_symbol(node)) is not None and not is_word(symbol):
                return key_of(node)
        except Fault:
            pass
    raise InputError(f"{brief(repr(name))} is not a name for a variable")


def split_list(text: str) -> list[str]:
    """The pieces of ``text`` between the commas that are outside all brackets."""
    pieces, depth, start = [], 0, 0
    for i, character in enumerate(text + ","):
        depth += DEPTH_STEPS.get(character, 0)
        if character == "," and (depth <= 0 or i == len(text)):
            pieces.append(text[start:i].strip())
            start = i + 1
    return pieces
