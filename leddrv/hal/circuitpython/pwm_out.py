"""PWM on a pin, or on the user's own PWMOut: what all ports share, and RP2."""

import microcontroller
import pwmio

from leddrv.hal.duty_cycle import DutyCyclePWM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def _make(pin: "Any", hz: float, duty: int) -> "Any":
    try:
        # A fixed frequency, so that two lights at the same one can share a timer.
        return pwmio.PWMOut(pin, frequency=round(hz), duty_cycle=duty)
    except (RuntimeError, ValueError) as cause:
        raise ValueError(
            "%s gives no PWM at %d Hz (%s); use another pin" % (pin, round(hz), cause)
        ) from None


class NativePWM(DutyCyclePWM):
    """A port extends `_tune()`, to set the counter's steps and error_us."""

    def __init__(self, pin: "Any", hz: float, sleep_us: "Callable[[int], None]", idle: int) -> None:
        self._pin = pin
        self._clock = microcontroller.cpu.frequency
        owned = isinstance(pin, microcontroller.Pin)
        super().__init__(sleep_us, _make(pin, hz, 65535 * idle) if owned else pin, hz, owned, idle)

    def _tune(self, hz: float) -> None:
        clock = microcontroller.cpu.frequency
        if clock != self._clock:  # a PWMOut goes on reporting the frequency that it had
            if self._owned:
                self._out.deinit()
                self._out = _make(self._pin, hz, self._idle_duty)
            else:
                try:
                    self._out.frequency = round(hz)
                except AttributeError:
                    raise ValueError(
                        "the clock has changed: make the PWMOut with variable_frequency=True"
                    ) from None
            self._clock = clock
        super()._tune(hz)


class Slice(NativePWM):
    def _tune(self, hz: float) -> None:
        super()._tune(hz)
        # Recover the counter's period from the frequency, which reads back in whole hertz.
        clock = self._clock
        self.steps = min(65535, round(clock / self.frequency))
        divider = max(16, round(clock / 4096 / self.frequency)) / 16  # over 1 only at 65535 steps
        self.frequency = clock / divider / self.steps
        self.duty_per_step = 65534 / (self.steps - 1)
