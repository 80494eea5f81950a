"""PWM through Blinka, from a pin or from the user's own PWMOut."""

import warnings
from collections.abc import Callable
from math import ceil
from pathlib import Path
from typing import Any

from leddrv.hal.blinka.loading import attempt, load
from leddrv.hal.duty_cycle import DutyCyclePWM

_HARDWARE_ERROR_US = 0.02  # one tick of the Raspberry Pi's 50 MHz PWM clock
_SOFTWARE_ERROR_US = 100  # our choice of margin: nothing bounds the scheduler's jitter
_OVERLAY_FUNC = {12: 4, 13: 4, 18: 2, 19: 2}  # the GPIOs that a stock overlay gives hardware PWM
_STILL_EXPORTED = "Refusing pre-existing PWM export: "  # the Pi's PWM package; then the path
_told = False
_left_high: "dict[str, BlinkaPWM]" = {}  # closed inverted lines: deinit() would take them low


class BlinkaPWM(DutyCyclePWM):
    """Knows the resolution of a Raspberry Pi's PWM, and assumes the worst of any other."""

    def __init__(
        self, sleep_us: Callable[[int], None], pin: Any, out: Any, hz: float, idle: int
    ) -> None:
        owned = out is not pin
        modules = {kind.__module__.rpartition(".")[2] for kind in type(out).__mro__}
        pi_9 = bool(modules & {"lgpio_pwmout", "rpi_gpio_pwmout"})
        pi_10 = "raspberry_pi_pwmout" in modules
        # Blinka 10 falls back to software without a word, and only these private names tell.
        engine = getattr(getattr(out, "_pwm", None), "_engine", None)
        self._route = route = getattr(engine, "route", None)
        self.by_software = pi_9 or (pi_10 and not route)
        self.steps = 65535 if pi_10 else 100
        self.duty_per_step = 65535 / self.steps
        # A Pi 5 disables the channel on its way into and out of 100 %, which cuts a pulse.
        self.solid = self.by_software or getattr(route, "controller", None) == "bcm"
        if idle and route and not self.solid:
            if owned:
                out.deinit()
            raise ValueError(
                "invert: pin %s would be dark at 100 %%, which a Pi 5's hardware PWM cannot enter "
                "or leave without a stray pulse" % pin
            )
        self._stays_high = str(pin) if idle and owned else None
        self._claim = None
        super().__init__(sleep_us, out, hz, owned, idle)
        if owned and route:
            from leddrv.hal.blinka.exports import Claim

            self._claim = Claim(route.path)

    def _tune(self, hz: float) -> None:
        super()._tune(hz)
        period_us = 1e6 / self.frequency
        if self.by_software:
            self.error_us = min(_SOFTWARE_ERROR_US, period_us / 10)
        elif self._route:
            self.error_us = _HARDWARE_ERROR_US
        else:
            self.error_us = period_us / 256  # a count of an 8-bit counter

    def write(self, duty: int) -> None:
        if self.steps == 100:  # the same percent, whether the output rounds, truncates or is finer
            duty = ceil(self.steps_of(duty) * 65535 / 100)
        self._out.duty_cycle = duty

    def close(self) -> None:
        if self._stays_high:
            self._owned = False
            _left_high[self._stays_high] = self
        super().close()
        if self._owned and self._claim:
            self._claim.release()

    def release(self) -> None:
        """Give up a pin that close() left high."""
        self._out.deinit()
        if self._claim:
            self._claim.release()


def open_pwm(pin: Any, hz: float, sleep_us: Callable[[int], None], idle: int) -> BlinkaPWM:
    if str(pin) in _left_high:
        _left_high.pop(str(pin)).release()
    out = pin if isinstance(pin, load("pwmio").PWMOut) else _make(pin, hz, sleep_us)
    line = BlinkaPWM(sleep_us, pin, out, hz, idle)
    if line.by_software:
        try:
            _tell_once(pin, whole_percent=line.steps == 100)
        except BaseException:  # the program makes errors of warnings
            line.close()
            raise
    return line


def _make(pin: Any, hz: float, sleep_us: Callable[[int], None]) -> Any:
    while True:
        try:
            return attempt(load("pwmio").PWMOut, pin, frequency=round(hz))
        except ValueError as cause:
            raise ValueError(
                "pin %s gives no PWM at %d Hz (%s). %s" % (pin, hz, cause, _fix(pin))
            ) from None
        except RuntimeError as cause:
            export = str(cause).partition(_STILL_EXPORTED)[2]
            if not export:
                raise
        from leddrv.hal.blinka.exports import take_back

        attempt(take_back, Path(export), sleep_us=sleep_us)


def _fix(pin: Any) -> str:
    gpio = pin.id if getattr(pin, "id", None) in _OVERLAY_FUNC else 12
    return (
        "For hardware PWM, use GPIO%d with Blinka 10 or later, add 'dtoverlay=pwm,pin=%d,func=%d' "
        "to /boot/firmware/config.txt, and reboot." % (gpio, gpio, _OVERLAY_FUNC[gpio])
    )


def _tell_once(pin: Any, whole_percent: bool) -> None:
    global _told
    if not _told:
        _told = True
        how = "by software, in whole percent" if whole_percent else "by software"
        text = "PWM is timed %s, so the light may flicker and cannot go as dim. %s" % (
            how,
            _fix(pin),
        )
        warnings.warn(text, RuntimeWarning, stacklevel=1)
