"""Reads the matrices of a system, or the words of iterated integrals."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from gplmp.core.errors import InputError, MissingError, brief, warn
from gplmp.core.limits import check_weight
from gplmp.equations import matrices
from gplmp.equations.system import System
from gplmp.expressions.expression import Expression, missing_in
from gplmp.expressions.missing_names import all_missing, require_same_spelling_in
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.selection import Shape
from gplmp.languages.source import Fault, Source
from gplmp.languages.tree import List, Node
from gplmp.languages.writing import first_refusal


def described_shape(shape: Shape) -> str:
    if shape is None:
        return "has rows of unequal lengths"
    if len(shape) < 2:
        return f"is a list of length {shape[0]}" if shape else "is a single value"
    return f"has the shape {' x '.join(map(str, shape))}"


def document_with(
    fits: Callable[[Shape], bool], source: Source, reading: ReadingOptions, names: Collection[str]
) -> Document:
    """The text as a whole, or the only one of its assignments whose shape fits."""
    document = Document(source, reading, names)
    fitting = [label for label, shape in document.shapes if fits(shape)]
    if fits(document.shape) or len(fitting) != 1 or fitting[0] is None:
        return document
    warn([f"{source.name} has several values, and only {brief(fitting[0])} is used"])
    return Document(source, replace(reading, select=(fitting[0],)), names)


def _is_square(shape: Shape) -> bool:
    return shape is not None and len(shape) == 2 and shape[0] == shape[1]


def trees_of(document: Document) -> list[Node]:
    """Its values, all of which must be understood."""
    nodes = [entry.node for entry in document.entries]
    if refusal := first_refusal(List(0, tuple(nodes))):
        raise document.error(Fault(refusal.error, refusal.position))
    warn(document.notes)
    return nodes


def require_values(trees: Sequence[Node], names: Collection[str], what: str) -> None:
    if missing := missing_in([List(0, tuple(trees))], names):
        problem = f"{what} has a name with no value, which a file for --with may define"
        raise all_missing(MissingError(problem), missing)


def _square_matrix(
    source: Source, reading: ReadingOptions, names: Collection[str]
) -> tuple[list[Node], int]:
    document = document_with(_is_square, source, reading, names)
    entries, shape = trees_of(document), document.shape
    if not shape or not _is_square(shape) or len(entries) != shape[0] ** 2:
        raise InputError(
            f"{source.name} must be one square matrix, but it {described_shape(shape)}. If a file "
            "defines several things, give it with --with, and the matrix by its name"
        )
    return entries, shape[0]


def read_system(
    matrix: Source | Mapping[str, Source],
    reading: ReadingOptions,
    variables: Collection[str],
    series: str,
) -> System:
    """``matrix`` is linear in logarithms, or has the derivative by each variable."""
    names = {*variables, series}
    if isinstance(matrix, Source):
        entries, size = _square_matrix(matrix, reading, names)
        forms = matrices.of_logarithms(entries, size)
    else:
        if unknown := [name for name in matrix if name not in variables]:
            raise InputError(f"there is a derivative by {brief(unknown[0])}, but --at lacks it")
        read = {name: _square_matrix(source, reading, names) for name, source in matrix.items()}
        sizes = {name: size for name, (_, size) in read.items()}
        if len(set(sizes.values())) != 1:
            listed = ", ".join(f"{size} by {name}" for name, size in sizes.items())
            raise InputError(f"the derivative matrices must have one size, but they have {listed}")
        size = max(sizes.values())
        forms = matrices.of_derivatives({name: x for name, (x, _) in read.items()}, size)
    system = System.canonical(forms, size, series)
    require_same_spelling_in(system.trees, series, variables)
    require_values(system.trees, names, "the matrix")
    return system


def read_expression(text: str, name: str, reading: ReadingOptions, names: Collection[str]) -> Node:
    (node,) = trees_of(Expression(text, name, reading, names).document)
    require_values([node], names, name)
    return node


def read_words(
    words: Sequence[Sequence[str]], reading: ReadingOptions, variables: Collection[str]
) -> tuple[System, list[int]]:
    """The system of the words, and the place of each word among those of its length."""
    check_weight(max(map(len, words), default=0))
    letters = {
        text: read_expression(text, f"the letter '{brief(text, 40)}'", reading, variables)
        for text in dict.fromkeys(text for word in words for text in word)
    }
    return System.of_words([[letters[text] for text in word] for word in words])
