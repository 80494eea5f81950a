"""What the chips that are dimmed by PWM share. Their count is a 16-bit duty."""

from math import ceil

from leddrv.backlight import Backlight
from leddrv.checks import number
from leddrv.curve import LIGHTNESS, Curve, brightness_for
from leddrv.hal import const
from leddrv.hal.pins import own_frequency
from leddrv.sequencer import Sequencer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.contract import PWM
    from leddrv.hal.pins import Pins

# CIE 1931 has two parts. Up to brightness 0.08 it is straight; above, it is the cube of
# brightness + 0.16. Each product below stays under 2**30, a board's largest small integer.
_KNEE = const(42_949_673)  # 0.08 as a lightness
_OFFSET = const(85_899_346 + 32_767)  # 0.16, and enough to round up, so that the parts meet
_TOP_CUBED = (19_006 / 16_384) ** 3  # 1.16 in 14 bits, rounded up
_STRAIGHT = const(591_984)  # 9.033 in 16 bits


class Tuning:
    """The frequency to ask for: the argument, else a ready-made PWM's own, else the default."""

    def __init__(self, pin: object, frequency: "float | None", default: int, high: int) -> None:
        self._leader = pin if frequency is None else None
        self._high = high
        self.hz = (own_frequency(pin) or default) if frequency is None else frequency
        if not self.follow():
            self.hz = number("frequency", self.hz, 100, high)

    def follow(self) -> bool:
        """Take the frequency that the user's own PWM has now, if that is legal."""
        hz = own_frequency(self._leader)
        legal = 97 <= hz <= self._high * 1.03  # as far out as a divider's rounding explains
        if legal:
            self.hz = hz
        return legal


class DutyCurve(Curve):
    """The duties on a PWM line that keep a chip's least times on and off."""

    full = 65535

    def __init__(self, pwm: "PWM") -> None:
        self._pwm = pwm

    def fit(self, on_us: float, off_us: float) -> None:
        """Work out the limits from the line as it is now."""
        pwm = self._pwm
        self.frequency = pwm.frequency
        low = high = top = steps = pwm.steps
        if pwm.frequency:  # else it is tied high, and the light is full or off
            self.period_ms = ceil(1000 / pwm.frequency)
            per_us = pwm.frequency * steps / 1_000_002  # round up, but not for a float's noise
            low = int((on_us + pwm.error_us) * per_us) + 1
            high = steps - int((off_us + pwm.error_us) * per_us) - 1
            if not pwm.solid:
                top = high
            elif low > high:
                low = high = top
            if low > high:
                raise ValueError(
                    "frequency %.0f leaves this PWM no legal duty; choose a lower one"
                    % pwm.frequency
                )
        self.low, self.high, self.top = pwm.duty_of(low), pwm.duty_of(high), pwm.duty_of(top)
        # What falls between high and top goes to the nearer.
        self._gap_middle = (high + top) // 2
        luminance = (self._gap_middle + 0.5 - low) / max(1, top - low)
        self._gap_lightness = int(brightness_for(luminance) * LIGHTNESS)
        self._gain = int((self.top - self.low) / _TOP_CUBED)

    def count(self, lightness: int) -> int:
        if lightness > _KNEE:
            root = (lightness + _OFFSET) >> 15  # in 14 bits
            duty = self.low + (((self._gain * root >> 14) * root >> 14) * root + 8192 >> 14)
        else:
            duty = self.low + ((lightness >> 13) + 1) * (self.top - self.low) // _STRAIGHT
        if duty <= self.high:
            return duty
        return self.top if lightness >= self._gap_lightness else self.high

    def legal(self, count: int) -> int:
        if count <= self.high:
            return max(count, self.low)
        return self.top if self._pwm.steps_of(count) > self._gap_middle else self.high

    def share(self, count: int) -> float:
        return self._pwm.steps_of(count) / self._pwm.steps


class PWMSequencer(Sequencer):
    """A chip supplies `_fit()` too, and is ready for it to be called from here."""

    curve: DutyCurve

    def __init__(self, pins: "Pins", pwm: "PWM", tuning: Tuning, full_ma: float) -> None:
        self._pwm = pwm
        self._tuning = tuning
        self.curve = DutyCurve(pwm)
        self._fit()
        super().__init__(pins, self.curve, pwm.write, full_ma)

    if TYPE_CHECKING:

        def _fit(self) -> None:
            """Fit the curve, and set whatever else depends on the PWM's period and steps."""

    def _tune(self) -> None:
        self._tuning.follow()
        self._pwm.retune(self._tuning.hz)
        self._fit()


class PWMBacklight(Backlight):
    """What the drivers have that dim by PWM: BD6581GU, BD9206EFV and BD81A44."""

    @property
    def duty(self) -> float:
        """Share of the time lit, from 0.0 (off) to 1.0.

        A duty that the chip forbids goes to the nearest legal lit one, and reads back as that.
        """
        return self._live().curve.share(self._sequencer.count)

    @duty.setter
    def duty(self, value: float) -> None:
        self._set_linear("duty", value, 1)

    @property
    def min_duty(self) -> float:
        """The lowest lit duty that the chip and this PWM allow."""
        curve = self._live().curve
        return curve.share(curve.low)

    @property
    def frequency(self) -> float:
        """The real PWM frequency in Hz; 0 if the dimming pin is tied high."""
        return self._live().curve.frequency
