"""Pins that the user made and the back end does not know: expanders, PCA9685 channels and such.

They are driven low when the light closes, and never released.
"""

from leddrv.hal.digital import DigitalInput, DigitalOutput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.hal.contract import HAL, PWM, PulseTrain

_SLOWEST_HZ = 24  # a PCA9685's, for an output that does not tell its own
_PERIOD_US = 1.1e6  # at 1 Hz, on an RC oscillator that runs a tenth slow


def _has(pin: object, name: str) -> bool:
    """Like hasattr(), without running a property, which may cost a bus transfer."""
    return name in dir(type(pin)) or hasattr(pin, name)


def _is_pwm(pin: object) -> bool:
    return _has(pin, "duty_cycle") or _has(pin, "duty_u16")


class _Adapter:
    """Gives CircuitPython's properties to an object that has MicroPython's methods."""

    def __init__(self, pin: "Any") -> None:
        self._pin = pin

    value = property(lambda self: self._pin.value(), lambda self, v: self._pin.value(int(v)))
    duty_cycle = property(None, lambda self, duty: self._pin.duty_u16(duty))
    frequency = property(lambda self: self._pin.freq(), lambda self, hz: self._pin.freq(hz))


class _Switch:
    """Makes a digital output of a PWM output. A write returns once the level is on the pin."""

    def __init__(self, hal: "HAL", out: "Any") -> None:
        self._hal = hal
        self._out = out
        self._high: bool | None = None

    def _set(self, high: bool) -> None:
        before, self._high = self._high, None
        self._out.duty_cycle = 65535 * high
        if high is not before:  # a new duty waits for the end of the period
            hz = getattr(self._out, "frequency", 0) or _SLOWEST_HZ
            self._hal.sleep_us(int(_PERIOD_US / hz) + 1)
        self._high = high

    value = property(None, _set)


def _adapt(pin: "Any") -> "Any":
    if _is_pwm(pin):
        return pin if _has(pin, "duty_cycle") else _Adapter(pin)
    return pin if _has(pin, "switch_to_output") or not callable(pin.value) else _Adapter(pin)


class Foreign:
    """Opens one such pin, through the same four methods as a back end."""

    def __init__(self, hal: "HAL", name: str, pin: object, kind: str) -> None:
        self._hal = hal
        is_pwm = _is_pwm(pin)
        is_digital = not is_pwm and _has(pin, "value")
        if kind == "pwm":
            fits, what = is_pwm, "a PWM output"
        elif kind == "input":
            fits, what = is_digital, "a digital input"
        else:
            # A pulse counter would take every PWM period for a step.
            fits, what = is_digital or (is_pwm and kind == "output"), "a digital output"
        if not fits:
            given = "a PWM output" if is_pwm else repr(pin)
            raise TypeError(
                "%s must be a pin name, a GPIO number, a pin or %s, not %s" % (name, what, given)
            )
        if kind == "pulses":
            try:
                hal.ticks_us()
            except NotImplementedError:  # CircuitPython without long integers
                raise ValueError(  # noqa: B904
                    "%s: this build has no clock to time a ready-made output; name the pin" % name
                )

    def output(self, pin: "Any", level: int, idle: int) -> DigitalOutput:
        io = _Switch(self._hal, _adapt(pin)) if _is_pwm(pin) else _adapt(pin)
        return DigitalOutput(io, level, owned=False, idle=idle)

    def input(self, pin: "Any") -> DigitalInput:
        return DigitalInput(_adapt(pin), None, owned=False)

    def pwm(self, pin: "Any", frequency: float, idle: int) -> "PWM":
        from leddrv.hal.truncating import TruncatingPWM

        return TruncatingPWM(self._hal.sleep_us, _adapt(pin), frequency, owned=False, idle=idle)

    def pulses(
        self,
        pin: "Any",
        low_max_us: int,
        engine: "str | None",
        phase_ns: int,
        machine: "int | None",
        idle: int,
    ) -> "PulseTrain":
        if engine not in (None, "bitbang"):
            raise ValueError("engine %r cannot drive a ready-made output; name the pin" % engine)
        from leddrv.hal.timed import TimedPulses

        return TimedPulses(self._hal, self.output(pin, idle, idle), low_max_us, idle)
