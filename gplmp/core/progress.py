"""The progress bar of long runs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


def is_watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def progress_bar(
    wanted: bool, unit: str, total: int | None, done: int = 0, title: str | None = None
) -> Iterator[Callable[[int], object]]:
    """Gives a function to tell of work done. The bar, with the time left, needs a terminal."""
    if not (wanted and is_watched()):
        yield lambda count: None
        return
    from tqdm import tqdm  # Importing it would slow every start.

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # No thread: worker processes may be forked under the bar.

    scale = unit == "B"
    with Bar(
        total=total, initial=done, unit=unit, unit_scale=scale, desc=title, leave=False
    ) as bar:
        yield bar.update


@contextmanager
def text_progress(wanted: bool, title: str, length: int) -> Iterator[Callable[[int], None]]:
    """A bar over a long text. Gives a function to tell of the position that is reached."""
    reached = 0

    def report(position: int) -> None:
        nonlocal reached
        advance(max(0, position - reached))
        reached = max(position, reached)

    with progress_bar(wanted and length > 500_000, "B", length, title=title) as advance:
        yield report


@contextmanager
def steps_progress(wanted: bool, unit: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call before each step, with the steps done and their total.

    A new bar starts whenever no step is done.
    """
    with ExitStack() as bar:
        advance: Callable[[int], object]

        def report(done: int, total: int) -> None:
            nonlocal advance
            if done:
                advance(1)
            else:
                bar.close()
                advance = bar.enter_context(progress_bar(wanted, unit, total))

        yield report
