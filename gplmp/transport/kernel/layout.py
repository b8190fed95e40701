"""What the compiled code and its caller agree on."""

#: The limbs of the kernels. Each is compiled when it is first needed.
WIDTHS = (4, 8, 12)
#: What stands for the width of the kernel that takes any length.
ANY_LENGTH = 0
#: The limbs that a series passes through as its terms shrink.
STAGES = (12, 10, 8, 6, 4, 3, 2, 1)
#: A coefficient on L limbs is below 2^(64 L - SPARE_BITS).
SPARE_BITS = 4
#: A series ends where its terms are below 2^CUT_BITS units.
CUT_BITS = 8
#: The most terms of a series.
CAPACITY = 1024

#: How a row follows from its parent's: by a real r, by a complex one, or with the letter as centre.
REAL, COMPLEX, CENTRE = range(3)

#: The most discs on one path.
MOST_DISCS = 2048
#: A ball's mantissa leaves this many bits of its limbs free.
FREE_BITS = 3
#: Inputs and results are 0, or lie between 2^-RANGE and 2^RANGE.
RANGE = 400
#: What is computed between them may be as small as 2^LEAST_SCALE, as its last bits must fit too.
LEAST_SCALE = -920

MOST_WEIGHT = 100
#: The bits before the point that a series is first given.
HEADROOM = SPARE_BITS + 10
#: The bits after the point that the running bound is likely to take, beside one for each letter.
SPARE_POINT = 14


def point_for(bits: int, weight: int) -> int:
    """The bits after the point at which the running bound is likely to come out below 2^-bits."""
    return bits + SPARE_POINT + weight


def width_for(point: int) -> int | None:
    return next((w for w in WIDTHS if point + HEADROOM <= 64 * w), None)
