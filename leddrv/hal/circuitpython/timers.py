"""PWM on the ports other than RP2."""

import sys

from leddrv.hal.circuitpython.pwm_out import NativePWM
from leddrv.hal.counters import chip, resolution
from leddrv.hal.rounding import round_duty


class Timer(NativePWM):
    def _tune(self, hz: float) -> None:
        if getattr(sys, "platform", "") == "Espressif" and not self._owned:
            # Under its full 13 bits, the port would keep the old scale for the duty.
            now = self._out.frequency
            if abs(now - hz) > hz * 0.02 and resolution(max(hz, now))[0] < 8192:
                raise ValueError("frequency is %d: make the PWMOut at that frequency" % round(hz))
        super()._tune(hz)
        self.steps, self.error_us, self.solid = resolution(self.frequency)
        if chip().startswith("STM32"):
            # It can stay high, but cannot be inverted: the pin is connected before it is high.
            self.solid = True
        self.duty_per_step = self._grain = 65536 // self.steps

    def write(self, duty: int) -> None:
        self._out.duty_cycle = round_duty(duty, self._grain)  # these ports truncate
