"""A series of integers as one long integer, with a fixed number of bits for each term.

Sums and products of such integers are those of the series, as long as no term outgrows its bits.
This is Kronecker's substitution. It lets GMP do a whole series in one operation.
"""

from __future__ import annotations

import gmpy2
from gmpy2 import mpz


class Packing:
    def __init__(self, width: int) -> None:
        """Each term must stay below 2^(width - 2) in modulus."""
        self.width, self._half = width, mpz(1) << width - 1
        self._ones: dict[int, mpz] = {}

    def _ones_of(self, count: int) -> mpz:
        if count not in self._ones:
            self._ones[count] = gmpy2.pack([1] * count, self.width)
        return self._ones[count]

    def length(self, packed: mpz) -> int:
        """The number of terms up to the last that is not 0."""
        return int(packed.bit_length()) // self.width + 1 if packed else 0

    def packed(self, terms: list[mpz]) -> mpz | int:
        if not terms:
            return 0
        half = self._half
        positive = gmpy2.pack([x + half for x in terms], self.width)
        return positive - (self._ones_of(len(terms)) << self.width - 1)

    def unpacked(self, packed: mpz, shift: int) -> list[mpz]:
        """The terms over 2^shift, each rounded to the nearest integer, with no trailing zeros."""
        if not packed:
            return []
        ones, top = self._ones_of(self.length(packed)), self.width - 1
        # An offset makes each term positive, so that all can be rounded by one shift and one mask.
        positive = packed + (ones << top) + (ones << shift - 1)
        shifted = (positive >> shift) & ((ones << self.width - shift) - ones)
        count = self.length(shifted - (ones << top - shift))
        if not count:
            return []
        offset = self._half >> shift
        kept = gmpy2.f_mod_2exp(shifted, count * self.width)
        return [x - offset for x in gmpy2.unpack(kept, self.width)]
