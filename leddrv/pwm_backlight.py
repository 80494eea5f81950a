"""What the drivers of the chips that are dimmed by PWM share."""

from leddrv.backlight import Backlight
from leddrv.checks import number
from leddrv.chip import Chip
from leddrv.pwm_output import PWMOutput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from leddrv.analog import CurrentDAC
    from leddrv.hal.pins import Pins


def own_frequency(pin: "Any") -> float:
    """The frequency of a PWM object that the user made; 0 for anything else."""
    if type(pin) in (tuple, list) and pin:
        pin = pin[0]
    return (pin.freq() if hasattr(pin, "freq") else getattr(pin, "frequency", 0)) or 0


class Dimming:
    """A driver's arguments for its dimming pin, checked before any pin moves."""

    trim: "Sequence[float]" = ()  # one for each pin of a tuple

    def __init__(
        self,
        pin: object,
        frequency: "float | None",
        default_hz: int,
        max_hz: int,
        trim: "Sequence[float] | None",
        full_ma: float,
        dac: "CurrentDAC | None",
        start_duty: float = 0,
    ) -> None:
        if trim is not None or type(pin) in (tuple, list):
            from leddrv.several import check_trim

            self.trim = check_trim(trim, pin, start_duty)
        self._full_ma = full_ma
        self._dac = dac
        self._max_hz = max_hz
        # Unless a frequency is given, a PWM object that the user made keeps its own.
        self._own_pwm = pin if frequency is None else None
        self.hz = (own_frequency(pin) or default_hz) if frequency is None else frequency
        if not self.follow_own_pwm():
            self.hz = number("frequency", self.hz, 100, max_hz)

    def follow_own_pwm(self) -> bool:
        """Take the frequency that the user's own PWM has now, if that is legal."""
        hz = own_frequency(self._own_pwm)
        legal = 97 <= hz <= self._max_hz * 1.03  # as far out as a divider's rounding explains
        if legal:
            self.hz = hz
        return legal

    def open(self, pins: "Pins", name: str) -> PWMOutput:
        """Open the pin of this name, and make the light's output of it."""
        line = pins.open(name, "pwm", self.hz, 0)
        if self.trim:
            from leddrv.several import SeveralPWMs

            output: PWMOutput = SeveralPWMs(line, self._full_ma, self.trim)
        else:
            output = PWMOutput(line, self._full_ma)
        return self._dac.beside(output, pins.hal) if self._dac else output


class PWMChip(Chip):
    """A chip that is dimmed by PWM. Set up all that `_fit()` needs before calling `__init__()`."""

    output: PWMOutput

    def __init__(self, pins: "Pins", output: PWMOutput, dimming: Dimming) -> None:
        super().__init__(pins, output)
        self._dimming = dimming
        self._fit()

    if TYPE_CHECKING:

        def _fit(self) -> None:
            """Fit the output, and set whatever else depends on the PWM's period and steps."""

    def tune(self) -> None:
        self._dimming.follow_own_pwm()
        self.output.retune(self._dimming.hz)
        self._fit()


class PWMBacklight(Backlight):
    """What the drivers have that dim by PWM: BD6581GU, BD9206EFV and BD81A44."""

    _output: PWMOutput

    @property
    def duty(self) -> float:
        """Share of the time lit, from 0.0 (off) to 1.0.

        A duty that the chip forbids goes to the nearest legal lit one, and reads back as that.
        With `hybrid`, it sets that share of the full-scale current, and reads the pin's real duty.
        """
        return self._output.duty(self._live().chip.count)

    @duty.setter
    def duty(self, value: float) -> None:
        self._set_linear("duty", value, 1)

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
