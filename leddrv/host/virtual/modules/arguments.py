"""Arguments, as firmware takes them."""

import operator
from typing import Any


def integer(value: Any) -> int:
    """A float is refused, even a whole one."""
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"can't convert {type(value).__name__} to int") from None
