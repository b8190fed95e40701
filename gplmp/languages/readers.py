"""Hands a text to the reader of its language, which is imported only if a text needs it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from gplmp.languages.definitions.interpreter import Interpreter
from gplmp.languages.definitions.statements import Program
from gplmp.languages.detection import (
    FORM,
    GINSH,
    MAPLE,
    MATHEMATICA,
    PLAIN,
    detect,
    dialect_of_file,
    needs_mathematica,
)
from gplmp.languages.native.parser import NativeParser
from gplmp.languages.source import Source
from gplmp.languages.syntax.parser import Parser
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.syntax.side_names import defined_side_names


def parser_of(dialect: str) -> type[Parser]:
    if dialect == MATHEMATICA:
        from gplmp.languages.mathematica.parser import MathematicaParser

        return MathematicaParser
    if dialect == FORM:
        from gplmp.languages.form.parser import FormParser

        return FormParser
    if dialect == MAPLE:
        from gplmp.languages.maple.parser import MapleParser

        return MapleParser
    return NativeParser


class Text(NamedTuple):
    """A source with its language."""

    source: Source
    dialect: str
    #: Whether the caller or the file's suffix named the language.
    is_declared: bool
    #: What is added to the positions in it. That of a file of definitions is negative.
    offset: int = 0

    @classmethod
    def of(cls, source: Source, dialect: str | None = None, offset: int = 0) -> Text:
        declared = dialect or (dialect_of_file(source.name) if source.name else None)
        if declared in (PLAIN, GINSH) and needs_mathematica(source.text):
            return cls(source, MATHEMATICA, False, offset)
        return cls(source, declared or detect(source.text), declared is not None, offset)

    def own_side_names(self) -> frozenset[str]:
        return defined_side_names(self.source.text, parser_of(self.dialect))


def evaluator_for(
    texts: Sequence[Text], keys: Collection[str], notes: dict[str, None]
) -> Interpreter:
    """One that understands all of ``texts``."""
    length = sum(len(x.source.text) for x in texts)
    if all(x.dialect != MATHEMATICA for x in texts):
        return Interpreter(keys, notes, length)
    from gplmp.languages.mathematica.evaluation import MathematicaEvaluator

    return MathematicaEvaluator(keys, notes, length)


class Reader(Protocol):
    def read(self, text: str, setting: Setting, offset: int) -> None: ...


def _reader(dialect: str, program: Program) -> Reader:
    if dialect == MATHEMATICA:
        from gplmp.languages.mathematica.statements import MathematicaReader

        return MathematicaReader(program)
    if dialect == FORM:
        from gplmp.languages.form.statements import FormReader

        return FormReader(program)
    if dialect == MAPLE:
        from gplmp.languages.maple.statements import MapleReader

        return MapleReader(program)
    from gplmp.languages.native.statements import NativeReader

    return NativeReader(program, is_ginsh=dialect == GINSH)


def read(text: Text, evaluator: Interpreter, setting: Setting) -> Program:
    program, store = Program(evaluator), evaluator.store
    setting = replace(
        setting,
        forest=evaluator.forest,
        variables={*setting.variables, *store.symbols},
        indexed={*setting.indexed, *store.special_values, *store.functions},
        is_declared=text.is_declared,
    )
    _reader(text.dialect, program).read(text.source.text, setting, text.offset)
    return program
