"""Finding and dropping the pulses of a capture that are too short to be meant."""

from collections.abc import Iterable, Iterator

import numpy as np

from leddrv.host.check.readers.base import Block


class Glitches:
    """Looks for pulses shorter than `limit_ns` on each channel. `count` is how many it found."""

    def __init__(self, limit_ns: int) -> None:
        self.limit_ns = limit_ns
        self.count = 0

    def counted(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """The blocks as they are. Each short level counts, so ringing counts twice."""
        last_edges: dict[int, np.ndarray] = {}
        last_row = None
        for times, levels in blocks:
            moved = np.diff(levels, axis=0, prepend=levels[:1] if last_row is None else last_row)
            last_row = levels[-1:]
            for column in range(levels.shape[1]):
                edges = np.append(last_edges.get(column, times[:0]), times[moved[:, column] != 0])
                self.count += int(np.count_nonzero(np.diff(edges) < self.limit_ns))
                last_edges[column] = edges[-1:]
            yield times, levels

    def dropped(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """The blocks with each short level replaced by the last one that lasted."""
        waiting: Block | None = None  # rows too close to the newest to be judged yet
        raw = kept = np.empty((0, 0), np.uint8)  # the row before those: as read, and as given out
        lost_edges = 0
        for times, levels in blocks:
            if not len(times):
                continue
            if waiting is None:
                raw = kept = levels[:1]
            else:
                times, levels = np.append(waiting[0], times), np.vstack((waiting[1], levels))
            ready = int(np.searchsorted(times, times[-1] - self.limit_ns, "right"))
            waiting = times[ready:], levels[ready:]
            if ready:
                clean = self._cleaned(times, levels, raw, kept)[:ready]
                lost_edges += _edges(raw, levels[:ready]) - _edges(kept, clean)
                needed = np.count_nonzero(np.diff(clean, axis=0, prepend=kept), axis=1) > 0
                needed[0] |= raw is kept  # the capture's first row
                raw, kept = levels[ready - 1 : ready], clean[-1:]
                yield times[:ready][needed], clean[needed]
        if waiting is not None:
            clean = self._cleaned(*waiting, raw, kept)
            lost_edges += _edges(raw, waiting[1]) - _edges(kept, clean)
            yield waiting[0], clean
        self.count = (lost_edges + 1) // 2

    def _cleaned(
        self, times: np.ndarray, levels: np.ndarray, raw: np.ndarray, kept: np.ndarray
    ) -> np.ndarray:
        """A channel's last level is taken to last, as nothing says that it does not."""
        clean = np.empty_like(levels)
        moved = np.diff(levels, axis=0, prepend=raw)
        for column in range(levels.shape[1]):
            rows = np.flatnonzero(moved[:, column])
            lasts = np.diff(times[rows], append=times[-1] + self.limit_ns) >= self.limit_ns
            rows = rows[lasts]
            values = np.append(kept[0, column], levels[rows, column])
            clean[:, column] = np.repeat(values, np.diff(rows, prepend=0, append=len(times)))
        return clean


def _edges(before: np.ndarray, levels: np.ndarray) -> int:
    return int(np.count_nonzero(np.diff(levels, axis=0, prepend=before)))
