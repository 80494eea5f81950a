"""What the chip models share: taking timed edges, and keeping time.

A model shares no limit and no code with a driver. Edges are timed in whole nanoseconds;
what a model reports is in seconds, hertz and volts.
"""

from leddrv.mock.models.judge import Judge
from leddrv.mock.models.signal import LONG_AGO, Signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from leddrv.mock.models.volts import Volts

NEVER = 10**19
US = 1000
MS = 1_000_000
_EDGES_VISITED = 10  # of a steady wave after each change: enough for every rule to see it
_COMMON_OPTIONS = ("brightness", "invert", "max_ma")  # of every driver; they describe no part


class Model(Judge):
    """A chip that turns edges into `current_ma`, `state`, `levels` and `violations`.

    pins: None for each input that is wired, True or False for one that is tied high or low.

    `levels` is the history, as (seconds, mA, state). `violations` holds what the datasheet
    forbids, and `undecided` what the edges were not good enough to judge. `advice` holds what the
    datasheet only recommends, and our own readings; it never fails a run. `step` is where a chip
    that counts steps stands: None if that is unknown, or if it counts none. `pulses_seen` is how
    many pulses such a chip was given on top of a step that it had before begin().
    """

    PART = ""
    INPUTS: "tuple[tuple[str, int], ...]" = ()  # with the level that each has when it is tied
    OUTPUTS: "tuple[str, ...]" = ()
    FAULTS: "tuple[str, ...]" = ()
    CIRCUIT: "tuple[str, ...]" = ()  # the constructor's keywords
    MAY_BE_ZERO: "tuple[str, ...]" = ()  # those of them for which 0 has a meaning
    TIE_OPTIONS: "tuple[str, ...]" = ()  # the driver's options that say how the board ties pins
    # The rules that only seem broken if legal pulses go unseen, and how short those can be
    RULES_NEEDING_PULSES: "tuple[str, ...]" = ()
    SHORTEST_PULSE_NS = 0
    _UNSEEN_OPTIONS: "tuple[str, ...]" = ()  # the driver's options that show only on the pins
    _VOLTS: "dict[str, Volts]" = {}  # by pin
    _STRINGS = 0
    _PULSED: "tuple[str, ...]" = ()  # inputs whose effect does not depend on each single edge

    def __init__(self, pins: "dict[str, bool | None]") -> None:
        super().__init__()
        self._pins: dict[str, Signal] = {}
        for name, tied in self.INPUTS:
            level = pins.get(name, tied)
            self._pins[name] = Signal(name, int(level or 0), level is None)
        self.step: int | None = None
        self.pulses_seen = 0
        self.levels: list[tuple[float, float | None, str]] = []  # (seconds, mA, state)
        # Made a list before begin(), it holds `dimming` for each of `levels`.
        self.dimmings: list[tuple[float, float] | None] | None = None
        self.output_changes: list[tuple[int, str, int]] = []  # (nanoseconds, pin, level)
        self._due = NEVER  # no later than the next time that something happens by itself
        self._waves: list[Signal] = []
        self._faults: dict[str, int] = {}  # and when each ends
        self._switches: list[str] = []  # inputs before whose edges the chip must be up to date
        self._awaited: dict[str, int] = {}  # idle inputs that are to pulse: len(levels) by then
        self._changed = LONG_AGO  # `levels` is final up to here

    @classmethod
    def pin_names(cls) -> "list[str]":
        """The chip's inputs, and then its outputs."""
        return [name for name, _ in cls.INPUTS] + list(cls.OUTPUTS)

    @classmethod
    def as_wired(cls, options: "dict[str, Any]") -> "dict[str, object]":
        """What a driver's options say of the board: its pins, its ties and its parts."""
        wiring: dict[str, Any] = dict(cls._ties(options))
        for name, value in options.items():
            if name not in _COMMON_OPTIONS + cls._UNSEEN_OPTIONS + cls.TIE_OPTIONS:
                wiring[name] = value
        return wiring

    def input(self, pin: str) -> int:
        """The level of `pin`, which is one of INPUTS."""
        return self._pins[pin].level

    # What a chip supplies

    @classmethod
    def _ties(cls, options: "dict[str, Any]") -> "dict[str, bool]":
        """The levels that the TIE_OPTIONS among these stand for."""
        return {}

    @property
    def state(self) -> str:
        """What the chip is doing: "off", "standby", "on", "stopped", "latched" or "unknown"."""
        raise NotImplementedError

    @property
    def current_ma(self) -> "float | None":
        """Mean current in each string that is lit; None if it cannot be known."""
        raise NotImplementedError

    @property
    def dimming(self) -> "tuple[float, float] | None":
        """The frequency in Hz and the duty, 0 to 1, of the pin that dims; None if none does."""
        return None

    @property
    def strings(self) -> int:
        """How many LED strings can light."""
        return self._STRINGS

    @classmethod
    def step_at(cls, ma: float) -> "int | None":
        """The step that gives `ma` milliamperes, if the chip counts steps."""
        return None

    @classmethod
    def frequency_rule(cls, rule: str) -> "str | None":
        """If `rule` limits a pin's high or low time, the one that limits that pin's frequency."""
        return None

    def analog(self, time_ns: int, volts: float) -> None:
        """The DAC that sets the current gives `volts` from `time_ns` on."""
        raise TypeError("%s takes no dac" % self.PART)

    def output(self, pin: str) -> int:
        """The level of `pin`, which is one of OUTPUTS."""
        raise NotImplementedError

    def _on_edge(self, pin: Signal, width: int) -> None:
        """React to an edge that ended a level `width` long."""
        raise NotImplementedError

    def _on_time(self) -> None:
        """Do what is due by now, and call _wake_at() for whatever is still to come."""

    def _on_begin(self) -> None:
        """Take up the levels of a chip whose past is unknown."""

    def _on_end(self) -> None:
        """Report what the edges so far leave open."""

    # Feeding

    def assume(self, pins: "Iterable[str]") -> None:
        """The levels of these tied `pins` are only a guess. What rests on one is at most advice."""
        for name in pins:
            if name not in self._pins or self._pins[name].wired:
                raise ValueError("%r is no tied input of %s" % (name, self.PART))
            self._assumed.append(name)

    def judge_volts(self, pin: str, low_v: "float | None", high_v: "float | None") -> None:
        """Hold the voltages on `pin` against its input levels and its absolute maximum.

        low_v, high_v: where its lows and its highs settle; None for a level that it never has.
        """
        if pin not in self._VOLTS:
            raise ValueError("%s has no pin %r" % (self.PART, pin))
        self.violations += self._VOLTS[pin].judge(self._now / 1e9, pin, low_v, high_v)

    def begin(self, time_ns: int, levels: "dict[str, int]") -> None:
        """Start watching a chip that may have been running. Without this, it has long been off.

        time_ns: when watching starts.
        levels: each pin's level then, by name.
        """
        self._now = time_ns
        for found in self.violations:  # the circuit's, which hold from the start
            found.time = time_ns / 1e9
        for name, pin in self._pins.items():
            pin.level = levels.get(name, pin.level)
            pin.since = time_ns
            pin.partial = True
        del self.levels[:]
        self._changed = LONG_AGO
        self._on_begin()
        self._update()

    def edge(self, time_ns: int, pin: str, level: int) -> None:
        """`pin` has this `level` from `time_ns` on. Times must not go backwards."""
        if time_ns >= self._due or self._waves:
            self._run_to(time_ns)
        self._now = time_ns
        signal = self._pins[pin]
        if level != signal.level:
            if pin in self._switches:
                self._on_time()
            self._on_edge(signal, signal.toggle(time_ns, self.resolution_ns))
            signal.partial = False
            for other in self._waves:
                other.visits = _EDGES_VISITED

    def edges(self, times_ns: "Iterable[int]", pin: str) -> None:
        """`pin` changes at each of `times_ns`. It is edge() for each, but quicker on steady PWM."""
        signal = self._pins[pin]
        for time_ns in times_ns:
            self.edge(time_ns, pin, 1 - signal.level)

    def wave(
        self, time_ns: int, pin: str, high_ns: int, period_ns: int, low_first: bool = False
    ) -> None:
        """From `time_ns` on, `pin` repeats a period of `period_ns`, starting with its high.

        high_ns: how long the high lasts. 0, or the whole period, is a steady level.
        low_first: each period starts with its low instead, as behind an inverter.
        """
        signal = self._pins[pin]
        self._run_to(time_ns - 1)  # an edge of the old wave at this very time does not happen
        if signal.period:
            signal.period = 0
            self._waves.remove(signal)
        if pin in self._awaited:
            self._hold_back(self._awaited.pop(pin))
        signal.stated_duty = high_ns / period_ns
        self.edge(time_ns, pin, int(high_ns >= period_ns if low_first else high_ns > 0))
        if 0 < high_ns < period_ns:
            signal.period, signal.high = period_ns, high_ns
            signal.next_edge = time_ns + (period_ns - high_ns if low_first else high_ns)
            self._waves.append(signal)
        for other in self._waves:
            other.visits = _EDGES_VISITED
        self._update()

    def expect(self, pin: str, duty: float) -> None:
        """A pin will have this duty from its next period, so `current_ma` can say so already."""
        signal = self._pins[pin]
        signal.stated_duty = duty
        if duty and not signal.level and not signal.period:
            self._awaited.setdefault(pin, len(self.levels))

    def _hold_back(self, count: int) -> None:
        """Take out of `levels`, after the first `count`, the current that came before its pulse."""
        levels, early = self.levels, self.levels[count:]
        del levels[count:]
        before = (levels[-1][1] or 0.0) if levels else 0.0
        for time, ma, state in early:
            level = time, ma and min(ma, before), state
            if not levels or levels[-1][1:] != level[1:]:
                levels.append(level)

    def advance(self, time_ns: int) -> None:
        """Let time pass until `time_ns`, with no news."""
        self._run_to(time_ns)
        self._now = time_ns
        self._update()

    def end(self, time_ns: int) -> None:
        """Stop watching at `time_ns`. What was on its way to breaking a rule is left undecided."""
        self.advance(time_ns)
        self._on_end()

    def inject(self, fault: str, seconds: "float | None" = None) -> None:
        """Start a fault, one of FAULTS, now. It lasts for `seconds`, or else until clear()."""
        self._check_fault(fault)
        if seconds is not None and not (isinstance(seconds, (int, float)) and seconds > 0):
            raise ValueError("seconds must be a number more than 0, not %r" % (seconds,))
        self._update()
        self._faults[fault] = NEVER if seconds is None else self._now + round(seconds * 1e9)
        self._update()

    def clear(self, fault: "str | None" = None) -> None:
        """End a fault, or all of them. What the chip has latched stays latched."""
        if fault is not None:
            self._check_fault(fault)
        self._update()
        for name in [fault] if fault else list(self._faults):
            self._faults.pop(name, 0)
        self._update()

    def _check_fault(self, fault: str) -> None:
        if fault not in self.FAULTS:
            known = ", ".join(self.FAULTS)
            raise ValueError("%s has no fault %r; it has %s" % (self.PART, fault, known))

    # Keeping time

    def _run_to(self, end: int) -> None:
        while True:
            stop = min(end, self._due)
            pin = min(self._waves, key=lambda wave: wave.next_edge) if self._waves else None
            if pin and pin.next_edge <= stop:
                if pin.visits <= 0 and pin.name in self._PULSED and pin.skip(stop):
                    continue
                pin.visits -= 1
                self._now = now = pin.next_edge
                pin.next_edge += pin.period - pin.high if pin.level else pin.high
                self._on_edge(pin, pin.toggle(now, 0))
                pin.partial = False
            elif self._due <= end:
                self._now = self._due
                self._update()
            else:
                return

    def _wake_at(self, time_ns: int) -> None:
        if self._now < time_ns < self._due:
            self._due = time_ns

    def _update(self) -> None:
        self._due = NEVER
        ended = [fault for fault, end in self._faults.items() if end <= self._now]
        if ended:
            self._on_time()  # they lasted until now
            for fault in ended:
                del self._faults[fault]
        for end in self._faults.values():
            self._wake_at(end)
        self._on_time()
        last = self.levels[-1:]
        self._record(self._now)
        if self.levels[-1:] != last:
            self._changed = self._now

    def _has(self, *faults: str) -> bool:
        return bool(self._faults) and any(fault in self._faults for fault in faults)

    def _record(self, time_ns: int) -> None:
        """Note the level that has lasted since a time, in place of what was noted after it."""
        time, ma, state = max(time_ns, self._changed) / 1e9, self.current_ma, self.state
        levels = self.levels
        while levels and levels[-1][0] >= time:
            levels.pop()
        changed = not levels or levels[-1][1] != ma or levels[-1][2] != state
        if self.dimmings is not None:
            del self.dimmings[len(levels) :]
            dimming = self.dimming if ma else None
            if changed or dimming != self.dimmings[-1]:
                self.dimmings.append(dimming)
                changed = True
        if changed:
            levels.append((time, ma, state))
