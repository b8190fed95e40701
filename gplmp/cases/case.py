"""One GPL with exact letters and every side spelt out: what another program is asked."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from gplmp.core.errors import GPLError, InputError, brief
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run
from gplmp.expressions.expression import Expression
from gplmp.expressions.python_values import At, ValueReader, given_keys, inum
from gplmp.expressions.scope import Scope
from gplmp.functions.argument_forms import scalar
from gplmp.gpl.integral import ZERO_LETTER
from gplmp.numbers import drift
from gplmp.numbers.arithmetic import imaginary_part, real_part, without_sign
from gplmp.numbers.ball import Ball
from gplmp.numbers.decimals import round_exact, spell, to_bits
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO, Exact, to_exact
from gplmp.numbers.judge import Judge, bits_for, rationalise
from gplmp.numbers.number import Number, Product
from gplmp.tape.plans import Computed, aim, kernel_width

#: The bits in the significand of each floating-point format.
PRECISIONS = {"double": 53, "quad": 113}

_IRRATIONAL_DIGITS = 75


def precision_bits(precision: str | None) -> int | None:
    if precision is not None and precision not in PRECISIONS:
        raise InputError(f"the precision must be 'double', 'quad' or None, not {precision!r}")
    return PRECISIONS.get(precision or "")


def as_exact(number: Number, judge: Judge) -> Exact:
    """The number itself if it is rational, else each part to 75 digits."""
    if isinstance(number, Exact):
        return number
    parts = []
    for part in (real_part(number), imaginary_part(number)):
        ball = judge.resolve(part)
        close = ZERO if ball is None else rationalise(part, 4 * _IRRATIONAL_DIGITS - int(ball.size))
        parts.append(round_exact(close, _IRRATIONAL_DIGITS).real.exact())
    return Exact(*parts)


def exact_of(z: inum) -> Exact:
    number = to_exact(z.c)
    if number is None:
        raise InputError(f"expected an exact number, not {brief(repr(z.c))}")
    return number


@dataclass(frozen=True, repr=False)
class Case:
    """One GPL with exact letters, and with a side for each.

    Parameters
    ----------
    letters : tuple of inum
        The letters. ``complex(z)`` is the value of one, and ``z.i0`` is its side.
    y : inum
        The argument.

    Examples
    --------
    >>> from gplmp.testing import Case
    >>> Case.of([1, 0, 3], 2)
    Case.parse("G(1+i0, 0, 3; 2)")
    """

    letters: tuple[inum, ...]
    y: inum

    def __post_init__(self) -> None:
        """A complex letter off the path has the sign of its imaginary part, as handyG expects."""
        object.__setattr__(self, "letters", tuple(map(self._with_own_side, self.letters)))

    def _with_own_side(self, z: inum) -> inum:
        number = to_exact(z.c) if isinstance(z, inum) else None
        if number is None or not number.im or (number.im > 0) == (z.i0 > 0) or self.on_path(z):
            return z
        return inum(z.c, -z.i0)

    @classmethod
    def of(cls, letters: Iterable[Any], y: Any) -> Case:
        """The case of any ``letters`` and ``y``. Irrational numbers are rounded to 75 digits."""
        job = Job(Settings(30))
        reader = ValueReader(job)
        return _from_sided([scalar(reader.value(z)) for z in letters], scalar(reader.value(y)), job)

    @classmethod
    def parse(cls, text: str, at: At = None, precision: str | None = None) -> Case:
        """From text such as ``"G(1-i0, 0; 2)"``, with its numbers rounded to ``precision``."""
        found = single_gpl(Expression(text, given=given_keys(at)), at)
        if found is None or found[0] < 0:
            raise InputError(f"'{brief(text)}' is not a single G")
        return found[1].rounded(precision_bits(precision))

    @property
    def weight(self) -> int:
        return len(self.letters)

    def on_path(self, z: inum) -> bool:
        """Whether ``z`` lies strictly between 0 and y, so that its side matters."""
        y = exact_of(self.y)
        ratio = exact_of(z) / y if y else ZERO
        return not ratio.im and 0 < ratio.re < 1

    def is_pinched(self) -> bool:
        return any(
            a.i0 != b.i0 and exact_of(a) == exact_of(b) and self.on_path(a)
            for a, b in pairwise(self.letters)
        )

    def is_regularised(self) -> bool:
        return bool(self.letters) and exact_of(self.letters[0]) == exact_of(self.y)

    def y_on_cut(self) -> bool:
        """Whether the side of y matters: it does to log y, for trailing zeros."""
        y = exact_of(self.y)
        return not y.im and y.re < 0 and bool(self.letters) and not exact_of(self.letters[-1])

    def rounded(self, bits: int | None) -> Case:
        if bits is None:
            return self
        *letters, y = (inum(to_bits(exact_of(z), bits), z.i0) for z in (*self.letters, self.y))
        return Case(tuple(letters), y)

    def _numbers(self, write: Callable[[Exact], str]) -> str:
        """Each side is written unless it is the one that reading the text would give."""

        def sided(z: inum, matters: bool, free: bool) -> str:
            return write(exact_of(z)) + ("+i0" * matters if z.i0 > 0 else "-i0" * free)

        letters = [
            sided(z, (on := self.on_path(z)), on or not exact_of(z).im) for z in self.letters
        ]
        return f"{', '.join(letters)}; {sided(self.y, False, True)}"

    def about(self, bits: int | None) -> str:
        """The letters and y, as the shortest decimals that give them when rounded to ``bits``."""
        return self._numbers(lambda z: spell(z, bits, True))

    def spelt(self, bits: int | None) -> str:
        """Text for a case that was rounded to ``bits``: it gives the case when rounded again."""
        return f"G({self.about(bits)})"

    def __str__(self) -> str:
        """Text that gives exactly this case, with every side."""
        return self.spelt(None)

    def __repr__(self) -> str:
        return f'Case.parse("{self}")'


def written_side(z: Sided, y: Sided | None, job: Job) -> int:
    """The sign of the i0 that, written after ``z``, puts it on the same side of the path."""
    judge = job.judge
    y = Sided(ONE) if y is None or judge.is_zero(y.value) else y
    side = drift.side_of_path(z, y, judge)
    if side in (1, -1):
        return -side if judge.sign(real_part(y.value)) < 0 else side
    return z.default or job.settings.default_side


def _from_sided(letters: Sequence[Sided], y: Sided, job: Job) -> Case:
    moving = any(x.drift for x in (*letters, y))
    if moving and letters and (path := job.path(y)):  # Refuse a side that is not known.
        if path.word(letters, y, 1)[-1] == ZERO_LETTER:
            path.log_y()
    sided = [inum(as_exact(z.value, job.judge), written_side(z, y, job)) for z in letters]
    below = drift.side(y, job.judge) == -1
    return Case(tuple(sided), inum(as_exact(y.value, job.judge), -1 if below else 1))


class _Recorder(Job):
    """Notes the GPLs that an expression asks for, and leaves a mark in the place of each."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.calls: dict[Number, tuple[Sequence[Sided], Sided]] = {}

    def G(self, letters: Sequence[Sided], y: Sided) -> Number:
        mark = Product((super().G(letters, y),), False)
        self.calls[mark] = letters, y
        return mark


class Single(NamedTuple):
    """An expression that is plus or minus one GPL, as each Li, H and S is."""

    sign: int
    weight: int
    case: Callable[[], Case]


def _single(number: Number, job: _Recorder) -> Single | None:
    sign, mark = without_sign(number)
    if mark not in job.calls:
        return None
    return Single(sign, len(job.calls[mark][0]), partial(_from_sided, *job.calls[mark], job))


def single_gpls(
    expressions: Iterable[Expression | GPLError], at: At, default_side: int, kind: type[Scope]
) -> list[Single | None]:
    job = _Recorder(Settings(30, default_side=default_side))
    scope = ValueReader(job).scope(at, kind)
    numbers = (x.number(scope) if isinstance(x, Expression) else x for x in expressions)
    return [None if isinstance(x, GPLError) else _single(x, job) for x in numbers]


def single_gpl(expression: Expression, at: At, default_side: int = 1) -> tuple[int, Case] | None:
    """The sign and case if ``expression`` is one GPL. Raises if it has no value."""
    job = _Recorder(Settings(30, default_side=default_side))
    number = expression.number(ValueReader(job).scope(at))
    if isinstance(number, GPLError):
        raise number
    single = _single(number, job)
    return single and (single.sign, single.case())


def _by_kernel(cases: Sequence[Case], settings: Settings) -> list[Ball | None]:
    if not cases or (width := kernel_width(settings, len(cases))) is None:
        return [None] * len(cases)
    from gplmp.tape.bare_gpls import BareGPLs
    from gplmp.transport.kernel.workspace import as_balls, complex_ball

    places: dict[Exact, int] = {}
    listed = [
        [(places.setdefault(exact_of(z), len(places)), z.i0) for z in (*case.letters, case.y)]
        for case in cases
    ]
    numbers = as_balls([part for z in places for part in complex_ball(z, z.is_real, width)], width)
    values = BareGPLs(listed, len(places)).values(numbers, aim(settings))
    return Computed(values, bits_for(settings.digits)).balls()


def evaluate_cases(cases: Sequence[Case], digits: int) -> list[Outcome]:
    """The value of each case, or why it has none."""

    def number(job: Job, case: Case) -> Number | GPLError:
        letters = [Sided(exact_of(z), default=z.i0) for z in case.letters]
        y = drift.literal(exact_of(case.y), -1) if case.y.i0 < 0 else Sided(exact_of(case.y))
        if y.drift:
            letters = [drift.literal(z.value, z.default) for z in letters]
        try:
            return job.G(letters, y)
        except GPLError as error:
            return error

    found = _by_kernel(cases, Settings(digits))
    rest = [case for case, ball in zip(cases, found, strict=True) if ball is None]
    exact = iter(run(Settings(digits), lambda job: [number(job, case) for case in rest]))
    return [ball or next(exact) for ball in found]
