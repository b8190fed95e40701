"""Generalised polylogarithms to any number of digits."""

import importlib
from typing import TYPE_CHECKING, Any

from gplmp.api.algebra import remove_trailing_zeros, shuffle, stuffle
from gplmp.api.enclosure import Enclosure
from gplmp.api.polylogarithms import G, G_many, H, Li, S, enclose, zeta
from gplmp.api.texts import evaluate, evaluate_labelled, evaluate_many, evaluate_series
from gplmp.core.cache import clearcache
from gplmp.core.errors import (
    AmbiguityWarning,
    DivergentError,
    GPLError,
    InputError,
    LimitError,
    PrecisionError,
)
from gplmp.expressions.python_values import di0, inum, izero, tocmplx, toinum
from gplmp.gpl.options import options, set_options
from gplmp.version import __version__

if TYPE_CHECKING:
    from gplmp.api.preparing import prepare
    from gplmp.crosscheck.files.check_file import check_file
    from gplmp.crosscheck.live.check import check
    from gplmp.fitting.closed_forms import fit
    from gplmp.tables.exports import export_table
    from gplmp.tables.function_lists import all_words
    from gplmp.tables.loaded_table import read_table
    from gplmp.tables.writing import write_table
else:
    # These are imported when they are first asked for, so that a plain call starts sooner.
    _LAZY = {
        "all_words": "tables.function_lists",
        "check": "crosscheck.live.check",
        "check_file": "crosscheck.files.check_file",
        "export_table": "tables.exports",
        "fit": "fitting.closed_forms",
        "prepare": "api.preparing",
        "read_table": "tables.loaded_table",
        "write_table": "tables.writing",
    }

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'gplmp' has no attribute {name!r}")
        value = globals()[name] = getattr(importlib.import_module(f"gplmp.{_LAZY[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})


__all__ = [
    "AmbiguityWarning",
    "DivergentError",
    "Enclosure",
    "G",
    "G_many",
    "GPLError",
    "H",
    "InputError",
    "Li",
    "LimitError",
    "PrecisionError",
    "S",
    "__version__",
    "all_words",
    "check",
    "check_file",
    "clearcache",
    "di0",
    "enclose",
    "evaluate",
    "evaluate_labelled",
    "evaluate_many",
    "evaluate_series",
    "export_table",
    "fit",
    "inum",
    "izero",
    "options",
    "prepare",
    "read_table",
    "remove_trailing_zeros",
    "set_options",
    "shuffle",
    "stuffle",
    "tocmplx",
    "toinum",
    "write_table",
    "zeta",
]
