"""PWM on an output that drops the low bits of a duty."""

from leddrv.hal.duty_cycle import DutyCyclePWM


class TruncatingPWM(DutyCyclePWM):
    """Rounds a duty to whole steps first, so that nothing is left for the output to drop."""

    def set_steps(self, steps: int) -> None:
        """A power of two, and no more than the output has."""
        self.steps = steps
        self.duty_per_step = self._grain = 65536 // steps

    def write(self, duty: int) -> None:
        grain = self._grain
        self._out.duty_cycle = min(65535, (duty + grain // 2) // grain * grain)
