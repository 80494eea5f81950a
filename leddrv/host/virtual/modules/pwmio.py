"""CircuitPython's `pwmio`."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import Resource, module


class PWMOut(Resource):
    def __init__(
        self,
        pin: Any,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
        **others: Any,
    ) -> None:
        self._refuse(others)
        self._check_whole(duty_cycle, frequency)
        self.mock_pin = self._claim(pin)
        self._variable = variable_frequency or "blinka" in self.bench.target.runtimes
        try:
            self._line = self.bench.pwm(self.mock_pin, _checked(frequency), duty_cycle == 65535)
            self.duty_cycle = duty_cycle
        except ValueError:
            self.deinit()
            raise

    @property
    def duty_cycle(self) -> int:
        self._check_open()
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._check_open()
        self._check_whole(duty)
        if not 0 <= duty <= 65535:
            raise ValueError(f"duty_cycle must be from 0 to 65535, not {duty!r}")
        self._duty = duty
        self._line.write(duty)

    @property
    def frequency(self) -> int:
        self._check_open()
        return round(self._line.hz)

    @frequency.setter
    def frequency(self, hz: int) -> None:
        self._check_open()
        if not self._variable:
            raise AttributeError("Invalid variable_frequency")
        self._check_whole(hz)
        self.bench.timers.retune(self._line, _checked(hz))

    def _check_whole(self, *numbers: int) -> None:
        if self.bench.target.is_firmware:  # Blinka takes floats
            for number in numbers:
                integer(number)


def _checked(hz: int) -> int:
    if not 1 <= hz <= 60e6:
        raise ValueError(f"invalid frequency {hz!r}")
    return hz


def make(bench: Bench) -> ModuleType:
    return module(bench, "pwmio", PWMOut=PWMOut)
