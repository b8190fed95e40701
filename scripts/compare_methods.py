"""Compare the compiled kernel, plain transport and the reduction, and name each disagreement.

    python scripts/compare_methods.py [--random N] [--hard N] [--sided N] [--taped N] [--jobs N]

Expressions in a variable with a side are compared with their twins at a small imaginary part, and
tapes with the exact way. The same command resumes an interrupted run from --log, which is removed
when all cases have agreed. The exit status is 1 if there is a disagreement, or if a method
refuses a GPL.
"""

from __future__ import annotations

import argparse
import importlib.util
import json
import sys
import time
from contextlib import nullcontext, suppress
from pathlib import Path

from gplmp.cli.launch import prepare_process
from gplmp.cli.main import guarded
from gplmp.core.cluster import cluster
from gplmp.core.errors import tell
from gplmp.core.progress import progress_bar
from gplmp.core.workers import checked_jobs, computed
from gplmp.selfcheck.batches import Batch, Tally, run_batch

BATCH = 250
KINDS = {"random": 20_000, "hard": 2_000, "sided": 2_000, "taped": 0}
UNDECIDED = {"sided": "refused", "taped": "handed back"}


def batches(args: argparse.Namespace) -> list[Batch]:
    compiled = importlib.util.find_spec("numba") is not None
    if not compiled:
        tell("Numba is not installed, so the compiled kernel takes no part")
        args.taped = 0
    return [
        Batch(
            kind,
            args.seed * 10**6 + i,
            min(BATCH, count - start),
            args.digits,
            args.max_weight,
            compiled,
        )
        for kind in KINDS
        for count in [getattr(args, kind)]
        for i, start in enumerate(range(0, count, BATCH))
    ]


def logged(path: Path) -> dict[Batch, Tally]:
    """A line that a crash cut short is passed over, and its batch is run again."""
    done = {}
    for line in path.read_text().splitlines() if path.exists() else ():
        with suppress(ValueError):
            batch, tally = json.loads(line)
            done[Batch(*batch)] = Tally(*tally)
    return done


def run(args: argparse.Namespace) -> int:
    wanted, done, start = batches(args), logged(args.log), time.perf_counter()
    left = [batch for batch in wanted if batch not in done]
    total, resumed = (sum(x.size for x in wanted if x in among) for among in (set(wanted), done))
    with (
        cluster(args.scheduler, tell) if args.scheduler else nullcontext() as executor,
        computed(run_batch, left, checked_jobs(args.jobs), executor) as tallies,
        progress_bar(True, "case", total, resumed) as advance,
        args.log.open("a") as log,
    ):
        for batch, tally in zip(left, tallies, strict=True):
            done[batch] = tally
            print(f"\n{json.dumps([batch, tally])}", end="", file=log, flush=True)
            advance(batch.size)
    faults = [fault for batch in wanted for fault in done[batch].faults]
    print(*faults, sep="\n", end="\n" * bool(faults))
    for kind in KINDS:
        tallies_of_kind = [done[batch] for batch in wanted if batch.kind == kind]
        undecided = sum(x.undecided for x in tallies_of_kind)
        count = getattr(args, kind) - undecided
        agreed = count - sum(len(x.faults) for x in tallies_of_kind)
        how = (
            f"; {undecided} more are {UNDECIDED[kind]}"
            if kind in UNDECIDED
            else f" to {args.digits} digits"
        )
        print(f"{kind}: {agreed} of {count} agree{how}")
    print(f"{total - resumed} cases in {time.perf_counter() - start:.0f} s, {resumed} resumed")
    if not faults and done.keys() == set(wanted):
        args.log.unlink()
    return 1 if faults else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (KINDS | {"digits": 30, "max-weight": 5, "seed": 1, "jobs": 2}).items():
        parser.add_argument(f"--{name}", type=int, default=default, help=f"default: {default}")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to run on")
    parser.add_argument("--log", type=Path, default=Path("compare_methods.log"), metavar="FILE")
    args = parser.parse_args()
    prepare_process()
    return guarded(lambda: run(args), ": run the same command again to resume")


if __name__ == "__main__":
    sys.exit(main())
