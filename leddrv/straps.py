"""BD81A44's LEDEN1, LEDEN2 and SHDETEN, where a GPIO drives one. Loaded only then.

Their absolute maximum is VREG, which exists only while EN is high, and the strings must not change
while the chip is dimming. So they rise between EN and the first pulse, and fall between the last
pulse and EN.
"""

from leddrv.hal import const
from leddrv.hal.lines import TIED, lower

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.contract import HAL, Output
    from leddrv.hal.pins import Pins
    from leddrv.pwm_output import PWMOutput

_VREG_US = const(1000)  # our choice: from EN until VREG is up
_TRIES = const(5)  # to take them low, before EN falls anyway


def open_straps(
    pins: "Pins", channels: int, shdeten_level: int, pwm: "PWMOutput", latch_us: float
) -> "Straps | None":
    """Open them all low. Return those that must be high while the chip runs, if there are any.

    latch_us: how long PWM may be low before the chip stops.
    """
    levels = ("leden1", channels in (3, 1)), ("leden2", channels < 3), ("shdeten", shdeten_level)
    lines = [(pins.output(name), level) for name, level in levels]
    high = [line for line, level in lines if level and line is not TIED]
    return Straps(pins.hal, high, pwm, latch_us) if high else None


class Straps:
    def __init__(
        self, hal: "HAL", lines: "list[Output]", pwm: "PWMOutput", latch_us: float
    ) -> None:
        self._hal = hal
        self._lines = lines
        self._pwm = pwm
        self._latch_us = latch_us
        self._raised = False

    def make_up(self, duty: float, start_ms: int) -> float:
        """A start duty that makes up for the time with no pulses after EN has risen."""
        return duty * start_ms / max(1, start_ms - _VREG_US / 1000)

    def rise(self) -> None:
        """Call it once EN is high."""
        self._hal.sleep_us(_VREG_US)
        self._raised = True
        for line in self._lines:
            line.write(1)

    def fall(self, duty: int) -> None:
        """End the pulses, which have this duty, and go low. Call it just before EN falls."""
        line = self._pwm.line
        try:
            if self._raised and line.frequency:
                self._pwm.write(0)
                # A whole period covers an earlier duty too, unless so long a low stops the chip.
                period_us = 1e6 / line.frequency
                spare_us = min(period_us, self._latch_us - period_us)
                pulse_us = period_us if line.high_last else period_us * duty / 65535
                self._hal.sleep_us(int(max(pulse_us, spare_us)) + 1)
        finally:
            self._raised = False
            self._lower(_TRIES)

    def _lower(self, tries: int) -> None:
        """An error is raised even if a later try works."""
        try:
            lower(*self._lines)
        except BaseException:
            if tries > 1:
                self._lower(tries - 1)
            raise
