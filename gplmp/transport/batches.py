"""Sorts a batch of words into groups that are worth one chain of discs each.

Only letters near the path shape the chain. Words whose near letters are the same lose nothing by
sharing it. A set of words joins a group with more near letters only if the suffixes that it then
need not compute outweigh the longer chain, so one extreme word cannot slow the rest.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from gplmp.core.errors import GPLError
from gplmp.gpl.integral import Integral, Path, Point, Word
from gplmp.gpl.options import Options
from gplmp.numbers.ball import Ball
from gplmp.numbers.judge import rationalise
from gplmp.transport.discs import plan_route
from gplmp.transport.group import Group
from gplmp.transport.kernel import loading
from gplmp.transport.survey import Survey

Near = frozenset[Point]

# How many earlier groups a set of words is offered to.
_CANDIDATES = 24
# Planning and setting up a disc, in units of one series over it.
_OVERHEAD = 2.0


def _chain_length(near: Near, path: Path) -> float:
    if not near:
        return 1
    clearance = path.clearance(near)
    if clearance > 200:
        return math.inf
    places = {point: rationalise(point.value, clearance + 32) for point in near}
    route = plan_route(places, clearance, ())
    return sum(1.5 if disc.point else 1 for disc in route.forward + route.backward)


def _suffixes(words: Iterable[Word]) -> set[Word]:
    return {word[i:] for word in words for i in range(max(0, len(word) - 12), len(word))}


class _Pool:
    def __init__(self, near: Near, words: list[Word], path: Path) -> None:
        self.near, self.words = near, words
        self.length = _chain_length(near, path)
        self.suffixes = _suffixes(words)

    def saving_in(self, host: _Pool) -> float:
        """The series saved if this pool joins ``host``."""
        if not self.near <= host.near or host.length == math.inf:
            return 0
        alone = (len(self.suffixes) + _OVERHEAD) * self.length
        return alone - len(self.suffixes - host.suffixes) * host.length


def _pools(words: Sequence[Word], path: Path, survey: Survey) -> list[list[Word]]:
    if len(words) == 1:
        return [list(words)]
    by_near: dict[Near, list[Word]] = defaultdict(list)
    for word in words:
        by_near[frozenset([x.point for x in set(word) if survey.is_near(x.point)])].append(word)
    if len(by_near) == 1:
        return list(by_near.values())
    pools: list[_Pool] = []
    for near in sorted(by_near, key=len, reverse=True):
        pool = _Pool(near, by_near[near], path)
        best = max(pools[-_CANDIDATES:], key=pool.saving_in, default=None)
        if best is not None and pool.saving_in(best) > 0:
            best.words += pool.words
            best.suffixes |= pool.suffixes
        else:
            pools.append(pool)
    return [pool.words for pool in pools]


def _evaluate(
    words: list[Word], path: Path, bits: dict[Word, int], prec: int, options: Options
) -> dict[Word, Ball | GPLError]:
    try:
        group = Group(words, path, max(bits[word] for word in words), options)
        group.check_work()
        return dict(group.evaluate(prec))
    except GPLError as error:
        if len(words) == 1:
            return {words[0]: error}
    # Let the fault fall only on the words that cause it.
    half = len(words) // 2
    first = _evaluate(words[:half], path, bits, prec, options)
    return first | _evaluate(words[half:], path, bits, prec, options)


def _compiled(
    words: list[Word], path: Path, bits: dict[Word, int], prec: int, options: Options
) -> dict[Word, Ball]:
    """The values of those words that the kernel takes, if it is to run at all."""
    wanted, weight = max(bits[word] for word in words), max(map(len, words))
    work = loading.plain_work(len(words), weight, prec)
    if (width := loading.chosen_width(wanted, weight, options, work)) is None:
        return {}
    from gplmp.transport.kernel.located_words import evaluate_words

    try:
        aim = max(prec, options.tail_bits)
        balls = evaluate_words(words, path, aim, width).balls(aim)
    except GPLError:
        return {}  # The plain code finds the words that cause it.
    return {word: ball for word, ball in zip(words, balls, strict=True) if ball is not None}


def transport(gpls: Sequence[Integral], prec: int, options: Options) -> list[Ball | GPLError]:
    """Enclose each GPL, to about ``prec`` bits unless it is smaller than its letters suggest."""
    survey = Survey()
    bits = {gpl.word: prec + survey.smallness(gpl.word) for gpl in gpls}
    classes: dict[tuple[Path, int], dict[Word, None]] = defaultdict(dict)
    for word, path in gpls:
        # Words whose precisions are within a factor of about 1.5 may share a group.
        size = (bits[word] + 2 * len(word)) / max(prec, 200)
        classes[path, int(math.log(max(size, 1), 1.5))][word] = None
    values: dict[Path, dict[Word, Ball | GPLError]] = defaultdict(dict)
    for (path, _), words in classes.items():
        values[path] |= _compiled(list(words), path, bits, prec, options)
        rest = [word for word in words if word not in values[path]]
        for pool in _pools(rest, path, survey) if rest else ():
            values[path] |= _evaluate(pool, path, bits, prec, options)
    return [values[path][word] for word, path in gpls]
