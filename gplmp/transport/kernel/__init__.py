"""Transport's series, compiled by Numba: the extra ``fast``. docs/kernel.md has the proof.

These are compiled, and import Numba:

    wide, fixed, balls, logarithm    integers of a few limbs, and the numbers made of them
    arithmetic                       the instructions of a tape
    words                            its polylogarithms, by way of:
      letters, pools, discs            locating the letters, grouping the words, covering the path
      trees, chains, sweep             the suffixes, their start and join, crossing a disc
      series, bounds                   one row of a series, and the bound beside it
    rounding                         the results
    gmp, long_series, long_sweep     the kernel of any length

On Python's side, ``records`` and ``workspace`` have the input, ``groups`` makes the call, and
``values`` reads the results; ``long_records`` and ``long_calls`` do that for any length.
``loading`` says when the kernel runs, and gets it by way of
``compiling``, ``cache`` and ``helper``.
"""
