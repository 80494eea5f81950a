"""The date and the time of day, which the RTC and `time` share."""

import calendar
import time
from collections.abc import Callable, Sequence


class WallClock:
    """Starts at the PC's time of day. zoned: firmware has no time zone, but a full Python has."""

    def __init__(self, now_ns: Callable[[], int], zoned: bool) -> None:
        self._now_ns, self._zoned = now_ns, zoned
        self._began_ns = time.time_ns() + (0 if zoned else time.localtime().tm_gmtoff * 10**9)

    def time_ns(self) -> int:
        return self._began_ns + self._now_ns()

    def gmtime(self, seconds: float | None = None) -> time.struct_time:
        return time.gmtime(self.time_ns() // 10**9 if seconds is None else seconds)

    def localtime(self, seconds: float | None = None) -> time.struct_time:
        convert = time.localtime if self._zoned else time.gmtime
        return convert(self.time_ns() // 10**9 if seconds is None else seconds)

    def mktime(self, moment: time.struct_time) -> float:
        """A field that is out of its range carries into the next."""
        if self._zoned:
            return time.mktime(moment)
        year, month = divmod(moment.tm_year * 12 + moment.tm_mon - 1, 12)
        return calendar.timegm((year, month + 1, *moment[2:6]))

    def set(self, fields: Sequence[int]) -> None:
        """From the year to the second. With a stand-in's zero for a year, the clock runs on."""
        if fields[0]:
            seconds = self.mktime(time.struct_time((*fields, 0, 0, -1)))
            self._began_ns = int(seconds) * 10**9 - self._now_ns()
