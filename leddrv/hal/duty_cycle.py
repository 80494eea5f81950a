"""PWM on anything shaped like `pwmio.PWMOut`."""

from leddrv.hal.lines import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class DutyCyclePWM(Counter):
    """A subclass that knows the hardware behind `out` sets the counter's steps and error_us."""

    def __init__(
        self, sleep_us: "Callable[[int], None]", out: "Any", hz: float, owned: bool, idle: int = 0
    ) -> None:
        self._sleep_us = sleep_us
        self._out = out
        self._owned = owned
        self._idle_duty = 65535 * idle
        self.frequency = hz
        try:
            out.duty_cycle = self._idle_duty
            self._tune(hz)
        except BaseException:
            if owned:
                out.deinit()
            raise

    def _tune(self, hz: float) -> None:
        out = self._out
        if not self._owned and abs(getattr(out, "frequency", hz) - hz) > hz * 0.02:
            try:
                out.frequency = round(hz)
            except (AttributeError, NotImplementedError, ValueError):
                pass  # a fixed frequency; judged below
        self.frequency = getattr(out, "frequency", hz)
        if abs(self.frequency - hz) > hz * 0.035:  # RP2 on CircuitPython rounds by up to 3.1 %
            raise ValueError(
                "frequency is %d, but this PWM runs at %d Hz and cannot be changed from here"
                % (round(hz), round(self.frequency))
            )

    def retune(self, hz: float) -> None:
        self._tune(hz)

    def write(self, duty: int) -> None:
        self._out.duty_cycle = duty

    def close(self) -> None:
        try:
            self.write(self._idle_duty)
            self._sleep_us(int(1e6 / self.frequency + self.error_us) + 1)  # cut no pulse short
        finally:
            if self._owned:
                self._out.deinit()
