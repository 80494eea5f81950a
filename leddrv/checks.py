"""Checks on what users give. Each returns the value, or raises an error that names it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def number(name: str, value: "Any", low: float, high: float) -> float:
    """A number from low to high."""
    is_number = isinstance(value, (int, float)) and type(value) is not bool
    if is_number and low <= value <= high:
        return value  # type: ignore[no-any-return]
    kind = ValueError if is_number else TypeError
    raise kind("%s must be a number from %s to %s, not %r" % (name, low, high, value))


def integer(name: str, value: "Any", low: int, high: int) -> int:
    """An integer from low to high."""
    is_integer = isinstance(value, int) and type(value) is not bool
    if is_integer and low <= value <= high:
        return int(value)
    kind = ValueError if is_integer else TypeError
    raise kind("%s must be an integer from %s to %s, not %r" % (name, low, high, value))
