"""Model of BD9206EFV."""

from leddrv.mock.models.base import MS, NEVER
from leddrv.mock.models.dimmed import PULSED_NS, DimmedModel
from leddrv.mock.models.limit import Limit
from leddrv.mock.models.rule import OURS, Rule
from leddrv.mock.models.signal import LONG_AGO, Signal
from leddrv.mock.models.volts import Volts

_OPERATING = "Operating Ratings"
VSET = Limit("VSET", _OPERATING, "V", 0.6, 3.0)
_VSET_SPREAD = Limit("VSET at the end of its tolerance", _OPERATING, "V", *VSET.ends)
VREG_V = (4.7, 5.0, 5.3)
# One cause in three grades: STBY did not lead PWM, did not lead a steady EN, or led by too little.
_ORDER_RULE = Rule("STBY high to EN high", "STBY, EN")
_HELD_RULE = Rule(_ORDER_RULE.text, _ORDER_RULE.section, forbidden=False)
_WAIT_RULE = Rule(_ORDER_RULE.text, OURS, forbidden=False)
_GIVEN_RULE = Rule(_ORDER_RULE.text, "the limit that was given")


def illegal_from_vreg(vset: float) -> "float | None":
    """The illegal voltage that a divider on VREG for this `vset` can give; None if it has none."""
    for vreg in VREG_V[0], VREG_V[2]:
        if VSET.passed_end(vset * vreg / VREG_V[1]):
            return vset * vreg / VREG_V[1]
    return None


class BD9206EFVModel(DimmedModel):
    """A BD9206EFV, which is dimmed by PWM on EN, or by a DAC on VSET.

    pins: None for each input that is wired, True or False for one that is tied high or low.
    vset: the voltage on VSET.
    regulator_ms: the least time from STBY to EN; any less is a violation. With None, under 1 ms
    earns advice. That is our choice, as the datasheet's text gives no rise time.
    vset_tolerance: the share by which `vset` may be off either way. A divider on VREG has 0.06.
    """

    PART = "BD9206EFV"
    INPUTS = (("stby", 1), ("en", 1))
    FAULTS = ("undervoltage", "overheat")
    CIRCUIT = MAY_BE_ZERO = ("vset", "regulator_ms", "vset_tolerance")
    _UNSEEN_OPTIONS = ("dac_reference_v", "frequency", "hybrid", "trim")
    _VOLTS = {name: Volts(0.8, (2, 30), 36) for name, _ in INPUTS}  # a high may be up to VCC
    _STRINGS = 6
    _PULSED = ("en",)
    _DIMMING = {
        "en": (
            Rule("EN high time", OURS, forbidden=False),
            Rule("EN low time", OURS, forbidden=False),
            Rule("EN frequency", _OPERATING),
        )
    }
    _MAX_HZ = {"en": 10_000}
    SHORTEST_PULSE_NS = 3200  # our choice: the slowest rise and fall of the LED current
    _OFF_NS = 800
    REGULATOR_MS = 1

    def __init__(
        self,
        pins: "dict[str, bool | None]",
        vset: float = 2.0,
        regulator_ms: "float | None" = None,
        vset_tolerance: float = 0,
    ) -> None:
        super().__init__(pins)
        self._wait_rule = self._held_rule = _GIVEN_RULE
        if regulator_ms is None:
            regulator_ms = self.REGULATOR_MS
            self._wait_rule, self._held_rule = _WAIT_RULE, _HELD_RULE
        self._regulator_ns = round(regulator_ms * MS)
        self._stby, self._en = self._pins["stby"], self._pins["en"]
        self._vset = vset
        self._started = LONG_AGO if self._stby.level else NEVER
        self._waiting = False  # for EN to show whether STBY led it
        self._unled = NEVER  # when STBY failed to lead EN, until it shows whether EN is PWM
        if VSET.passed_end(vset) is None:  # any other is reported once the chip runs on it
            self._within(_VSET_SPREAD, vset * (1 - vset_tolerance))
            self._within(_VSET_SPREAD, vset * (1 + vset_tolerance))
        self._update()

    @property
    def state(self) -> str:
        """One of "off", "standby", "on" and "stopped" (by a fault)."""
        if not self._stby.level:
            return "off"
        if self._faults:
            return "stopped"
        return "on" if self._en.duty() else "standby"

    @property
    def current_ma(self) -> float:
        """Mean current in each string that is lit, in mA."""
        return self._vset * 10 * self._en.duty() if self.state == "on" else 0.0

    def analog(self, time_ns: int, volts: float) -> None:
        """VSET has this voltage from now on."""
        self.advance(time_ns)
        self._vset = volts
        self._check_vset()
        self._update()

    def _check_vset(self) -> None:
        # With STBY tied high, the chip is as good as off until EN rises.
        if self._stby.level and (self._stby.wired or self._en.level or self._en.duty()):
            self._within(VSET, self._vset)

    def _on_begin(self) -> None:
        self._started = self._now if self._stby.level else NEVER

    def _on_edge(self, pin: Signal, width: int) -> None:
        if pin is self._stby:
            self._blame_order(self._held_rule)
            self._started = self._now if pin.level else NEVER
            self._waiting = bool(pin.level and self._en.wired)
            self._check_vset()
            self._update()
        else:
            self._dim(pin, width)
            if pin.level and not self._stby.wired:
                self._check_vset()
        if self._waiting and self._en.level:
            if self._unled == NEVER:
                self._check_wait(self._now - self._started)
            else:
                self._blame_order(_ORDER_RULE)

    def _check_wait(self, lead: int) -> None:
        """EN is high for the first time, `lead` after STBY."""
        en = self._en
        running = en.cycle and en.alike >= 2  # PWM that began before STBY's rise
        if (running or not lead) and lead + self.resolution_ns < self._regulator_ns:
            self._unled = self._started
            self._wake_at(self._unled + PULSED_NS)
        else:
            self._at_least(self._wait_rule, lead, self._regulator_ns)
            self._passed(self._wait_rule)
            self._waiting = False

    def _blame_order(self, rule: Rule) -> None:
        if self._unled != NEVER:
            self._report(rule, 0, self._regulator_ns / 1e9, time_ns=self._unled)
            self._passed(rule)
            self._unled, self._waiting = NEVER, False

    def _on_time(self) -> None:
        super()._on_time()
        if self._now >= self._unled + PULSED_NS:
            self._blame_order(self._held_rule)
        self._wake_at(self._unled + PULSED_NS)

    def _on_end(self) -> None:
        super()._on_end()
        if self._unled != NEVER and self._held_rule is _HELD_RULE and self._ends_pulsing(self._en):
            self._report(_ORDER_RULE, 0, self._regulator_ns / 1e9, "s", False, self._unled)
            self.cures[_ORDER_RULE.text] = "Record EN for 11 ms more, to show whether it dims."
            self._unled = NEVER
        self._blame_order(self._held_rule)
