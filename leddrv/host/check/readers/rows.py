"""The body of a table as numbers: by numpy where the rows are regular, and else one by one."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from leddrv.host.check.readers import cells
from leddrv.host.check.readers.base import MAX_NS
from leddrv.host.check.readers.layout import Clock, Column, Layout
from leddrv.host.check.readers.regular import read_columns
from leddrv.host.check.readers.text import Lines, quote

_Table = list[NDArray[np.float64]]  # a column each


class Trace(NamedTuple):
    """A stretch of one column."""

    times: NDArray[np.int64]
    values: NDArray[np.float64]
    line_numbers: Sequence[int]
    exact_ns: NDArray[np.float64]  # samples may be less than a nanosecond apart


class Rows:
    def __init__(
        self, delimiter: str, layout: Layout, columns: Sequence[Column], analog: Sequence[bool]
    ) -> None:
        """columns: those to read. analog: whether each of them may hold any number."""
        self._delimiter, self._width = delimiter, layout.width
        self._columns, self._analog = columns, analog
        clocks = dict.fromkeys(column.clock for column in layout.columns)
        self._timed = [clock for clock in clocks if clock.column is not None]
        # A row of numbers has one for each of these: the columns, and then all times.
        self._positions = [column.position for column in columns]
        self._positions += [clock.column or 0 for clock in self._timed]
        self.count = 0
        self.latest_ns = -math.inf  # in any time column

    def read(self, lines: Lines, bad_line: Callable[[int, object], None]) -> Iterator[list[Trace]]:
        """A trace for each column, piece by piece."""
        for first, text in lines.pieces():
            if table := self._at_once(text):
                numbers: Sequence[int] = range(first, first + len(table[0]))
            else:
                table, numbers = self._one_by_one(first, text, bad_line)
            yield self._traces(table, numbers)
            self.count += len(numbers)
            for units, clock in zip(table[len(self._columns) :], self._timed):
                latest = np.fmax.reduce(units, initial=-math.inf) * clock.unit_ns + clock.start_ns
                self.latest_ns = max(self.latest_ns, latest)

    def _traces(self, table: _Table, numbers: Sequence[int]) -> list[Trace]:
        traces = []
        for values, column in zip(table, self._columns):
            clock, lines = column.clock, numbers
            if clock.column is None:
                units = np.arange(self.count, self.count + len(values), dtype=np.float64)
            else:
                units = table[len(self._columns) + self._timed.index(clock)]
            if (empty := np.isnan(values)).any():
                units, values, lines = units[~empty], values[~empty], list(compress(lines, ~empty))
            exact = units * clock.unit_ns
            exact += clock.start_ns
            traces.append(Trace(np.rint(exact).astype(np.int64), values, lines, exact))
        return traces

    def _at_once(self, text: str) -> _Table | None:
        """None unless every row would pass one by one."""
        if any(clock.iso_origin_ns is not None or clock.separator for clock in self._timed):
            return None
        if not (table := read_columns(text, self._delimiter, self._width, self._positions)):
            return None
        for values, analog in zip(table, self._analog):
            if np.isnan(values).any() if analog else ((values != 0) & (values != 1)).any():
                return None
        for units, clock in zip(table[len(self._columns) :], self._timed):
            farthest = float(max(-units.min(), units.max())) * clock.unit_ns + abs(clock.start_ns)
            if not farthest <= MAX_NS or (clock.whole and (units != np.floor(units)).any()):
                return None
        return table

    def _one_by_one(
        self, first: int, text: str, bad_line: Callable[[int, object], None]
    ) -> tuple[_Table, list[int]]:
        table, numbers = [], []
        for number, line in enumerate(text.split("\n"), first):
            if not line.strip(cells.BLANK):
                continue
            try:
                table.append(self._numbers(cells.split(line, self._delimiter)))
                numbers.append(number)
            except ValueError as problem:
                if not cells.COMMENT.match(line) or line.lstrip(cells.BLANK + "+-")[:1].isdigit():
                    bad_line(number, problem)
        return list(np.array(table, np.float64).reshape(-1, len(self._positions)).T), numbers

    def _numbers(self, row: list[str]) -> list[float]:
        """NaN for a cell that is rightly empty."""
        if len(row) > self._width or not row:
            raise ValueError(f"{len(row)} columns, where the table starts with {self._width}")
        row += [""] * (self._width - len(row))
        times = [
            time_in(row, clock) if row[clock.column or 0] else math.nan for clock in self._timed
        ]
        values = []
        for column, analog in zip(self._columns, self._analog):
            cell, time = row[column.position], column.clock.column
            untimed = time is not None and not row[time]
            if untimed and cell:
                raise ValueError(f"{quote(cell)} has no time")
            if untimed or (analog and time is not None and not cell):
                values.append(math.nan)  # a short column has ended, or a sample is missing
            elif math.isnan(value := cells.number(cell) if analog else cells.level(cell)):
                raise ValueError(f"{quote(cell)} is not a number")
            else:
                values.append(value)
        return values + times


def time_in(row: list[str], clock: Clock) -> float:
    """A row's time, in the clock's units."""
    cell = cells.cell_at(row, clock.column or 0)
    if clock.iso_origin_ns is None:
        units = cells.number(cell.replace(clock.separator, ""))
    else:
        moment = cells.iso_ns(cell)
        units = math.nan if moment is None else moment - clock.iso_origin_ns
    if math.isnan(units):
        raise ValueError(f"{quote(cell)} is not a time; export plain numbers or ISO 8601")
    if abs(units * clock.unit_ns + clock.start_ns) > MAX_NS:
        raise ValueError(f"{quote(cell)} is not a time within {MAX_NS // 10**9:,} s of 0")
    if clock.whole and units % 1:
        raise ValueError(f"{quote(cell)} is not a whole number, as this column's counts are")
    return units
