"""BD9206EFV: a linear driver for six strings, woken by STBY and dimmed on EN."""

from leddrv.checks import number
from leddrv.hal import const
from leddrv.hal.pins import TIED, Pins, lower
from leddrv.pwm_backlight import PWMBacklight, PWMSequencer, Tuning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from leddrv.analog import Analog
    from leddrv.hal.contract import HAL

_DEFAULT_HZ = const(1000)
_MAX_HZ = const(10_000)
_MA_PER_V = const(10)
_ON_NS = const(3200)  # our choice: the slowest rise of the LED current
_OFF_NS = const(800)  # and its slowest fall
_REGULATOR_US = const(1000)  # our choice: twice the time for 10 mA to charge VREG's 1 uF


class BD9206EFV(PWMBacklight):
    """A BD9206EFV: six strings of 6 to 30 mA, dimmed by PWM.

    A pin is a name, a GPIO number, a pin object or an output of your own. Leave out one that the
    board ties high.

    stby: the pin on STBY, which shuts the chip down.
    en: the pin on EN, which dims it. Without it, the light is full or off.
    frequency: of the PWM, from 100 to 10,000 Hz. None is 1,000, or that of your own PWM object.
    vset: volts on VSET, from 0.6 to 3.0. Each string gets 10 mA per volt.
    dac: a machine.DAC, pyb.DAC, AnalogOut or MCP4725 on VSET, so that `full_scale_ma` can be set.
    dac_reference_v: that DAC's output at full scale, from 1 to 6 V.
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
        invert: "Sequence[str]" = (),
        brightness: float = 0.0,
        hal: "HAL | None" = None,
    ) -> None:
        if stby is None and en is None:
            raise ValueError("stby or en must be a pin")
        full_ma = number("vset", vset, 0.6, 3.0) * _MA_PER_V
        analog = None
        if dac is not None or dac_reference_v is not None:
            from leddrv.analog import Analog

            analog = Analog(dac, dac_reference_v, full_ma, 0, 1 / _MA_PER_V, 6, 30)
        tuning = Tuning(en, frequency, _DEFAULT_HZ, _MAX_HZ)
        brightness = number("brightness", brightness, 0, 1)
        with Pins(hal, invert, alone=stby is None, output={"stby": stby}, pwm={"en": en}) as pins:
            super().__init__(_Sequencer(pins, tuning, full_ma, analog), brightness)

    def standby(self) -> None:
        """Go dark but keep the regulator up (1.8 mA), so that the next level needs no wait."""
        if not self.frequency:
            raise RuntimeError("standby needs an en pin")
        self._sequencer.run(self._sequencer.stand_by)


class _Sequencer(PWMSequencer):
    def __init__(self, pins: Pins, tuning: Tuning, full_ma: float, analog: "Analog | None") -> None:
        self.analog = analog
        self._stby = pins.output("stby")
        self.lags = self._stby is TIED
        super().__init__(pins, pins.pwm("en", tuning.hz), tuning, full_ma)

    def _fit(self) -> None:
        self.curve.fit(_ON_NS / 1000, _OFF_NS / 1000)
        self.rest_ms = self.curve.period_ms  # the old duty can outlive a stop for that long

    def _start(self, count: int) -> int:
        self._stby.write(1)
        self.hal.sleep_us(_REGULATOR_US)  # EN stays low until the 5 V regulator is up
        return 0

    def _stop(self) -> None:
        lower(self._pwm, self._stby)
