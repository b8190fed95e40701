"""Canonical differential equations, solved along a path with a proven bound.

docs/equations-proof.md describes the method. All modules here need python-flint, so the rest of
gplmp imports them only when they are used.
"""

from gplmp.core.errors import InputError

try:
    import flint  # noqa: F401
except ImportError:
    raise InputError(
        "differential equations and series of polylogarithms need python-flint: "
        "install the extra [solve]"
    ) from None
