"""Model of BD1601MUV."""

from leddrv.mock.models.base import US, Model
from leddrv.mock.models.rule import CHARACTERISTICS, Rule
from leddrv.mock.models.signal import Signal
from leddrv.mock.models.volts import Volts

_PHASE_NS = 50
_TRAIN_LOW_NS = 100 * US
_OFF_LOW_NS = 640 * US
_RESETS = ("overcurrent", "output_short", "undervoltage")

_HIGH = Rule("EN high time", CHARACTERISTICS)
_LOW = Rule("EN low time", CHARACTERISTICS)
_BETWEEN = Rule("EN low between 100 and 640 us", CHARACTERISTICS)
# These are only ever undecided:
_LIT_BEFORE = Rule("EN is high at the start, so the step is unknown", "UPIC interface")
_EARLY = Rule("EN rises too soon after the start to know the step", "UPIC interface")
_UNSEEN = Rule("no pulse is seen, but a whole train fits between samples", "UPIC interface")


class BD1601MUVModel(Model):
    """A BD1601MUV, which counts pulses on EN. `step` is 0 to 64, or None if it is undefined.

    pins: None for each input that is wired, True or False for one that is tied high or low.
    step: where an earlier program left the chip, with EN high.
    """

    PART = "BD1601MUV"
    INPUTS = (("en", 0),)
    FAULTS = _RESETS + ("overheat",)
    CIRCUIT = MAY_BE_ZERO = ("step",)
    SHORTEST_PULSE_NS = _PHASE_NS
    _UNSEEN_OPTIONS = ("engine", "max_step", "phase_ns", "state_machine")
    _VOLTS = {
        "en": Volts(0.4, (1.4, 5.5), 7, "Input terminals")
    }  # no input may be above the supply
    _STRINGS = 4

    def __init__(self, pins: "dict[str, bool | None]", step: int = 0) -> None:
        super().__init__(pins)
        if step not in range(65):
            raise ValueError("step must be from 0 to 64, not %r" % (step,))
        self._en = self._pins["en"]
        self.step = step or self._en.level  # tied high, EN has risen once
        self._en.level = int(self.step > 0)
        self._pulsed = False  # a low within a train has shown how long the pulses are
        self._inherited = False  # the step is still the unknown one from before begin()
        self._update()

    @property
    def state(self) -> str:
        """One of "off", "on", "stopped" (by a fault) and "unknown"."""
        if self._faults and self._en.level:
            return "stopped"
        return "unknown" if self.step is None else "on" if self.step else "off"

    @property
    def current_ma(self) -> "float | None":
        """The current in each LED, in mA; None if the step is undefined."""
        if self._faults:
            return 0.0
        return None if self.step is None else 30 / 64 * self.step

    @classmethod
    def step_at(cls, ma: float) -> int:
        """The step that gives this current."""
        return round(ma * 64 / 30)

    def _on_begin(self) -> None:
        self.step, self._inherited = None, True
        if self._en.level:
            self._report(_LIT_BEFORE, sure=False)

    def _on_end(self) -> None:
        if self.blind_ns > _PHASE_NS and self._en.rises and not self._pulsed:
            self._report(_UNSEEN, sure=False)

    def _is_phase(self, rule: Rule, width: int, partial: bool = False) -> bool:
        """Judge a high or a low, and return whether the count can be trusted after it."""
        if self._at_least(rule, width, _PHASE_NS, partial):
            return True
        return width >= _PHASE_NS and not self.blind_ns

    def _on_edge(self, pin: Signal, width: int) -> None:
        if not pin.level:
            if not self._is_phase(_HIGH, width, pin.partial):
                self.step = None
                self._record(self._now)
            self._wake_at(self._now + _OFF_LOW_NS + self.resolution_ns + 1)
            return
        blur = self.resolution_ns
        if width > _OFF_LOW_NS + blur:
            self.step, self._inherited = 0, False
        elif pin.partial:
            self._report(_EARLY, sure=False)
        elif width + blur > _TRAIN_LOW_NS:
            sure = _TRAIN_LOW_NS + blur <= width <= _OFF_LOW_NS - blur
            limit = _TRAIN_LOW_NS if width < (_TRAIN_LOW_NS + _OFF_LOW_NS) / 2 else _OFF_LOW_NS
            self._report(_BETWEEN, width / 1e9, limit / 1e9, "s", sure)
            self.step = None
        else:
            self._pulsed = True
            if not self._is_phase(_LOW, width):
                self.step = None
        if self._runs and self.step is not None:
            self._passed(_BETWEEN)
        if self._has(*_RESETS):
            self.step = 0
        elif self.step is not None:
            self.step = self.step % 64 + 1
        elif self._inherited:
            self.pulses_seen += 1
        self._record(self._now)

    def _on_time(self) -> None:
        off_at = self._en.since + _OFF_LOW_NS + self.resolution_ns + 1
        if self._has(*_RESETS) or (not self._en.level and self._now >= off_at):
            self.step = 0
        elif not self._en.level:
            self._wake_at(off_at)
