"""The output of a chip that is dimmed on one PWM line. Its count is a 16-bit duty."""

from math import ceil

from leddrv.checks import number
from leddrv.curve import LIGHTNESS, brightness_for
from leddrv.hal import const
from leddrv.output import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.hal.contract import PWM
    from leddrv.hal.pins import Pins

# CIE 1931 has two parts. Up to brightness 0.08 it is straight; above, it is the cube of
# brightness + 0.16. Each product below stays under 2**30, so a board does not allocate it.
_KNEE = const(42_949_673)  # 0.08 as a lightness
_OFFSET = const(85_899_346 + 32_767)  # 0.16, and enough to round up, so that the parts meet
_TOP_ROOT = const(19_006)  # 1.16 in 14 bits, rounded up
_STRAIGHT = const(591_984)  # 9.033 in 16 bits


def own_frequency(pin: "Any") -> float:
    """The frequency of a PWM object that the user made; 0 for anything else."""
    return (pin.freq() if hasattr(pin, "freq") else getattr(pin, "frequency", 0)) or 0


class PWMOutput(Output):
    """The constructor only checks the frequency. Call fit() after open() and each retune()."""

    full = 65535
    line: "PWM"

    def __init__(
        self, pin: object, frequency: "float | None", default_hz: int, max_hz: int, full_ma: float
    ) -> None:
        self.full_ma = full_ma
        self._max_hz = max_hz
        # Unless a frequency is given, a PWM object that the user made keeps its own.
        self._own_pwm = pin if frequency is None else None
        self.hz = (own_frequency(pin) or default_hz) if frequency is None else frequency
        if not self._follow_own_pwm():
            self.hz = number("frequency", self.hz, 100, max_hz)

    def _follow_own_pwm(self) -> bool:
        """Take the frequency that the user's own PWM has now, if that is legal."""
        hz = own_frequency(self._own_pwm)
        legal = 97 <= hz <= self._max_hz * 1.03  # as far out as a divider's rounding explains
        if legal:
            self.hz = hz
        return legal

    def open(self, pins: "Pins", name: str) -> None:
        self.line = pins.open(name, "pwm", self.hz, 0)
        self.write = self.line.write

    def retune(self) -> None:
        self._follow_own_pwm()
        self.line.retune(self.hz)

    def fit(self, on_us: float, off_us: float) -> None:
        """Work out the duties that keep the chip's shortest times on and off."""
        line = self.line
        low = high = top = steps = line.steps
        if line.frequency:  # else the pin is tied high, and the light is full or off
            self.period_ms = ceil(1000 / line.frequency)
            per_us = line.frequency * steps / 1_000_002  # round up, but not for a float's noise
            low = int((on_us + line.error_us) * per_us) + 1
            high = steps - int((off_us + line.error_us) * per_us) - 1
            if not line.solid:  # this PWM cannot stay high for a whole period
                top = high
            elif low > high:
                low = high = top
            if low > high:
                raise ValueError(
                    "frequency %.0f leaves this PWM no legal duty; choose a lower one"
                    % line.frequency
                )
        # The chip allows no duty between high and top, so such a duty goes to the nearer of them.
        self._gap_middle = (high + top) // 2
        luminance = (self._gap_middle + 0.5 - low) / max(1, top - low)
        self.gap_lightness = int(brightness_for(luminance) * LIGHTNESS)
        self._spread(line.duty_of(low), line.duty_of(high), line.duty_of(top))

    def _spread(self, low: int, high: int, top: int) -> None:
        """Spread the curve over these counts."""
        self.low, self.high, self.top = low, high, top
        self._gain = int((top - low) / (_TOP_ROOT / 16_384) ** 3)
        self._base = (low << 14) + 8192  # low with 14 bits of fraction, and a half for rounding

    def count(self, lightness: int) -> int:
        if lightness <= _KNEE:
            duty = self.low + ((lightness >> 13) + 1) * (self.top - self.low) // _STRAIGHT
        else:
            root = (lightness + _OFFSET) >> 15  # in 14 bits
            duty = (((self._gain * root >> 14) * root >> 14) * root + self._base) >> 14
        if duty <= self.high:
            return duty
        return self.top if lightness >= self.gap_lightness else self.high

    def legal(self, count: int) -> int:
        if count <= self.high:
            return max(count, self.low)
        return self.top if self.line.steps_of(count) > self._gap_middle else self.high

    def at_least(self, duty: float) -> int:
        """The lowest legal count that gives this duty."""
        return self.legal(self.line.duty_of(int(duty * self.line.steps / 1.000002) + 1))

    def duty(self, count: int) -> float:
        """The share of the time that the pin is high at a count."""
        return self.line.steps_of(count) / self.line.steps

    share = duty
