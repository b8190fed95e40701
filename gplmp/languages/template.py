"""A function's text, ready to have values put in for its variables."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from gplmp.core.errors import InputError, LimitError
from gplmp.languages.ambiguities import EXPONENT_LETTERS
from gplmp.languages.definitions.meaning import head_of
from gplmp.languages.native.parser import NativeParser
from gplmp.languages.single_values import variable_key
from gplmp.languages.source import Fault
from gplmp.languages.spellings import FUNCTIONS, RESERVED, plain_name
from gplmp.languages.syntax.scanner import DEPTH_STEPS, Token

_LONGEST = 50_000_000
_FRACTION = re.compile(r"[-0-9./]+")
_EDGE = Token("", "", 0, 0)
_EXPONENT_LETTER = re.compile(r"(?<![\w.$])([0-9]+\.?[0-9]*|\.[0-9]+)[eEdD](?=[-+][0-9])")
#: A name or a number, with the bracket that follows it.
_WORD = re.compile(r"(?:\\\[\w+\]|[\w.$`])+(?:\s*[(\[])?")


class _Place(NamedTuple):
    """Where a variable stands in a text."""

    key: str
    start: int
    stop: int
    #: Whether it is a whole argument, so that its value needs no brackets.
    is_alone: bool


class _Use(NamedTuple):
    """All places of one kind get the same text."""

    key: str
    written: str
    is_alone: bool


def _end_of_brackets(tokens: list[Token], name: int) -> tuple[int, bool]:
    """The last token of v(...), v[...] or v[...][...], and whether they hold several indices."""
    last, depth, has_commas = name, 0, False
    while last < len(tokens) - 2:
        has_next_group = tokens[last].kind == "]" and tokens[last + 1].kind == "["
        if last > name and not depth and not has_next_group:
            break
        last += 1
        depth += DEPTH_STEPS.get(tokens[last].kind, 0)
        has_commas |= depth == 1 and tokens[last].kind == ","
    return last, has_commas


def _places(text: str, indexed_functions: Collection[str]) -> Iterator[_Place]:
    """A function's name with indices is a variable only if it is among ``indexed_functions``."""
    tokens = [_EDGE, *NativeParser(text).tokens(), _EDGE]
    i = 0
    while (i := i + 1) < len(tokens) - 1:
        first, (kind, word, start, _) = i, tokens[i]
        if kind != "name":
            continue
        key, opener = plain_name(word), tokens[i + 1].kind
        if opener in ("(", "["):
            is_function = key in FUNCTIONS or key == "If"
            if is_function and key not in indexed_functions:
                continue
            last, has_commas = _end_of_brackets(tokens, i)
            if opener == "[" or has_commas:  # It is one variable, whatever its indices.
                try:
                    key = variable_key(text[start : tokens[last].stop])
                except InputError:
                    continue
                i = last
        is_alone = tokens[first - 1].kind in (*",;([{",) and tokens[i + 1].kind in (*",;)]}",)
        yield _Place(key, start, tokens[i].stop, is_alone)


def with_plain_exponents(text: str) -> str:
    """1*^-3 for 1e-3, which is a number also where e is a variable."""
    return _EXPONENT_LETTER.sub(r"\1*^", text)


class Template:
    def __init__(self, text: str, keys: Collection[str] = ()) -> None:
        """``keys`` are those of the variables, as far as they are known."""
        self.text, self._keys = text, keys
        self._indexed_functions = {head_of(key) for key in keys if "[" in key} & FUNCTIONS.keys()

    @cached_property
    def _places(self) -> list[_Place]:
        return list(_places(self.text, self._indexed_functions))

    @cached_property
    def _parts(self) -> tuple[list[str], list[_Use]]:
        """The text before, between and after the places, and what stands in each place."""
        text, places = self.text, self._places
        starts = [*(place.start for place in places), len(text)]
        stops = [0, *(place.stop for place in places)]
        between = [text[stop:start] for stop, start in zip(stops, starts, strict=True)]
        return between, [_Use(x.key, text[x.start : x.stop], x.is_alone) for x in places]

    @cached_property
    def _counts(self) -> Counter[_Use]:
        return Counter(self._parts[1])

    def variables(self) -> list[str]:
        return [place.key for place in self._places if place.key not in RESERVED]

    def fill(self, values: Mapping[str, str]) -> str:
        if not values:
            return self.text
        has_exponent_letter = any(x in self._keys and x not in values for x in EXPONENT_LETTERS)
        spelt, size = {}, 0
        for use, count in self._counts.items():
            value = values.get(use.key)
            if value is None and "[" in use.key:
                value = values.get(head_of(use.key) + "[_]")
            if value is None:
                has_exponent_letter |= use.key in EXPONENT_LETTERS
                spelt[use] = use.written
            else:
                spelt[use] = value if use.is_alone or value[0] == "{" else f"({value})"
                size += count * len(value)
        if size > _LONGEST:
            raise LimitError("an expression grows too long when its variables are put in")
        between, uses = self._parts
        pieces = [""] * (len(between) + len(uses))
        pieces[::2], pieces[1::2] = between, map(spelt.__getitem__, uses)
        filled = "".join(pieces)
        return with_plain_exponents(filled) if has_exponent_letter else filled


def variables_in(texts: Iterable[str], keys: Collection[str]) -> set[str]:
    """Their variables, with v[_] beside each v[...]. ``keys`` are as for a template.

    To scan a long text is slow, so one is passed over if all its words have been met before.
    """
    found: set[str] = set()
    met: set[str] = set()
    for text in texts:
        words = {word for word in set(_WORD.findall(text)) if not word.isdigit()}
        if words <= met:
            continue
        names = set(Template(text, keys).variables())
        indexed = {f"{head_of(name)}[_]" for name in names if head_of(name) != name}
        found |= names | indexed
        if not indexed:  # Another text may have other indices behind the same word.
            met |= {word for word in words if word[-1] not in "([" or word[:-1] in FUNCTIONS}
    return found


def depending_on(names: Collection[str], values: Mapping[str, object]) -> dict[str, str]:
    """Those of ``values`` whose texts use one of ``names``, even through an earlier one."""
    found: dict[str, str] = {}
    for key, value in values.items():
        with suppress(Fault):
            used = Template(value).variables() if isinstance(value, str) else ()
            if any(x in names or x in found for x in used):
                found[key] = str(value)
    return found


def resolved(values: Mapping[str, str]) -> dict[str, str]:
    """Each of ``values`` with those before it put in."""
    found: dict[str, str] = {}
    for key, value in values.items():
        found[key] = value if _FRACTION.fullmatch(value) else Template(value).fill(found)
    return found
