"""Feeding a capture's samples to a chip model, and passing on what it says once that is final."""

from collections.abc import Callable, Iterable

from leddrv.host.charts.chart import Chart
from leddrv.host.check.readers.base import Sample, X
from leddrv.host.check.report import Level, Report
from leddrv.host.errors import UserError
from leddrv.mock import Model, Violation

_BATCH = 1000  # samples between two looks at the model's lists
_LEVELS_HELD = 5000  # the model rewrites its last few PWM cycles
_SETTLED_S = 1e-3  # a level that is left sooner is part of a train


class _Trains:
    """Makes one line of each quick run of levels in one state."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self.time, self.state = float("-inf"), ""
        self.ma: float | None = None
        self._peak: float | None = None
        self._began, self._changes = 0.0, 0

    def add(self, time: float, ma: float | None, state: str) -> None:
        if state != self.state or time - self.time >= _SETTLED_S:
            self.close()
            self._began, self._peak = time, ma
        elif ma is not None and ma > (self._peak or 0):
            self._peak = ma
        self._changes += 1
        self.time, self.ma, self.state = time, ma, state

    def close(self) -> None:
        if self._changes:
            train = self.time - self._began
            self._report.level(
                Level(self.time, self.ma, self.state, self._changes, train, self._peak)
            )
        self._changes = 0


class Flags:
    """Tells when an open-drain fault output is low while it means something."""

    def __init__(self, report: Report, pins: list[str], blind_ns: int) -> None:
        """blind_ns: how long the outputs mean nothing after the chip is enabled."""
        self._blind_ns = blind_ns
        self._report = report
        self.pins = pins
        self._levels: tuple[int, ...] = ()
        self._active = [False] * len(pins)
        self._valid_from: int | None = None  # None while the chip is not enabled
        self._time = 0

    def take(self, time: int, enabled: bool, levels: tuple[int, ...]) -> None:
        valid = self._valid_from
        if valid is not None and self._time < valid < time:
            self._tell(valid)
        if not enabled:
            self._valid_from = None
        elif valid is None:
            self._valid_from = time + self._blind_ns
        self._time, self._levels = time, levels
        if self._valid_from is not None and time >= self._valid_from:
            self._tell(time)

    def _tell(self, time: int) -> None:
        for index, level in enumerate(self._levels):
            if level != X and self._active[index] != (level == 0):
                self._active[index] = level == 0
                self._report.flag(time / 1e9, self.pins[index], level == 0)


class Feed:
    """A sample holds the levels of `inputs`, in the model's order, and then of `flags`."""

    def __init__(
        self,
        start_model: Callable[[int, dict[str, int]], Model],
        inputs: list[str],
        flags: Flags | None,
        enable: str | bool,
        report: Report,
        chart: Chart | None,
    ) -> None:
        """enable: the input that switches the chip on, or the level that it is tied to."""
        self._start_model = start_model
        self._inputs = inputs
        self._labels = [pin.upper() for pin in inputs + (flags.pins if flags else [])]
        self._enable = enable
        self._report = report
        self._chart = chart
        self._flags = flags
        self._trains = _Trains(report)
        self._model: Model | None = None  # None while an input is x or z
        self._part = ""
        self._open: dict[tuple[bool, str], Violation] = {}  # whose counts may still grow
        self._plans: dict[tuple[tuple[int, ...], ...], list[tuple[str, int]] | None] = {}
        self._missed = False  # an edge came before every input was first 0 or 1
        self.start_ns = self.end_ns = self.edges = 0
        self.notes: list[str] = []

    def run(self, samples: Iterable[Sample]) -> None:
        last: tuple[int, ...] = ()
        plans, time, edges = self._plans, 0, 0
        watched = self._chart or self._flags
        for count, (time, levels) in enumerate(samples):
            if watched:
                self._watch(time, last, levels)
            try:
                plan = plans[last, levels]
            except KeyError:
                plan = self._plan(last, levels)
            if plan is not None and self._model:
                for pin, level in plan:
                    self._model.edge(time, pin, level)
                    edges += 1
            else:
                if not count:
                    self.start_ns = time
                self._restart(time, last, levels)
            last = levels
            if not count % _BATCH:
                self._drain(_LEVELS_HELD)
        if not last:
            raise UserError("the capture has no samples")
        self.end_ns, self.edges = time, edges
        self._finish(last)

    def _plan(self, old: tuple[int, ...], new: tuple[int, ...]) -> list[tuple[str, int]] | None:
        """The edges from one sample to the next; None if either has an input at x or z.

        Within a sample, the enable pin falls first and rises last. That order breaks no rule by
        itself, and the models know where the other one would.
        """
        count, plan = len(self._inputs), None
        if old and max(old[:count] + new[:count]) < X:
            plan = [(pin, level) for pin, was, level in zip(self._inputs, old, new) if was != level]
            plan.sort(key=lambda edge: 2 * edge[1] - 1 if edge[0] == self._enable else 0)
        if len(self._plans) < 10_000:
            self._plans[old, new] = plan
        return plan

    def _watch(self, time: int, old: tuple[int, ...], new: tuple[int, ...]) -> None:
        count = len(self._inputs)
        if self._flags:
            enabled = self._enable if isinstance(self._enable, bool) else new[0] == 1
            self._flags.take(time, enabled, new[count:])
        if self._chart:
            for index, level in enumerate(new):
                if not old or level != old[index]:
                    pulled_up = index >= count and level > X
                    self._chart.edge(time, self._labels[index], int(level == 1 or pulled_up))

    def _restart(self, time: int, old: tuple[int, ...], new: tuple[int, ...]) -> None:
        """Nothing can be judged while an input is x or z, nor is its past known afterwards."""
        levels = dict(zip(self._inputs, new))
        floating = [pin.upper() for pin, level in levels.items() if level >= X]
        if not floating:
            if old and not self._part:
                self.notes.append(f"The check starts at {time / 1e9:.9f} s, after x or z levels.")
            self._model = self._start_model(time, levels)
            self._part = self._model.PART
        elif self._model:
            self._stop(time)
            self._level(time / 1e9, None, "unknown")
            self._doubt(time, f"{floating[0]} is x or z, so nothing is judged until it is 0 or 1")
        elif not self._part and not self._missed:
            if any(was + level == 1 for was, level in zip(old[: len(levels)], new)):
                self._missed = True
                self._doubt(time, f"pins change while {floating[0]} is still x or z")

    def _doubt(self, time: int, rule: str) -> None:
        self._hold(Violation(time / 1e9, rule, None, None, "s"), False)

    def _stop(self, time: int) -> None:
        if self._model:
            self._model.end(time)
            self._drain(0)
            self._model = None

    def _finish(self, last: tuple[int, ...]) -> None:
        if not self._part:
            pin = next(pin for pin, level in zip(self._inputs, last) if level >= X)
            raise UserError(
                f"{pin.upper()} is x or z to the end; if a resistor holds it, say --pin {pin}=low"
            )
        self._stop(self.end_ns)
        if not self.edges:
            self._doubt(self.start_ns, "no input changes, so there is nothing to judge")
        self._trains.close()
        for (sure, _), found in self._open.items():
            self._tell(found, sure)

    def _drain(self, held: int) -> None:
        model = self._model
        if not model:
            return
        count = len(model.levels) - held
        if count > 0:
            for time, ma, state in model.levels[:count]:
                self._level(time, ma, state)
            del model.levels[:count]
        self._doubt_gaps(model)
        for sure, findings in ((True, model.violations), (False, model.undecided)):
            for found in findings:
                self._hold(found, sure)
            findings.clear()
        model.output_changes.clear()

    def _doubt_gaps(self, model: Model) -> None:
        """A long low proves nothing if legal pulses fit between two samples."""
        rules = model.RULES_NEEDING_PULSES
        if model.blind_ns <= model.SHORTEST_PULSE_NS or self._inputs == [self._enable]:
            return
        if doubted := [found for found in model.violations if found.rule in rules]:
            model.violations[:] = [v for v in model.violations if v.rule not in rules]
            model.undecided[:] = sorted(model.undecided + doubted, key=lambda found: found.time)
            note = "Legal pulses fit between two samples; the levels hold only if there are none."
            if note not in self.notes:
                self.notes.append(note)

    def _level(self, time: float, ma: float | None, state: str) -> None:
        trains = self._trains
        if ma != trains.ma or state != trains.state:
            if time < trains.time:
                time = trains.time
            trains.add(time, ma, state)
            if self._chart:
                self._chart.level(self._part, time, ma)

    def _hold(self, found: Violation, sure: bool) -> None:
        """A finding is final once its rule has a later one."""
        if earlier := self._open.get((sure, found.rule)):
            self._tell(earlier, sure)
        self._open[sure, found.rule] = found

    def _tell(self, found: Violation, sure: bool) -> None:
        self._report.finding(found, sure)
        if sure and self._chart:
            self._chart.violation(found)
