"""Chooses the moments that a chart shows enlarged. All times are in nanoseconds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from leddrv.host.charts.marks import Mark
from leddrv.host.charts.trace import Trace
from leddrv.mock import Violation

Window = tuple[int, int]
_Change = tuple[int, int, int, int]  # time, lane, high, period

_MOST = 4
_TRAIN_GAP_NS = 900_000  # takes in a reset before a train
_TRAIN_EDGES = 140
_SEQUENCE_GAP_NS = 15_000_000
_SEQUENCE_CHANGES = 8
_ANSWER_NS = 250_000_000  # a later change is not taken for the answer to a fault or a press


class Moment(NamedTuple):
    """A window, and what it was chosen for, if that has a name."""

    start: int
    end: int
    caption: str = ""


def moments(
    traces: Iterable[Trace],
    violation: Violation | None,
    whole: Window,
    marks: Sequence[Mark] = (),
    level_times: Iterable[int] = (),
) -> list[Moment]:
    """By rank: the first violation, fault and press; the first, busiest and last burst of changes.

    level_times: when the current changed. Further faults and presses take any room that is left.
    """
    changes = sorted(
        (time, lane, high, period)
        for lane, trace in enumerate(traces)
        for time, high, period in trace.exact[1:]
        if time < whole[1]
    )
    bursts = _bursts(changes)
    answers = [*level_times, *(change[0] for change in changes)]
    marks = sorted(marks, key=lambda mark: mark.start_ns)
    firsts = {mark.kind: mark for mark in reversed(marks)}.values()
    found = [Moment(*_around(violation), violation.rule)] if violation else []
    found += [_answer(mark, answers, bursts) for mark in firsts]
    if bursts:
        between = bursts[1:-1]
        if len(between) > _MOST:  # then a mere change of duty is one step among many
            between = [burst for burst in between if any(change[3] == 1 for change in burst)]
        middle = sorted(between, key=lambda burst: -_interest(burst))[:1]
        found += [Moment(*_frame(burst)) for burst in (bursts[0], *middle, bursts[-1])]
    found += [_answer(mark, answers, bursts) for mark in marks[: 2 * _MOST]]
    chosen: list[Moment] = []
    for start, end, caption in found:
        start, end = max(start, whole[0]), min(end, whole[1])
        fresh = all(end <= other.start or start >= other.end for other in chosen)
        if fresh and 0 < end - start < (whole[1] - whole[0]) / 2:
            chosen.append(Moment(start, end, caption))
    return sorted(chosen[:_MOST])


def _answer(mark: Mark, times: list[int], bursts: list[list[_Change]]) -> Moment:
    """From a mark to the first change after it, and through the burst that this begins."""
    start = mark.start_ns
    end = min((time for time in times if start <= time <= start + _ANSWER_NS), default=start)
    for burst in bursts:
        if end <= burst[0][0] <= end + _TRAIN_GAP_NS:
            end = _frame(burst)[1]
            break
    margin = max((end - start) // 8, 2_000_000)
    return Moment(start - margin, end + margin, mark.beginning)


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
