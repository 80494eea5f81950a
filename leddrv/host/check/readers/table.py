"""CSV and its like. `layout` says what the columns are, and this module reads them."""

import math
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress

import numpy as np

from leddrv.host.check.readers import grid, layout, sigrok
from leddrv.host.check.readers.base import MAX_NS, Block, Capture, Channel, Probe
from leddrv.host.check.readers.cells import OTHER_UNITS, VOLTS, cell_at, number
from leddrv.host.check.readers.changes import only_changes, side_by_side
from leddrv.host.check.readers.head import Head
from leddrv.host.check.readers.layout import Clock, Column
from leddrv.host.check.readers.recording import Recording
from leddrv.host.check.readers.rows import Rows, Trace, time_in
from leddrv.host.check.readers.text import Lines, quote
from leddrv.host.check.readers.trigger import Thresholds
from leddrv.host.errors import UserError
from leddrv.mock.models.violation import format_value

_THREE_DIGITS = re.compile(r"-?\d[.,]\d\dE[-+]\d\d")  # a spreadsheet's scientific format
_Problem = tuple[int, str]  # a line, and what is wrong with it
_SHORT = 6  # rows
_MORE_DIGITS = "export the times with more digits"


class TableCapture(Capture):
    def __init__(
        self, lines: Lines, rate: float | None, threshold: float | None, scale: float
    ) -> None:
        super().__init__(lines)
        self._threshold, self._scale, self._given = threshold, scale, rate
        self._head = head = Head(lines)
        self._rate = rate = self._choose_rate(rate, head.rate)
        self._layout = sigrok.layout(head, rate) or layout.find(head, rate)
        self._columns = {str(column.position): column for column in self._layout.columns}
        if not self._columns:
            raise head.unknown("no column holds a channel")
        for name, position, _, unit in self._layout.columns:
            self._add(Channel(name, str(position), range(unit not in OTHER_UNITS)))
        self._number_twins()

    def blocks(self, probes: Sequence[Probe]) -> Iterator[Block]:
        columns = [self._columns[probe.key] for probe in probes]
        analog = [self._may_be_analog(column) for column in columns]
        if not self._rate:
            rate = min(grid.slowest_rate(self._sampled_times(column.clock)) for column in columns)
            self.resolution_ns, self.rate_guessed = math.ceil(1e9 / rate), True
            self.timing = f"sampled at {format_value(rate, 'Hz')} or faster, going by its times"
        self.notes += sorted({column.clock.note for column in columns} - {""})
        for column, any_number in zip(columns, analog):
            # Changes come at any time, so only the way that a time is written shows lost digits.
            if not any_number and (cut := self._cut_digits(column.clock, 1e6)):
                raise UserError(cut)
        rows = Rows(self._head.delimiter, self._layout, columns, analog)
        pieces = self._in_order(rows.read(self._lines, self._bad_line), analog)
        if any(analog) or len({column.clock for column in columns}) > 1:
            blocks = self._recorded(pieces, columns, analog)
        else:
            blocks = (
                (traces[0].times, np.column_stack([t.values.astype(np.uint8) for t in traces]))
                for traces in pieces
            )
        return only_changes(self._to_the_end(blocks, rows, columns[0].clock))

    def _sampled_times(self, clock: Clock) -> list[int]:
        """The first times, less the two ends of an exported range, which lie between samples."""
        rows, times = self._head.rows, _times(self._head.rows, clock)
        columns = [column for column in self._layout.columns if column.clock == clock]
        ends = [[cell_at(row, column.position) for column in columns] for row in rows[-2:]]
        if len(times) < 3 or (ends[0] != ends[1] and len(rows) < _SHORT):
            return times  # a range would end in a row that changes nothing
        from_start = times[0] == 0 and clock.iso_origin_ns is None
        return times[:-1] if from_start else times[1:-1]

    def _cut_digits(self, clock: Clock, least_ns: float = 1) -> str:
        """What is wrong, if a time of at least this size has been cut to three digits."""
        for cell in self._head.column(clock.column) if clock.column is not None else []:
            if _THREE_DIGITS.fullmatch(cell) and abs(number(cell)) * clock.unit_ns >= least_ns:
                return f"{quote(cell)} has only three digits; {_MORE_DIGITS}"
        return ""

    def _may_be_analog(self, column: Column) -> bool:
        """With no unit, readings of exactly 0 look like logic; but they come at even times."""
        if column.unit in VOLTS or column.unit == "logic":
            return column.unit in VOLTS
        texts = self._head.column(column.position)
        values = [value for value in map(number, texts) if not math.isnan(value)]
        if len(values) < len(texts):
            return any(value not in (0, 1) for value in values)
        if sum(value not in (0, 1) for value in values) > min(2, len(values) / 2):
            return True
        steps = np.diff(_times(self._head.rows, column.clock))
        even = column.clock.column is None or (len(steps) > 2 and np.ptp(steps) <= 2)
        return bool(even and sum(a == b for a, b in zip(values, values[1:])) > len(values) / 2)

    def _in_order(self, pieces: Iterator[list[Trace]], analog: list[bool]) -> Iterator[list[Trace]]:
        latest = [(-math.inf, 0.0)] * len(analog)  # each column's time and value
        for traces in pieces:
            problems = [self._disorder(*each) for each in zip(traces, latest, analog)]
            if problem := min(filter(None, problems), default=None):
                self._bad_line(*problem)
                continue
            for index, trace in enumerate(traces):
                if len(trace.times):
                    latest[index] = float(trace.exact_ns[-1]), float(trace.values[-1])
            yield traces

    def _disorder(self, trace: Trace, latest: tuple[float, float], analog: bool) -> _Problem | None:
        """The first line whose time does not follow the one before it."""
        times = np.concatenate(([latest[0]], trace.exact_ns))
        wrong = times[1:] < times[:-1]
        if not analog:
            wrong |= (times[1:] == times[:-1]) & (np.diff(trace.values, prepend=latest[1]) != 0)
        if not wrong.any() or (analog and self._given):  # a Recording goes by --rate instead
            return None
        row = int(np.argmax(wrong))
        line, before, now = trace.line_numbers[row], times[row] / 1e9, times[row + 1] / 1e9
        if now == before:
            return line, f"a second change at {now:.12g} s; {_MORE_DIGITS}"
        cure = "give --rate if each row is the next sample" if analog else "sort the rows by time"
        if now * 100 < before < now * 1000:  # as from 999 to 1,000
            cure = "remove any thousands separators, or " + cure
        return line, f"time goes backwards, from {before:.12g} s to {now:.12g} s; {cure}"

    def _recorded(
        self, pieces: Iterator[list[Trace]], columns: list[Column], analog: list[bool]
    ) -> Iterator[Block]:
        with ExitStack() as stack:
            files = (stack.enter_context(tempfile.TemporaryFile()) for _ in columns)
            scales = (VOLTS.get(column.unit, 1.0) * self._scale for column in columns)
            recordings = [Recording(file, scale, self._given) for file, scale in zip(files, scales)]
            for traces in pieces:
                for recording, trace in zip(recordings, traces):
                    recording.add(trace)
            streams, steps, logic = [], [], False
            for column, recording, any_number in zip(columns, recordings, analog):
                if not recording.count:
                    raise UserError(f"{column.name} has no samples; give --pin another channel")
                if mended := recording.mend_times(self._cut_digits(column.clock)):
                    self.notes.append(f"{column.name} {mended}")
                thresholds = None
                if column.unit in VOLTS or (any_number and not recording.binary):
                    thresholds = self._thresholds(column, recording)
                    steps.append(recording.longest_step_ns)
                    if self._given and not (recording.pace or column.clock.by_rate):
                        self.notes.append(
                            f"{column.name} is analog and has times of its own, so --rate is not "
                            "used for it. If their unit is wrong, label them, as in 'Time [ms]'."
                        )
                logic |= not thresholds
                streams.append(only_changes(recording.levels(thresholds)))
            if step := max(steps, default=0):
                self.resolution_ns = max(step, self.resolution_ns if logic and self._rate else 0)
                self.rate_known, self.rate_guessed = True, False
                self.timing = f"sampled at {format_value(1e9 / self.resolution_ns, 'Hz')}"
            yield from side_by_side(streams)

    def _thresholds(self, column: Column, recording: Recording) -> Thresholds:
        swing = recording.swing
        thresholds = swing.thresholds(self._threshold)
        if not thresholds:
            thresholds = swing.steady()
            least, most = swing.extremes()
            self.notes.append(
                f"{column.name} shows no two levels between {least:.2f} and {most:.2f} V, and is "
                f"taken as {'high' if thresholds.rising < 0 else 'low'} throughout. "
                "If it does switch, give --threshold."
            )
        self._swings[str(column.position)] = swing, thresholds
        return thresholds

    def _to_the_end(self, blocks: Iterator[Block], rows: Rows, clock: Clock) -> Iterator[Block]:
        """Add the end, where no row marks it."""
        last = None
        for block in blocks:
            last = block if len(block[0]) else last
            yield block
        end = round(rows.count * clock.unit_ns + clock.start_ns) if clock.column is None else None
        if self._head.sample_count and self._head.rate and not clock.whole:
            end = round(self._head.sample_count / self._head.rate * 1e9)
        if last and len({column.clock for column in self._layout.columns}) > 1:
            end = round(rows.latest_ns)  # a short column's last level holds until the longest ends
        if last and end is not None and last[0][-1] < end <= MAX_NS:
            yield np.array([end], np.int64), last[1][-1:]


def _times(rows: list[list[str]], clock: Clock) -> list[int]:
    """In nanoseconds, for the rows that have one."""
    times = []
    for index, row in enumerate(rows):
        with suppress(ValueError):  # reading says what is wrong with it
            units = index if clock.column is None else time_in(row, clock)
            times.append(round(units * clock.unit_ns + clock.start_ns))
    return times
