"""Pulse trains from a Python loop on MicroPython."""

import sys
from time import ticks_us  # type: ignore[attr-defined]

import machine

from leddrv.hal import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _ticks_us_then_mask() -> int:
    """For samd, whose ticks_us() unmasks interrupts. Elsewhere, masking twice can deadlock."""
    now: int = ticks_us()
    machine.disable_irq()
    return now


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
        masked_ticks_us = _ticks_us_then_mask if sys.platform == "samd" else ticks_us
        began = ticks_us()
        for _ in range(count):
            state = mask()
            try:
                # No branch and no allocation in here: that is where callbacks and the GC run.
                fell = masked_ticks_us()
                write(low)
                write(high)
                rose = ticks_us()
            finally:
                unmask(state)
            low_us = (rose - fell) & TICKS_MASK
            if low_us > TICKS_MASK // 2:
                # The clock went back. While its 1 ms interrupt waits, a port with SysTick,
                # such as stm32, counts that millisecond in the first reading only.
                low_us = (low_us + 1000) & TICKS_MASK
            if low_us > self._low_max_us:
                return False
        if count > 3:
            self.period_ns = ((ticks_us() - began) & TICKS_MASK) // count * 1000
        return True

    def retune(self) -> None:
        pass

    def low(self) -> None:
        self._write(self._idle)

    close = low
