"""Arrays of values for the variables, broadcast against each other and seen as a row of points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gplmp.core.errors import InputError
from gplmp.expressions.python_values import is_list, portable

_LARGEST_EXACT_INTEGER = 2**53


def _has_masked_entries(value: Any) -> bool:
    """NumPy drops the mask of an array that stands in a list."""
    import numpy as np

    if isinstance(value, Sequence) and is_list(value):
        return any(map(_has_masked_entries, value))
    return bool(np.ma.is_masked(value))


def _as_array(value: Any) -> Any:
    import numpy as np

    keeps_its_type = hasattr(value, "dtype") or type(value) in (float, complex)
    if type(value) is int and abs(value) <= _LARGEST_EXACT_INTEGER:
        keeps_its_type = True
    return np.asarray(value, None if keeps_its_type else object)


def _holds_doubles(array: Any) -> bool:
    """Whether each entry is exactly a complex double."""
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind in "iu":
        return not array.size or max(-int(array.min()), int(array.max())) <= _LARGEST_EXACT_INTEGER
    return (kind == "f" and size <= 8) or (kind == "c" and size <= 16)


def point_at(points: Any, index: int) -> Sequence[Any]:
    """One of :meth:`Grid.points`, as Python's numbers."""
    if isinstance(points, list):
        return list(points[index])
    return [z if z.imag else z.real for z in points[index].tolist()]


class Grid:
    def __init__(self, columns: Sequence[Any]) -> None:
        try:
            import numpy as np
        except ImportError:
            raise InputError("arrays need NumPy: install gplmp with the extra [fast]") from None
        if _has_masked_entries(columns):
            raise InputError("an array has masked entries: fill or drop them")
        try:
            arrays = [*map(_as_array, columns)]
            self._arrays = np.broadcast_arrays(*arrays)
        except ValueError as error:
            raise InputError(f"the arrays do not broadcast: {error}") from None
        self._are_doubles = all(map(_holds_doubles, arrays))
        self.shape, self.size = self._arrays[0].shape, self._arrays[0].size

    def empty(self, values: int, of_doubles: bool) -> Any:
        import numpy as np

        return np.empty((self.size, values), np.complex128 if of_doubles else object)

    def points(self, start: int, stop: int) -> Any:
        """The rows of an array of complex doubles if that is exact, and else a list of lists."""
        import numpy as np

        places = range(start, min(stop, self.size))
        if not self._are_doubles:
            return [[array.item(i) for array in self._arrays] for i in places]
        points = np.empty((len(places), len(self._arrays)), np.complex128)
        for k, array in enumerate(self._arrays):
            points[:, k] = array.flat[start:stop]
        return points

    def portable(self, start: int, stop: int) -> Any:
        """:meth:`points`, in a form that pickling leaves whole."""
        points = self.points(start, stop)
        return points if self._are_doubles else [[*map(portable, point)] for point in points]
