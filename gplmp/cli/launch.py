"""The entry points. They take charge of signals first, and only then import the rest."""

from __future__ import annotations

import _thread
import errno
import gc
import importlib
import io
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, NoReturn

from gplmp.core.errors import tell
from gplmp.core.memory import RARELY

INTERRUPTED = 130
_SIGNALS = [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, x)]


def _leave_at_once(signum: int, frame: object) -> NoReturn:
    tell("interrupted")
    os._exit(INTERRUPTED)


def _interrupt(signum: int, frame: object) -> NoReturn:
    raise KeyboardInterrupt


def _handle_signals(handler: Callable[[int, object], NoReturn]) -> None:
    """A batch system's signal then acts as Ctrl-C does. One that is ignored stays so."""
    if threading.current_thread() is threading.main_thread():
        replaced = (signal.SIG_DFL, signal.default_int_handler, _leave_at_once)
        for number in _SIGNALS:
            if signal.getsignal(number) in replaced:
                signal.signal(number, handler)


def _repeat_a_lost_interrupt(lost: Any) -> None:
    """Python drops an exception that is raised in a finaliser or in a callback from C."""
    if issubclass(lost.exc_type, KeyboardInterrupt):
        handled = [x for x in _SIGNALS if signal.getsignal(x) is _interrupt]
        threading.Timer(0.01, _thread.interrupt_main, handled[:1]).start()
    else:
        sys.__unraisablehook__(lost)


class _Closed(io.StringIO):
    def write(self, text: str) -> int:
        raise OSError(errno.EBADF, "cannot write to standard output: it is closed")


def prepare_process() -> None:
    if sys.stdout is None:
        sys.stdout = _Closed()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(RARELY)  # The tree of a long text is millions of objects, and has no cycles.
    sys.unraisablehook = _repeat_a_lost_interrupt
    _handle_signals(_interrupt)


def _launch(module: str) -> int:
    _handle_signals(_leave_at_once)  # There is nothing to clean up yet.
    main: Callable[[], int] = importlib.import_module(module).main
    try:
        return main()
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED


def gplmp() -> int:
    return _launch("gplmp.cli.main")


def ginsh() -> int:
    return _launch("gplmp.cli.ginsh")
