"""A system of equations as forms and constant matrices, and what it becomes on one leg."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly
from gmpy2 import mpq

from gplmp.core.errors import InputError
from gplmp.equations.algebraic import Element
from gplmp.equations.arb_balls import to_mpq
from gplmp.equations.layers import Layer, Matrix, divisors_of
from gplmp.equations.leg import Leg, as_power, described, name_of
from gplmp.equations.matrices import EntryForm, Form, LogForm
from gplmp.languages.forest import Forest
from gplmp.languages.tree import List, Node, descend, signature

#: The dependence on the expansion variable is found by comparing the forms at these two values.
_SAMPLES = (fmpq(1000000007, 2147483647), fmpq(998244353, 4294967291))

#: A form as a rational combination of others.
_Combination = dict[int, mpq]


class Step(NamedTuple):
    """The matrices that lead to the ``size`` functions of one order, by the index of their form."""

    size: int
    matrices: dict[int, Matrix]


class OnLeg(NamedTuple):
    """The forms that are not 0 on a leg, as derivatives by t, and their layers."""

    forms: list[Element]
    divisors: list[int]
    layers: list[Layer]


class System:
    def __init__(self, forms: list[Form], steps: list[Step], variable: str | None) -> None:
        """A canonical system has an expansion ``variable``, and one step that serves all orders."""
        self.forms, self.steps, self.variable = forms, steps, variable
        self.trees = list(dict.fromkeys(tree for form in forms for tree in form.trees()))
        self._sampled = [self._forms_at(value) for value in _SAMPLES]

    @classmethod
    def canonical(cls, matrices: Mapping[Form, Matrix], size: int, variable: str) -> System:
        return cls(list(matrices), [Step(size, dict(enumerate(matrices.values())))], variable)

    @classmethod
    def of_words(cls, words: Sequence[Sequence[Node]]) -> tuple[System, list[int]]:
        """The system of all beginnings of the words, and each word's place among its length."""
        forms: dict[Node, int] = {}
        longest = max(map(len, words), default=0)
        places: list[dict[tuple[int, int], int]] = [{} for _ in range(longest)]
        ends = []
        for word in words:
            place = 0
            for of_length, letter in zip(places, word, strict=False):
                key = forms.setdefault(letter, len(forms)), place
                place = of_length.setdefault(key, len(of_length))
            ends.append(place)
        steps = [Step(len(of_length), {}) for of_length in places]
        for step, of_length in zip(steps, places, strict=True):
            for (form, shorter), place in of_length.items():
                step.matrices.setdefault(form, {})[place] = {shorter: mpq(1)}
        return cls([LogForm(letter, ()) for letter in forms], steps, None), ends

    def _forms_at(self, value: fmpq) -> list[Form]:
        forest = Forest()
        number = forest.fraction(0, int(value.p), int(value.q))

        def with_value(node: Node) -> Node:
            return number if self.variable and name_of(node) == self.variable else node

        replaced = forest.mapped(List(0, tuple(self.trees)), with_value).operands
        new = dict(zip(self.trees, replaced, strict=True))
        return [form.with_trees(new) for form in self.forms]

    def radicands(self) -> dict[str, Node]:
        powers = filter(None, map(as_power, descend(List(0, tuple(self.trees)))))
        return {signature(base): base for base, exponent in powers if exponent.q == 2}

    def elements(self, leg: Leg) -> list[Element]:
        """Each form on the leg, without its factor of the expansion variable."""
        elements = []
        examples: dict[int, Form] = {}
        for form, first, second in zip(self.forms, *self._sampled, strict=True):
            element = first.on(leg)
            other = element if second == first else second.on(leg)
            if element.equals(other):
                power = 0
            elif element.times(_SAMPLES[1]).equals(other.times(_SAMPLES[0])):
                power, element = 1, element.times(1 / _SAMPLES[0])
            else:
                raise self._not_canonical(f"it has {_text_of(form)}")
            if element:
                examples.setdefault(power, form)
            elements.append(element)
        if len(examples) > 1:
            raise self._not_canonical(
                f"it has both {' and '.join(map(_text_of, examples.values()))}"
            )
        return elements

    def _not_canonical(self, reason: str) -> InputError:
        return InputError(
            f"the system is not canonical: its matrix must be free of {self.variable} or "
            f"proportional to it, but {reason}"
        )

    def on(self, leg: Leg) -> OnLeg:
        elements = self.elements(leg)
        if any(isinstance(form, EntryForm) for form in self.forms):
            forms, combinations = _in_a_basis(elements)
        else:
            forms, combinations = _without_zeros(elements)
        matrices = [_combined(step.matrices, combinations) for step in self.steps]
        divisors = divisors_of(matrices, len(forms))
        pairs = zip(self.steps, matrices, strict=True)
        return OnLeg(forms, divisors, [Layer(step.size, x, divisors) for step, x in pairs])


def _text_of(form: Form) -> str:
    if isinstance(form, EntryForm):
        return described(form.entries[0][1])
    logarithm = [] if form.letter is None else [f"log({described(form.letter)})"]
    return "*".join([*(f"({described(x)})" for x in form.factors), *logarithm])


def _without_zeros(elements: list[Element]) -> tuple[list[Element], list[_Combination]]:
    forms: list[Element] = []
    combinations = []
    for element in elements:
        combinations.append({len(forms): mpq(1)} if element else {})
        forms += [element] if element else []
    return forms, combinations


def _coefficient_rows(elements: list[Element]) -> Iterator[list[fmpq]]:
    """The rows of a matrix whose columns are the numerators over a common denominator."""
    common = fmpq_poly([1])
    for x in elements:
        common = common * (x.denominator // common.gcd(x.denominator))
    cofactors = [common // x.denominator for x in elements]
    for mask in {mask for x in elements for mask in x.parts}:
        parts = [
            factor * x.parts.get(mask, 0) for x, factor in zip(elements, cofactors, strict=True)
        ]
        for n in range(max(part.length() for part in parts)):
            yield [part[n] for part in parts]


def _in_a_basis(elements: list[Element]) -> tuple[list[Element], list[_Combination]]:
    """The many entries of a derivative matrix are combinations of a few. The simplest are kept."""
    present = [k for k, x in enumerate(elements) if x]
    present.sort(key=lambda k: (len(elements[k].parts), elements[k].degree(), elements[k].height()))
    basis: list[Element] = []
    combinations: list[_Combination] = [{} for _ in elements]
    if present:
        echelon, rank = fmpq_mat(list(_coefficient_rows([elements[k] for k in present]))).rref()
        for row in range(rank):
            used = [(k, x) for column, k in enumerate(present) if (x := echelon[row, column])]
            basis.append(elements[used[0][0]])
            for k, coefficient in used:
                combinations[k][row] = to_mpq(coefficient)
    return basis, combinations


def _combined(matrices: dict[int, Matrix], combinations: list[_Combination]) -> dict[int, Matrix]:
    total: dict[int, Matrix] = {}
    for k, matrix in matrices.items():
        for form, factor in combinations[k].items():
            for i, row in matrix.items():
                target = total.setdefault(form, {}).setdefault(i, {})
                for j, entry in row.items():
                    target[j] = target.get(j, 0) + entry * factor
    return total
