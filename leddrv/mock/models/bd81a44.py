"""Model of BD81A44."""

from leddrv.mock.models import bd81a44_rules as rules
from leddrv.mock.models.base import MS, NEVER, US
from leddrv.mock.models.bd81a44_straps import Strap
from leddrv.mock.models.dimmed import DimmedModel
from leddrv.mock.models.rule import RATINGS
from leddrv.mock.models.signal import LONG_AGO, Signal
from leddrv.mock.models.volts import Volts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_EN_LOW_NS = 2 * MS
_FLAGS_NS = 1 * MS  # our choice: the flags are unstable this long after a start
_COUNT_STEP_NS = 50 * US  # how closely the shorted-LED counter is followed
_SLOWEST_PWM_NS = 10_310 * US
_VREG_NS = 2 * MS  # our choice: how long firmware may wait for VREG before it starts PWM
_STOP_NS = 25 * MS  # PWM's last low, and one more period waited out, with time to spare
_START_HIGH_S = 0.0463 * 0.01  # the boost example starts in 46.3 ms at 1 %
_VREG_MAX_V = 5.5
_SHORT_STARTS = 3  # our choice: this many in a row are a blink, and no change of mind
_FLAGGED = ("overvoltage", "overcurrent", "led_open", "led_short")
_SHORTS = ("output_short", "led_pin_short")
_UNDER_VREG = "VREG, its absolute maximum"
_LOGIC = Volts(0.8, (2.1, _VREG_MAX_V), 7, RATINGS)
_LEDEN = Volts(0.8, (2.1, _VREG_MAX_V), _VREG_MAX_V, RATINGS, _UNDER_VREG)
_FLAG = Volts(0, None, 7, RATINGS)


class BD81A44Model(DimmedModel):
    """A BD81A44, which is dimmed by PWM and tells of faults on FAIL1 and FAIL2.

    pins: None for each input that is wired, True or False for one that is tied high or low.
    riset, rrt: the resistors on ISET and RT, in ohms.
    css: the soft-start capacitor, in farads.
    discharge_ms: how long the output takes to discharge while EN is low.
    start_duty, start_ms: the least duty at start-up, and for how long. They default to the
    datasheet's boost example, which needs 0.463 ms of PWM high during start-up. start_duty=0 is a
    circuit that is no boost.
    """

    PART = "BD81A44"
    INPUTS = (("en", 1), ("pwm", 1), ("sync", 0), ("leden1", 0), ("leden2", 0), ("shdeten", 0))
    OUTPUTS = ("fail1", "fail2")
    FAULTS = _FLAGGED + _SHORTS + ("undervoltage", "overheat")
    CIRCUIT = ("riset", "rrt", "css", "discharge_ms", "start_duty", "start_ms")
    MAY_BE_ZERO = ("discharge_ms", "start_duty", "start_ms")
    TIE_OPTIONS = ("channels",)
    RULES_NEEDING_PULSES = (rules.PWM_LOW.text, rules.START_DUTY.text)
    _UNSEEN_OPTIONS = ("frequency", "shdeten_level", "sync_frequency", "trim")
    _VOLTS = {
        "en": _LOGIC,
        "pwm": _LOGIC,
        "sync": _LOGIC,
        "leden1": _LEDEN,
        "leden2": _LEDEN,
        "shdeten": Volts(0, None, _VREG_MAX_V, RATINGS, _UNDER_VREG),
        "fail1": _FLAG,
        "fail2": _FLAG,
    }
    _PULSED = ("pwm", "sync")
    _DIMMING = {"pwm": (rules.PWM_HIGH, None, rules.PWM_FREQUENCY)}
    _MAX_HZ = {"pwm": 20_000}
    SHORTEST_PULSE_NS = 1 * US

    def __init__(
        self,
        pins: "dict[str, bool | None]",
        riset: float = 100_000,
        rrt: float = 27_000,
        css: float = 0.1e-6,
        discharge_ms: float = 0,
        start_duty: "float | None" = None,
        start_ms: "float | None" = None,
    ) -> None:
        super().__init__(pins)
        self._en, self._pwm, self._sync = (self._pins[name] for name in ("en", "pwm", "sync"))
        self._full_ma = 5000 / riset * 1000
        self._osc_hz = 8.1e6 / rrt * 1000
        if self._within(rules.CURRENT, self._full_ma / 1000):
            self._within(rules.RISET, riset)
        if self._within(rules.RRT, rrt):
            self._within(rules.OSCILLATOR, self._osc_hz)
        self._within(rules.CSS, css)
        self._pwm_low_ns = round(32768e9 / self._osc_hz)
        # The table's least is 70 ms at 300 kHz. A period of legal PWM is safe at any frequency.
        self._risky_low_ns = max(round(21_000e9 / self._osc_hz), _SLOWEST_PWM_NS)
        self._count_ns = round(32770e9 / self._osc_hz)
        self._soft_ns = round(css * 3.3 / 5e-6 * 1e9)
        self._en_low_ns = max(_EN_LOW_NS, round(discharge_ms * MS))
        least_t2, t2 = (c * 1e6 * 0.61 + 29.8 / (self._osc_hz / 1000) for c in (rules.CSS.low, css))
        self._t2_ns = round(t2 * 1e9 if start_ms is None else start_ms * MS)
        if start_duty is None:  # a start_ms counts as far as a smaller, legal CSS explains it
            start_duty = _START_HIGH_S / min(max(self._t2_ns / 1e9, least_t2), t2)
        self._start_duty = start_duty
        straps = (self._pins[name] for name in ("leden1", "leden2", "shdeten"))
        self._straps = [
            Strap(pin, self._en, self._pwm, self._report) for pin in straps if pin.wired
        ]
        self._undervoltage = self._synced = False
        self._released = LONG_AGO  # when the last undervoltage ended
        self._noted = (False, False)
        self._short_starts = 0  # in a row
        self._start()
        self._update()

    @classmethod
    def _ties(cls, options: "dict[str, Any]") -> "dict[str, bool]":
        if "channels" not in options:
            return {}
        return {"leden1": options["channels"] in (3, 1), "leden2": options["channels"] in (2, 1)}

    def _start(self) -> None:
        """What EN, or the end of an undervoltage, resets."""
        self._started = self._now if self._en.level else NEVER
        self._latched = self._fail1 = self._fail2 = False
        self._lost: set[str] = set()  # the faults that have each latched a string off
        self._high_at_start: int | None = self._pwm.total_high(self._now)
        self._high_at_short: int | None = None
        self._grounded_at = NEVER
        self._starved_at = NEVER  # when a long low on PWM latched it, until that low ends

    def _on_begin(self) -> None:
        self._start()
        self._high_at_start = None
        self._synced = False
        for strap in self._straps:
            strap.begin(self._now)

    @property
    def state(self) -> str:
        """One of "off", "on", "stopped" (while a fault lasts) and "latched" (until a restart)."""
        if not self._en.level:
            return "off"
        if self._latched or not self.strings:
            return "latched"
        dark = self._has("overvoltage", "overcurrent", "output_short", "undervoltage", "overheat")
        return "stopped" if dark else "on"

    @property
    def strings(self) -> int:
        """How many strings can light: those that LEDEN selects, less any latched off."""
        selected = 4 - self._pins["leden1"].level - 2 * self._pins["leden2"].level
        return max(0, selected - len(self._lost))

    @property
    def current_ma(self) -> float:
        """Mean current in each string that is lit, in mA."""
        return self._full_ma * self._pwm.duty() if self.state == "on" else 0.0

    def output(self, pin: str) -> int:
        """The flags are active low. While they mean nothing, they read as the worst case."""
        since = max(self._en.since, self._released)
        if not self._en.level or self._undervoltage or self._now < since + _FLAGS_NS:
            return 0
        return int(not (self._fail1 if pin == "fail1" else self._fail2))

    def _on_edge(self, pin: Signal, width: int) -> None:
        if pin is self._sync:
            self._clock(pin, width)
            return
        for strap in self._straps:
            strap.edge(pin, self._now, self.resolution_ns)
        if pin is self._pwm:
            self._pulse(pin, width)
            return
        if pin is self._en:
            self._enable(width)
        self._update()

    def _pulse(self, pwm: Signal, width: int) -> None:
        self._dim(pwm, width)
        if not pwm.level:
            if not pwm.period:
                self._wake_at(self._now + self._pwm_low_ns + self.resolution_ns)
        elif width > self._risky_low_ns or self._starved_at != NEVER:
            self._end_low(width)

    def _end_low(self, width: int) -> None:
        """PWM goes on after a long low, with no restart."""
        low, risky = min(width, self._now - self._started), self._risky_low_ns
        if low < width:  # the first pulse waits for VREG as well as for its period
            risky = max(risky, _SLOWEST_PWM_NS + _VREG_NS)
        if self._starved_at != NEVER:
            limit = self._pwm_low_ns / 1e9
            self._report(rules.PWM_LOW, low / 1e9, limit, time_ns=self._starved_at)
            self._starved_at = NEVER
        elif self.state == "on" and self._at_most(rules.PWM_LOW, low, self._pwm_low_ns):
            if low > risky:
                self._report(rules.PWM_NEARLY_LOW, low / 1e9, risky / 1e9)
        self._passed(rules.PWM_LOW)
        self._passed(rules.PWM_NEARLY_LOW)

    def _leave_low(self) -> None:
        """No pulse followed a long low. A fast oscillator latches even during an orderly stop."""
        low = self._now - max(self._pwm.since, self._started)
        if self._starved_at != NEVER and low > _STOP_NS:
            limit = self._pwm_low_ns / 1e9
            self._report(rules.PWM_LEFT_LOW, low / 1e9, limit, time_ns=self._starved_at)
            self._passed(rules.PWM_LEFT_LOW)

    def _enable(self, width: int) -> None:
        en, sync = self._en, self._sync
        if en.level:
            if not en.partial:
                rule = rules.EN_DISCHARGE if self._en_low_ns > _EN_LOW_NS else rules.EN_LOW
                self._at_least(rule, width, self._en_low_ns)
            self._synced = not sync.partial and self._now - sync.since <= self._sync_gap()
        else:
            self._check_sync(self._now - sync.since)
            self._leave_low()
            self._leave_start()
        self._start()

    def _leave_start(self) -> None:
        """EN falls. The datasheet's t1 is inverse to the duty: a fixed time of PWM high."""
        pwm, span = self._pwm, self._now - self._started
        need = self._start_duty * self._t2_ns
        high = 0 if self._high_at_start is None else pwm.total_high(self._now) - self._high_at_start
        blur = self.resolution_ns * (span // pwm.cycle + 1 if pwm.cycle else 1)
        is_short = high > 0 and high + blur < need and span > _VREG_NS
        self._short_starts = self._short_starts + 1 if is_short else 0
        if self._short_starts == _SHORT_STARTS:
            self._report(rules.SHORT_STARTS, span / 1e9, need * span / high / 1e9)
            self._passed(rules.SHORT_STARTS)

    def _sync_gap(self) -> int:
        """A pause that no legal clock has."""
        return round(2e9 / (0.8 * self._osc_hz)) + self.resolution_ns

    def _sees_sync(self) -> bool:
        """Whether even the shortest legal phase, 40 % of the fastest clock, holds a sample."""
        return self.blind_ns <= 0.4e9 / min(2200e3, 1.2 * self._osc_hz)

    def _check_sync(self, pause: int) -> None:
        if self._synced and pause > self._sync_gap():
            self._synced = False
            self._report(rules.SYNC_STOPPED, sure=self._sees_sync(), time_ns=self._now - pause)

    def _clock(self, pin: Signal, width: int) -> None:
        if not self._en.level:
            return
        self._check_sync(width)
        if not self._synced:
            self._synced = True
            pulsed = self._pwm.level or self._pwm.since > self._started
            if pulsed and not (pin.partial and width <= self._sync_gap()):
                self._report(rules.SYNC_STARTED, sure=self._sees_sync())
        if pin.level:
            self._judge_clock(pin)

    def _judge_clock(self, pin: Signal) -> None:
        cycle = pin.last_cycle()
        if not 0 < cycle <= self._sync_gap() * 8:
            return
        low, high = max(200e3, 0.8 * self._osc_hz), min(2200e3, 1.2 * self._osc_hz)
        self._frequency(rules.SYNC_FREQUENCY, pin, low, high, 0.002)
        error = abs(pin.last_high - cycle / 2) - cycle / 10
        blur = 1.6 * self.resolution_ns  # one sample on the high, and 60 % of one on the cycle
        if error + blur <= 0:
            self._passed(rules.SYNC_DUTY)
        else:
            percent = 100 * pin.last_high / cycle
            sure = error >= blur and self._sees_sync()
            self._report(rules.SYNC_DUTY, percent, 40 if percent < 50 else 60, "%", sure)

    def _on_time(self) -> None:
        super()._on_time()
        for strap in self._straps:
            self._wake_at(strap.watch(self._now))
        if self._undervoltage or self._has("undervoltage"):
            self._undervoltage = self._has("undervoltage")
            self._released = self._now
            self._start()
        if not self._en.level:
            return
        self._check_sync(self._now - self._sync.since)
        if not (self._latched or self._undervoltage):
            self._watch_pwm()
            self._watch_start()
            self._watch_faults()
        self._note_flags()

    def _note_flags(self) -> None:
        flags = (self._fail1, self._fail2)
        for pin, now, before in zip(self.OUTPUTS, flags, self._noted):
            if now != before:
                self.output_changes.append((self._now, pin, int(not now)))
        self._noted = flags

    def _watch_pwm(self) -> None:
        pwm, limit = self._pwm, self._pwm_low_ns
        fell = self._now if pwm.level else max(pwm.since, self._started)
        if pwm.level and not pwm.period:
            return
        # A wave that starts with its low prolongs the low before it, however short its period is.
        if 0 < pwm.period < limit and pwm.next_edge - fell < limit:
            return
        if self._now - fell >= limit + self.resolution_ns and not self._guess_under(rules.PWM_LOW):
            self._latched, self._starved_at = True, self._now
        self._wake_at(fell + limit + self.resolution_ns)

    def _watch_start(self) -> None:
        """In a boost circuit, a dim start leaves the output low enough to be taken for a short."""
        if self._high_at_start is None or self._latched:
            return
        self._wake_at(self._started + self._t2_ns)
        if self._now < self._started + self._t2_ns:
            return
        pwm = self._pwm
        high = pwm.total_high(self._now) - self._high_at_start
        self._high_at_start = None
        need = self._start_duty * self._t2_ns
        blur = self.resolution_ns * self._t2_ns // pwm.cycle if pwm.cycle else 0
        # The limit is on the duty, so where the window falls between two pulses must not matter.
        high_or_so = high + (min(pwm.last_high, high) if pwm.cycle else 0)
        if pwm.cycle and pwm.alike >= 3:
            high_or_so = min(high_or_so, max(high, pwm.last_high * self._t2_ns // pwm.cycle))
        if need and high_or_so - blur < need * 0.999:
            sure = high_or_so + blur < need
            percent = 100 * high / self._t2_ns
            self._report(rules.START_DUTY, percent, 100 * self._start_duty, "%", sure)
            self._passed(rules.START_DUTY)
            self._latched = self._fail2 = sure and not self._guess_under(rules.START_DUTY)

    def _on_end(self) -> None:
        super()._on_end()
        for strap in self._straps:
            strap.end()
        sync = self._sync
        if sync.rises == 1 and self._now - sync.last_cycle() >= self._started:
            self._judge_clock(sync)  # its one whole period runs from fall to fall
        self._leave_low()
        pwm, span = self._pwm, self._now - self._started
        if self._high_at_start is not None and self.state == "on" and pwm.cycle and span > 0:
            mean = (pwm.total_high(self._now) - self._high_at_start) / span
            duty = max(mean, (pwm.last_high + self.resolution_ns) / pwm.cycle)
            if duty < self._start_duty * 0.999:
                self._report(rules.START_DUTY, 100 * duty, 100 * self._start_duty, "%", False)

    def _watch_faults(self) -> None:
        now = self._now
        if self._has("overvoltage", "overcurrent", "led_open", "led_pin_short"):
            self._fail1 = True
        if self._has("led_open"):
            self._lose("led_open")

        if not self._has(*_SHORTS):
            self._grounded_at = NEVER
        elif self._grounded_at == NEVER:
            self._grounded_at = max(now, self._started + self._soft_ns)
        if now >= self._grounded_at + self._count_ns:
            self._latched = self._fail2 = True
        self._wake_at(self._grounded_at + self._count_ns)

        if not self._has("led_short") or "led_short" in self._lost:
            self._high_at_short = None
            return
        pwm = self._pwm
        if self._high_at_short is None:
            self._high_at_short = pwm.total_high(now)
        left = self._count_ns - (pwm.total_high(now) - self._high_at_short)  # counts only on high
        if left <= 0:
            self._lose("led_short")
        elif pwm.period and left > 2 * pwm.high:
            self._wake_at(now + (left // pwm.high - 1) * pwm.period)
        else:
            self._wake_at(now + max(left, _COUNT_STEP_NS))

    def _lose(self, fault: str) -> None:
        self._lost.add(fault)
        self._fail2 = True
