"""Finding an analog channel's two levels, from how long it spends at each voltage."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from leddrv.host.check.readers.histogram import BINS_A_VOLT, MAX_VOLTS, Histogram, to_bins
from leddrv.host.check.readers.rests import STILL_VOLTS, Rests
from leddrv.host.check.readers.trigger import Thresholds, Trigger

_LEAST_SWING, _FULL_SWING = 0.2, 1.0  # volts: less is noise, and more is no step of an ADC
_STEADY_HIGH = 1.0  # volts, above which a channel that never switches is high
_LEAST_SAMPLES = 3  # that make a level
_LASTING = 0.005  # of the samples
_NEAR = 0.15  # of the swing
_FLAT, _FLAT_VOLTS = 0.06, 0.05  # half of a flat level lies within this of the swing, or these
_RUNT_BANDS = (0.25, 0.45), (0.4, 0.6), (0.55, 0.75)  # of the swing


class Side(NamedTuple):
    """A channel's lows, or its highs."""

    volts: float  # their median
    reach: float  # how far they get, but for a few samples
    flat: bool
    lasting: bool  # each holds a few samples


class Shape(NamedTuple):
    low: Side | None
    high: Side | None
    peaks: tuple[float | None, float | None]  # the least and the most, if noise is not all they are
    blips: int  # samples that leave the level of a channel that never switches
    rests: list[float]  # the other voltages that it stays at
    hidden: int  # pulses that peak detection shows, but that make no edge
    runts: bool  # some pulses turn back between the levels

    def volts(self) -> tuple[float | None, float | None]:
        return self.low.volts if self.low else None, self.high.volts if self.high else None


class Swing:
    def __init__(self) -> None:
        self._all = Histogram()
        self._medians = Histogram()  # of the median of each three samples, which has no spikes
        self._travel = 0  # the bins from each sample to the next, added up
        self._rests = Rests()
        self.edges = self.hidden = 0  # the Recording counts these
        self.runt_triggers: list[Trigger] = []  # the Recording gives them the samples

    def add(self, times: NDArray[np.int64], volts: NDArray[np.float32]) -> None:
        self._rests.add(times, volts)
        bins = to_bins(volts)
        self._all.add(bins)
        lesser, greater = np.minimum(bins[:-2], bins[1:-1]), np.maximum(bins[:-2], bins[1:-1])
        self._medians.add(np.maximum(lesser, np.minimum(greater, bins[2:])))
        self._travel += int((greater - lesser).sum())

    def extremes(self) -> tuple[float, float]:
        volts = self._all.volts()
        return float(volts[0]), float(volts[-1])

    def thresholds(self, given: float | None) -> Thresholds | None:
        """At 30 and 70 % of the swing, or around a given voltage. None if it never switches."""
        ends = _lasting_levels(self._medians, self._noise()) or _brief_levels(self._all)
        ends = ends or _slow_levels(self._medians, self._noise())
        if given is not None:
            margin = 0.05
            if ends and ends[0] < given < ends[1]:
                low, high = ends
                margin = min((high - low) / 10, (given - low) / 4, (high - given) / 4)
            return Thresholds(given - margin, given + margin)
        if not ends:
            return None
        low, swing = ends[0], ends[1] - ends[0]
        self.runt_triggers = [
            Trigger(Thresholds(low + falling * swing, low + rising * swing))
            for falling, rising in _RUNT_BANDS
        ]
        return Thresholds(low + 0.3 * swing, low + 0.7 * swing)

    def steady(self) -> Thresholds:
        """For a channel that never switches: thresholds that no sample crosses."""
        high = (self._all.quantile(0.5) or 0.0) > _STEADY_HIGH
        beyond = -2.0 * MAX_VOLTS if high else 2.0 * MAX_VOLTS
        return Thresholds(beyond, beyond)

    def shape(self, thresholds: Thresholds) -> Shape:
        """Once the edges are counted. The lows and highs are the samples past each threshold."""
        spans = (-np.inf, thresholds.falling), (thresholds.rising, np.inf)
        medians = [v for span in spans if (v := self._all.quantile(0.5, *span)) is not None]
        if not medians:
            return Shape(None, None, (None, None), 0, self._rests.volts(), 0, False)
        bottom, top = medians[0], medians[-1]
        low, high = (self._side(*each, top - bottom) for each in zip(spans, (0.05, 0.95)))
        (least, most), margin = self.extremes(), min(5 * self._noise(), _FULL_SWING)
        peaks = least if least < bottom - margin else None, most if most > top + margin else None
        away = max(_FULL_SWING, 6 * self._noise())
        blips = self._all.count(least=top + away) if low else self._all.count(most=top - away)
        flat = [side.volts for side in (low, high) if side and side.flat]
        rests = [v for v in self._rests.volts() if all(abs(v - at) > STILL_VOLTS for at in flat)]
        runts = self._has_runts(top - bottom)
        return Shape(low, high, peaks, 0 if self.edges else blips, rests, self.hidden, runts)

    def _has_runts(self, swing: float) -> bool:
        """Whether a narrow band is crossed more often than edges and noise explain."""
        noise = self._noise() - self.edges * swing / self._all.count()
        # The capture may end within an edge, and may have begun within one.
        cut_edges = 1 + any(each.began_between for each in self.runt_triggers)
        busy = (each for each in self.runt_triggers if each.edges > self.edges + cut_edges)
        return any(each.thresholds.rising - each.thresholds.falling > 8 * noise for each in busy)

    def _side(self, span: tuple[float, float], far_share: float, swing: float) -> Side | None:
        histogram = self._medians if self._medians.count(*span) else self._all
        if not histogram.count(*span):
            return None
        lower, volts, upper, reach = (
            histogram.quantile(share, *span) or 0.0 for share in (0.25, 0.5, 0.75, far_share)
        )
        flat = not self.edges or upper - lower <= max(_FLAT * swing, _FLAT_VOLTS, self._noise())
        lasting = self._all.count(*span) >= _LEAST_SAMPLES * (self.edges // 2)
        return Side(volts, reach, flat, lasting)

    def _noise(self) -> float:
        """The mean step from one sample to the next, in volts."""
        return self._travel / BINS_A_VOLT / self._all.count()


def _lasting_levels(histogram: Histogram, mean_step: float) -> tuple[float, float] | None:
    """One level is where most samples are. The other is the fullest place that stands apart."""
    volts = histogram.volts()
    if len(volts) < 2:
        return None
    base, noise = histogram.densest()
    step = float(np.diff(volts).min())  # of the instrument's converter, at most
    swing, lower, upper = abs(volts - base), np.minimum(volts, base), np.maximum(volts, base)
    there = histogram.near(volts, _NEAR * swing)
    between = histogram.near((volts + base) / 2, _NEAR * swing)
    # Ripple on a high level, or undershoot below a low one, is no second level.
    possible = (there >= _LEAST_SAMPLES) & (upper >= _LEAST_SWING) & (lower < upper * 2 / 3)
    apart = (there > 2 * between) & (swing >= _FULL_SWING)
    # A small swing must be square and lasting, which hum and crosstalk are not.
    square = (there > 10 * between) & (there >= _LASTING * histogram.count())
    # It is several steps of the converter, or else holds for too long to be the flicker of one.
    long_enough = there * swing >= 5 * mean_step * histogram.count()
    apart |= square & (swing >= _LEAST_SWING) & ((swing >= 5 * step) | long_enough)
    # A slow or rounded signal has no gap between its levels, but is far larger than its noise.
    large = swing >= max(_FULL_SWING, 16 * noise, 16 * step)
    for candidates in (possible & apart, possible & large):
        if candidates.any():
            return _ends(histogram, base, float(volts[np.argmax(there * candidates)]))
    return None


def _brief_levels(histogram: Histogram) -> tuple[float, float] | None:
    """Pulses of one sample differ from spikes in that they are alike, and at logic levels."""
    volts = histogram.volts()
    base, _ = histogram.densest()
    swing = abs(volts - base)
    there = histogram.near(volts, _NEAR * swing)
    away = histogram.count() - histogram.near(np.full_like(volts, base), swing / 3)
    alike = (there >= _LEAST_SAMPLES) & (there > away * 2 / 3)
    candidates = alike & (swing >= _FULL_SWING) & (abs(np.minimum(volts, base)) < _STEADY_HIGH)
    if not candidates.any():
        return None
    return _ends(histogram, base, float(volts[np.argmax(there * candidates)]))


def _slow_levels(histogram: Histogram, noise: float) -> tuple[float, float] | None:
    """A slow edge may fill the capture and rest nowhere. Unlike noise, it moves in small steps."""
    low, high = (histogram.quantile(share) or 0.0 for share in (0.01, 0.99))
    wide = high - low >= max(_FULL_SWING, 6 * noise) and low < high * 2 / 3
    return (low, high) if wide else None


def _ends(histogram: Histogram, one: float, other: float) -> tuple[float, float]:
    """The swing, less the outer 5 % of each half. Ringing must not push a threshold too far."""
    middle = (one + other) / 2
    low, far_low = (histogram.quantile(share, most=middle) or 0.0 for share in (0.5, 0.05))
    high, far_high = (histogram.quantile(share, least=middle) or 0.0 for share in (0.5, 0.95))
    reach = (high - low) / 4
    return max(far_low, low - reach), min(far_high, high + reach)
