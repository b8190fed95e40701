"""Time gplmp beside other programs in one run. docs/performance.md records the result.

    python scripts/benchmark.py [SECTION ...] [--program COMMAND ...] [--plots docs/images]

It needs the extras [fast,fit,solve], SciPy, ginsh, gp and C and Fortran compilers. The folder of
--published holds physics/*.tsv, light_by_light.tsv, closed_forms/MZVlist.m, equations/ and
three_loop/F1E.m.gz; without it the bundled sets stand in.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from benchmarks import calls, equations, files, fits, linked, points, series, tapes
from benchmarks.timing import ROOT

import gplmp

SECTIONS = {
    section.__name__: section
    for section in (
        *(tapes.grid, tapes.dilogarithm, tapes.sums, tapes.three_loop, tapes.series_table),
        *(points.prepared, calls.physics, points.zetas, points.sixth_roots, calls.digits),
        *(calls.weight, calls.classical, linked.bindings, files.start, files.table, files.text),
        *(files.check, files.rules, calls.circle, fits.fits, fits.outsiders),
        *(equations.equations, series.singular),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=" ".join(SECTIONS))
    parser.add_argument(
        "--program",
        action="append",
        default=[],
        metavar="COMMAND",
        help="a program that speaks the line protocol; repeatable",
    )
    parser.add_argument(
        "--solver",
        metavar="COMMAND",
        help="another program's run of the ladder equation from x = 1/4 to 1/2, at 16 digits",
    )
    parser.add_argument("--published", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="write the two plots there")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {' '.join(sorted(unknown))}")
    with gplmp.options(kernel="compiled"):  # All is timed warm, so the kernels are loaded first.
        for digits in (15, 100, 150, 300):
            gplmp.G([1, 0, 3], 2, digits=digits)
    print("| Work | Measured |\n|---|---|")
    for name in args.sections or SECTIONS:
        SECTIONS[name](args)


if __name__ == "__main__":
    main()
