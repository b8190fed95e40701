"""Who computes the chunks: this process, local ones, or any executor."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager

from gplmp.core.errors import GPLError, InputError
from gplmp.tables.chunks import Chunk, compute


def _follow_parent() -> None:
    """Run in each worker: leave Ctrl-C to the parent, and end when it does, even by kill -9."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_pool(jobs: int) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(jobs, initializer=_follow_parent)
    try:
        yield pool
    except BaseException:
        # The pool would wait for chunks in progress, which can take minutes.
        for process in list((pool._processes or {}).values()):
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The workers of a Dask scheduler. Dask runs a lost worker's chunks again elsewhere."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install gplmp with the extra [cluster]") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def computed(
    chunks: Iterable[Chunk], executor: Executor | None, window: int
) -> Generator[str, None, None]:
    """The chunks' lines, in order. At most ``window`` are in flight, which bounds the memory."""
    if executor is None:
        yield from map(compute, chunks)
        return
    flying: deque[Future[str]] = deque()
    try:
        for chunk in chunks:
            flying.append(executor.submit(compute, chunk))
            if len(flying) >= window:
                yield flying.popleft().result()
        while flying:
            yield flying.popleft().result()
    except BrokenExecutor:
        raise GPLError("a worker process died: run the same command again to resume") from None
    finally:
        for future in flying:
            future.cancel()
