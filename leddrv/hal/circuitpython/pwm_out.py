"""PWM on CircuitPython, from a pin or from the user's own PWMOut."""

import sys

import microcontroller
import pwmio

from leddrv.hal.duty_cycle import DutyCyclePWM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def open_pwm(pin: "Any", hz: float, sleep_us: "Callable[[int], None]") -> DutyCyclePWM:
    out = pin
    if isinstance(pin, microcontroller.Pin):
        try:
            # A fixed frequency, so that two lights at the same one can share a timer.
            out = pwmio.PWMOut(pin, frequency=round(hz), duty_cycle=0)
        except (RuntimeError, ValueError) as cause:
            raise ValueError(
                "%s gives no PWM at %d Hz (%s); use another pin" % (pin, round(hz), cause)
            ) from None
    elif sys.platform == "Espressif" and max(hz, pin.frequency) > 9765:
        if abs(pin.frequency - hz) > hz * 0.02:  # the port would keep the old scale for the duty
            raise ValueError("frequency is %d: make the PWMOut at that frequency" % round(hz))
    if sys.platform.startswith("RP2"):
        line = DutyCyclePWM(sleep_us, out, hz, owned=out is not pin)
        _learn_slice(line)
        return line
    from leddrv.hal.counters import resolution
    from leddrv.hal.truncating import TruncatingPWM

    line = TruncatingPWM(sleep_us, out, hz, owned=out is not pin)
    steps, line.error_us, line.solid = resolution(line.frequency)
    line.set_steps(steps)
    return line


def _learn_slice(line: DutyCyclePWM) -> None:
    """Recover the RP2 counter's period from the frequency, which reads back in whole hertz."""
    clock = microcontroller.cpu.frequency
    line.steps = min(65535, round(clock / line.frequency))
    divider = max(16, round(clock / 4096 / line.frequency)) / 16  # over 1 only at 65535 steps
    line.frequency = clock / divider / line.steps
    line.duty_per_step = 65534 / (line.steps - 1)
