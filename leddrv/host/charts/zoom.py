"""Chooses the moments that a chart shows enlarged. All times are in nanoseconds."""

from collections.abc import Iterable

from leddrv.host.charts.trace import Trace
from leddrv.mock import Violation

Window = tuple[int, int]
_Change = tuple[int, int, int, int]  # time, lane, high, period

_MOST = 3
_TRAIN_GAP_NS = 900_000  # takes in a reset before a train
_TRAIN_EDGES = 140
_SEQUENCE_GAP_NS = 15_000_000
_SEQUENCE_CHANGES = 8


def windows(traces: Iterable[Trace], violation: Violation | None, whole: Window) -> list[Window]:
    """The first violation, the first and the busiest bursts of changes, and the last one."""
    changes = sorted(
        (time, lane, high, period)
        for lane, trace in enumerate(traces)
        for time, high, period in trace.exact[1:]
        if time < whole[1]
    )
    bursts = _bursts(changes)
    found = [_around(violation)] if violation else []
    if bursts:
        middle = sorted(bursts[1:-1], key=lambda burst: -_interest(burst))[:1]
        found += [_frame(burst) for burst in (bursts[0], *middle, bursts[-1])]
    chosen: list[Window] = []
    for start, end in found:
        start, end = max(start, whole[0]), min(end, whole[1])
        fresh = all(end <= other[0] or start >= other[1] for other in chosen)
        if fresh and 0 < end - start < (whole[1] - whole[0]) / 2:
            chosen.append((start, end))
    return sorted(chosen[:_MOST])


def _is_train(burst: list[_Change]) -> bool:
    quick = len(burst) >= 4 and burst[3][0] - burst[1][0] < _TRAIN_GAP_NS / 3
    return quick and all(change[1] == burst[0][1] and change[3] == 1 for change in burst[:4])


def _bursts(changes: list[_Change]) -> list[list[_Change]]:
    bursts = []
    index = 0
    while index < len(changes):
        train = _is_train(changes[index : index + 4])
        gap, most = (
            (_TRAIN_GAP_NS, _TRAIN_EDGES) if train else (_SEQUENCE_GAP_NS, _SEQUENCE_CHANGES)
        )
        end = index + 1
        while end < min(len(changes), index + most) and changes[end][0] - changes[end - 1][0] < gap:
            end += 1
        bursts.append(changes[index:end])
        index = end
    return bursts


def _interest(burst: list[_Change]) -> int:
    """A sequence across pins says more than a long one on a single pin."""
    return 1000 * len({change[1] for change in burst}) + len(burst)


def _frame(burst: list[_Change]) -> Window:
    start, end = burst[0][0], burst[-1][0]
    if burst[-1][3] > 1:  # show a few periods of the wave that it ends in
        end += 2 * burst[-1][3]
    margin = (end - start) // 8 or 1_000_000
    if not _is_train(burst):
        margin = max(margin, 500_000)
    return start - margin, end + margin


def _around(violation: Violation) -> Window:
    time = round(violation.time * 1e9)
    span = 1_000_000
    if violation.measured and violation.unit in ("s", "Hz"):
        seconds = abs(violation.measured) if violation.unit == "s" else 1 / violation.measured
        span = max(100, round(seconds * 1e9))
    return time - 3 * span // 2, time + span // 2
