"""The `micropython` module."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import module


def make(bench: Bench) -> ModuleType:
    def schedule(function: Any, argument: object, /) -> None:
        if not bench.interrupts.schedule(function, argument):
            raise RuntimeError("schedule queue full")

    def unchanged(value: Any) -> Any:
        return value

    made = module(bench, "micropython", const=unchanged, native=unchanged)
    if "micropython" in bench.target.runtimes:
        vars(made).update(schedule=schedule, alloc_emergency_exception_buf=lambda size: None)
    return made
