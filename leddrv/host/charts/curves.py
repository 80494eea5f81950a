"""The curves of a chart's panel: a pin's lane, and a chip's current."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import Any

from leddrv.host.charts.trace import Segment, Trace, edges
from leddrv.host.charts.zoom import Window

LANE_HEIGHT = 0.7  # lanes are 1 apart
_PERIODS = 150  # across a panel; a faster wave is drawn as a band as high as its duty
_PIN = "#1f5fa8"
_Shown = tuple[Segment, int, int]  # as Trace.within() gives


def draw_lane(
    axes: Any, trace: Trace, window: Window, base: float, x: Callable[[float], float]
) -> None:
    """Draw a pin with its low at `base`. `x` turns nanoseconds into the axes' unit."""
    gap = float("nan")
    fastest = (window[1] - window[0]) / _PERIODS
    times: list[float] = []
    levels: list[float] = []
    bands: list[tuple[float, float]] = []  # (time, duty)
    for segment, start, end in _as_waves(list(trace.within(*window)), fastest):
        _, high, period = segment
        if 1 < period < fastest:
            bands += [(start, high / period), (end, high / period)]
            times += [start, end]
            levels += [gap, gap]
            continue
        if bands and bands[-1][1] is not gap:
            bands.append((start, gap))
        for time, level in edges(segment, start, end):
            times.append(max(time, start))
            levels.append(level)
        times.append(end)
        levels.append(levels[-1] if levels else 0)
    axes.step(
        [x(t) for t in times], [base + LANE_HEIGHT * v for v in levels], _PIN, where="post", lw=1
    )
    if bands:
        xs = [x(time) for time, _ in bands]
        full = [gap if duty is gap else base + LANE_HEIGHT for _, duty in bands]
        axes.fill_between(xs, base, full, facecolor=_PIN, alpha=0.18, edgecolor=_PIN)
        axes.fill_between(
            xs, base, [base + LANE_HEIGHT * duty for _, duty in bands], color=_PIN, lw=0.5
        )


def _as_waves(shown: list[_Shown], fastest: float) -> Iterator[_Shown]:
    """A capture has only edges. Each high and low that are together this quick become a wave."""
    index = 0
    while index < len(shown):
        pair = shown[index : index + 2]
        (_, start, fall), end = pair[0], pair[-1][2]
        if [segment[1:] for segment, _, _ in pair] == [(1, 1), (0, 1)] and end - start < fastest:
            yield (start, fall - start, end - start), start, end
            index += 2
        else:
            yield pair[0]
            index += 1


def shade_unknown(axes: Any, times: list[float], values: list[float]) -> None:
    """Hatch the stairs that are not a number, which would otherwise look like no current."""
    for unknown, group in groupby(range(len(values)), key=lambda step: math.isnan(values[step])):
        if unknown:
            steps = list(group)
            start, end = times[steps[0]], times[steps[-1] + 1]
            axes.axvspan(start, end, facecolor="none", edgecolor="0.8", hatch="//", lw=0)
            if end - start > (times[-1] - times[0]) / 3:
                place = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "center"}
                axes.text((start + end) / 2, 0.5, "unknown", **place, fontsize=9, color="0.3")


def currents(
    levels: list[tuple[float, float]], window: Window, means: int
) -> tuple[list[float], list[float]]:
    """Stair edges in nanoseconds, and values. With `means`, averaged over that many stretches."""
    start, end = window
    times: list[float] = [start]
    values = [levels[0][1] if levels else 0.0]
    for seconds, ma in levels:
        if seconds * 1e9 <= start:
            values[0] = ma
        elif seconds * 1e9 < end:
            times.append(seconds * 1e9)
            values.append(ma)
    times.append(end)
    if not means:
        return times, values
    width = (end - start) / means
    sums = [0.0] * means
    for (since, until), ma in zip(pairwise(times), values):
        for index in range(
            int((since - start) / width), min(means, int((until - start) / width) + 1)
        ):
            left = start + index * width
            overlap = min(until, left + width) - max(since, left)
            if overlap > 0:
                sums[index] += ma * overlap / width
    return [start + index * width for index in range(means + 1)], sums
