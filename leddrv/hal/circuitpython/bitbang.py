"""Pulse trains from a Python loop on CircuitPython."""

import time

from microcontroller import disable_interrupts, enable_interrupts

from leddrv.hal.digital import DigitalOutput


class BitBang(DigitalOutput):
    """Needs a built-in DigitalInOut, whose writes run no Python code."""

    name = "bitbang"
    period_ns = 60_000  # about right for a 125 MHz Cortex-M0+; no clock is fine enough to time it

    def send(self, count: int) -> bool:
        io = self._io
        for _ in range(count):
            disable_interrupts()
            try:
                # No branch and no Python call in here: that is where background tasks run.
                io.value = False
                io.value = True
            finally:
                enable_interrupts()
        return True

    def retune(self) -> None:
        pass

    def low(self) -> None:
        self.write(0)


class TimedBitBang(BitBang):
    """For Nordic's chips, whose radio interrupts cannot be masked."""

    low_max_ns = 0

    def send(self, count: int) -> bool:
        io, now = self._io, time.monotonic_ns
        for _ in range(count):
            disable_interrupts()
            try:
                fell = now()
                io.value = False
                io.value = True
                rose = now()
            finally:
                enable_interrupts()
            if rose - fell > self.low_max_ns:
                return False
        return True
