"""The algorithm of Vollinga and Weinzierl, as Naterop, Signer and Ulrich give it (handyG).

One file holds each stage, and ``dispatcher`` picks among them. A stage is a formula: it takes a
word and an evaluator for the simpler functions on its right-hand side, and returns a ball, which
is an mpmath ``mpc`` with a running bound on its error.
"""
