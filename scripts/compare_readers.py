"""Hold gplmp's readers to the systems whose languages they read, on seeded random programs.

    python scripts/compare_readers.py mathematica --count 20000 --jobs 2

Where the other system gives a number, gplmp must give that number or refuse, with and without
select. It needs Mathics3 (GPLMP_MATHICS names its command), form or ginsh.
"""

from __future__ import annotations

import argparse
import random
import warnings
from collections import Counter
from typing import NamedTuple

from programs import X, form, ginsh, mathematica

from gplmp.core.errors import GPLError
from gplmp.core.workers import computed
from gplmp.evaluation.settings import Settings
from gplmp.expressions.whole_documents import evaluate_document
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.source import Source

LANGUAGES = {module.DIALECT: module for module in (mathematica, form, ginsh)}
_BATCH = 250


class Batch(NamedTuple):
    language: str
    seeds: range


def value_of(text: str, dialect: str, select: tuple[str, ...]) -> complex | None:
    """gplmp's last value of r, or None if it refuses."""
    try:
        document = Document(Source(text), ReadingOptions(dialect, select=select), ["x"])
        document.entries = [x for x in document.entries if x.label == "r"][-1:]
        results = evaluate_document(document, {"x": X}, Settings(15))
    except GPLError:
        return None
    if not results or isinstance(outcome := results[0].outcome, GPLError):
        return None
    return complex(outcome.mid)


def verdict(ours: complex | None, theirs: list[complex]) -> str:
    if not theirs:
        return "no number there"
    if ours is None:
        return "refused"
    # The other systems work in floating point once a decimal is in play.
    agree = all(abs(ours - x) <= 1e-9 * max(abs(x), 1) for x in theirs)
    return "agree" if agree else "WRONG"


def run_batch(batch: Batch) -> tuple[Counter[tuple[str, str]], list[str]]:
    warnings.simplefilter("ignore")
    language = LANGUAGES[batch.language]
    programs = [language.program(random.Random(seed)) for seed in batch.seeds]
    counts: Counter[tuple[str, str]] = Counter()
    faults = []
    for seed, text, theirs in zip(batch.seeds, programs, language.values_of(programs), strict=True):
        for mode, select in (("whole", ()), ("select", ("r",))):
            ours = value_of(text, batch.language, select)
            counts[mode, verdict(ours, theirs)] += 1
            if verdict(ours, theirs) == "WRONG":
                faults.append(f"seed {seed}, {mode}: {ours}, not {theirs}, from\n{text}")
                break
    return counts, faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=LANGUAGES)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0, help="that of the first program")
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    seeds = range(args.seed, args.seed + args.count)
    batches = [Batch(args.language, seeds[i : i + _BATCH]) for i in range(0, len(seeds), _BATCH)]
    total: Counter[tuple[str, str]] = Counter()
    with computed(run_batch, batches, args.jobs) as results:
        for counts, faults in results:
            total += counts
            for fault in faults:
                print(fault, flush=True)
    for (mode, name), count in sorted(total.items()):
        print(f"{mode}: {name}: {count}")
    return 1 if any(name == "WRONG" for _, name in total) else 0


if __name__ == "__main__":
    raise SystemExit(main())
