"""A run, told in words and drawn."""

from pathlib import Path
from typing import Any

from leddrv.host.charts.chart import Chart
from leddrv.host.charts.recording import draw, flag_events, lanes
from leddrv.host.simulate.run import Run
from leddrv.host.simulate.summary import level_lines, pin_lines
from leddrv.host.simulate.vcd import write_vcd
from leddrv.host.timeline import SHOWN_A_RULE, Event, by_rule

_FEW_PRINTS = 20  # up to this many are each shown among the changes around them


class Report:
    """The timeline, the chart and the VCD file of a run."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._models = {name: chip.model for name, chip in run.chips.items()}
        self._labels: dict[Any, str] = {}
        self._events: list[Event] = list(run.bench.events)
        for name, chip in run.chips.items():
            for role, pin in chip.pins.items():
                is_shared = sum(pin in other.pins.values() for other in run.bench.chips) > 1
                prefix = f"{chip.part if is_shared else name} " if len(self._models) > 1 else ""
                self._labels[pin] = f"{prefix}{role.upper()} ({pin})"
            inverted = [chip.pins[role] for role in chip.inverted]
            self._events[:0] = [(0, pin, 1, 1) for pin in inverted]  # pulled up until it is driven
        for time, pin, level, period in flag_events(*((c.model, c.pins) for c in run.bench.chips)):
            self._events.append((time, pin, level ^ run.bench.dark_level(pin), period))
        self._pins = lanes(self._events, self._labels)

    def timeline(self) -> list[tuple[int, str]]:
        """(nanoseconds, what happened), in order."""
        outcome = self._run.outcome
        causes, findings = self._causes(), self._findings()
        printed = [(time, f"> {line}") for time, line in outcome.printed]
        landmarks = causes + findings + (printed if len(printed) <= _FEW_PRINTS else [])
        breaks = sorted(time for time, _ in landmarks)
        ending = "the script has failed" if outcome.error else "the script has ended"
        if self._run.bench.asleep:
            ending = "deep sleep begins, and the run ends"
        lines = causes + printed
        lines.append((self._run.ended_ns, "time is up" if outcome.stopped else ending))
        for label, segments in self._pins.items():
            events = [(time, label, high, period) for time, high, period in segments[1:]]
            lines += pin_lines(events, breaks)
        for name, model in self._models.items():
            lines += [(time, f"{name} LEDs {text}") for time, text in level_lines(model, breaks)]
        return sorted(lines + findings, key=lambda line: line[0])

    def _causes(self) -> list[tuple[int, str]]:
        lines = []
        for mark in self._run.stimuli.marks:
            lines.append((mark.start_ns, mark.beginning))
            if mark.kind == "fault" and mark.end_ns:
                lines.append((mark.end_ns, f"fault {mark.name} ends"))
        return [line for line in lines if line[0] <= self._run.bench.now_ns]

    def _findings(self) -> list[tuple[int, str]]:
        return [
            (round(found.time * 1e9), f"{name} {grade} {found.rule}")
            for name, model in self._models.items()
            for grade, findings in (("VIOLATION", model.violations), ("advice:", model.advice))
            for alike in by_rule(findings)
            for found in alike[:SHOWN_A_RULE]
        ]

    def write_vcd(self, path: Path) -> None:
        """Every pin that moved, under the board's name for it."""
        pins = lanes(self._events, {pin: str(pin) for pin in self._labels})
        write_vcd(path, pins, self._run.bench.now_ns)

    def draw(self, chart: Chart) -> None:
        """From the start until a little after the last thing that happened."""
        run = self._run
        for pin, points in run.stimuli.analog.items():
            chart.analog(f"analog {pin}", points)
        for mark in run.stimuli.marks:
            chart.mark(mark)
        last = max([self.timeline()[-1][0], *(event[0] for event in self._events)])
        end_ns = min(run.bench.now_ns, last + max(last // 20, 20_000_000))
        draw(chart, run.script.name, self._pins, self._models, end_ns)
