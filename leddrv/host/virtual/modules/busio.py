"""CircuitPython's `busio`."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import BarePin, Bus, Resource, module


class I2C(Resource):
    """Its transfers take no time, so `frequency` and `timeout` make no difference."""

    def __init__(
        self, scl: Any, sda: Any, *, frequency: int = 100_000, timeout: int = 255, **others: Any
    ) -> None:
        self._refuse(others)
        target = self.bench.target
        if target.port == "rp2" and isinstance(scl, BarePin) and isinstance(sda, BarePin):
            block = target.rp2_i2c(scl.mock_pin, "scl")
            if block is None or block != target.rp2_i2c(sda.mock_pin, "sda"):
                raise ValueError("Invalid pins")
        for pin in filter(None, (scl, sda)):
            self.bench.give_away(self._claim(pin), "busio.I2C")
        self._bus = Bus(self.bench)
        self._locked = False

    def try_lock(self) -> bool:
        was_free, self._locked = not self._locked, True
        return was_free

    def unlock(self) -> None:
        self._locked = False

    def _check_lock(self) -> None:
        self._check_open()
        if self.bench.target.is_firmware and not self._locked:  # Blinka does not check
            raise RuntimeError("Function requires lock")

    def scan(self) -> list[int]:
        self._check_lock()
        return self._bus.scan()

    def writeto(self, address: int, buffer: bytes, *, start: int = 0, end: Any = None) -> None:
        self._check_lock()
        self._bus.writeto(address, buffer[start:end])

    def readfrom_into(
        self, address: int, buffer: bytearray, *, start: int = 0, end: Any = None
    ) -> None:
        self._check_lock()
        part = bytearray(buffer[start:end])
        self._bus.readfrom_into(address, part)
        buffer[start:end] = part

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: bytes,
        in_buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: Any = None,
        in_start: int = 0,
        in_end: Any = None,
    ) -> None:
        self.writeto(address, out_buffer, start=out_start, end=out_end)
        self.readfrom_into(address, in_buffer, start=in_start, end=in_end)


def make(bench: Bench) -> ModuleType:
    return module(bench, "busio", I2C=I2C)
