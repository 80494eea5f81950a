"""Pulse trains from a Python loop on CircuitPython."""

from microcontroller import disable_interrupts, enable_interrupts

from leddrv.hal.digital import DigitalOutput


class BitBang(DigitalOutput):
    """Needs a built-in DigitalInOut, whose writes run no Python code.

    Masking keeps the lows short. They are not timed, because time.monotonic_ns() allocates, counts
    in steps of 61 us on SAMD, and unmasks interrupts on STM32.
    """

    name = "bitbang"
    period_ns = 60_000  # about right for a 125 MHz Cortex-M0+; no clock is fine enough to time it

    def send(self, count: int) -> bool:
        io = self._io
        low, high = bool(self._idle), not self._idle
        for _ in range(count):
            disable_interrupts()
            try:
                # No branch and no Python call in here: that is where background tasks run.
                io.value = low
                io.value = high
            finally:
                enable_interrupts()
        return True

    def retune(self) -> None:
        pass

    def low(self) -> None:
        self.write(self._idle)
