"""CircuitPython's `analogio`."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import Resource, check_adc, module, read_adc, to_u16


class AnalogIn(Resource):
    reference_voltage = 3.3

    def __init__(self, pin: Any) -> None:
        self.mock_pin = self._claim(pin)
        try:
            check_adc(self.bench, self.mock_pin)
        except ValueError:
            self.deinit()
            raise

    @property
    def value(self) -> int:
        self._check_open()
        return to_u16(read_adc(self.bench, self.mock_pin))


class AnalogOut(Resource):
    def __init__(self, pin: Any) -> None:
        if self.bench.target.port in ("rp2", "nrf", "linux"):
            raise NotImplementedError("this board has no DAC")
        self._claim(pin)
        self._dac = self.bench.dac(bits=16)

    @property
    def value(self) -> int:
        return self._dac.value

    @value.setter
    def value(self, value: int) -> None:
        self._check_open()
        self._dac.value = integer(value) if self.bench.target.is_firmware else value


def make(bench: Bench) -> ModuleType:
    return module(bench, "analogio", AnalogIn=AnalogIn, AnalogOut=AnalogOut)
