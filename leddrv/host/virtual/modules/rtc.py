"""CircuitPython's `rtc`, after shared-bindings/rtc/RTC.c."""

from time import struct_time
from types import ModuleType

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import Simulated, module


class RTC(Simulated):
    calibration = 0

    @property
    def datetime(self) -> struct_time:
        return self.bench.wall_clock.localtime()

    @datetime.setter
    def datetime(self, moment: struct_time) -> None:
        self.bench.wall_clock.set(moment[:6])


def make(bench: Bench) -> ModuleType:
    return module(bench, "rtc", RTC=RTC)
