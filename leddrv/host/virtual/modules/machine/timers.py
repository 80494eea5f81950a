"""machine.Timer and machine.WDT, after ports/rp2/machine_timer.c and machine_wdt.c."""

from collections.abc import Callable
from typing import Any

from leddrv.host.virtual.interrupts import Alarm
from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import Simulated, Watchdog

_RP2_WDT_MAX_MS = 8388


class Timer(Simulated):
    ONE_SHOT, PERIODIC = 0, 1
    alarms: dict[int, Alarm]  # the hardware timers, by id

    def __init__(self, id: int = -1, /, **options: Any) -> None:
        port, self._id = self.bench.target.port, integer(id)
        if port == "rp2" and id != -1:
            raise ValueError("Timer doesn't exist")
        if port == "esp32" and id not in range(4):
            raise ValueError("invalid Timer number")
        self._alarm = Alarm(self.bench.interrupts)
        if id != -1:
            self._alarm = self.alarms.setdefault(id, self._alarm)
        if options:
            self.init(**options)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        callback: Callable[["Timer"], object] | None = None,
        period: int = 0xFFFFFFFF,
        tick_hz: int = 1000,
        freq: float | None = None,
        hard: bool = False,
        **others: Any,
    ) -> None:
        self._refuse(others)
        period, tick_hz = integer(period), integer(tick_hz)
        if hard and self.bench.target.port == "esp32":
            raise ValueError("hard Timers are not implemented")
        self.bench.use_timer(self._id, "the script")
        us = max(1, period * 10**6 // tick_hz if freq is None else int(1e6 / freq))
        self._alarm.stop()
        if callback is not None:
            request = self.bench.interrupts.request
            self._alarm.start(us * 1000, lambda: request(callback, self, hard), mode != 0)

    def deinit(self) -> None:
        self._alarm.stop()


class WDT(Simulated):
    _watchdog: Watchdog

    @classmethod
    def prepare(cls) -> None:
        cls._watchdog = Watchdog(cls.bench)

    def __init__(self, id: int = 0, timeout: int = 5000, **others: Any) -> None:
        self._refuse(others)
        timeout = integer(timeout)
        if id != 0:
            raise ValueError(f"WDT({id}) doesn't exist")
        if self.bench.target.port == "rp2" and timeout > _RP2_WDT_MAX_MS:
            raise ValueError(f"timeout exceeds {_RP2_WDT_MAX_MS}")
        self._watchdog.start(timeout / 1e3)

    def feed(self) -> None:
        self._watchdog.feed()
