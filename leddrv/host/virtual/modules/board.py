"""CircuitPython's `board`."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules import busio
from leddrv.host.virtual.modules.base import BarePin, missing, module

_NOT_PINS = ("SPI", "UART", "DISPLAY", "I2C", "board_id")


def pins(bench: Bench, title: str, **members: Any) -> ModuleType:
    """A module that has the board's pins, and these members."""
    runtime = "blinka" if bench.target.port == "linux" else "circuitpython"
    kind = module(bench, "microcontroller", Pin=BarePin).Pin

    def pin(name: str) -> BarePin:
        if name in _NOT_PINS:
            missing(bench, title, name)
        if name.startswith("_") or not bench.target.accepts(name, runtime):
            raise AttributeError(f"module {title!r} has no attribute {name!r}")
        found: BarePin = bench.pin_objects.setdefault(bench.find(name), kind())
        found.mock_pin = bench.find(name)
        return found

    return module(bench, title, __getattr__=pin, **members)


def make(bench: Bench) -> ModuleType:
    bus = busio.make(bench).I2C(None, None)
    known = {"board_id": bench.target.facts.board_id} if bench.target.facts else {}
    return pins(bench, "board", I2C=lambda: bus, STEMMA_I2C=lambda: bus, **known)
