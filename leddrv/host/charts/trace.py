"""A pin's history, as square waves and steady levels. All times are in nanoseconds."""

from bisect import bisect_right
from collections.abc import Iterator

Segment = tuple[int, int, int]  # from this time: high, period. A steady level has a period of 1.

_EXACT = 100_000  # segments kept as they came
_BINS = 2000  # what follows them is summed into at most twice this many stretches


def edges(segment: Segment, since: int, until: int) -> Iterator[tuple[int, int]]:
    """(time, level) for a segment, from the period that holds `since` up to `until`."""
    start, high, period = segment
    if period == 1:
        yield start, high
        return
    for rise in range(max(start, since - (since - start) % period), until, period):
        yield rise, 1
        if rise + high < until:
            yield rise + high, 0


class Trace:
    """Its memory is bounded: a long run of bare edges is kept only as its mean duty and rate."""

    def __init__(self) -> None:
        self.exact: list[Segment] = []
        self._last: Segment = (0, 0, 1)
        self._bins: list[list[int]] = []  # [start, high time, rises, end]
        self._bin_ns = 1000

    def add(self, segment: Segment) -> None:
        time = segment[0]
        if len(self.exact) < _EXACT:
            self.exact.append(segment)
        else:
            start, high, period = self._last
            if self._bins and start - self._bins[-1][0] < self._bin_ns > time - start:
                stretch = self._bins[-1]
            else:
                stretch = [start, 0, 0, 0]
                self._bins.append(stretch)
            stretch[1] += (time - start) * high // period
            stretch[2] += high if period == 1 else (time - start) // period
            stretch[3] = time
            if len(self._bins) >= 2 * _BINS:
                self._coarsen()
        self._last = segment

    def _coarsen(self) -> None:
        self._bin_ns = max(2 * self._bin_ns, (self._bins[-1][3] - self._bins[0][0]) // _BINS)
        merged = self._bins[:1]
        for stretch in self._bins[1:]:
            last = merged[-1]
            if stretch[3] - last[0] <= 2 * self._bin_ns:
                last[1:] = last[1] + stretch[1], last[2] + stretch[2], stretch[3]
            else:
                merged.append(stretch)
        self._bins = merged

    def segments(self) -> list[Segment]:
        if not self._bins:
            return self.exact
        rest = []
        for start, high, rises, end in self._bins:
            if 0 < high < end - start:
                rest.append((start, high // max(1, rises), max(2, (end - start) // max(1, rises))))
            else:
                rest.append((start, int(high > 0), 1))
        return [*self.exact[:-1], *rest, self._last]

    def within(self, since: int, until: int) -> Iterator[tuple[Segment, int, int]]:
        """Each segment that shows between two times, and the part of it that does."""
        segments = self.segments()
        first = max(0, bisect_right(segments, since, key=lambda segment: segment[0]) - 1)
        for index in range(first, len(segments)):
            start = max(since, segments[index][0])
            if start >= until:
                return
            end = segments[index + 1][0] if index + 1 < len(segments) else until
            yield segments[index], start, min(end, until)
