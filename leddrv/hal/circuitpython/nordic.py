"""Pulse trains on Nordic's chips, where each low is timed: the radio cannot be masked."""

from memorymap import AddressRange  # type: ignore[import-not-found, unused-ignore]
from microcontroller import disable_interrupts, enable_interrupts

from leddrv.hal.circuitpython.bitbang import BitBang

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# RTC2's COUNTER register is the clock behind time.monotonic_ns(). That function allocates after it
# has read the clock, so a search for free memory, or a collection, would count as low time.
_COUNTER = int("40024504", 16)  # not a literal, so that the file compiles without long integers
_COUNTER_HZ = 32768


class TimedBitBang(BitBang):
    def __init__(self, io: "Any", owned: bool, idle: int, low_max_us: int) -> None:
        # The low byte is enough: it wraps after 7.8 ms, far longer than a radio interrupt.
        self._counter = AddressRange(start=_COUNTER, length=1)
        self._low_max_ticks = low_max_us * _COUNTER_HZ // 1_000_000
        super().__init__(io, idle, owned, idle)

    def send(self, count: int) -> bool:
        io, counter = self._io, self._counter
        low, high = bool(self._idle), not self._idle
        for _ in range(count):
            disable_interrupts()
            try:
                fell = counter[0]
                io.value = low
                io.value = high
                rose = counter[0]
            finally:
                enable_interrupts()
            if (rose - fell) & 0xFF > self._low_max_ticks:
                return False
        return True
