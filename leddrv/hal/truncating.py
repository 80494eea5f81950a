"""PWM on an output that the user made, which drops the low bits of a duty."""

from leddrv.hal.duty_cycle import DutyCyclePWM
from leddrv.hal.rounding import round_duty


class TruncatingPWM(DutyCyclePWM):
    """Rounds a duty to whole steps first, so that little is left for the output to drop."""

    def _tune(self, hz: float) -> None:
        super()._tune(hz)
        if str(type(self._out)).endswith("PWMChannel'>"):  # small builds have no __name__
            self.steps = 4096  # Adafruit's PCA9685 driver
        else:
            # Ten bits come through on nearly anything, but its counts may not line up with them.
            self.steps = 1024
            self.error_us = 1e6 / self.frequency / self.steps
        self.duty_per_step = self._grain = 65536 // self.steps

    def write(self, duty: int) -> None:
        self._out.duty_cycle = round_duty(duty, self._grain)
