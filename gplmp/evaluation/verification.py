"""Runs a call once, or by both methods to verify it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import mpmath

from gplmp.core.errors import GPLError, PrecisionError
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.rising_precision import enclose
from gplmp.evaluation.settings import Settings
from gplmp.numbers.ball import Ball, log_add
from gplmp.numbers.number import Number

Builder = Callable[[Job], Sequence[Number | GPLError]]


def _run_once(settings: Settings, build: Builder, shown: Sequence[int] | None) -> list[Outcome]:
    job = Job(settings)
    return enclose(job, build(job), shown)


def run(settings: Settings, build: Builder, shown: Sequence[int] | None = None) -> list[Outcome]:
    """Evaluate the numbers that ``build`` makes; with ``verify``, by both methods."""
    if not settings.verify:
        return _run_once(settings, build, shown)
    proven = "transport" if settings.method == "reduction" else settings.method
    first = _run_once(replace(settings, method=proven), build, shown)
    second = _run_once(replace(settings, method="reduction"), build, shown)
    return [_verified(a, b, settings) for a, b in zip(first, second, strict=True)]


def _verified(proven: Outcome, reduced: Outcome, settings: Settings) -> Outcome:
    if isinstance(proven, GPLError):
        return proven
    if isinstance(reduced, GPLError):
        return type(reduced)(f"the value could not be verified, because {reduced}")
    gap = proven.mid_exact() - reduced.mid_exact()
    if gap.log_modulus() > log_add(proven.error, reduced.error):
        a, b = (mpmath.nstr(x.mid, min(settings.digits + 5, 2000)) for x in (proven, reduced))
        message = f"the two methods disagree: transport gives {a}, and reduction gives {b}"
        return PrecisionError(message)
    return reduced if settings.method == "reduction" else proven


def unwrap(outcome: Outcome) -> Ball:
    if isinstance(outcome, GPLError):
        raise outcome
    return outcome
