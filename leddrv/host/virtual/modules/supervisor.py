"""CircuitPython's `supervisor`."""

from types import ModuleType

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import module


def make(bench: Bench) -> ModuleType:
    return module(bench, "supervisor", ticks_ms=bench.ticks_ms)
