"""BD6581GU: a boost converter for six strings, dimmed on PWMDRV or on PWMPOW.

ROHM's datasheet is "White Backlight LED Driver for Medium to Large LCD Panels (Switching Regulator
Type)", No. 10040EAT13.
"""

from leddrv.checks import current_limit, flag, number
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

_DEFAULT_HZ = const(200)
_DRIVER_MAX_HZ = const(10_000)
_POWER_MAX_HZ = const(1000)
_PHASE_US = const(50)  # shortest on time, and shortest off time
_RSTB_LEAD_US = const(100)  # our choice: the datasheet gives the order, but no time
_SOFT_START_US = const(1000)
_LATCH_LOW_US = const(10_000)  # with FAILSEL high, a longer low on PWMPOW can trip the latch


class BD6581GU(PWMBacklight):
    """A BD6581GU: six strings of 10 to 25 mA, dimmed by PWM.

    A pin is a name, a GPIO number, a pin object or an output of your own. Leave out one that the
    board ties. For several chips that make one light, give a tuple of pins.

    rstb: the pin on RSTB, which shuts the chip down.
    pwmpow: the pin on PWMPOW. Power dimming needs it. With driver dimming, it may be RSTB's.
    pwmdrv: the pin on PWMDRV. Driver dimming needs it, unless `hybrid` is set.
    failsel: the pin on FAILSEL, which is set as `latch_faults` says.
    dimming: "driver" matches the strings best; "power" is more efficient when dim.
    frequency: of the PWM, from 100 to 10,000 Hz, or to 1,000 with power dimming. None is 200,
        or the frequency of your own PWM object.
    riseth: ohms on ISETH, from 19,200 to 48,000. The current is 20 mA * 24,000 / riseth.
    latch_faults: a protection stop lasts until `restart()`. Needs power dimming and `rstb`.
    dac: a machine.DAC, pyb.DAC, AnalogOut or MCP4725 on ISETH, so that `full_scale_ma` can be set.
    dac_reference_v: that DAC's output at full scale, from 1 to 6 V.
    hybrid: dim with the DAC down to 6 mA, and only below that by PWM.
    trim: with a tuple on the dimming pin, each chip's share of the current, above 0 and up to 1.
    max_ma: a limit on the mean current per string, or None.
    invert: the names of the pins that have an inverting stage in their wire, such as ("rstb",).
    brightness: the level to start at, from 0.0 (off) to 1.0.
    hal: a `leddrv.mock.MockHAL`, or None for the real pins.
    """

    def __init__(
        self,
        *,
        rstb: object = None,
        pwmpow: object = None,
        pwmdrv: object = None,
        failsel: object = None,
        dimming: str = "driver",
        frequency: "float | None" = None,
        riseth: float = 24_000,
        latch_faults: bool = False,
        dac: object = None,
        dac_reference_v: "float | None" = None,
        hybrid: bool = False,
        trim: "Sequence[float] | None" = None,
        max_ma: "float | None" = None,
        invert: "Sequence[str]" = (),
        brightness: float = 0.0,
        hal: "HAL | None" = None,
    ) -> None:
        if dimming == "driver":
            pulsed, steady, max_hz = "pwmdrv", "pwmpow", _DRIVER_MAX_HZ
        elif dimming == "power":
            pulsed, steady, max_hz = "pwmpow", "pwmdrv", _POWER_MAX_HZ
        else:
            raise ValueError("dimming must be 'driver' or 'power', not %r" % (dimming,))
        outputs = {"rstb": rstb, "pwmpow": pwmpow, "pwmdrv": pwmdrv, "failsel": failsel}
        pulsed_pin = outputs.pop(pulsed)
        if pulsed_pin is None and not (hybrid and (rstb is not None or pwmpow is not None)):
            raise ValueError(
                "%s must be a pin for %s dimming, unless hybrid=True and rstb or pwmpow is one"
                % (pulsed, dimming)
            )
        if flag("latch_faults", latch_faults) and (dimming == "driver" or rstb is None):
            # Without RSTB, being off would trip the latch and nothing could clear it.
            raise ValueError("latch_faults=True needs dimming='power' and an rstb pin")
        full_ma = 20 * 24_000 / number("riseth", riseth, 19_200, 48_000)
        output = output_for(pulsed_pin, frequency, _DEFAULT_HZ, max_hz, full_ma, trim)
        if dac is not None or dac_reference_v is not None or hybrid:
            from leddrv.analog import with_dac

            # Through 24 kOhm into ISETH, which sits at 0.6 V over 470 kOhm. The gain is 800.
            zero_v, v_per_ma = 0.6 + 0.6 * 24 / 470, -24 / 800
            output = with_dac(output, dac, dac_reference_v, hybrid, zero_v, v_per_ma, 1, 21)
        max_ma = current_limit(max_ma)
        brightness = number("brightness", brightness, 0, 1)
        alone = rstb is None and outputs[steady] is None
        with Pins(
            hal, invert, ("rstb", steady), alone, output=outputs, pwm={pulsed: pulsed_pin}
        ) as pins:
            super().__init__(_Chip(pins, steady, pulsed, output, latch_faults), brightness, max_ma)


class _Chip(Chip):
    """pulsed: the name of whichever of PWMPOW and PWMDRV dims. steady: the name of the other."""

    output: "PWMOutput"

    def __init__(
        self, pins: Pins, steady: str, pulsed: str, output: "PWMOutput", latch: bool
    ) -> None:
        self._rstb = pins.output("rstb")
        self._steady = pins.output(steady)
        self._latch = latch
        self.has_enable = "rstb" in pins.wired
        output.open(pins, pulsed)
        super().__init__(pins, output)
        pins.output("failsel", latch)

    def _fit(self) -> None:
        # With the latch, a period a little over 10 ms needs a longer high to keep the low short.
        hz = self.output.line.frequency
        on_us = 1e6 / hz - _LATCH_LOW_US if self._latch and hz else 0
        self.output.fit(max(on_us, _PHASE_US), _PHASE_US)
        self.rest_ms = self.output.period_ms  # the old duty can outlive a stop for that long

    def _start(self, count: int) -> int:
        self._rstb.write(1)  # first: soft start is armed by RSTB and fired by PWMPOW
        self.hal.sleep_us(_RSTB_LEAD_US)
        self._steady.write(1)
        self.hal.sleep_us(_SOFT_START_US)  # with driver dimming, let the output rise unloaded
        return 0

    def _stop(self) -> None:
        lower(self._rstb, self.output, self._steady)  # only RSTB arms the next soft start
