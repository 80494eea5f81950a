"""Checks on what users give. Each returns the value, or raises an error that names it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def number(name: str, value: "Any", low: float, high: float, slack: float = 1e-6) -> float:
    """A number from low to high. One that a sum has taken just past an end is that end."""
    is_number = type(value) in (int, float)
    if not is_number and hasattr(value, "__float__") and not isinstance(value, (bool, str)):
        value, is_number = float(value), True  # such as numpy's numbers, a Decimal or a Fraction
    if is_number and low - slack <= value <= high + slack:
        return min(max(value, low), high)
    kind = ValueError if is_number else TypeError
    raise kind("%s must be a number from %s to %s, not %r" % (name, low, high, value))


def integer(name: str, value: "Any", low: int, high: int) -> int:
    """An integer from low to high."""
    is_integer = type(value) is int or (hasattr(value, "__index__") and type(value) is not bool)
    if is_integer and low <= value <= high:
        return int(value)
    kind = ValueError if is_integer else TypeError
    raise kind("%s must be an integer from %s to %s, not %r" % (name, low, high, value))


def current_limit(max_ma: "Any") -> "float | None":
    """A `max_ma`: None, or any current."""
    return None if max_ma is None else number("max_ma", max_ma, 0, float("inf"))


def flag(name: str, value: "Any") -> bool:
    """True or False."""
    if value not in (False, True):
        raise TypeError("%s must be True or False, not %r" % (name, value))
    return bool(value)
