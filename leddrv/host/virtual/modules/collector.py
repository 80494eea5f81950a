"""The `gc` module. The heap is the PC's, so its sizes are fixed, at about a Pico's."""

import gc
from types import ModuleType

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import module

_FREE, _ALLOCATED = 160_000, 40_000


def make(bench: Bench) -> ModuleType:
    members = {name: member for name, member in vars(gc).items() if not name.startswith("_")}
    members |= {"mem_free": lambda: _FREE, "mem_alloc": lambda: _ALLOCATED}
    if "micropython" in bench.target.runtimes:
        members["threshold"] = lambda amount=None, /: -1 if amount is None else None
    return module(bench, "gc", **members)
