"""Puts values with an i0 into a text, so that it can be told later which i0 are the same one.

A variable's i0 is one infinitesimal, however often the variable is used. Once its value is put in,
each copy would be an infinitesimal of its own.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from gplmp.languages.template import Template, depending_on, resolved

_SIDE = re.compile(r"\b(?:i0|SubPlus|SubMinus)\b")
_NAME = "side_"


def _with_own_side(values: Mapping[str, str]) -> dict[str, str]:
    return {key: value for key, value in values.items() if _SIDE.search(value)}


def resolved_but_for_sides(values: Mapping[str, str]) -> dict[str, str]:
    """As :func:`resolved`, but a value that uses a variable with a side stays as it is."""
    sided = _with_own_side(values)
    return resolved(values) | (depending_on(sided, values) if sided else {})


def with_one_side(text: str, values: Mapping[str, str]) -> str:
    """Undo :meth:`SidedValues.filled`, so that each value with a side is one infinitesimal."""
    if text.startswith(_NAME):
        return text
    for i, value in enumerate(values.values()):
        if _SIDE.search(value) and text.count(value) > 1:
            places = rf"(?<=[(\[{{,;])( *){re.escape(value)}(?= *[)\]}},;])"
            text = f"{_NAME}{i} = {value}: " + re.sub(places, rf"\1{_NAME}{i}", text)
    return text


class SidedValues:
    """The values of some variables, each of which may use those before it."""

    def __init__(self, values: Mapping[str, str]) -> None:
        self._values, self._resolved = values, resolved(values)
        self._sided = _with_own_side(values)
        uses_another = self._sided and self._sided.keys() & depending_on(self._sided, values)
        texts = [*self._sided.values()]
        self._are_apart = not uses_another and all(
            sum(text in other for other in texts) == 1 for text in texts
        )

    def filled(self, template: Template) -> str:
        """If :func:`with_one_side` could not undo it, each value with a side is assigned first."""
        if self._are_apart and not any(x in template.text for x in self._sided.values()):
            return template.fill(self._resolved)
        assignments: list[str] = []
        names: dict[str, str] = {}
        for key, value in self._values.items():
            names[key] = Template(value).fill(names)
            if key in self._sided:
                assignments.append(f"{_NAME}{len(assignments)} = {names[key]}: ")
                names[key] = f"{_NAME}{len(assignments) - 1}"
        return "".join(assignments) + template.fill(names)
