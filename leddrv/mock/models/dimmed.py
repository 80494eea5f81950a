"""What the models of the three PWM chips share: judging a pulsed pin and reading its duty."""

from leddrv.mock.models.base import MS, NEVER, Model
from leddrv.mock.models.rule import Rule
from leddrv.mock.models.signal import Signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

PULSED_NS = 11 * MS  # a period of the slowest PWM, or so
_CALM_EDGES = 8  # in a row that change nothing: enough for every rule to have seen a rhythm
_MIN_HZ = 100
_TOLERANCE = 0.03  # on a frequency range: no divider hits its ends exactly
_STRAYS = 8  # periods in a row that make a wrong frequency, however uneven they are
_FEW_RISES = 3  # one more makes three periods


def _out_of_range(cycle: int, blur: int, max_hz: int) -> bool:
    slow = (cycle - blur) * _MIN_HZ * (1 - _TOLERANCE) > 1e9
    return slow or (cycle + blur) * max_hz * (1 + _TOLERANCE) < 1e9


def _may_be_alias(cycle: int, sample: int, shortest: float) -> bool:
    """Whether a cycle of `shortest` or more can beat against the samples, and look like `cycle`."""
    return sample > 0 and 1 / sample - 1 / max(cycle - sample, 1) <= 1 / shortest


def _is_fast(cycle: int, max_hz: int) -> bool:
    """Whether it is nearer to the top of the range than to the bottom."""
    return cycle * (_MIN_HZ + max_hz) < 2e9


class DimmedModel(Model):
    """A chip that is dimmed by PWM on its _PULSED inputs."""

    _OFF_NS = 0
    # For each pin that can dim: the rules on its high time, its low time and its frequency
    _DIMMING: "dict[str, tuple[Rule, Rule | None, Rule]]" = {}
    _MAX_HZ: "dict[str, int]" = {}

    def __init__(self, pins: "dict[str, bool | None]") -> None:
        super().__init__(pins)
        self._started = NEVER  # when the chip was last enabled; NEVER while it is not
        self._switches = [name for name in self._pins if name not in self._PULSED]

    @property
    def dimming(self) -> "tuple[float, float] | None":
        """The frequency in Hz and the duty, 0 to 1, of the pin that dims; None if none does."""
        if self._started != NEVER:
            for name in self._DIMMING:
                pin = self._pins[name]
                cycle = pin.period or pin.steady_cycle
                if cycle:
                    return 1e9 / cycle, pin.duty()
        return None

    @classmethod
    def frequency_rule(cls, rule: str) -> "str | None":
        """If `rule` limits a pin's high or low time, the one that limits that pin's frequency."""
        for high, low, frequency in cls._DIMMING.values():
            if rule == high.text or (low and rule == low.text):
                return frequency.text
        return None

    def edges(self, times_ns: "Iterable[int]", pin: str) -> None:
        """`pin` changes at each of `times_ns`. It is edge() for each, but quicker on steady PWM.

        Every edge is measured. In a steady rhythm, one that measures exactly as an earlier one
        that changed nothing is not judged again.
        """
        if pin not in self._PULSED or self._waves:
            super().edges(times_ns, pin)
            return
        signal, blur = self._pins[pin], self.resolution_ns
        harmless = set()
        calm, outcome = 0, self._outcome(signal)
        for now in times_ns:
            if now >= self._due:
                self._run_to(now)
                calm = 0
            self._now = now
            width = signal.toggle(now, blur)
            shape = signal.level, width, signal.cycle, signal.fall_cycles
            if signal.alike < 3:
                calm = 0
            elif calm > _CALM_EDGES and shape in harmless:
                continue
            self._on_edge(signal, width)
            signal.partial = False
            before, outcome = outcome, self._outcome(signal)
            calm = calm + 1 if outcome == before else 0
            if calm > _CALM_EDGES:
                harmless.add(shape)
            else:
                harmless.clear()

    def _outcome(self, pin: Signal) -> "tuple[int, ...]":
        """Something that differs after each finding, and after each change of the pin's rhythm."""
        found = len(self.violations) + len(self.advice) + len(self.undecided)
        repeats = sum(run.count for run in self._runs.values()) if self._runs else 0
        return found, repeats, pin.steady_high, pin.steady_cycle, pin.strays

    def _dim(self, pin: Signal, width: int) -> None:
        """Take an edge on a dimming pin. A phase that the enable pin cut short breaks no rule."""
        now = self._now
        high_rule, low_rule, frequency_rule = self._DIMMING[pin.name]
        if now - width >= self._started and not pin.partial:
            if not pin.level:
                self._at_least(high_rule, width, self.SHORTEST_PULSE_NS)
            else:
                if low_rule:
                    self._at_least(low_rule, width, self._OFF_NS)
                self._rhythm(frequency_rule, pin)
        else:
            pin.strays = 0
        if pin.stated_duty is None:
            self._follow(pin, width)

    def _rhythm(self, rule: Rule, pin: Signal) -> None:
        """One odd period is a change of level. Three alike, or many wrong ones, are a frequency."""
        cycle, blur, max_hz = pin.cycle, self.resolution_ns, self._MAX_HZ[pin.name]
        stray = cycle and _out_of_range(cycle, blur, max_hz)
        before, last = pin.fall_cycles
        if stray and abs(last - before) <= blur + last // 1000:
            if not _out_of_range(last, 0, max_hz):
                pin.strays = 0  # behind an inverter, the falls keep time and a fade moves the rises
                return
        pin.strays = pin.strays + 1 if stray else 0
        if cycle and self._now - 3 * cycle >= self._started:
            if pin.alike >= 3 or (pin.strays >= _STRAYS and not self._is_running(rule)):
                self._frequency(rule, pin, _MIN_HZ, max_hz, _TOLERANCE)
        if pin.strays < 2:
            return
        # One that has been wrong from the start of the capture may have been so for long.
        # Two like periods may be blinking if they are slow, but not if they are fast.
        fast = _is_fast(cycle, max_hz)
        opens_alike = pin.opening[1] <= cycle if fast else pin.fits(*pin.opening, blur)
        if (pin.strays == pin.rises - 1 and opens_alike) or (pin.alike >= 2 and fast):
            judged = self._is_running(rule) or (rule, False) in self._runs
            pin.doubt = None if judged else (self._now, cycle)

    def _frequency(
        self, rule: Rule, pin: Signal, low: float, high: float, tolerance: float
    ) -> None:
        shortest, longest = 1e9 / high / (1 + tolerance), 1e9 / low / (1 - tolerance)
        cycle, blur = pin.last_cycle(), self.resolution_ns
        if shortest + blur <= cycle <= longest - blur:
            self._passed(rule)
        else:
            sure = not shortest - blur < cycle < longest + blur
            if cycle > longest:  # a legal wave looks slow if some of its pulses go unseen
                high_unseen = self.SHORTEST_PULSE_NS < blur and pin.last_high <= blur
                low_unseen = self._OFF_NS < blur and cycle - pin.last_high <= blur
                alias = _may_be_alias(cycle, self.blind_ns, shortest)
                sure = sure and not (high_unseen or low_unseen or alias)
            limit = high if cycle < (shortest + longest) / 2 else low
            self._report(rule, 1e9 / cycle, limit, "Hz", sure)

    def _follow(self, pin: Signal, width: int) -> None:
        """Keep `levels` up from bare edges, where a duty is known only once its cycle is over."""
        now, blur = self._now, self.resolution_ns
        cycle = pin.steady_cycle
        if cycle:
            if width <= cycle + blur and not pin.level:
                return
            if pin.level and abs(pin.cycle - cycle) <= cycle // 10 + blur:
                self._take_cycle(pin)
                return
            pin.steady_cycle = 0
            pin.loose = [(now - width - pin.last_high if pin.level else pin.rose, 0)]
            pin.level ^= 1  # the level that has just ended was no part of the rhythm
            self._record(now - width)
            pin.level ^= 1
        if pin.level:
            # Cycles too slow for PWM may be the light being switched on and off. As for the
            # frequency rule, it takes three of those, with the chip enabled throughout.
            slow = pin.cycle > PULSED_NS
            needed = 3 if slow else 2
            pin.loose = pin.loose[-needed:] + [(now, width)]
            if len(pin.loose) > needed and pin.cycle and pin.alike >= needed:
                if not slow or pin.loose[0][0] >= self._started:
                    self._settle(pin)
                    return
        self._record(now)

    def _settle(self, pin: Signal) -> None:
        """Like cycles make a rhythm: note their duty in place of their highs and lows."""
        (start, lead), (second, low) = pin.loose[:2]
        pin.loose = []
        cycle = second - start
        pin.steady_high, pin.steady_cycle = cycle - low, cycle
        if lead < cycle and start - lead >= self._started:  # the end of a cycle, not a dark spell
            start -= lead
            if start - self._started < cycle:  # nor is a short high before it full brightness
                start = self._started
        self._record(start)
        self._take_cycle(pin)

    def _take_cycle(self, pin: Signal) -> None:
        """Note the duty of the cycle that has just ended, if it differs by more than jitter."""
        high, cycle, blur = pin.steady_high, pin.steady_cycle, self.resolution_ns
        if (
            abs(pin.last_high - high) > blur + high // 500
            or abs(pin.cycle - cycle) > blur + cycle // 50
        ):
            pin.steady_high, pin.steady_cycle = pin.last_high, pin.cycle
            self._record(self._now - pin.cycle)

    def _on_end(self) -> None:
        for name in self._DIMMING:
            pin = self._pins[name]
            if self._now - pin.last_cycle() >= self._started:
                self._take_last_cycle(pin)
            if pin.doubt:
                self._doubt_frequency(pin, *pin.doubt)

    def _ends_pulsing(self, pin: Signal) -> bool:
        """Whether the capture ends in what may be PWM on a pin, with its next rise still due."""
        if pin.level:
            return self._keeps_pwm_pace(pin)
        return pin.last_high + self._now - pin.since <= PULSED_NS

    def _keeps_pwm_pace(self, pin: Signal) -> bool:
        """Whether its last cycle was quick enough for PWM, and its present level fits another."""
        tail = self._now - pin.since
        return pin.last_cycle() <= PULSED_NS and pin.fits(pin.level, tail, self.resolution_ns)

    def _take_last_cycle(self, pin: Signal) -> None:
        """An oscilloscope's screen may hold too few cycles for a rhythm, or for its verdict."""
        cycle, blur, max_hz = pin.last_cycle(), self.resolution_ns, self._MAX_HZ[pin.name]
        tail = self._now - pin.since
        rule = self._DIMMING[pin.name][2]
        if self._is_running(rule) or (rule, False) in self._runs:
            return
        if pin.strays > 1 and tail <= pin.cycle:
            pin.doubt = pin.rose, pin.cycle
        if not pin.fits(pin.level, tail, blur) or pin.since - cycle < self._started:
            return
        few = pin.rises <= _FEW_RISES
        throughout = few and pin.fits(*pin.opening, blur)
        if _out_of_range(cycle, -blur, max_hz) and not pin.doubt:
            # Beside an unlike cycle it is a change of level, and after a long rest, a restart.
            even = pin.is_even(blur)
            hurried = few and _is_fast(cycle, max_hz) and (even or pin.strays == pin.rises - 1)
            if not (hurried or (throughout and even)):
                return
            pin.doubt = pin.since, cycle
        if not pin.steady_high and pin.stated_duty is None:
            pin.steady_high, pin.steady_cycle = pin.last_high, cycle
            self._record(self._started if throughout else pin.since - cycle)

    def _doubt_frequency(self, pin: Signal, time: int, cycle: int) -> None:
        """Too few periods prove no violation, but they are enough for advice."""
        rule, max_hz = self._DIMMING[pin.name][2], self._MAX_HZ[pin.name]
        stray = _out_of_range(cycle, self.resolution_ns, max_hz)
        limit = max_hz if _is_fast(cycle, max_hz) else _MIN_HZ
        self._report(rule, 1e9 / cycle, limit, "Hz", stray and not rule.forbidden, time)
        if stray:
            self._glimpsed(rule, cycle)
            shortest = 1e9 / max_hz / (1 + _TOLERANCE)
            if limit == _MIN_HZ and _may_be_alias(cycle, self.blind_ns, shortest):
                self.cures[rule.text] += " Sample faster too, as legal pulses could go unseen."

    def _on_time(self) -> None:
        for name in self._PULSED:
            pin = self._pins[name]
            if pin.steady_cycle and self._now - pin.since > 2 * pin.steady_cycle:
                pin.steady_cycle = 0
                self._record(pin.since)
