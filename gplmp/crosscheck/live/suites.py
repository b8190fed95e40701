"""The cases that a live program is asked."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from gplmp.cases.case import Case
from gplmp.cases.generation import Support, hard_cases, random_cases
from gplmp.core.errors import InputError
from gplmp.crosscheck.live.domain import Domain, cases_in
from gplmp.tables.table_file import open_table
from gplmp.tables.validation import bundled_tables

#: Each suite, and its number of cases unless told otherwise.
SUITES = {"physics": 500, "random": 500, "hard": 300, "high-weight": 16}
_USUAL_WEIGHTS = {"random": range(1, 6), "hard": range(1, 5), "high-weight": range(6, 13)}
_TRIES_PER_CASE = 20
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


def _of_any_letters(name: str, count: int, seed: int, support: Support) -> Iterable[Case]:
    if name == "hard":
        return hard_cases(2 * count, seed, replace(support, max_weight=min(support.max_weight, 4)))
    weights = [x for x in _USUAL_WEIGHTS[name] if x <= support.max_weight]
    return random_cases(count, seed, weights) if weights else ()


def _of_a_domain(name: str, count: int, seed: int, domain: Domain) -> Iterable[Case]:
    weights = domain.weights_or(_USUAL_WEIGHTS[name])
    cases = cases_in(domain, weights, seed, is_hard=name == "hard")
    return (case for case in islice(cases, _TRIES_PER_CASE * count) if complex(case.y))


def suite_cases(
    name: str, count: int, seed: int, domain: Domain, bits: int | None
) -> Iterator[Case]:
    """Up to ``count`` cases that lie in ``domain``, and that stay finite when rounded."""
    if not isinstance(count, int) or not 1 <= count <= 1_000_000:
        raise InputError(f"the count must be an integer from 1 to 1,000,000, not {count!r}")
    if domain.support.max_weight < 1:
        raise InputError(f"the highest weight must be at least 1, not {domain.support.max_weight}")
    rng = random.Random(seed)
    cases: Iterable[Case]
    if name == "physics":
        cases = _shipped(None, rng)
    else:
        shipped = () if name == "random" else _shipped(name.replace("-", "_"), rng)
        if domain.is_stated:
            cases = chain(shipped, _of_a_domain(name, count, seed, domain))
        else:
            cases = chain(shipped, _of_any_letters(name, count, seed, domain.support))
    as_received = (case.rounded(bits) for case in cases)
    return islice((x for x in as_received if domain.allows(x) and not x.is_pinched()), count)
