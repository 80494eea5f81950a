"""What the drivers of the chips that are dimmed by PWM share."""

from leddrv.backlight import Backlight
from leddrv.pwm_output import PWMOutput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def output_for(
    pin: object,
    frequency: "float | None",
    default_hz: int,
    max_hz: int,
    full_ma: float,
    trim: "Sequence[float] | None",
    start_duty: float = 0,
) -> PWMOutput:
    """The output for a dimming pin, or for a tuple of them. It is not open yet."""
    if trim is None and type(pin) not in (tuple, list):
        return PWMOutput(pin, frequency, default_hz, max_hz, full_ma)
    from leddrv.several import SeveralPWMs

    return SeveralPWMs(pin, frequency, default_hz, max_hz, full_ma, trim, start_duty)


class PWMBacklight(Backlight):
    """What the drivers have that dim by PWM: BD6581GU, BD9206EFV and BD81A44."""

    _output: PWMOutput

    @property
    def duty(self) -> float:
        """Share of the time lit, from 0.0 (off) to 1.0.

        A duty that the chip forbids goes to the nearest legal lit one, and reads back as that.
        With `hybrid`, it sets that share of the full-scale current, and reads the pin's real duty.
        """
        return self._output.duty(self._live().chip.given_count)

    @duty.setter
    def duty(self, value: float) -> None:
        try:
            count = round(value * 65535.0)
        except Exception:
            count = 0
        # Only the ends of the range, and mistakes, pay for a full check.
        if count <= 0 or count >= self._output.high:
            count = self._checked_count("duty", value, 1)
        self._set_level(count, None)

    @property
    def min_duty(self) -> float:
        """The lowest lit duty that the chip and this PWM allow."""
        self._live()
        return self._output.duty(self._output.low)

    @property
    def frequency(self) -> float:
        """The real PWM frequency in Hz; 0 if the dimming pin is tied high."""
        self._live()
        return self._output.line.frequency
