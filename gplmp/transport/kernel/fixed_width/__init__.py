"""The compiled code on a few limbs. All of it imports Numba."""
