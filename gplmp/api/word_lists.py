"""Many words at one y. The kernel takes a long list whole, with each distinct letter read once."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

from mpmath import mpc

from gplmp.core.errors import GPLError, InputError
from gplmp.core.memory import collecting_rarely
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run, unwrap
from gplmp.expressions.python_values import ValueReader, as_lists, inum, is_list
from gplmp.functions.argument_forms import scalar, scalars
from gplmp.gpl.integral import Letter, Path
from gplmp.numbers.drift import Sided
from gplmp.numbers.number import Number
from gplmp.tape.plans import Computed, aim, kernel_width
from gplmp.transport.kernel.layout import MOST_WEIGHT

#: For fewer words than this, the shortcuts of the exact way may be faster.
_LONG_LIST = 16


def _listed(words: Any) -> list[Sequence[Any]]:
    if is_list(words):
        listed = [word if type(word) in (list, tuple) else as_lists(word, 1) for word in words]
        if all(isinstance(word, list | tuple) for word in listed):
            return listed
    raise InputError("G_many needs a list of words, and each word must be a list of letters")


def _located(
    words: Sequence[Sequence[Any]], path: Path, y: Sided, reader: ValueReader
) -> list[list[Letter]]:
    spelt = list(chain.from_iterable(words))
    known: dict[object, Letter] = {}

    def located(z: Any) -> Letter:
        # True equals 1, but is no letter. And mpmath's pi equals its own rounded value.
        key = id(z) if isinstance(z, inum) else (type(z), z)
        if key not in known:
            known[key] = path.letter(scalar(reader.value(z)), y, 1)
        return known[key]

    identities = list(map(id, spelt))
    by_identity = {i: located(z) for i, z in dict(zip(identities, spelt, strict=True)).items()}
    letters = map(by_identity.__getitem__, identities)
    return [list(islice(letters, len(word))) for word in words]


def _by_kernel(words: Sequence[Sequence[Any]], y: Any, settings: Settings) -> dict[int, mpc | None]:
    """By their places in ``words``. Whatever is amiss is left for the exact way to name."""
    places = [i for i, word in enumerate(words) if 0 < len(word) <= MOST_WEIGHT]
    if len(places) < _LONG_LIST or (width := kernel_width(settings, len(places))) is None:
        return {}
    from gplmp.transport.kernel.located_words import evaluate_words

    job = Job(settings)
    reader = ValueReader(job)
    try:
        end = scalar(reader.value(y))
        if (path := job.path(end)) is None:
            return {}
        located = _located([words[i] for i in places], path, end, reader)
        values = evaluate_words(located, path, aim(settings), width, settings.regularize)
    except (GPLError, TypeError):  # A letter that is an array cannot be a key.
        return {}
    return dict(zip(places, Computed(values, job.bits).numbers(), strict=True))


def _exactly(words: dict[int, Sequence[Any]], y: Any, settings: Settings) -> list[mpc]:
    listed = {i: as_lists(word, 2) for i, word in words.items()}

    def build(job: Job) -> list[Number]:
        reader = ValueReader(job)
        argument = scalar(reader.value(y))
        numbers = []
        for i, word in listed.items():
            try:
                numbers.append(job.G(scalars(reader.value(word)), argument))
            except GPLError as error:
                raise type(error)(f"words[{i}]: {error}") from None
        return numbers

    return [unwrap(outcome).mid for outcome in run(settings, build)]


@collecting_rarely()
def values_of(words: Any, y: Any, settings: Settings) -> list[mpc]:
    listed = _listed(words)
    found = _by_kernel(listed, y, settings)
    rest = {i: word for i, word in enumerate(listed) if found.get(i) is None}
    found.update(zip(rest, _exactly(rest, y, settings), strict=True))
    return [found[i] for i in range(len(listed))]
