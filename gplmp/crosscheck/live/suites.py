"""The cases that a live program is asked."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from gplmp.cases.case import Case
from gplmp.cases.generation import Support, hard_cases, random_cases
from gplmp.core.errors import InputError
from gplmp.tables.table_file import open_table
from gplmp.tables.validation import bundled_tables

#: Each suite, and its number of cases unless told otherwise.
SUITES = {"physics": 500, "random": 500, "hard": 300, "high-weight": 16}
_OTHER_SETS = ("conventions", "families", "hard", "high_weight", "random")


def _shipped(name: str | None, rng: random.Random) -> Iterator[Case]:
    """The cases of one bundled table, or of all the physics tables, in a seeded order."""
    rows = []
    for path in bundled_tables():
        if path.stem == name or (name is None and path.stem not in _OTHER_SETS):
            with open_table(path) as table:
                rows += [(line.function, table.header.at) for line in table]
    rng.shuffle(rows)
    return (Case.parse(text, at) for text, at in rows)


def suite_cases(
    name: str, count: int, seed: int, support: Support, bits: int | None
) -> Iterator[Case]:
    """Up to ``count`` cases that ``support`` allows, and that stay finite when rounded."""
    if not isinstance(count, int) or not 1 <= count <= 1_000_000:
        raise InputError(f"the count must be an integer from 1 to 1,000,000, not {count!r}")
    if support.max_weight < 1:
        raise InputError(f"the highest weight must be at least 1, not {support.max_weight}")
    rng = random.Random(seed)
    cases: Iterator[Case]
    if name == "physics":
        cases = _shipped(None, rng)
    elif name == "random":
        cases = random_cases(count, seed, range(1, min(support.max_weight, 5) + 1))
    elif name == "hard":
        modest = replace(support, max_weight=min(support.max_weight, 4))
        cases = chain(_shipped("hard", rng), hard_cases(2 * count, seed, modest))
    else:
        weights = range(6, min(support.max_weight, 12) + 1)
        generated = random_cases(count, seed, weights) if weights else ()
        cases = chain(_shipped("high_weight", rng), generated)
    as_received = (case.rounded(bits) for case in cases)
    return islice((x for x in as_received if support.allows(x) and not x.is_pinched()), count)
