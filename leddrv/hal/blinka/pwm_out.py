"""PWM through Blinka, from a pin or from the user's own PWMOut."""

import warnings
from collections.abc import Callable
from typing import Any

from leddrv.hal.blinka.loading import attempt, load
from leddrv.hal.duty_cycle import DutyCyclePWM

_HARDWARE_ERROR_US = 0.02  # one tick of the Raspberry Pi's 50 MHz PWM clock
_SOFTWARE_ERROR_US = 100  # our choice of margin: nothing bounds the scheduler's jitter
_OVERLAY_FUNC = {12: 4, 13: 4, 18: 2, 19: 2}  # the GPIOs that a stock overlay gives hardware PWM
_told = False
_left_high: dict[str, Any] = {}  # inverted PWMOuts, by pin: deinit() would take them low


def open_pwm(pin: Any, hz: float, sleep_us: Callable[[int], None], idle: int) -> DutyCyclePWM:
    pwm_out = load("pwmio").PWMOut
    if str(pin) in _left_high:
        _left_high.pop(str(pin)).deinit()
    try:
        out = pin if isinstance(pin, pwm_out) else attempt(pwm_out, pin, frequency=round(hz))
    except ValueError as cause:
        raise ValueError(
            "pin %s gives no PWM at %d Hz (%s). %s" % (pin, hz, cause, _fix(pin))
        ) from None
    if idle and out is not pin:
        _left_high[str(pin)] = out
    line = DutyCyclePWM(sleep_us, out, hz, owned=out is not pin and not idle, idle=idle)
    whole_percent = pwm_out.__module__.endswith(("lgpio_pwmout", "rpi_gpio_pwmout"))  # Blinka 9
    # Blinka 10 falls back to software without a word, and only these private names tell.
    engine = getattr(getattr(out, "_pwm", None), "_engine", None)
    on_a_pi = whole_percent or pwm_out.__module__.endswith("raspberry_pi_pwmout")
    line.steps = 100 if whole_percent else 65535
    line.duty_per_step = 65535 / line.steps
    line.error_us = _HARDWARE_ERROR_US
    if on_a_pi and type(engine).__name__ != "HardwarePWM":
        line.error_us = min(_SOFTWARE_ERROR_US, 1e5 / line.frequency)
        try:
            _tell_once(pin, whole_percent)
        except BaseException:  # the program makes errors of warnings
            line.close()
            raise
    return line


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
