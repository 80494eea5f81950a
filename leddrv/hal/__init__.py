"""The hardware layer: the only part of leddrv that knows the runtime.

contract.pyi says what a back end, and the lines that it opens, promise.
"""

TICKS_MASK = 0x1FFFFFFF  # ticks wrap at 2**29: `(later - earlier) & TICKS_MASK` is the time between
FRAME_MS = 20  # from one tick of background work to the next


def const(value: int) -> int:
    """Mark a constant. MicroPython's compiler inlines it, whichever module the name came from."""
    return value


class Counter:
    """The part of a PWM line that relates its counter's steps to 16-bit duties."""

    frequency = 0.0
    steps = 1
    duty_per_step = 65535.0
    error_us = 0.0
    solid = True  # whether a duty of 65535 is a steady high, with no short low in each period
    high_last = False  # whether a period ends with its high, as it does behind an inverter

    def duty_of(self, steps: int) -> int:
        return 65535 if steps >= self.steps else int(steps * self.duty_per_step + 0.5)

    def steps_of(self, duty: int) -> int:
        return self.steps if duty == 65535 else int(duty / self.duty_per_step + 0.5)
