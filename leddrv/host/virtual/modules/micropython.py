"""The `micropython` module."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import module


def make(bench: Bench) -> ModuleType:
    def schedule(function: Any, argument: object, /) -> None:
        if not bench.interrupts.schedule(function, argument):
            raise RuntimeError("schedule queue full")

    def native(function: Any) -> Any:
        if "micropython" in bench.target.runtimes:
            bench.native_code.add(getattr(function, "__code__", None))
        return function

    made = module(bench, "micropython", const=lambda value: value, native=native)
    if "micropython" in bench.target.runtimes:
        vars(made).update(schedule=schedule, alloc_emergency_exception_buf=lambda size: None)
    return made
