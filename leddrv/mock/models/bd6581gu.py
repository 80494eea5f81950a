"""Model of BD6581GU."""

from leddrv.mock.models.base import MS, NEVER, US
from leddrv.mock.models.dimmed import PULSED_NS, DimmedModel
from leddrv.mock.models.limit import Limit
from leddrv.mock.models.rule import Rule
from leddrv.mock.models.signal import BLINK_NS, Signal
from leddrv.mock.models.volts import Volts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ORDER_NS = 1  # the datasheet gives RSTB's lead no length
_TOGETHER_NS = 50 * US  # our choice: RSTB and PWMPOW rise as one if they are closer than this
_LATCH_BLIND_NS = 1 * MS
_LATCH_LOW_NS = 10 * MS
_DARK = ("overvoltage", "open_diode", "overheat")
_DARK_WITH_FAILSEL = _DARK + ("led_overvoltage", "overcurrent")  # else the boost runs on
_VREG_MAX_V = 6

_SETTING = "LED Current Setting Range"
CURRENT = Limit("the current per LED pin", _SETTING, "A", 0.010, 0.025)
STARTING_CURRENT = Limit("the starting current", _SETTING, "A", 1e-6, 100e-6)

_BRIGHTNESS = "Brightness Control"
_FAILSEL = "Description of Functions, 3) FAILSEL pin"
_ORDER_RULE = Rule("RSTB must rise before PWMPOW, for soft start", "Start to Use PWMPOW Terminal")
_ALONG_RULE = Rule("RSTB pulsed along with PWMPOW", _BRIGHTNESS)
_LATCHING_RULE = Rule("FAILSEL high with PWM on PWMDRV", _FAILSEL, rests_on=("failsel",))
_LOW_RULE = Rule("PWMPOW low time with FAILSEL high", _FAILSEL, rests_on=("rstb", "failsel"))
_RELIT_RULE = Rule(
    "relit without RSTB low, so with no soft start",
    "Start to Use PWMPOW / PWMDRV Terminal",
    forbidden=False,
)


class BD6581GUModel(DimmedModel):
    """A BD6581GU, which is dimmed by PWM on PWMPOW or PWMDRV, or by a DAC.

    pins: None for each input that is wired, True or False for one that is tied high or low.
    riseth: the resistor on ISETH, in ohms.
    risetl: the one on ISETL; None where that is open, so that there is no starting current.
    """

    PART = "BD6581GU"
    INPUTS = (("rstb", 1), ("pwmpow", 1), ("pwmdrv", 1), ("failsel", 0))
    FAULTS = _DARK_WITH_FAILSEL + ("led_open",)
    CIRCUIT = ("riseth", "risetl")
    TIE_OPTIONS = ("latch_faults",)
    RULES_NEEDING_PULSES = (_LOW_RULE.text, _RELIT_RULE.text)
    _UNSEEN_OPTIONS = ("dac_reference_v", "dimming", "frequency", "hybrid", "trim")
    _VOLTS = {
        "rstb": Volts(0.2, (2.25, 5), 7),
        "pwmpow": Volts(0.2, (1.4, 5), 7),
        "pwmdrv": Volts(0.2, (1.4, 5), 7, tied=_VREG_MAX_V),
        "failsel": Volts(0.2, (1.4, _VREG_MAX_V), 7),  # even if it has lows, as VREG may
    }
    _PULSED = ("pwmpow", "pwmdrv")
    _DIMMING = {
        name: (
            Rule(name.upper() + " high time", _BRIGHTNESS),
            Rule(name.upper() + " low time", _BRIGHTNESS),
            Rule(name.upper() + " frequency", _BRIGHTNESS, forbidden=False),  # only "typical"
        )
        for name in _PULSED
    }
    _MAX_HZ = {"pwmpow": 1000, "pwmdrv": 10_000}
    SHORTEST_PULSE_NS = _OFF_NS = 50 * US

    def __init__(
        self, pins: "dict[str, bool | None]", riseth: float = 24_000, risetl: "float | None" = None
    ) -> None:
        super().__init__(pins)
        self._rstb, self._pow, self._drv, self._failsel = (self._pins[n] for n, _ in self.INPUTS)
        self._full_ma = 20 * 24_000 / riseth
        self._starting_ma = 600 / risetl if risetl else 0.0
        self._together = False  # RSTB and PWMPOW last rose as one
        self._within(CURRENT, self._full_ma / 1000)
        if risetl:
            self._within(STARTING_CURRENT, self._starting_ma / 1000)
        self._reset()
        self._update()

    @classmethod
    def _ties(cls, options: "dict[str, Any]") -> "dict[str, bool]":
        return {"failsel": bool(options["latch_faults"])} if "latch_faults" in options else {}

    def _reset(self) -> None:
        self._started = self._now if self._rstb.level else NEVER
        self._powered = self._now if self._rstb.level and self._pow.level else NEVER
        self._drv_rises = self._drv.rises
        self._latched = self._told = False
        self._tripped = NEVER  # when a long low on PWMPOW latched it, until that low ends
        self._late: tuple[int, int] | None = None  # when RSTB failed to lead PWMPOW, and its lead

    def analog(self, time_ns: int, volts: float) -> None:
        """The DAC in the datasheet's ISETH network has this voltage from now on."""
        self.advance(time_ns)
        self._full_ma = max(0, 800 * (0.6 / 470e3 + (0.6 - volts) / 24e3)) * 1000
        self._update()

    def _on_begin(self) -> None:
        self._reset()

    @property
    def state(self) -> str:
        """One of "off", "standby" (only RSTB), "on", "stopped" (by a fault) and "latched"."""
        if not self._rstb.level:
            return "off"
        if self._latched:
            return "latched"
        if not (self._pow.level or self._pow.duty()):
            return "standby"
        dark = _DARK_WITH_FAILSEL if self._failsel.level else _DARK
        return "stopped" if self._has(*dark) else "on"

    @property
    def strings(self) -> int:
        """How many strings can light."""
        if self._has("led_overvoltage"):  # only the string with the shorted LEDs is sure to
            return 1
        return 5 if self._has("led_open") else 6

    @property
    def current_ma(self) -> float:
        """Mean current in each string that is lit, in mA."""
        if self.state != "on":
            return 0.0
        duty = self._drv.duty()
        starting = self._starting_ma if self._drv.rises - self._drv_rises < 2 else 0
        return self._pow.duty() * (self._full_ma * duty + starting * (1 - duty))

    def _on_edge(self, pin: Signal, width: int) -> None:
        if pin is self._rstb:
            self._reset()
            if pin.level and self._pow.wired and self._pow.level:
                self._order(self._pow.since - self._now)
        elif pin is not self._failsel:
            self._dim(pin, width)
            if not self._rstb.level or not self._pulse(pin, width):
                return
        self._update()

    def _order(self, lead: int) -> None:
        if lead < _ORDER_NS:  # which is wrong only if PWMPOW turns out to be the pin that dims
            self._late = self._now, lead
        # The datasheet forbids PWM on both at once. Slow rounds, or a real lead, are restarts.
        rstb = self._rstb
        self._together = abs(lead) < _TOGETHER_NS
        if not (rstb.alike >= 3 and 0 < rstb.cycle <= PULSED_NS and self._together):
            self._passed(_ALONG_RULE)
        elif self._is_running(_ALONG_RULE):
            self._runs[_ALONG_RULE, True].count += 1
        else:
            self._report(_ALONG_RULE)

    def _pulse(self, pin: Signal, width: int) -> bool:
        """Take a dimming edge while RSTB is high. Return whether it changes more than the duty."""
        if not pin.level:
            if pin is self._pow and self._failsel.level and not self._latched:
                self._watch_low()
            return False
        if pin is self._pow and self._powered == NEVER:
            self._powered = self._now
            if self._rstb.wired and not self._rstb.partial:
                self._order(self._now - self._started)
            elif self._rstb.wired and self._failsel.level and width > _LATCH_LOW_NS:
                # It has latched if it ran before the capture began, and else this is its start.
                self._report(_LOW_RULE, width / 1e9, _LATCH_LOW_NS / 1e9, sure=False)
                self._passed(_LOW_RULE)
                self.cures[_LOW_RULE.text] = "Start recording before RSTB rises."
            return True
        if pin is self._pow and self._late and width <= BLINK_NS:
            (time, lead), self._late = self._late, None
            # A capture shows which came first, unless they share a sample.
            self._report(_ORDER_RULE, lead / 1e9, 0, "s", lead < 0 or not self.resolution_ns, time)
            self._passed(_ORDER_RULE)
        if width > _LATCH_LOW_NS:
            self._relight(pin, width)
        if pin is self._drv:
            if self._failsel.level and pin.cycle and self._now - pin.cycle >= self._started:
                if not self._told:
                    self._report(_LATCHING_RULE)
                self._told = True
            return pin.rises - self._drv_rises == 2
        if self._failsel.level and not self._latched:  # too close to the limit to have latched?
            self._at_most(_LOW_RULE, width, _LATCH_LOW_NS)
        return False

    def _relight(self, pin: Signal, low: int) -> None:
        """A dimming pin ends a long low, with no restart."""
        if pin is self._pow and self._tripped != NEVER:
            self._report(_LOW_RULE, low / 1e9, _LATCH_LOW_NS / 1e9, time_ns=self._tripped)
            self._passed(_LOW_RULE)
            self._tripped = NEVER
        elif low > BLINK_NS and self._rstb.wired and self._now - low > self._powered:
            self._report(_RELIT_RULE)

    def _on_end(self) -> None:
        super()._on_end()
        if self._late and self._ends_pulsing(self._pow):
            time, lead = self._late
            self._report(_ORDER_RULE, lead / 1e9, 0, "s", False, time)
            self.cures[_ORDER_RULE.text] = "Record PWMPOW for 11 ms more, to show whether it dims."
        rstb, blur = self._rstb, self.resolution_ns
        pulsing = self._keeps_pwm_pace(rstb)
        repeated = rstb.alike >= 2 or (rstb.rises <= 2 and rstb.fits(*rstb.opening, blur))
        if self._together and pulsing and repeated and not self._is_running(_ALONG_RULE):
            self._report(_ALONG_RULE, sure=False, time_ns=rstb.rose)
            self._glimpsed(_ALONG_RULE, rstb.last_cycle())

    def _on_time(self) -> None:
        super()._on_time()
        if self._latched or not self._failsel.level or self._powered == NEVER:
            return
        if self._faults:
            self._latched = self._now >= self._powered + _LATCH_BLIND_NS
            self._wake_at(self._powered + _LATCH_BLIND_NS)
        if not self._pow.level:
            self._watch_low()

    def _watch_low(self) -> None:
        power, low = self._pow, self._now - self._pow.since
        if low > _LATCH_LOW_NS + self.resolution_ns:
            if not self._guess_under(_LOW_RULE):
                self._latched, self._tripped = True, self._now
        elif not power.period or power.next_edge - power.since > _LATCH_LOW_NS:
            self._wake_at(power.since + _LATCH_LOW_NS + self.resolution_ns + 1)
