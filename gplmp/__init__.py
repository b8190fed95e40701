"""Generalised polylogarithms to any number of digits."""

import importlib
from typing import TYPE_CHECKING, Any

from gplmp.core.errors import (
    AmbiguityWarning,
    DivergentError,
    GPLError,
    InputError,
    LimitError,
    PrecisionError,
    WorkerError,
)
from gplmp.version import __version__

if TYPE_CHECKING:
    from gplmp.api.algebra import remove_trailing_zeros, shuffle, stuffle
    from gplmp.api.enclosure import Enclosure
    from gplmp.api.equations import iterated, solve
    from gplmp.api.polylogarithms import G, G_many, H, Li, S, enclose, zeta
    from gplmp.api.preparing import prepare
    from gplmp.api.texts import evaluate, evaluate_labelled, evaluate_many, evaluate_series
    from gplmp.core.cache import clearcache
    from gplmp.crosscheck.files.check_file import check_file
    from gplmp.crosscheck.live.check import check
    from gplmp.expressions.python_values import di0, inum, izero, tocmplx, toinum
    from gplmp.fitting.closed_forms import fit
    from gplmp.gpl.options import options, set_options
    from gplmp.tables.exports import export_table
    from gplmp.tables.function_lists import all_words
    from gplmp.tables.loaded_table import read_table
    from gplmp.tables.writing import write_table
else:
    # Each is imported when it is first asked for. So a plain call starts sooner, and the command
    # can take charge of Ctrl-C before anything slow is loaded.
    _NAMES_IN = {
        "api.algebra": ["remove_trailing_zeros", "shuffle", "stuffle"],
        "api.enclosure": ["Enclosure"],
        "api.equations": ["iterated", "solve"],
        "api.polylogarithms": ["G", "G_many", "H", "Li", "S", "enclose", "zeta"],
        "api.preparing": ["prepare"],
        "api.texts": ["evaluate", "evaluate_labelled", "evaluate_many", "evaluate_series"],
        "core.cache": ["clearcache"],
        "crosscheck.files.check_file": ["check_file"],
        "crosscheck.live.check": ["check"],
        "expressions.python_values": ["di0", "inum", "izero", "tocmplx", "toinum"],
        "fitting.closed_forms": ["fit"],
        "gpl.options": ["options", "set_options"],
        "tables.exports": ["export_table"],
        "tables.function_lists": ["all_words"],
        "tables.loaded_table": ["read_table"],
        "tables.writing": ["write_table"],
    }
    _LAZY = {name: module for module, names in _NAMES_IN.items() for name in names}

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
    "WorkerError",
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
    "iterated",
    "izero",
    "options",
    "prepare",
    "read_table",
    "remove_trailing_zeros",
    "set_options",
    "shuffle",
    "solve",
    "stuffle",
    "tocmplx",
    "toinum",
    "write_table",
    "zeta",
]
