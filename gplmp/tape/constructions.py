"""Tells which formulas are built in the same way, and so are equal at every point.

Two formulas may have the same steps on a tape and still differ: Arg(x) has the step of Pi, but only
where the guard "x is negative" holds. What Python computes from a formula may be shared only with a
formula of the same construction, as the other value need not have that guard.
"""

from __future__ import annotations

from collections.abc import Hashable

from gplmp.numbers import number as formulas
from gplmp.numbers.gamma import Gamma, LogGamma
from gplmp.numbers.number import Formula, Number


def _parameter(formula: Formula) -> Hashable:
    """What determines a formula, beside its type and its operands."""
    match formula:
        case formulas.Sum() | formulas.Product() | formulas.Exp() | LogGamma():
            return None
        case formulas.RealPart() | formulas.ImaginaryPart() | formulas.Regularized():
            return None
        case formulas.Power():
            return formula.exponent
        case formulas.Branched():
            return formula.side
        case formulas.Constant():
            return formula.name
        case Gamma():
            return formula.order
    return formula  # Any other is like no formula but itself.


class Constructions:
    def __init__(self) -> None:
        self._indices: dict[Hashable, int] = {}
        self._known: dict[Number, int] = {}

    def _index(self, key: Hashable) -> int:
        return self._indices.setdefault(key, len(self._indices))

    def _of_formula(self, formula: Formula) -> int:
        operands = [self._known[x] for x in formula.operands]
        if isinstance(formula, formulas.Sum | formulas.Product):
            operands.sort()
        return self._index(
            (type(formula).__name__, formula.is_real, _parameter(formula), *operands)
        )

    def index_of(self, root: Number) -> int:
        """Two numbers get the same index only if they are built in the same way."""
        known, stack = self._known, [root]
        while stack:
            number = stack.pop()
            if number in known:
                continue
            if not isinstance(number, Formula):
                known[number] = self._index(number)
            elif waiting := [x for x in number.operands if x not in known]:
                stack += [number, *waiting]
            else:
                known[number] = self._of_formula(number)
        return known[root]
