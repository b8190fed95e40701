"""The argument forms of each function, which Python calls and every dialect of text share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Union

from gplmp.core.errors import InputError, LimitError
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.functions import comparisons, factorials, families, trigonometry
from gplmp.functions.elementary_series import exp, inverse, log, modulus, power, sqrt
from gplmp.functions.families import Polylogarithm
from gplmp.functions.laurent import NIL, UNIT, Laurent, Operand, numbers_in, without_drift
from gplmp.functions.series_arithmetic import add, linear, multiply, subtract
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, Exact, I, rational
from gplmp.numbers.judge import Judge

Value = Union[Sided, Laurent, list["Value"]]  # noqa: UP007
Handler = Callable[[Job, Sequence[Value]], Value]


def operand(value: Value) -> Operand:
    if isinstance(value, list):
        raise InputError("expected a number, but found a list")
    return value


def scalar(value: Value) -> Sided:
    if type(value) is Sided:
        return value
    x = operand(value)
    if isinstance(x, Laurent):
        raise InputError(
            f"the expansion variable {x.variable} stands in an index, or in a function that "
            "gplmp cannot expand"
        )
    return x


def scalars(value: Value) -> list[Sided]:
    return [scalar(x) for x in value] if isinstance(value, list) else [scalar(value)]


def operands(value: Value) -> list[Operand]:
    return [operand(x) for x in value] if isinstance(value, list) else [operand(value)]


def with_side(x: Operand, side: int) -> Operand:
    """``x`` with an i0 of its own, in place of any that it has."""
    if isinstance(x, Sided):
        return drift.literal(x.value, side)
    return add(without_drift(x), drift.literal(NIL.value, side))


def integer(value: Value) -> int:
    """An i0 on it is passed over here, so its function must hand it to :func:`_of`."""
    number = scalar(value).value
    whole = number.integer() if isinstance(number, Exact) else None
    if whole is None:
        raise InputError("a weight, index or sign must be an integer")
    if whole.bit_length() > 60:
        raise LimitError("a weight or index is far past the limit on weight")
    return whole


def integers(value: Value) -> list[int]:
    return [integer(x) for x in scalars(value)]


def count(args: Sequence[object], *allowed: int) -> None:
    if len(args) not in allowed:
        wanted = " or ".join(map(str, allowed))
        noun = "argument" if allowed == (1,) else "arguments"
        raise InputError(f"expected {wanted} {noun}, not {len(args)}")


def _split(args: Sequence[Value]) -> tuple[list[Operand], Operand]:
    """The forms (list, y), (list) and (a, b, ..., y)."""
    if len(args) == 2 and isinstance(args[0], list):
        return operands(args[0]), operand(args[1])
    flat = operands(args[0]) if len(args) == 1 else [operand(x) for x in args]
    if not flat:
        raise InputError("the argument is missing")
    return flat[:-1], flat[-1]


def moving(arguments: Sequence[Value]) -> list[Sided]:
    """Those of the arguments, and of the elements of their lists, that have an i0."""
    found = []
    for x in arguments:
        if isinstance(x, list):
            found += moving(x)
        elif isinstance(x, Laurent):
            found += [number for number in numbers_in(x) if number.drift]
        elif x.drift:
            found.append(x)
    return found


def _of(value: Polylogarithm, arguments: Sequence[Value]) -> Operand:
    """A polylogarithm's value. How it moves with the infinitesimals in it is not known."""
    sided = moving(arguments)
    if isinstance(value, Laurent):
        return multiply(value, drift.opaque(ONE, sided)) if sided else value
    return drift.opaque(value, sided) if sided else Sided(value)


def is_two_lists(args: Sequence[Value]) -> bool:
    return len(args) == 3 and isinstance(args[0], list) and isinstance(args[1], list)


def G(job: Job, args: Sequence[Value]) -> Operand:
    if is_two_lists(args):
        weights, letters, y = integers(args[0]), operands(args[1]), operand(args[2])
        return _of(families.condensed_G(job, weights, letters, y), args)
    letters, y = _split(args)
    return _of(families.G(job, letters, y), args)


def ginsh_G(job: Job, args: Sequence[Value]) -> Operand:
    """G({letters}, {signs}, y)."""
    if not is_two_lists(args):
        raise InputError("expected a list of letters, a list of signs, and y")
    letters, signs, y = operands(args[0]), integers(args[1]), operand(args[2])
    if len(letters) != len(signs):
        raise InputError(
            f"the lists have unequal lengths: {len(letters)} letters and {len(signs)} signs"
        )
    if any(
        abs(s) != 1 and (s or isinstance(z, Laurent) or z.value)
        for z, s in zip(letters, signs, strict=True)
    ):
        raise InputError(
            "in G({letters}, {signs}, y) each sign is +1 or -1. "
            "The condensed form is written G_{1,2}(a, b; y)."
        )
    sided = [
        z if not s or any(map(drift.leaves_axis, numbers_in(z))) else with_side(z, s)
        for z, s in zip(letters, signs, strict=True)
    ]
    return _of(families.G(job, sided, y), args)


def _argument_first(function: Handler) -> Handler:
    """HyperInt's order."""

    def handler(job: Job, args: Sequence[Value]) -> Value:
        count(args, 2)
        if not isinstance(args[1], list):
            raise InputError("expected the argument and then a list, as in Hlog(x, [0, 1])")
        return function(job, args[::-1])

    return handler


def Li(job: Job, args: Sequence[Value]) -> Operand:
    """The sum runs over n1 > n2 > .... A lone x goes with the largest index."""
    count(args, 2)
    if not isinstance(args[0], list) and not isinstance(args[1], list):
        x = operand(args[1])
        return _of(families.classical(job, integer(args[0]), x), args)
    weights, arguments = integers(args[0]), operands(args[1])
    if not isinstance(args[1], list):
        arguments += [UNIT] * (len(weights) - 1)
    return _of(families.multiple(job, weights, arguments), args)


def ascending_Li(job: Job, args: Sequence[Value]) -> Operand:
    """The sum runs over n1 < n2 < ...."""
    return Li(job, [x[::-1] if isinstance(x, list) else x for x in args])


def H(job: Job, args: Sequence[Value]) -> Operand:
    indices, x = _split(args)
    return _of(families.harmonic(job, [integer(m) for m in indices], x), args)


def S(job: Job, args: Sequence[Value]) -> Operand:
    count(args, 3)
    x = operand(args[2])
    return _of(families.nielsen(job, integer(args[0]), integer(args[1]), x), args)


def zeta(job: Job, args: Sequence[Value]) -> Operand:
    if len(args) > 1 and not isinstance(args[0], list):
        raise InputError(
            "zeta with two arguments needs two lists, as in zeta({m...}, {signs}). gplmp does not "
            "have Hurwitz's zeta(s, a), which for an integer s > 1 is "
            "(-1)^s*PolyGamma(s - 1, a)/factorial(s - 1). For a multiple zeta value, write "
            "zeta({2, 1})"
        )
    count(args, 1, 2)
    if len(args) == 2:
        return _of(families.multiple_zeta(job, integers(args[0]), integers(args[1])), args)
    if isinstance(args[0], list):
        return _of(families.multiple_zeta(job, integers(args[0])), args)
    return _of(families.riemann_zeta(job, integer(args[0])), args)


def _polylog(job: Job, args: Sequence[Value]) -> Operand:
    count(args, 2, 3)
    return S(job, args) if len(args) == 3 else Li(job, [operand(x) for x in args])


def _classical(n: int) -> Handler:
    def handler(job: Job, args: Sequence[Value]) -> Operand:
        count(args, 1)
        return _of(families.classical(job, n, operand(args[0])), args)

    return handler


def _dilog(job: Job, args: Sequence[Value]) -> Value:
    """Maple's."""
    count(args, 1)
    return HANDLERS["Li2"](job, [subtract(UNIT, operand(args[0]))])


def _multi_zeta(job: Job, args: Sequence[Value]) -> Operand:
    return zeta(job, args if len(args) == 1 and isinstance(args[0], list) else [list(args)])


def _polylogmult(job: Job, args: Sequence[Value]) -> Operand:
    """PARI's, whose arguments are all 1 if they are left out."""
    count(args, 1, 2)
    if not all(isinstance(x, list) for x in args):
        raise InputError("polylogmult needs a list of indices and a list of arguments")
    return Li(job, args if args[1:] else [args[0], UNIT])


def _clausen(job: Job, args: Sequence[Value]) -> Operand:
    count(args, 2)
    return _of(families.clausen(job, integer(args[0]), without_drift(operand(args[1]))), args)


def _harmonic_number(job: Job, args: Sequence[Value]) -> Operand:
    count(args, 1, 2)
    order = integer(args[1]) if args[1:] else 1
    return _of(families.harmonic_number(integer(args[0]), order), args)


def _log(job: Job, args: Sequence[Value]) -> Operand:
    count(args, 1, 2)
    *base, value = (log(operand(x), job.judge) for x in args)
    return multiply(value, inverse(base[0], job.judge)) if base else value


def _log_to(base: int) -> Handler:
    def handler(job: Job, args: Sequence[Value]) -> Operand:
        count(args, 1)
        return _log(job, [Sided(rational(base)), args[0]])

    return handler


def _identity(job: Job, args: Sequence[Value]) -> Value:
    count(args, 1)
    return args[0]


def _complex(x: Operand, y: Operand, judge: Judge) -> Operand:
    return add(x, multiply(Sided(I), y))


def _rational(x: Operand, y: Operand, judge: Judge) -> Operand:
    return multiply(x, inverse(y, judge))


def _atan2(y: Operand, x: Operand, judge: Judge) -> Operand:
    return trigonometry.angle(x, y, judge)


def _atan(x_first: bool) -> Handler:
    def handler(job: Job, args: Sequence[Value]) -> Value:
        count(args, 1, 2)
        name = "atan" if len(args) == 1 else "atan2"
        return HANDLERS[name](job, args[::-1] if x_first else args)

    return handler


def _polygamma(job: Job, args: Sequence[Value]) -> Operand:
    count(args, 1, 2)
    order = integer(args[0]) if len(args) == 2 else 0
    value = factorials.polygamma(order, operand(args[-1]), job.judge)
    if not moving(args[:-1]):
        return value
    return multiply(value, _of(ONE, args[:-1]))


def _taking(number: int, function: Callable[..., Operand]) -> Handler:
    """A function of ``number`` operands and then the judge."""

    def handler(job: Job, args: Sequence[Value]) -> Operand:
        count(args, number)
        return function(*map(operand, args), job.judge)

    return handler


def _linear(function: Callable[[Sided], Sided]) -> Handler:
    return _taking(1, lambda x, judge: linear(function, x))


#: Each function under gplmp's own name for it. languages/spellings.py has the others.
HANDLERS: dict[str, Handler] = {
    "G": G,
    "G_with_signs": ginsh_G,
    "H": H,
    "S": S,
    "zeta": zeta,
    "MultiZeta": _multi_zeta,
    "Li": Li,
    "Mpl": ascending_Li,
    "MultiPolylog": Li,
    "polylogmult": _polylogmult,
    "polylog": _polylog,
    "Hlog": _argument_first(G),
    "Hpl": _argument_first(H),
    "dilog": _dilog,
    "Li2": _classical(2),
    "Li3": _classical(3),
    "Cl": _clausen,
    "HarmonicNumber": _harmonic_number,
    **{name: _taking(1, function) for name, function in trigonometry.FUNCTIONS.items()},
    "atan2": _taking(2, _atan2),
    "ArcTan": _atan(True),
    "arctan": _atan(False),
    "log": _log,
    "log10": _log_to(10),
    "Log2": _log_to(2),
    "sqrt": _taking(1, sqrt),
    "exp": _taking(1, exp),
    "pow": _taking(2, power),
    "evalf": _identity,
    "Complex": _taking(2, _complex),
    "Rational": _taking(2, _rational),
    "real_part": _linear(sides.real_part),
    "imag_part": _linear(sides.imaginary_part),
    "conjugate": _linear(sides.conjugate),
    "abs": _taking(1, modulus),
    "arg": _taking(1, trigonometry.argument),
    "Sign": _taking(1, comparisons.sign),
    "Max": lambda job, args: comparisons.extreme([*map(operand, args)], 1, job.judge),
    "Min": lambda job, args: comparisons.extreme([*map(operand, args)], -1, job.judge),
    "Gamma": _taking(1, factorials.gamma),
    "LogGamma": _taking(1, factorials.log_gamma),
    "PolyGamma": _polygamma,
    "factorial": _taking(1, factorials.factorial),
    "binomial": _taking(2, factorials.binomial),
    "Pochhammer": _taking(2, factorials.pochhammer),
    "Beta": _taking(2, factorials.beta),
    "lgamma": _taking(1, lambda x, judge: factorials.real_log_gamma(scalar(x), judge)),
}
