"""CircuitPython's `supervisor`."""

from types import ModuleType

from leddrv.host.simulate.bench import Bench
from leddrv.host.simulate.modules.base import module


def make(bench: Bench) -> ModuleType:
    return module(bench, "supervisor", ticks_ms=bench.ticks_ms)
