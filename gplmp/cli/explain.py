"""``gplmp explain``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import islice

from gplmp.cli import common
from gplmp.core.errors import GPLError, InputError, brief
from gplmp.core.limits import checked_digits
from gplmp.evaluation.choice_of_method import Polylog
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.regularization import warn_if_regularized
from gplmp.evaluation.rising_precision import enclose
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.expression import Expression, warn_of
from gplmp.expressions.python_values import ValueReader, given_keys
from gplmp.gpl.options import current_options
from gplmp.numbers.arithmetic import without_sign
from gplmp.numbers.ball import Ball
from gplmp.numbers.decimals import GUARD_DIGITS, printed
from gplmp.numbers.exact import Exact
from gplmp.reduction.explain import Explainer, Step


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("expression", metavar="GPL", help="one G, Li, H, S or zeta")
    parser.add_argument("--digits", type=int, default=15, help="the number of digits (default: 15)")
    parser.add_argument(
        "--steps", type=int, default=100, help="the largest number of steps to show (default: 100)"
    )
    common.add_at(parser)
    common.add_options(parser)


def _value(ball: Ball, digits: int) -> str:
    """A term that has lost digits to cancellation shows only those it still has."""
    ball = ball.tidy(ball.prec)
    right = int(min(ball.accuracy() * 0.3 - 1, digits)) if ball.accuracy() > 8 else 0
    return printed(ball, right).plain() if right else "0"


def _print_steps(steps: Iterator[Step], most: int, digits: int) -> None:
    for i, step in enumerate(islice(steps, most), 1):
        print(f"{i}. {step.subject}    [{step.how}]")
        width = max((len(text) for text, _ in step.terms), default=0)
        for text, value in step.terms:
            print(f"     {text:{width}}    {_value(value, digits)}")
        print(f"   = {_value(step.value, digits)}\n")
    if next(steps, None):
        print("More steps follow: raise --steps to see them.\n")


def run(args: Namespace) -> int:
    digits, at = checked_digits(args.digits), common.assignments(args.at)
    if args.steps < 1:
        raise InputError(f"--steps must be at least 1, not {args.steps}")
    side = common.default_side(args) or 1
    job = Job(Settings(digits, "reduction", default_side=side, guard=GUARD_DIGITS))
    name = brief(args.expression, 200)
    expression = Expression(args.expression, given=given_keys(at))
    warn_of([expression])
    number = expression.number(ValueReader(job).scope(at))
    if isinstance(number, GPLError):
        raise number
    sign, gpl = without_sign(number)
    if not isinstance(gpl, Polylog | Exact):
        raise InputError("explain accepts one G, Li, H, S or zeta, not an expression in them")
    total = unwrap(enclose(job, [number])[0])
    warn_if_regularized([total])
    if isinstance(gpl, Polylog):
        prec = max(job.bits, gpl.ball.prec if gpl.ball else 0)
        steps = Explainer(gpl.gpl, prec, current_options()).steps(f"-{name}" if sign < 0 else name)
        _print_steps(steps, args.steps, digits)
    print(f"{name} = {printed(total, digits).plain()}")
    return 0
