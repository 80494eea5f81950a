"""MicroPython's older names for standard modules, after py/objmodule.c."""

import importlib
from collections.abc import Callable
from types import ModuleType

from leddrv.host.virtual.bench import Bench

_NAMES = "array binascii collections errno hashlib heapq io json os platform random re struct"


def _maker(name: str) -> Callable[[Bench], ModuleType]:
    return lambda bench: importlib.import_module(name)


ALIASES = {f"u{name}": (_maker(name), {"micropython"}) for name in _NAMES.split()}
ALIASES["usys"] = _maker("sys"), {"micropython", "circuitpython"}
