"""PWM on a pin, or on the user's own machine.PWM: what all ports share, and rp2."""

import machine

from leddrv.hal.lines import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class MachinePWM(Counter):
    """A port supplies `_start()`, which sets `write` and the counter's steps, and `_stop()`.

    `pwm` is the pin until the first `_start()` has made a PWM of it.
    """

    lines: "dict[Any, MachinePWM]" = {}  # all that are open, by pin: ports share timers silently
    write: "Callable[[int], object]"

    if TYPE_CHECKING:

        def _start(self, hz: int) -> None: ...

    def __init__(self, pin: "Any", hz: float, sleep_us: "Callable[[int], None]", idle: int) -> None:
        self.idle_duty = 65535 * idle
        self.pin = self.pwm = pin
        self._sleep_us = sleep_us
        self.lines.pop(pin, None)
        try:
            self._start(round(hz))
        except BaseException:
            self.close()
            raise
        self.lines[pin] = self

    def retune(self, hz: float) -> None:
        self.lines.pop(self.pin, None)
        try:
            self._start(round(hz))
        finally:
            self.lines[self.pin] = self

    def _stop(self) -> None:
        pass

    def close(self) -> None:
        try:
            if self.lines.pop(self.pin, None):
                self.write(self.idle_duty)
                self._sleep_us(int(1e6 / self.frequency))  # cut no pulse short
        finally:
            if self.pwm is not self.pin:
                self._stop()
                self.pin.init(machine.Pin.OUT, value=self.idle_duty > 0)


class Slice(MachinePWM):
    """On rp2. It is never stopped, since deinit() would stop the slice's other pin too."""

    def _start(self, hz: int) -> None:
        if self.lines:
            from leddrv.hal.micropython.sharing import open_beside

            open_beside(self, hz)
        elif isinstance(self.pwm, machine.Pin):
            self.pwm = machine.PWM(self.pin, duty_u16=self.idle_duty)
        self.write = self.pwm.duty_u16  # which rounds to the nearest step
        self.write(self.idle_duty)
        self.pwm.freq(hz)
        # The port takes the least divider, in 16ths, that fits a period in 65534 steps.
        clock = machine.freq() * 16
        clock /= max(16, -(-clock // (65534 * hz)))
        self.steps = round(clock / hz)
        self.frequency = clock / self.steps
        self.duty_per_step = 65535 / self.steps
