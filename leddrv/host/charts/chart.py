"""A timing chart of pins and LED current: the whole run, and its key moments enlarged."""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from leddrv.host.charts.curves import LANE_HEIGHT, currents, draw_lane, shade_unknown
from leddrv.host.charts.marks import Mark
from leddrv.host.charts.trace import Trace
from leddrv.host.charts.zoom import Moment, Window, moments
from leddrv.host.errors import UserError
from leddrv.host.outputs import check_path, replacing
from leddrv.mock import Violation

_FORMATS = ("png", "svg", "pdf")
_LEVELS = 100_000  # kept for each chip; beyond that, ever fewer per second
_VIOLATIONS = 200
_MEANS = 1200  # across the whole run, so that a microsecond's current is no spike
_LANE_IN = 0.34
_LETTERS = "ABCD"
_LETTER_GAP = 0.025  # the least, as a share of the overview's width
_BAD, _ZOOM, _ANALOG = "#d1242f", "#6e7781", "#0a7d83"
_MARKS = {"fault": "#a0309a", "press": "#1a7f37"}
_CURRENTS = ("#c76a00", "#1a7f37", "#8250df", "#57606a")


class Chart:
    """Feed it in time order, then save(). Its memory is bounded."""

    def __init__(self, path: Path | str) -> None:
        self._path = Path(path)
        if self._path.suffix[1:].lower() not in _FORMATS:
            raise UserError(f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
        check_path(self._path)
        try:
            from matplotlib.figure import Figure
        except ImportError:
            raise UserError("plotting needs matplotlib: pip install matplotlib") from None
        self._figure = Figure(layout="constrained")
        self._traces: dict[str, Trace] = defaultdict(Trace)
        self._levels: dict[str, list[tuple[float, float]]] = {}
        self._level_gap_s = 0.0
        self._violations: list[Violation] = []
        self._marks: dict[str, list[Mark]] = {}  # by their lane's label
        self._analog: dict[str, Sequence[tuple[float, float]]] = {}

    def edge(self, time_ns: int, label: str, level: int) -> None:
        self.wave(time_ns, label, level, 1)

    def wave(self, time_ns: int, label: str, high_ns: int, period_ns: int) -> None:
        self._traces[label].add((time_ns, high_ns, period_ns))

    def level(self, part: str, seconds: float, ma: float | None) -> None:
        levels = self._levels.setdefault(part, [])
        if len(levels) > _LEVELS // 2 and seconds - levels[-2][0] < self._level_gap_s:
            levels.pop()
        levels.append((seconds, float("nan") if ma is None else ma))
        if len(levels) > _LEVELS:
            del levels[_LEVELS // 2 :: 2]
            self._level_gap_s = 4 * (seconds - levels[_LEVELS // 2][0]) / _LEVELS

    def violation(self, violation: Violation) -> None:
        if len(self._violations) < _VIOLATIONS:
            self._violations.append(violation)

    def mark(self, mark: Mark) -> None:
        """Show a fault or a press, as a bar in a lane of its own."""
        self._marks.setdefault(f"{mark.kind} {mark.name}", []).append(mark)

    def analog(self, label: str, points: Sequence[tuple[float, float]]) -> None:
        """Show an analog input, as straight lines through (seconds, level from 0 to 1)."""
        self._analog[label] = points

    def save(self, title: str, start_ns: int, end_ns: int) -> None:
        whole = (start_ns, max(end_ns, start_ns + 1))
        first = min(self._violations, key=lambda violation: violation.time, default=None)
        marks = [mark for lane in self._marks.values() for mark in lane]
        steps = (round(time * 1e9) for levels in self._levels.values() for time, _ in levels)
        zooms = moments(self._traces.values(), first, whole, marks, steps)
        figure = self._figure
        row_in = 1.85 + _LANE_IN * len(self._labels())
        figure.set_size_inches(11, 0.3 + row_in * (2 if zooms else 1))
        figure.suptitle(_plain(textwrap.fill(title, 90)), x=0.01, ha="left", fontweight="bold")
        rows = figure.subfigures(2 if zooms else 1, squeeze=False)[:, 0]
        ((overview, current),) = self._panels(rows[0], 1)
        self._draw(overview, current, whole, overview=True, labelled=True)
        _letter(overview, zooms, whole)
        panels = self._panels(rows[1], len(zooms)) if zooms else []
        for index, ((pins, current), (start, end, caption)) in enumerate(zip(panels, zooms)):
            self._draw(pins, current, (start, end), overview=False, labelled=index == 0)
            heading = _LETTERS[index] + (f": {caption}" if caption else "")
            color = _BAD if first and caption == first.rule else "black"
            heading = _plain(textwrap.fill(heading, 104 // len(zooms)))
            pins.set_title(heading, loc="left", fontsize=9, color=color)
        with replacing(self._path) as draft:
            figure.savefig(draft, dpi=100)

    def _labels(self) -> list[str]:
        """Of the lanes, from the top: causes come above their effects."""
        return [*self._marks, *self._analog, *self._traces]

    def _panels(self, row: Any, count: int) -> list[tuple[Any, Any]]:
        """Pairs of axes, side by side: the lanes above the current."""
        heights = [_LANE_IN * max(1, len(self._labels())), 1]
        return list(
            zip(*row.subplots(2, count, sharex="col", squeeze=False, height_ratios=heights))
        )

    def _draw(
        self, pins: Any, current: Any, window: Window, overview: bool, labelled: bool
    ) -> None:
        """The overview has absolute times, a zoom its own."""
        per_unit, unit = _unit(window)
        origin = 0 if overview else window[0]

        def x(time_ns: float) -> float:
            return (time_ns - origin) / per_unit

        self._draw_lanes(pins, window, x, labelled)
        peak_ma = 0.0
        for index, (part, levels) in enumerate(self._levels.items()):
            times, values = currents(levels, window, _MEANS if overview else 0)
            peak_ma = max([peak_ma, *(ma for ma in values if ma > 0)])
            color = _CURRENTS[index % len(_CURRENTS)]
            current.stairs(values, list(map(x, times)), color=color, label=part, baseline=None)
            current.stairs(values, list(map(x, times)), color=color, fill=True, alpha=0.15)
            shade_unknown(current, list(map(x, times)), values)
        if overview and len(self._levels) > 1:
            place = {"loc": "upper left", "bbox_to_anchor": (0, -0.2), "ncols": 4}
            current.legend(**place, fontsize=9, frameon=False)
        current.set_ylim(0, 1.1 * peak_ma or 1)
        current.set_xlim(x(window[0]), x(window[1]))
        since = "" if overview else f" from {origin / 1e9:.6f} s"
        current.set_xlabel(unit + since, loc="right", labelpad=3, fontsize=9)
        current.set_ylabel("mean mA" * labelled)
        current.locator_params(axis="x", nbins=9 if overview else 4)

        lines = [(violation.time * 1e9, _BAD, "--") for violation in self._violations]
        for lane in self._marks.values():
            lines += [(mark.start_ns, _MARKS[mark.kind], ":") for mark in lane]
        for axes in (pins, current):
            axes.spines[["top", "right"]].set_visible(False)
            axes.tick_params(labelsize=9)
            axes.grid(axis="x", color="0.92")
            axes.set_axisbelow(True)
            for time, color, style in lines:
                if window[0] <= time <= window[1]:
                    axes.axvline(x(time), color=color, lw=1, ls=style)

    def _draw_lanes(
        self, axes: Any, window: Window, x: Callable[[float], float], labelled: bool
    ) -> None:
        labels = self._labels()
        bases = iter(range(0, -len(labels), -1))
        for marks, base in zip(self._marks.values(), bases):
            spans = [(mark.start_ns, mark.end_ns or window[1]) for mark in marks]
            bars = [(x(start), x(end) - x(start)) for start, end in spans if start < window[1]]
            axes.broken_barh(bars, (base + 0.15, 0.4), color=_MARKS[marks[0].kind], alpha=0.7)
        for points, base in zip(self._analog.values(), bases):
            padded = [(0, points[0][1]), *points, (points[-1][0] + window[1] / 1e9, points[-1][1])]
            times = [x(seconds * 1e9) for seconds, _ in padded]
            axes.plot(times, [base + LANE_HEIGHT * level for _, level in padded], _ANALOG, lw=1)
        for trace, base in zip(self._traces.values(), bases):
            draw_lane(axes, trace, window, base, x)
        middles = [LANE_HEIGHT / 2 - lane for lane in range(len(labels))]
        axes.set_yticks(middles, [_plain(label) * labelled for label in labels])
        axes.set_ylim(0.8 - max(1, len(labels)), 0.9)
        axes.tick_params(axis="y", length=0)


def _letter(overview: Any, zooms: Sequence[Moment], whole: Window) -> None:
    """Shade and letter each moment. Letters that would touch move apart, each with a pointer."""
    per_unit = _unit(whole)[0]
    middles = [((start + end) / 2 - whole[0]) / (whole[1] - whole[0]) for start, end, _ in zooms]
    place = -1.0
    for index, (zoom, middle) in enumerate(zip(zooms, middles)):
        overview.axvspan(zoom.start / per_unit, zoom.end / per_unit, color=_ZOOM, alpha=0.18, lw=1)
        room = 1 - (len(zooms) - 1 - index) * _LETTER_GAP
        place = min(max(middle, place + _LETTER_GAP), room)
        overview.annotate(
            _LETTERS[index],
            (middle, 1),
            (place, 1 + 0.35 / (overview.get_ylim()[1] - overview.get_ylim()[0])),
            xycoords="axes fraction",
            ha="center",
            va="bottom",
            arrowprops={"arrowstyle": "-", "color": _ZOOM, "shrinkA": 0, "shrinkB": 0},
        )


def _plain(text: str) -> str:
    """matplotlib takes what stands between two dollar signs for a formula."""
    return text.replace("$", r"\$")


def _unit(window: Window) -> tuple[float, str]:
    span = window[1] - window[0]
    return (1e9, "s") if span >= 2e9 else (1e6, "ms") if span >= 2e6 else (1e3, "µs")
