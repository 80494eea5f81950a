"""A timing chart of pins and LED current: the whole run, and its key moments enlarged."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from leddrv.host.charts.trace import Trace, edges
from leddrv.host.charts.zoom import Window, windows
from leddrv.host.errors import UserError
from leddrv.host.outputs import check_path, replacing
from leddrv.mock import Violation

_FORMATS = ("png", "svg", "pdf")
_LEVELS = 100_000  # kept for each chip; beyond that, ever fewer per second
_VIOLATIONS = 200
_PERIODS = 150  # across a panel; a faster wave is drawn as a band as high as its duty
_MEANS = 1200  # across the whole run, so that a microsecond's current is no spike
_PIN, _BAD, _ZOOM = "#1f5fa8", "#d1242f", "#6e7781"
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
        self._traces: dict[str, Trace] = {}
        self._levels: dict[str, list[tuple[float, float]]] = {}
        self._level_gap_s = 0.0
        self._violations: list[Violation] = []

    def edge(self, time_ns: int, label: str, level: int) -> None:
        self.wave(time_ns, label, level, 1)

    def wave(self, time_ns: int, label: str, high_ns: int, period_ns: int) -> None:
        if label not in self._traces:
            self._traces[label] = Trace()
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

    def save(self, title: str, start_ns: int, end_ns: int) -> None:
        whole = (start_ns, max(end_ns, start_ns + 1))
        first = min(self._violations, key=lambda violation: violation.time, default=None)
        zooms = windows(self._traces.values(), first, whole)
        figure = self._figure
        row_in = 1.75 + 0.36 * len(self._traces)
        figure.set_size_inches(10, 0.3 + row_in * (2 if zooms else 1))
        figure.suptitle(title.replace("$", r"\$"), x=0.01, ha="left", fontweight="bold")
        grid = figure.add_gridspec(2 if zooms else 1, max(1, len(zooms)))
        overview = self._panel(grid[0, :], whole, overview=True, labelled=True)
        for index, (start, end) in enumerate(zooms):
            letter = "ABC"[index]
            pins = self._panel(grid[1, index], (start, end), overview=False, labelled=index == 0)
            pins.set_title(f"{letter}, from {start / 1e9:.6f} s", loc="left", fontsize=9)
            per_unit = _unit(whole)[0]
            overview.axvspan(start / per_unit, end / per_unit, color=_ZOOM, alpha=0.18, lw=1)
            where = ((start + end) / 2 / per_unit, 1.01)
            overview.text(*where, letter, transform=overview.get_xaxis_transform(), ha="center")
        with replacing(self._path) as draft:
            figure.savefig(draft, dpi=100)

    def _panel(self, cell: Any, window: Window, overview: bool, labelled: bool) -> Any:
        """Lanes above the current. The overview has absolute times, a zoom its own."""
        rows = cell.subgridspec(2, 1, height_ratios=[0.36 * max(1, len(self._traces)), 1])
        pins, current = rows.subplots(sharex=True)
        per_unit, unit = _unit(window)
        origin = 0 if overview else window[0]

        def x(time_ns: float) -> float:
            return (time_ns - origin) / per_unit

        for lane, trace in enumerate(self._traces.values()):
            _draw_lane(pins, trace, window, -lane, x)
        lanes = range(len(self._traces))
        labels = [label.replace("$", r"\$") * labelled for label in self._traces]
        pins.set_yticks([0.35 - lane for lane in lanes], labels)
        pins.set_ylim(0.8 - max(1, len(lanes)), 0.9)
        pins.tick_params(axis="y", length=0)

        for index, (part, levels) in enumerate(self._levels.items()):
            times, values = _currents(levels, window, _MEANS if overview else 0)
            color = _CURRENTS[index % len(_CURRENTS)]
            current.stairs(values, list(map(x, times)), color=color, label=part, baseline=None)
            current.stairs(values, list(map(x, times)), color=color, fill=True, alpha=0.15)
        if overview and len(self._levels) > 1:
            current.legend(loc="upper right", fontsize=8)
        current.set_ylim(0, max(current.get_ylim()[1] * 1.05, 1e-3))
        current.set_xlim(x(window[0]), x(window[1]))
        current.set_xlabel(unit, loc="right", labelpad=1)
        current.set_ylabel("mean mA" * labelled)

        shown = [v for v in self._violations if window[0] <= v.time * 1e9 <= window[1]]
        for axes in (pins, current):
            axes.spines[["top", "right"]].set_visible(False)
            axes.tick_params(labelsize=9)
            axes.grid(axis="x", color="0.92")
            axes.set_axisbelow(True)
            for violation in shown:
                axes.axvline(x(violation.time * 1e9), color=_BAD, lw=1, ls="--")
        if shown and not overview:
            current.set_title(shown[0].rule, loc="left", fontsize=9, color=_BAD)
        return pins


def _unit(window: Window) -> tuple[float, str]:
    span = window[1] - window[0]
    return (1e9, "s") if span >= 2e9 else (1e6, "ms") if span >= 2e6 else (1e3, "µs")


def _draw_lane(axes: Any, trace: Trace, window: Window, base: float, x: Any) -> None:
    gap = float("nan")
    times: list[float] = []
    levels: list[float] = []
    bands: list[tuple[float, float]] = []  # (time, duty)
    for segment, start, end in trace.within(*window):
        _, high, period = segment
        if 1 < period < (window[1] - window[0]) / _PERIODS:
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
    axes.step([x(t) for t in times], [base + 0.7 * v for v in levels], _PIN, where="post", lw=1)
    if bands:
        xs = [x(time) for time, _ in bands]
        full = [gap if duty is gap else base + 0.7 for _, duty in bands]
        axes.fill_between(xs, base, full, facecolor=_PIN, alpha=0.18, edgecolor=_PIN)
        axes.fill_between(xs, base, [base + 0.7 * duty for _, duty in bands], color=_PIN, lw=0.5)


def _currents(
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
