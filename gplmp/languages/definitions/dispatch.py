"""Chooses the definition that applies to a call.

The other system may choose before or after the variables have their values. A *rival* is a
condition on them under which the two choices differ.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gplmp.core.errors import brief
from gplmp.languages.definitions.patterns import Function, Matcher, flattened
from gplmp.languages.definitions.store import Assigned
from gplmp.languages.forest import Forest
from gplmp.languages.tree import Apply, Node, Number, Refusal, signature

BEFORE_OR_AFTER = (
    "the value depends on whether the variables get their values before or after {}. Assign them "
    "in the text, or apply rules for them with /."
)


class _Tentative(NamedTuple):
    """A definition that tests for numbers. It applies if no later one does."""

    body: Node
    values: dict[str, Node]
    rivals: list[Node]
    #: Those that are not numbers yet.
    arguments: list[Node]


def applicable(
    forest: Forest, matcher: Matcher, head: str, functions: Iterable[Function], call: Apply
) -> tuple[Node | None, list[Node]]:
    """The body that applies, and the conditions under which an earlier one might."""
    rivals: list[Node] = []
    tentative: _Tentative | None = None
    for function in functions:
        verdict, values, not_yet_numbers = matcher.match(function, call)
        if isinstance(verdict, Node):
            rivals.append(verdict)
        elif verdict and not_yet_numbers:
            tentative = tentative or _Tentative(function.body, values, [*rivals], not_yet_numbers)
        elif verdict:
            if tentative and not any(map(matcher.has_unknowns, tentative.arguments)):
                problem = BEFORE_OR_AFTER.format(f"{brief(head)} tests for a number")
                return Refusal(call.position, problem), []
            return forest.substituted(function.body, values), rivals
    if tentative is None:
        return None, rivals
    return forest.substituted(tentative.body, tentative.values), tentative.rivals


def _has_only_numbers(call: Node) -> bool:
    return all(isinstance(argument, Number) for argument in flattened(call)[1])


def rival_special_values(
    matcher: Matcher, special: Iterable[Assigned], call: Apply, only_at_numbers: bool
) -> list[Node]:
    """The conditions under which the other system might find a special value for ``call``."""
    is_plain = _has_only_numbers(call)
    if is_plain and only_at_numbers:
        return []
    # A file may have thousands, so those with another number in some place are dropped quickly.
    targets = [x.target for x in special if len(x.target.operands) == len(call.operands)]
    for i, argument in enumerate(call.operands):
        if type(argument) is Number:
            key = signature(argument)
            targets = [
                x
                for x in targets
                if type(x.operands[i]) is not Number or x.operands[i].signature == key
            ]
    if is_plain or only_at_numbers:
        targets = [x for x in targets if _has_only_numbers(x) == only_at_numbers]
    verdicts = (matcher.equal_calls(target, call) for target in targets)
    return [verdict for verdict in verdicts if isinstance(verdict, Node)]
