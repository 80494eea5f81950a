"""A column that waits in a temporary file, since its thresholds depend on all of its samples."""

import math
from collections.abc import Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

from leddrv.host.check.readers.base import Block
from leddrv.host.check.readers.histogram import MAX_VOLTS
from leddrv.host.check.readers.rows import Trace
from leddrv.host.check.readers.swing import Swing
from leddrv.host.check.readers.trigger import Thresholds, Trigger
from leddrv.host.errors import UserError

_VOLTS = np.dtype(np.float32)


class Recording:
    def __init__(self, file: IO[bytes], scale: float, rate: float | None) -> None:
        """scale: the volts in a unit of the column."""
        self._file, self._scale, self._rate = file, scale, rate
        self._pieces: list[tuple[int, int, int | None]] = []  # count, first time, even step
        self._latest = math.nan, math.nan  # the time and the value
        self._repeats = 0  # of a time
        self._falls = self._clashes = False  # a time is before the last, or has a second value
        self._paired = False  # each time has a minimum and a maximum
        self.pace: float | None = None  # an even step, in place of the times as written
        self.swing = Swing()
        self.binary = True  # every value is 0 or 1
        self.longest_step_ns = self.count = 0

    def add(self, trace: Trace) -> None:
        times, values = trace.times, trace.values
        if not len(times):
            return
        self.binary = self.binary and bool(((values == 0) | (values == 1)).all())
        volts = np.clip(values * self._scale, -MAX_VOLTS, MAX_VOLTS).astype(_VOLTS)
        self.swing.add(times, volts)
        self._file.write(volts.data)
        steps = np.diff(times)
        longest = int(steps.max(initial=0))
        even = longest * len(steps) == times[-1] - times[0]
        if not even:
            self._file.write(times.data)
        self._pieces.append((len(times), int(times[0]), longest if even else None))
        gap = int(times[0]) - round(self._latest[0]) if self.count else 0
        self.longest_step_ns = max(self.longest_step_ns, longest, gap)
        if not (even and longest and gap > 0):
            exact = np.diff(trace.exact_ns, prepend=self._latest[0])
            changed = values != np.append(self._latest[1], values[:-1])
            self._repeats += int(np.count_nonzero(exact == 0))
            self._falls |= bool((exact < 0).any())
            self._clashes |= bool(changed[exact == 0].any())
        self._latest = float(trace.exact_ns[-1]), float(values[-1])
        self.count += len(times)

    def mend_times(self, cut: str) -> str:
        """If they do not keep rising. Returns what was done, to follow the channel's name.

        cut: the error to raise if they repeat, where a spreadsheet has cut their digits.
        """
        if not (self._falls or self._clashes or (cut and self._repeats)):
            return ""
        if not self._falls and abs(self.count - 2 * self._repeats) <= 1:
            self._paired = True
            self.longest_step_ns *= 2  # a maximum can lengthen a pulse at both ends
            return "has two readings for each time, and the second is taken."
        if rate := self._rate:
            self.pace, self.longest_step_ns = 1e9 / rate, math.ceil(1e9 / rate)
            return "has times that do not keep rising, so --rate times its rows."
        if cut:
            raise UserError(f"{cut}, or give --rate")
        self.pace = (self._latest[0] - self._pieces[0][1]) / (self.count - 1)
        return "has times with too few digits, so they are spread evenly. --rate may decide more."

    def levels(self, thresholds: Thresholds | None) -> Iterator[Block]:
        """The first and last sample of each piece, and each crossing. None for logic levels."""
        self._file.seek(0)
        trigger, done = thresholds and Trigger(thresholds), 0
        last_times, last_volts = np.empty(0, np.int64), np.empty(0, _VOLTS)
        for count, start, step in self._pieces:
            volts = np.frombuffer(self._file.read(count * _VOLTS.itemsize), _VOLTS)
            if step is None:
                times = np.frombuffer(self._file.read(count * 8), np.int64)
            else:
                times = start + step * np.arange(count, dtype=np.int64)
            if self.pace is not None:
                even = self._pieces[0][1] + self.pace * np.arange(done, done + count)
                if not self._rate and abs(times - even).max() >= self.longest_step_ns:
                    raise UserError("the times repeat, and fit no even step; give --rate")
                times, done = np.rint(even).astype(np.int64), done + count
            if not trigger:
                yield times, (volts != 0).astype(np.uint8)[:, None]
                continue
            if self._paired:
                last_times = np.append(last_times[-4:], times)
                last_volts = np.append(last_volts[-4:], volts)
                self.swing.hidden += _hidden(last_times, last_volts, trigger.thresholds)
            else:
                for narrow in self.swing.runt_triggers:
                    narrow.take(volts)
            rows, levels = trigger.take(volts)
            self.swing.edges = trigger.edges
            yield times[rows], levels[:, None]


def _hidden(times: NDArray[np.int64], volts: NDArray[np.float32], thresholds: Thresholds) -> int:
    """Count the first readings whose level is opposite to the three nearest second readings."""
    level = (volts > thresholds.rising).astype(np.int8) - (volts < thresholds.falling)
    first = level[1:-3] * (times[1:-3] == times[2:-2])
    return int(np.count_nonzero(first * (level[:-4] + level[2:-2] + level[4:]) == -3))
