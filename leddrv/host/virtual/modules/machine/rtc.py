"""machine.RTC, after ports/rp2/machine_rtc.c and ports/esp32/machine_rtc.c."""

from collections.abc import Sequence

from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import Simulated


class RTC(Simulated):
    def datetime(self, moment: Sequence[int] | None = None, /) -> tuple[int, ...] | None:
        if moment is None:
            now = self.bench.wall_clock.localtime()
            return (*now[:3], now.tm_wday, *now[3:6], 0)
        year, month, day, _, hour, minute, second, _ = moment
        self.bench.wall_clock.set([integer(n) for n in (year, month, day, hour, minute, second)])
        return None


class ESP32RTC(RTC):
    def init(self, moment: Sequence[int], /) -> None:
        """Unlike datetime(), it takes no weekday."""
        year, month, day, hour, minute, second, _, _ = moment
        self.datetime((year, month, day, 0, hour, minute, second, 0))
