"""Pulse trains on an output that may be slow or be preempted, so that every low is timed."""

from leddrv.hal import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.contract import HAL, Output


class TimedPulses:
    name = "bitbang"
    period_ns = 50_000  # until a train has been timed

    def __init__(self, hal: "HAL", output: "Output", low_max_us: int, idle: int = 0) -> None:
        self._ticks_us = hal.ticks_us
        self._output = output
        self._idle = idle
        self._low_max_us = low_max_us - hal.tick_us
        self._high = False

    def send(self, count: int) -> bool:
        write, ticks_us = self._output.write, self._ticks_us
        low, high = self._idle, 1 - self._idle
        if not self._high:  # this low has no limit
            self._high = True
            write(high)
            count -= 1
        began = ticks_us()
        for _ in range(count):
            fell = ticks_us()  # the edges lie somewhere inside the writes, so time both whole
            write(low)
            write(high)
            if (ticks_us() - fell) & TICKS_MASK > self._low_max_us:
                return False
        if count > 3:
            self.period_ns = ((ticks_us() - began) & TICKS_MASK) // count * 1000
        return True

    def retune(self) -> None:
        pass  # every low is timed as it happens

    def low(self) -> None:
        self._output.write(self._idle)
        self._high = False

    def close(self) -> None:
        self._output.close()
