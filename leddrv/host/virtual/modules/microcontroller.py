"""CircuitPython's `microcontroller`."""

from array import array
from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules import board, watchdog
from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import BarePin, module


class ByteArray:
    """`nvm`, after shared-bindings/nvm/ByteArray.c."""

    __iter__ = None  # the firmware's has only a length and subscripts

    def __init__(self, bench: Bench) -> None:
        self._bytes = bench.nvm

    def __len__(self) -> int:
        return len(self._bytes)

    def __getitem__(self, key: Any) -> Any:
        _check_step(key)
        return self._bytes[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        _check_step(key)
        if isinstance(key, slice):
            if not isinstance(value, array | bytearray | bytes | memoryview):
                raise NotImplementedError("array/bytes required on right side")
            if memoryview(value).nbytes != len(self._bytes[key]):
                raise ValueError("Slice and value different lengths.")
            if memoryview(value).itemsize != 1:
                raise ValueError("Array values should be single bytes.")
        self._bytes[key] = value


def _check_step(key: object) -> None:
    if isinstance(key, slice) and key.step not in (None, 1):
        raise NotImplementedError("only slices with step=1 (aka None) are supported")


def make(bench: Bench) -> ModuleType:
    made = module(
        bench,
        "microcontroller",
        pin=board.pins(bench, "microcontroller.pin"),
        watchdog=watchdog.make(bench).WatchDogTimer(),
        delay_us=lambda us: bench.sleep_us(integer(us) if bench.target.is_firmware else us),
        disable_interrupts=lambda: None,  # this runtime has no callbacks to hold back
        enable_interrupts=lambda: None,
    )
    vars(made)["Pin"] = BarePin  # as it is, so that every pin is an instance
    if "circuitpython" in bench.target.runtimes:  # Blinka has none
        vars(made)["nvm"] = ByteArray(bench)
    return made
