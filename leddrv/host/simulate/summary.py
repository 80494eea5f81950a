"""Keeps a timeline short: a busy stretch of one pin, or of one chip's LEDs, becomes one line.

A stretch ends at each of the `breaks`, so that the answer to a fault or a press has its own line.
Times are in nanoseconds.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from leddrv.host.timeline import (
    Event,
    Level,
    format_current,
    level_changes,
    pin_changes,
    seen_levels,
)
from leddrv.mock import Model
from leddrv.mock.models.violation import format_value

_FEW_LINES = 12  # a pin or a chip that takes no more is told in full
_FEW_IN_A_STRETCH = 3  # and so is such a stretch of a busy one
_PAUSE_NS = 500_000_000  # a longer rest ends a stretch, if it stands out from the usual gap
_USUAL_STATES = ("on", "off", "standby")  # any other, such as "latched", always gets a line


def pin_lines(events: Sequence[Event], breaks: Sequence[int]) -> Iterator[tuple[int, str]]:
    """(time, what the pin did), for one pin's events."""
    busy = len(list(pin_changes(events))) > _FEW_LINES
    for stretch in _stretches([event[0] for event in events], breaks):
        lines = list(pin_changes(events[stretch]))
        if busy and len(lines) > _FEW_IN_A_STRETCH:
            lines = [(lines[0][0], _pin_summary(events[stretch]))]
        yield from lines


def level_lines(model: Model, breaks: Sequence[int]) -> Iterator[tuple[int, str]]:
    """(time, what the LEDs did)."""
    seen = seen_levels(model)
    busy = len(list(level_changes(seen))) > _FEW_LINES
    for usual, group in groupby(seen, key=_is_usual):
        levels = list(group)
        for stretch in _stretches([round(level[0] * 1e9) for level in levels], breaks):
            fold = _folded_levels if busy and usual else level_changes
            yield from fold(levels[stretch])


def _folded_levels(levels: Sequence[Level]) -> Iterator[tuple[int, str]]:
    """The darkness before and after keeps its own lines."""
    lit = [index for index, level in enumerate(levels) if level[1]]
    start, end = (lit[0], lit[-1] + 1) if lit else (0, len(levels))
    lines = list(level_changes(levels[start:end]))
    if len(lines) > _FEW_IN_A_STRETCH:
        lines = [(lines[0][0], _level_summary(levels[start:end]))]
    yield from (*level_changes(levels[:start]), *lines, *level_changes(levels[end:]))


def _is_usual(level: Level) -> bool:
    return level[1] is not None and level[2] in _USUAL_STATES


def _stretches(times: Sequence[int], breaks: Sequence[int]) -> Iterator[slice]:
    if not times:
        return
    gaps = sorted(b - a for a, b in pairwise(times) if b - a > 1_000_000)  # not those of a train
    pause = max(_PAUSE_NS, 10 * gaps[len(gaps) // 2] if gaps else 0, (times[-1] - times[0]) // 20)
    start = 0
    for index, (before, time) in enumerate(pairwise(times), 1):
        if time - before > pause or bisect_right(breaks, before) != bisect_right(breaks, time):
            yield slice(start, index)
            start = index
    yield slice(start, len(times))


def _pin_summary(events: Sequence[Event]) -> str:
    end, pin, high, period = events[-1]
    text = f"{pin} changes {len(events)} times in {format_value((end - events[0][0]) / 1e9, 's')}"
    periods = sorted({event[3] for event in events if event[3] > 1}, reverse=True)
    if periods:
        ends = dict.fromkeys(format_value(1e9 / ns, "Hz") for ns in (periods[0], periods[-1]))
        duties = [100 * event[2] / event[3] for event in events]
        text += f", at {' to '.join(ends)}, between {min(duties):.3g} % and {max(duties):.3g} %"
    last = f"{100 * high / period:.3g} %" if period > 1 else "high" if high else "low"
    return f"{text}, then {last}"


def _level_summary(levels: Sequence[Level]) -> str:
    currents = [level[1] or 0.0 for level in levels]
    span = format_value(levels[-1][0] - levels[0][0], "s")
    last = format_current(currents[-1])
    if currents in (sorted(currents), sorted(currents, reverse=True)):
        return f"{format_current(currents[0])} to {last} in {span}, {levels[-1][2]}"
    bounds = f"between {format_current(min(currents))} and {format_current(max(currents))}"
    return f"change {len(levels)} times in {span}, {bounds}, then {last}, {levels[-1][2]}"
