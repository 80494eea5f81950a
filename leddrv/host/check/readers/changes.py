"""Streams of levels over time: cutting one down to its changes, and joining several."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from leddrv.host.check.readers.base import Block


def only_changes(blocks: Iterable[Block]) -> Iterator[Block]:
    """The first row, each change, and the end. Of the rows of one time, the last counts."""
    pending: Block | None = None  # the latest row, which the next block may yet replace
    before = None  # the levels that were last given
    for times, levels in blocks:
        if not len(times):
            continue
        if pending:
            times, levels = (
                np.concatenate((pending[0], times)),
                np.concatenate((pending[1], levels)),
            )
        pending = times[-1:], levels[-1:]
        final = times[1:] != times[:-1]
        times, levels = times[:-1], levels[:-1]
        if not final.all():
            times, levels = times[final], levels[final]
        if not len(times):
            continue
        changed = np.zeros(len(times), bool)
        changed[0] = before is None or (levels[0] != before).any()
        for column in levels.T:
            changed[1:] |= column[1:] != column[:-1]
        before = levels[-1]
        if changed.any():
            yield times[changed], levels[changed]
    if pending:
        yield pending


def side_by_side(streams: Sequence[Iterator[Block]]) -> Iterator[Block]:
    """One column a stream. Each is at its first level before it starts, and its last after it."""
    waiting = [next(stream) for stream in streams]
    latest = [levels[:1] for _, levels in waiting]
    while ends := [times[-1] for times, _ in waiting if len(times)]:
        counts = [np.searchsorted(times, min(ends), "right") for times, _ in waiting]
        shared = np.unique(np.concatenate([t[:count] for (t, _), count in zip(waiting, counts)]))
        columns = []
        for index, ((times, levels), count) in enumerate(zip(waiting, counts)):
            known = np.concatenate((latest[index], levels))
            columns.append(known[np.searchsorted(times, shared, "right")])
            latest[index] = columns[-1][-1:]
            waiting[index] = times[count:], levels[count:]
            if count == len(times):
                waiting[index] = next(streams[index], waiting[index])
        yield shared, np.hstack(columns)
