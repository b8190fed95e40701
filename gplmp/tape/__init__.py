"""Expressions at many points: recorded once, and then run in compiled code.

    recording                           follows the exact way at one point
    lowering, instructions, assembly    turn what it built into instructions on balls
    constructions                       which formulas may share what Python computes
    runner                              runs those at some points
    choice_of_tape, plans               the tape for each point, or else the exact way
    bare_gpls                           GPLs of exact numbers, which need no recording

docs/kernel.md has the proof.
"""
