"""Random expressions in a variable s that has a side, made so that they often land on a cut.

The functions come from the evaluator's own table, in each form of arguments that they take, so a
new one takes part by itself.
"""

from __future__ import annotations

import random
from functools import cache
from itertools import product

from gplmp.core.errors import GPLError
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.functions.argument_forms import HANDLERS, Value
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import rational

_LEAVES = ("s", "s", "s", "s", "s", "1", "2", "-1", "1/2", "4", "I", "-I", "(1+I)", "Pi")
_SERIES_LEAVES = ("eps", "eps^2", "I*eps", "I*eps^7", "s*eps^2", "-1+s*eps^2", "-1-I*eps^6")
_ARITHMETIC = (
    "({}+{}) ({}-{}) ({}*{}) ({}/{}) (-{}) (-{}) (I*{}) ({})^2 ({})^3 ({})^(-1) ({})^(1/3) "
    "({})^(3/2) (2^{}) sqrt({}) sqrt({}) sqrt(-{}) log({}) log(-{}) exp(log({}))"
).split()
_ELEMENTARY_CUTS = "log({}) log(-{}) log({}-9) sqrt({}) ({})^(1/3) atan({})".split()
_POLYLOG_CUTS = (
    "Li(2,{}) Li(2,-{}) G({};5) G({};-5) G({};3*I) G(1;{}) G({};{}) G(0;{}) G({},1;{}) "
    "H({{-1,0}},{}) Li({{1,1}},{{{},{}}}) log(Li(1,{}))"
).split()
_VALUES = ("-8", "-4", "-2", "-1", "-1/4", "0", "1/2", "1", "2", "3", "4", "5", "2*I", "1+I")


def _takes(name: str, arguments: tuple[str, ...]) -> bool:
    """An argument is "x" for any number or "n" for an integer, alone or in a list "[x]"."""
    values: list[Value] = []
    for place, argument in enumerate(arguments):
        number = Sided(rational(1, place + 3) if "x" in argument else rational(1))
        values.append([number] if "[" in argument else number)
    try:
        return isinstance(HANDLERS[name](Job(Settings(5)), values), Sided)
    except GPLError:
        return False


@cache
def forms_of(name: str) -> list[tuple[str, ...]]:
    """The lists of up to three arguments that a function takes, with "n" only where it must be."""
    kinds = ("x", "n", "[x]", "[n]")
    tried = (form for count in (1, 2, 3) for form in product(kinds, repeat=count))
    taken = [form for form in tried if _takes(name, form)]

    def can_be_widened(form: tuple[str, ...]) -> bool:
        return any(
            (*form[:i], kind.replace("n", "x"), *form[i + 1 :]) in taken
            for i, kind in enumerate(form)
            if "n" in kind
        )

    return [form for form in taken if not can_be_widened(form)]


def spell_call(name: str, form: tuple[str, ...], arguments: list[str]) -> str:
    pairs = zip(form, arguments, strict=True)
    # Braces are what tells a G with signs from a condensed one.
    name, listed = ("G", "{{{}}}") if name == "G_with_signs" else (name, "[{}]")
    return f"{name}({', '.join(listed.format(x) if '[' in kind else x for kind, x in pairs)})"


def random_operand(rng: random.Random, depth: int, leaves: tuple[str, ...]) -> str:
    if depth == 0:
        return f"({rng.choice(leaves)})"

    def inner() -> str:
        return random_operand(rng, rng.randint(depth // 2, depth - 1) if depth > 1 else 0, leaves)

    if rng.random() < 0.6:
        return rng.choice(_ARITHMETIC).format(inner(), inner())
    name = rng.choice(sorted(HANDLERS))
    form = rng.choice(forms_of(name))
    return spell_call(name, form, [inner() if "x" in kind else rng.choice("12") for kind in form])


def sided_expression(rng: random.Random) -> tuple[str, str]:
    """An expression, perhaps a series in eps, and a value of s that ends in +i0 or -i0."""
    is_series = rng.random() < 0.25
    leaves = _LEAVES + _SERIES_LEAVES if is_series else _LEAVES
    cuts = _ELEMENTARY_CUTS if is_series else _ELEMENTARY_CUTS + _POLYLOG_CUTS
    text = ""
    while "(s)" not in text and "eps" not in text:
        text = rng.choice(cuts).format(
            *(random_operand(rng, rng.randint(0, 3), leaves) for _ in "ab")
        )
    return text, f"{rng.choice(_VALUES)}{rng.choice('+-')}i0"
