"""Feeding a capture's samples to a chip model, and passing on what it says once that is final."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

import numpy as np

from leddrv.host.charts.chart import Chart
from leddrv.host.check.findings import Grade
from leddrv.host.check.flags import Flags
from leddrv.host.check.levels import Dimming, Trains
from leddrv.host.check.readers.base import Block, X
from leddrv.host.check.report import Report
from leddrv.host.errors import UserError
from leddrv.mock import Model, Violation

_BATCH = 4000  # rows between two looks at the model's lists
_LEVELS_KEPT = 5000  # these stay in the model, which rewrites its last few PWM cycles
_LEAST_RUN = 24  # edges of one pin that are worth giving to the model at once


def _runs(levels: np.ndarray, inputs: int) -> Iterator[tuple[int, int, int]]:
    """(first row, row after the last, column) of each long run in which only one input toggles."""
    moved = levels[1:] != levels[:-1]
    known = levels[:, :inputs].max(axis=1) < X
    single = (moved.sum(axis=1) == 1) & known[1:] & known[:-1]
    columns = np.where(single, moved.argmax(axis=1), inputs)
    ends = np.append(np.flatnonzero(np.diff(columns, prepend=-1)), len(columns))
    for index in np.flatnonzero(np.diff(ends) >= _LEAST_RUN):
        if (column := int(columns[ends[index]])) < inputs:
            yield int(ends[index]) + 1, int(ends[index + 1]) + 1, column


class Feed:
    """A row of a block holds the levels of `inputs`, in the model's order, and then of `flags`."""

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
        self._trains = Trains(report.level)
        self._model: Model | None = None  # None while an input is x or z
        self._part = ""
        self._open: dict[tuple[Grade, str], Violation] = {}  # whose counts may still grow
        self._cached_plan = lru_cache(10_000)(self._plan)
        self._missed = False  # an edge came before every input was first 0 or 1
        self._last: tuple[int, ...] = ()  # the latest row
        self.start_ns = self.end_ns = self.edges = 0
        self.notes: list[str] = []
        self.cures: dict[str, str] = {}  # by undecided rule: how to record it

    def run(self, blocks: Iterable[Block]) -> None:
        for times, levels in blocks:
            for first in range(0, len(times), _BATCH):
                self._take_batch(times[first : first + _BATCH], levels[first : first + _BATCH])
        if not self._last:
            raise UserError("the capture has no samples")
        if not self._part:
            pin = next(pin for pin, level in zip(self._inputs, self._last) if level >= X)
            raise UserError(
                f"{pin.upper()} is x or z to the end; if a resistor holds it, say --pin {pin}=low"
            )
        self._stop(self.end_ns)
        if not self.edges:
            self._doubt(self.start_ns, "no input changes, so there is nothing to judge")
        self._trains.close()
        self._report.end(self.end_ns / 1e9)
        for (grade, _), found in self._open.items():
            self._tell(found, grade)

    def _take_batch(self, times: np.ndarray, levels: np.ndarray) -> None:
        if not self._last:
            self.start_ns = int(times[0])
        done = 0
        for first, end, column in _runs(levels, len(self._inputs)):
            if self._flags and self._inputs[column] == self._enable:
                continue  # each of its edges changes what the flags mean
            self._take_rows(times[done:first], levels[done:first])
            self._take_run(times[first:end].tolist(), column, tuple(levels[end - 1].tolist()))
            done = end
        self._take_rows(times[done:], levels[done:])
        self.end_ns = int(times[-1])
        if self._model:
            self._drain(self._model, _LEVELS_KEPT)

    def _take_run(self, times: list[int], column: int, last: tuple[int, ...]) -> None:
        """One input toggles at each of these times, which leaves the row `last`."""
        assert self._model  # the row before has no x or z
        self._model.edges(times, self._inputs[column])
        self.edges += len(times)
        if self._chart:
            for count, time in enumerate(times, self._last[column] + 1):
                self._chart.edge(time, self._labels[column], count % 2)
        self._watch(times[-1], last, last)
        self._last = last

    def _take_rows(self, times: np.ndarray, rows: np.ndarray) -> None:
        last, plan_for = self._last, self._cached_plan
        watched = self._chart or self._flags
        for time, levels in zip(times.tolist(), map(tuple, rows.tolist())):
            if watched:
                self._watch(time, last, levels)
            plan = plan_for(last, levels)
            if plan is not None and self._model:
                for pin, level in plan:
                    self._model.edge(time, pin, level)
                self.edges += len(plan)
            else:
                self._restart(time, last, levels)
            last = levels
        self._last = last

    def _plan(self, old: tuple[int, ...], new: tuple[int, ...]) -> list[tuple[str, int]] | None:
        """The edges from one sample to the next; None if either has an input at x or z.

        Within a sample, the enable pin falls first and rises last. That order breaks no rule by
        itself, and the models know where the other one would.
        """
        count, plan = len(self._inputs), None
        if old and max(old[:count] + new[:count]) < X:
            plan = [(pin, level) for pin, was, level in zip(self._inputs, old, new) if was != level]
            plan.sort(key=lambda edge: 2 * edge[1] - 1 if edge[0] == self._enable else 0)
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
            self._level(time / 1e9, None, "unknown", None)
            self._doubt(time, f"{floating[0]} is x or z, so nothing is judged until it is 0 or 1")
        elif not self._part and not self._missed:
            if any(was + level == 1 for was, level in zip(old[: len(levels)], new)):
                self._missed = True
                self._doubt(time, f"pins change while {floating[0]} is still x or z")

    def _doubt(self, time: int, rule: str) -> None:
        self._queue(Violation(time / 1e9, rule, None, None, "s"), Grade.UNDECIDED)

    def _stop(self, time: int) -> None:
        if self._model:
            self._model.end(time)
            self._drain(self._model, 0)
            self.cures |= self._model.cures
            self._report.pulses += self._model.pulses_seen
            self._model = None

    def _drain(self, model: Model, kept: int) -> None:
        count = len(model.levels) - kept
        if count > 0 and model.dimmings:
            for (time, ma, state), dimming in zip(model.levels[:count], model.dimmings):
                self._level(time, ma, state, dimming)
            del model.levels[:count], model.dimmings[:count]
        self._doubt_gaps(model)
        for grade, findings in zip(Grade, (model.violations, model.advice, model.undecided)):
            for found in findings:
                self._queue(found, grade)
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

    def _level(self, time: float, ma: float | None, state: str, dimming: Dimming | None) -> None:
        trains = self._trains
        if ma != trains.ma or state != trains.state or dimming != trains.dimming:
            time = time if time > trains.time else trains.time
            trains.add(time, ma, state, dimming)
            if self._chart:
                self._chart.level(self._part, time, ma)

    def _queue(self, found: Violation, grade: Grade) -> None:
        """A finding is final once its rule has a later one."""
        if earlier := self._open.get((grade, found.rule)):
            self._tell(earlier, grade)
        self._open[grade, found.rule] = found

    def _tell(self, found: Violation, grade: Grade) -> None:
        self._report.finding(found, grade)
        if self._chart and grade == Grade.VIOLATIONS:
            self._chart.violation(found)
