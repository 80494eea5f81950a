"""BD9206EFV: a linear driver for six strings, woken by STBY and dimmed on EN.

ROHM's datasheet is "Simple Structure Constant Current Free Constant Current Backlight Driver for
LCD panels (Non-step type)", revision 001.
"""

from leddrv.checks import current_limit, number
from leddrv.chip import Chip
from leddrv.hal import const
from leddrv.hal.lines import lower
from leddrv.hal.pins import Pins
from leddrv.pwm_backlight import PWMBacklight, output_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from leddrv.hal.contract import HAL
    from leddrv.pwm_output import PWMOutput

_DEFAULT_HZ = const(1000)
_MAX_HZ = const(10_000)
_MA_PER_V = const(10)
_ON_NS = const(3200)  # our choice: the slowest rise of the LED current
_OFF_NS = const(800)  # and its slowest fall
_REGULATOR_US = const(1000)  # our choice: twice the time for 10 mA to charge VREG's 1 uF


class BD9206EFV(PWMBacklight):
    """A BD9206EFV: six strings of 6 to 30 mA, dimmed by PWM.

    A pin is a name, a GPIO number, a pin object or an output of your own. Leave out one that the
    board ties high. For several chips that make one light, give a tuple of pins.

    stby: the pin on STBY, which shuts the chip down.
    en: the pin on EN, which dims it. Without it, the light is full or off.
    frequency: of the PWM, from 100 to 10,000 Hz. None is 1,000, or that of your own PWM object.
    vset: volts on VSET, from 0.6 to 3.0. Each string gets 10 mA per volt.
    dac: a machine.DAC, pyb.DAC, AnalogOut or MCP4725 on VSET, so that `full_scale_ma` can be set.
    dac_reference_v: that DAC's output at full scale, from 1 to 6 V.
    hybrid: dim with the DAC down to 6 mA, and only below that by PWM.
    trim: with a tuple on the dimming pin, each chip's share of the current, above 0 and up to 1.
    max_ma: a limit on the mean current per string, or None.
    invert: the names of the pins that have an inverting stage in their wire, such as ("en",).
    brightness: the level to start at, from 0.0 (off) to 1.0.
    hal: a `leddrv.mock.MockHAL`, or None for the real pins.
    """

    def __init__(
        self,
        *,
        stby: object = None,
        en: object = None,
        frequency: "float | None" = None,
        vset: float = 2.0,
        dac: object = None,
        dac_reference_v: "float | None" = None,
        hybrid: bool = False,
        trim: "Sequence[float] | None" = None,
        max_ma: "float | None" = None,
        invert: "Sequence[str]" = (),
        brightness: float = 0.0,
        hal: "HAL | None" = None,
    ) -> None:
        if stby is None and en is None:
            raise ValueError("stby or en must be a pin")
        full_ma = number("vset", vset, 0.6, 3.0) * _MA_PER_V
        output = output_for(en, frequency, _DEFAULT_HZ, _MAX_HZ, full_ma, trim)
        if dac is not None or dac_reference_v is not None or hybrid:
            from leddrv.analog import with_dac

            output = with_dac(output, dac, dac_reference_v, hybrid, 0, 1 / _MA_PER_V, 6, 30)
        max_ma = current_limit(max_ma)
        brightness = number("brightness", brightness, 0, 1)
        with Pins(hal, invert, alone=stby is None, output={"stby": stby}, pwm={"en": en}) as pins:
            super().__init__(_Chip(pins, output), brightness, max_ma)

    def standby(self) -> None:
        """Go dark but keep the regulator up (1.8 mA), so that the next level needs no wait."""
        if not self.frequency:
            raise RuntimeError("standby needs an en pin")
        self._sequencer.run(self._stand_by)

    def _stand_by(self) -> None:
        request, chip = self._sequencer.request, self._sequencer.chip
        request.end_task()
        request.is_on, request.standby = False, True
        if chip.given_count and not chip.must_stop:
            chip.give(0)
            chip.hal.sleep_us(chip.rest_ms * 1000)  # until the last pulse is over


class _Chip(Chip):
    output: "PWMOutput"

    def __init__(self, pins: Pins, output: "PWMOutput") -> None:
        self._stby = pins.output("stby")
        self.has_enable = "stby" in pins.wired
        output.open(pins, "en")
        super().__init__(pins, output)

    def _fit(self) -> None:
        self.output.fit(_ON_NS / 1000, _OFF_NS / 1000)
        self.rest_ms = self.output.period_ms  # the old duty can outlive a stop for that long

    def _start(self, count: int) -> int:
        self._stby.write(1)
        self.hal.sleep_us(_REGULATOR_US)  # EN stays low until the 5 V regulator is up
        return 0

    def _stop(self) -> None:
        lower(self.output, self._stby)
