"""gplmp drops the context of a name. This finds two names that it would then confuse."""

from __future__ import annotations

import re
from functools import cached_property

from gplmp.languages.spellings import FUNCTIONS

_OPENED = re.compile(r"(?:\b(?:BeginPackage|Needs|Get)\[|<<)([^\];\n]*)")
_ALWAYS_OPEN = ("", "`", "Global`", "System`")


class Contexts:
    def __init__(self, text: str) -> None:
        self._text = text
        #: For each name, its spellings so far, and why the last one clashes if it does.
        self._spellings: dict[str, dict[str, str | None]] = {}

    @cached_property
    def _open(self) -> set[str]:
        """The contexts in which a name with no context is looked up."""
        arguments = " ".join(_OPENED.findall(self._text))
        return {*_ALWAYS_OPEN, *re.findall(r"[\w`]+`", arguments)}

    def _is_defined(self, name: str) -> bool:
        """Whether the text may assign it, replace it or use it as a local name."""
        word = rf"(?<![\w$]){re.escape(name)}"
        assigned = rf"{word}\s*(?:\[[^=;\n]*\]\s*)?(?::?=(?!=)|->|:>)"
        is_local = rf"{word}_|[{{,]\s*[\w`]*{word}\s*[,}}]"
        return bool(re.search(f"{assigned}|{is_local}", self._text))

    def _differ(self, name: str, first: str, second: str) -> bool:
        contexts = {first[: first.rfind("`") + 1], second[: second.rfind("`") + 1]}
        if "" not in contexts and name not in FUNCTIONS:
            return True
        return not contexts <= self._open and self._is_defined(name)

    def clash(self, name: str, spelling: str) -> str | None:
        """Why ``spelling`` cannot be taken for ``name``, if it cannot."""
        name = name.partition("_")[0]
        spelling = spelling[: spelling.rfind("`") + 1] + name
        known = self._spellings.setdefault(name, {})
        if spelling not in known:
            other = next((x for x in known if self._differ(name, x, spelling)), None)
            known[spelling] = other and (
                f"{spelling} and {other} differ only in their contexts: rename one"
            )
        return known[spelling]
