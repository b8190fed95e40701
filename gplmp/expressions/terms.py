"""What is expanded in, and the terms that an expansion has."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from gplmp.core.errors import InputError
from gplmp.expressions.variable_names import key_of
from gplmp.languages.single_values import split_list


def _order_of(order: Any) -> int | None:
    if order is not None and (isinstance(order, bool) or not hasattr(order, "__index__")):
        raise InputError(f"the order must be an integer, not {order!r}")
    return None if order is None else order.__index__()


def _as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def _with_orders(series: Any, order: Any) -> list[tuple[str, int | None]]:
    """The key of each variable in ``series``, with its order if one is given."""
    if series is None and order is not None:
        raise InputError("--order goes with --series (in Python, an order needs series=)")
    names = split_list(series) if isinstance(series, str) else _as_list(series)
    orders = _as_list(order) or [None] * len(names)
    if len(orders) != len(names):
        raise InputError("give one order for each variable of the series, as in --order 6,0")
    return [(key_of(name), _order_of(x)) for name, x in zip(names, orders, strict=True)]


class Expansion(NamedTuple):
    """The variable to expand in, and the highest power that is wanted."""

    variable: str
    order: int | None
    #: What is then done to each coefficient.
    inner: Expansion | None = None
    #: Whether only the limit is wanted, for the variable going to 0 from above.
    is_limit: bool = False

    @classmethod
    def if_any(
        cls, series: Any, order: Any, given: Collection[str], limit: Any = None
    ) -> Expansion | None:
        """From the arguments of users. ``series`` may have two variables, with two orders."""
        steps = [cls(name, highest) for name, highest in _with_orders(series, order)]
        if limit is not None:
            steps.append(cls(key_of(limit), 0, is_limit=True))
        if len(steps) > 2 or len({x.variable for x in steps}) < len(steps):
            raise InputError("--series and --limit accept at most two variables, which must differ")
        if not steps:
            return None
        expansion = steps[0]._replace(inner=steps[1] if steps[1:] else None)
        expansion.require_no_value(given)
        return expansion

    @classmethod
    def checked(
        cls, series: Any, order: Any, given: Collection[str], limit: Any = None
    ) -> Expansion:
        expansion = cls.if_any(series, order, given, limit) if series is not None else None
        if expansion is None:
            raise InputError(f"{series!r} is not a name for a variable")
        return expansion

    @property
    def variables(self) -> tuple[str, ...]:
        return (self.variable,) if self.inner is None else (self.variable, self.inner.variable)

    def require_no_value(self, given: Collection[str]) -> None:
        for key in self.variables:
            if key in given:
                raise InputError(f"{key} is the expansion variable, so it cannot have a value")

    def ends_early(self) -> str:
        return (
            f"a series stops before {self.variable}^{self.order}, because its input does not "
            "determine higher terms"
        )


def variables_of(expansion: Expansion | None) -> tuple[str, ...]:
    return expansion.variables if expansion else ()


class Factor(NamedTuple):
    """variable^power log(variable)^log, or the limit in the variable."""

    variable: str
    power: int | Fraction = 0
    log: int = 0
    is_limit: bool = False

    @property
    def is_laurent(self) -> bool:
        return not self.log and isinstance(self.power, int)

    def label(self) -> str:
        if self.is_limit:
            return ""
        power = self.power if isinstance(self.power, int) else f"({self.power})"
        logarithm = f" log({self.variable})^{self.log}" if self.log else ""
        return f"{self.variable}^{power}{logarithm}"


#: One factor for each variable of an expansion.
Term = tuple[Factor, ...]


def label_of(term: Term) -> str:
    return " ".join(filter(None, (factor.label() for factor in term)))


def has_logarithms(terms: Iterable[Term]) -> bool:
    return any(factor.log for term in terms for factor in term)


def coefficient_text(text: str, term: Term, names_logarithms: bool) -> str:
    """That of one coefficient of the expression ``text``. Its assignments stay in front."""
    assignments, separator, value = text.rpartition(": ")
    for variable, power, log, is_limit in term:
        if is_limit:
            value = f"Limit({value}, {variable})"
        else:
            logarithm = f", {log}" if names_logarithms else ""
            value = f"SeriesCoefficient({value}, {{{variable}, 0, {power}{logarithm}}})"
    return f"{assignments}{separator}{value}"


def json_fields(term: Term) -> dict[str, Any]:
    """``power`` and ``log_power`` are for the first variable, and ``inner_`` marks the second."""
    fields: dict[str, Any] = {}
    for prefix, factor in zip(("", "inner_"), term, strict=False):
        if not factor.is_limit:
            is_whole = isinstance(factor.power, int)
            fields[f"{prefix}power"] = factor.power if is_whole else float(factor.power)
            fields |= {f"{prefix}log_power": factor.log} if factor.log else {}
    return fields
