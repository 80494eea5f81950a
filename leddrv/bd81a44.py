"""BD81A44MUV-M and BD81A44EFV-M: an automotive buck-boost converter for four strings.

ROHM's datasheet is "4ch White LED Driver Built-in Current Driver Buck-Boost and Boost DC/DC
Controller for Automotive", revision 006.
"""

from math import ceil

from leddrv.checks import current_limit, integer, number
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
    from leddrv.straps import Straps
    from leddrv.sync import SyncClock

_DEFAULT_HZ = const(1000)
_MAX_HZ = const(20_000)
_ON_US = const(1)
_EN_LOW_MS = const(2)
_LATCH_CLOCKS = const(21_000)  # the least that PWM may be low before the chip stops
_SYNC_LEAD_US = const(20)  # a few cycles of the slowest SYNC


class BD81A44(PWMBacklight):
    """A BD81A44MUV-M or BD81A44EFV-M: four strings of up to 120 mA, dimmed by PWM.

    A pin is a name, a GPIO number, a pin object, or an output or input of your own. Leave out one
    that the board ties. For several chips that make one light, give a tuple of pins.

    en: the pin on EN, which shuts the chip down.
    pwm: the pin on PWM. Without it, the light is full or off.
    fail1, fail2: the pins on the fault flags, for `faults`. They may be one pin.
    leden1, leden2: the pins on LEDEN1 and LEDEN2, which are set as `channels` says.
    sync: the pin on SYNC, to clock the converter from the processor.
    shdeten: the pin on SHDETEN, which is set as `shdeten_level` says.
    frequency: of the PWM, from 100 to 20,000 Hz. None is 1,000, or that of your own PWM object.
    riset: ohms on ISET, from 41,000 to 250,000. The current is 5000 / riset A, which is
        over the absolute maximum below 41,667.
    rrt: ohms on RT, from 3,600 to 41,000. The oscillator runs at 8.1e6 / rrt kHz.
    channels: strings in use, from 1 to 4.
    sync_frequency: in Hz, within 20 % of the oscillator's. None is the oscillator's.
    shdeten_level: 0 or 1.
    discharge_ms: how long the output takes to discharge, which a restart waits for.
    start_duty: the least duty during start-up; 0 for a circuit that is not a boost.
        None suits the datasheet's boost example, also with a smaller capacitor on SS.
    start_ms: how long start-up lasts. None suits the datasheet's boost example.
    trim: with a tuple on the dimming pin, each chip's share of the current, above 0 and up to 1.
    max_ma: a limit on the mean current per string, or None.
    invert: the names of the pins that have an inverting stage in their wire, such as ("en", "pwm").
    brightness: the level to start at, from 0.0 (off) to 1.0.
    hal: a `leddrv.mock.MockHAL`, or None for the real pins.
    """

    def __init__(
        self,
        *,
        en: object,
        pwm: object = None,
        fail1: object = None,
        fail2: object = None,
        leden1: object = None,
        leden2: object = None,
        sync: object = None,
        shdeten: object = None,
        frequency: "float | None" = None,
        riset: float = 100_000,
        rrt: float = 27_000,
        channels: int = 4,
        sync_frequency: "float | None" = None,
        shdeten_level: int = 0,
        discharge_ms: float = 10,
        start_duty: "float | None" = None,
        start_ms: "float | None" = None,
        trim: "Sequence[float] | None" = None,
        max_ma: "float | None" = None,
        invert: "Sequence[str]" = (),
        brightness: float = 0.0,
        hal: "HAL | None" = None,
    ) -> None:
        if en is None:  # dark without EN would be PWM held low, which latches the chip off
            raise ValueError("en must be a pin, not None")
        full_ma = 5e6 / number("riset", riset, 41_000, 250_000)
        osc_hz = 8.1e9 / number("rrt", rrt, 3600, 41_000)
        channels = integer("channels", channels, 1, 4)
        if shdeten_level not in (0, 1):
            integer("shdeten_level", shdeten_level, 0, 1)
        discharge_ms = number("discharge_ms", discharge_ms, 0, 60_000)
        # The defaults suit the datasheet's boost example, with 0.1 uF on SS: PWM must have been
        # high for 0.463 ms by the time that the short-circuit protection decides.
        usual_ms = 61 + 2.98e7 / osc_hz
        start_ms = number("start_ms", usual_ms if start_ms is None else start_ms, 0, 60_000)
        if start_duty is None:  # the least capacitor allowed, 0.047 uF, takes 32.4 ms off
            start_duty = 0.48 / min(max(start_ms, usual_ms - 32.4), usual_ms)
        start_duty = number("start_duty", start_duty, 0, 1)
        output = output_for(pwm, frequency, _DEFAULT_HZ, _MAX_HZ, full_ma, trim, start_duty)
        sync_hz = 0
        if sync is not None or sync_frequency is not None:
            from leddrv.sync import choose_sync_hz

            sync_hz = choose_sync_hz(sync, sync_frequency, osc_hz)
        max_ma = current_limit(max_ma)
        brightness = number("brightness", brightness, 0, 1)
        with Pins(
            hal,
            invert,
            ("fail1", "fail2"),
            output={"en": en, "leden1": leden1, "leden2": leden2, "shdeten": shdeten},
            pwm={"pwm": pwm, "sync": sync},
            input={"fail1": fail1, "fail2": fail2},
        ) as pins:
            self._chip = Converter(
                pins,
                output,
                channels,
                shdeten_level,
                sync_hz,
                osc_hz,
                discharge_ms,
                start_duty,
                start_ms,
            )
            super().__init__(self._chip, brightness, max_ma)

    @property
    def faults(self) -> "tuple[str, ...]":
        """The flags that are raised, of "FAIL1" and "FAIL2".

        Empty while they mean nothing: when the light is off, and for 2 ms after it starts.
        """
        from leddrv.faults import raised_flags

        self._live()
        return raised_flags(self._chip)


class Converter(Chip):
    """BD81A44's sequences. Internal, for the driver and FaultMonitor."""

    output: "PWMOutput"
    _straps: "Straps | None" = None
    _sync: "SyncClock | None" = None

    def __init__(
        self,
        pins: Pins,
        output: "PWMOutput",
        channels: int,
        shdeten_level: int,
        sync_hz: float,
        osc_hz: float,
        discharge_ms: float,
        start_duty: float,
        start_ms: float,
    ) -> None:
        self.osc_hz = osc_hz
        self.start_ms = ceil(start_ms)
        self._start_duty = start_duty
        self._discharge_ms = ceil(discharge_ms)
        self._latch_us = _LATCH_CLOCKS * 1e6 / osc_hz
        # An earlier program may have left the chip running, so open in the order of a stop.
        if "leden1" in pins.wired or "leden2" in pins.wired or "shdeten" in pins.wired:
            from leddrv.straps import open_straps

            output.open(pins, "pwm")
            self._straps = open_straps(pins, channels, shdeten_level, output, self._latch_us)
            self._en = pins.output("en")
        else:
            self._en = pins.output("en")
            output.open(pins, "pwm")
        if sync_hz:
            from leddrv.sync import SyncClock

            self._sync = SyncClock(pins, sync_hz, osc_hz)
        self.fail1 = pins.open("fail1", "input")
        self.fail2 = self.fail1 if pins.joined else pins.open("fail2", "input")
        super().__init__(pins, output)

    def _fit(self) -> None:
        output = self.output
        output.fit(_ON_US, 0)
        # The old duty, too, can outlive a stop: by one period.
        self.rest_ms = max(_EN_LOW_MS, self._discharge_ms, output.period_ms)
        # Any dimmer, and the converter's output is still rising when the chip looks for a short.
        duty = self._start_duty
        if self._straps:
            duty = self._straps.make_up(duty, self.start_ms)
        if output.line.high_last:  # the first pulse comes up to a period later
            duty *= self.start_ms / max(1, self.start_ms - output.period_ms)
        self.start_count = output.at_least(duty)

    def tune(self) -> None:
        if self._sync:
            self._sync.retune()
        super().tune()

    def _start(self, count: int) -> int:
        output = self.output
        self.least_count = self.start_count
        count = max(count, self.start_count)
        if self._sync:
            self._sync.start()
        if not self._straps:
            output.write(count)  # before EN, so that no stall leaves the chip up with PWM low
            if output.line.high_last and output.period_ms * 2000 > self._latch_us:
                # The first pulse may be two periods away, and so long a low would stop the chip.
                self.hal.sleep_us(output.period_ms * 1000)
        self.hal.sleep_us(_SYNC_LEAD_US)
        self._en.write(1)
        if self._straps:
            self._straps.rise()
            output.write(count)
        return count

    def give(self, count: int) -> int:
        """Stay at start_count until start-up is over, and return the us that are left of it."""
        wait_us = 0
        if count < self.least_count:
            wait_us = self.wait_us(self.start_ms)
            if not wait_us:
                self.least_count = 0
        super().give(max(count, self.least_count))
        return wait_us

    def _stop(self) -> None:
        try:
            if self._straps:
                self._straps.fall(self.given_count)
        finally:
            lower(self._en, self.output)  # EN first: the converter must not lose SYNC while it runs
        if self._sync:
            self._sync.stop()  # not reached if EN may still be high
