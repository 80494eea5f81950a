"""The body of a table as numbers: by numpy where the rows are regular, and else one by one."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from leddrv.host.check.readers import cells
from leddrv.host.check.readers.base import MAX_NS
from leddrv.host.check.readers.layout import Clock, Column
from leddrv.host.check.readers.text import Lines, count_of, quote


class Trace(NamedTuple):
    """A stretch of one column."""

    times: NDArray[np.int64]
    values: NDArray[np.float64]
    line_numbers: NDArray[np.int64]
    exact_ns: NDArray[np.float64]  # samples may be less than a nanosecond apart


class Rows:
    def __init__(
        self, delimiter: str, width: int, columns: Sequence[Column], analog: Sequence[bool]
    ) -> None:
        """width: the most cells in a row. analog: whether each column may hold any number."""
        self._delimiter, self._width = delimiter, width
        self._columns, self._analog = columns, analog
        self._clocks = list(dict.fromkeys(column.clock for column in columns))
        self._timed = [clock for clock in self._clocks if clock.column is not None]
        # A row of numbers has one for each of these: the columns, and then their times.
        self._positions = [column.position for column in columns]
        self._positions += [clock.column or 0 for clock in self._timed]
        self.count = 0
        self.last: list[str] = []  # the cells of the latest sound row

    def read(self, lines: Lines, bad_line: Callable[[int, object], None]) -> Iterator[list[Trace]]:
        """A trace for each column, piece by piece."""
        for first, text in lines.pieces():
            rows = text.split("\n")
            table = self._at_once(text, rows)
            numbers = np.arange(first, first + len(rows))
            if table is None:
                table, numbers = self._one_by_one(first, rows, bad_line)
            if len(numbers):
                self.last = cells.split(rows[numbers[-1] - first], self._delimiter)
            yield self._traces(table, numbers)
            self.count += len(table)

    def _traces(self, table: NDArray[np.float64], numbers: NDArray[np.int64]) -> list[Trace]:
        traces = []
        for values, column in zip(table.T, self._columns):
            clock = column.clock
            if clock.column is None:
                units = np.arange(self.count, self.count + len(table), dtype=np.float64)
            else:
                units = table[:, len(self._columns) + self._timed.index(clock)]
            empty = np.isnan(values)
            kept = ~empty if empty.any() else slice(None)
            exact = units[kept] * clock.unit_ns + clock.start_ns
            traces.append(
                Trace(np.rint(exact).astype(np.int64), values[kept], numbers[kept], exact)
            )
        return traces

    def _at_once(self, text: str, rows: list[str]) -> NDArray[np.float64] | None:
        """None unless every row is like the first, and would pass one by one."""
        mark = self._delimiter
        if count_of(mark, text) != len(rows) * rows[0].count(mark) or '"' in text:
            return None
        if any(clock.iso_origin_ns is not None for clock in self._timed):
            return None
        if mark != "," and "," in text:
            rows = text.replace(",", ".").split("\n")
        try:
            self._numbers(rows[0])
            table = np.loadtxt(
                rows,
                delimiter=None if mark == " " else mark,
                usecols=self._positions,
                comments=None,
                ndmin=2,
            )
        except ValueError:
            return None
        # Cells must not have moved into the padding at the end of a row.
        padded = rows[0].count(mark) >= self._width and mark != " "
        if padded and text.count(mark + "\n") + text.endswith(mark) != len(rows):
            return None
        return table if len(table) == len(rows) and self._is_sound(table) else None

    def _is_sound(self, table: NDArray[np.float64]) -> bool:
        for values, analog in zip(table.T, self._analog):
            if np.isnan(values).any() if analog else ((values != 0) & (values != 1)).any():
                return False
        for units, clock in zip(table.T[len(self._columns) :], self._timed):
            if not float(np.abs(units).max()) * clock.unit_ns + abs(clock.start_ns) <= MAX_NS:
                return False
            if clock.whole and (units != np.floor(units)).any():
                return False
        return True

    def _one_by_one(
        self, first: int, rows: list[str], bad_line: Callable[[int, object], None]
    ) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        table, numbers = [], []
        for number, line in enumerate(rows, first):
            if not line.strip(cells.BLANK):
                continue
            try:
                table.append(self._numbers(line))
                numbers.append(number)
            except ValueError as problem:
                if not cells.is_comment(line) or line.lstrip(cells.BLANK + "+-")[:1].isdigit():
                    bad_line(number, problem)
        shape = len(table), len(self._positions)
        return np.array(table, np.float64).reshape(shape), np.array(numbers, np.int64)

    def _numbers(self, line: str) -> list[float]:
        """NaN for a cell that is rightly empty."""
        row = cells.split(line, self._delimiter)
        if len(row) > self._width or not row:
            raise ValueError(f"{len(row)} columns, where the header has {self._width}")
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
            else:
                values.append(_reading(cell) if analog else cells.level(cell))
        return values + times


def time_in(row: list[str], clock: Clock) -> float:
    """A row's time, in the clock's units."""
    cell = cells.cell_at(row, clock.column or 0)
    if clock.iso_origin_ns is None:
        units = cells.number(cell)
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


def _reading(cell: str) -> float:
    if math.isnan(value := cells.number(cell)):
        raise ValueError(f"{quote(cell)} is not a number")
    return value
