"""Pulse trains from a Python loop on MicroPython."""

from time import ticks_us  # type: ignore[attr-defined]

import machine

from leddrv.hal import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class BitBang:
    """Masks interrupts for each low, and times it too: ports and pins differ widely in speed."""

    name = "bitbang"
    period_ns = 80_000  # until a train has been timed

    def __init__(self, pin: "Any", low_max_us: int, idle: int) -> None:
        pin.init(machine.Pin.OUT, value=idle)
        self._idle = idle
        self._write = pin.value
        self._low_max_us = low_max_us

    def send(self, count: int) -> bool:
        write, mask, unmask = self._write, machine.disable_irq, machine.enable_irq
        low, high = self._idle, 1 - self._idle
        began = ticks_us()
        for _ in range(count):
            state = mask()
            try:
                # No branch and no allocation in here: that is where callbacks and the GC run.
                fell = ticks_us()
                write(low)
                write(high)
                rose = ticks_us()
            finally:
                unmask(state)
            if (rose - fell) & TICKS_MASK > self._low_max_us:
                return False
        if count > 3:
            self.period_ns = ((ticks_us() - began) & TICKS_MASK) // count * 1000
        return True

    def retune(self) -> None:
        pass

    def low(self) -> None:
        self._write(self._idle)

    close = low
