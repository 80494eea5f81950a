"""What happened on mock pins, ready for a chart or a VCD file."""

from collections.abc import Mapping, Sequence
from typing import Any

from leddrv.host.charts.chart import Chart
from leddrv.host.charts.trace import Segment
from leddrv.host.timeline import Event
from leddrv.mock import Model


def lanes(events: Sequence[Event], labels: Mapping[Any, str]) -> dict[str, list[Segment]]:
    """Each pin's history from time 0: the labelled pins in their order, then any others."""
    found: dict[str, list[Segment]] = {label: [(0, 0, 1)] for label in labels.values()}
    for time, pin, high, period in events:
        lane = found.setdefault(labels.get(pin, str(pin)), [(0, 0, 1)])
        if lane[-1][0] == time:
            lane.pop()
        if not lane or period > 1 or lane[-1][1:] != (high, period):
            lane.append((time, high, period))
    return found


def flag_events(*chips: tuple[Model, Mapping[str, Any]]) -> list[Event]:
    """What the wired outputs did. Each model comes with the mock's pin for each of its own.

    The outputs are open drains, so any of those on one pin takes it low.
    """
    changes = [
        (time, pins[name], (model, name), level)
        for model, pins in chips
        for time, name, level in [(0, name, 1) for name in model.OUTPUTS] + model.output_changes
        if name in pins
    ]
    drains: dict[Any, dict[object, int]] = {}  # by pin: the level of each output on it
    events = []
    for time, pin, output, level in sorted(changes, key=lambda change: change[0]):
        drains.setdefault(pin, {})[output] = level
        events.append((time, pin, min(drains[pin].values()), 1))
    return events


def draw(
    chart: Chart,
    title: str,
    pins: Mapping[str, Sequence[Segment]],
    chips: Mapping[str, Model],
    end_ns: int,
) -> None:
    for label, segments in pins.items():
        for time, high, period in segments:
            chart.wave(time, label, high, period)
    for name, chip in chips.items():
        for seconds, ma, _ in chip.levels:
            chart.level(name, seconds, ma)
        for violation in chip.violations:
            chart.violation(violation)
    chart.save(title, 0, end_ns)
