"""Helpers for the PWM chips' open pins. They are apart so that BD1601MUV does not load them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.hal.contract import Writable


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


class _Tied(Counter):
    """A line of any kind, for a pin that is not wired to the processor."""

    def write(self, level: int) -> None:
        pass

    def read(self) -> int:
        return 1

    retune = write


TIED: "Any" = _Tied()


def lower(first: "Writable", *rest: "Writable") -> None:
    """Take lines low, in order. If one fails, the rest still go low, and the error is raised."""
    try:
        first.write(0)
    finally:
        if rest:
            lower(*rest)
