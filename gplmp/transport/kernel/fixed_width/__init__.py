"""The compiled code on a few limbs. All of it imports Numba.

wide, fixed, balls, logarithm    integers of a few limbs, and the numbers made of them
arithmetic                       the instructions of a tape
words                            its polylogarithms, by way of:
  letters, pools, discs            locating the letters, grouping the words, covering the path
  trees, chains, sweep             the suffixes, their start and join, crossing a disc
  series, bounds                   one row of a series, and the bound beside it
rounding                         the results
"""
