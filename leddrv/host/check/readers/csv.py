"""Tables: sigrok's, with one row a sample, and Saleae Logic's, with one row a change."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from leddrv.host.check.readers.base import (
    MAX_NS,
    Capture,
    Channel,
    Probe,
    Sample,
    X,
    Z,
    stated_rate,
)
from leddrv.host.check.readers.text import Lines, quote
from leddrv.host.errors import UserError
from leddrv.mock.models.violation import format_value

_LEVELS = {"0": 0, "1": 1, "x": X, "z": Z, "false": 0, "true": 1, "low": 0, "high": 1}
_NS = {"s": 1e9, "sec": 1e9, "seconds": 1e9, "ms": 1e6, "us": 1e3, "μs": 1e3, "ns": 1.0}
_TIME = re.compile(rf"time(?:stamp)?[\s_]*[\[(]?\s*({'|'.join(_NS)})?\s*[\])]?")
_SIGROK_TIME = re.compile(r"time|samples|(?:milli|micro|nano|pico)?seconds")
_COMMENT = re.compile(r"""[\s"']*(?:;|#\s|meta |frame-|[^,;:]{1,80}: -?\d+\.\d+ \S)""", re.I)
_CHANNELS = re.compile(r"channels\s*\(\d+/\d+\):(.*)", re.I)
_RATE = re.compile(r"samplerate:\s*(.*)", re.I)
_BLANK = ',;|" \t\xa0'
_TITLE_LINES = 1000
_ROWS_AHEAD = 1000  # to tell the sample rate from
_KEPT_ROWS, _KEPT_LENGTH = 4096, 200  # of those that are remembered, and not parsed again
_STEPS = (1, 1.2, 1.25, 1.5, 1.5625, 1.6, 2, 2.4, 2.5, 3, 3.125, 4, 4.8, 5, 6, 6.25, 8)
_USUAL_RATES = [round(step * 10**power) for power in range(4, 9) for step in _STEPS]


class CsvCapture(Capture):
    def __init__(self, lines: Lines, rate: float | None) -> None:
        super().__init__(lines)
        self._names: list[str] = []  # as sigrok's comment has them
        self._stated: float | None = None
        self._time_column: int | None = None
        header, first = self._read_preamble()
        self._delimiter = _delimiter(first[1])
        self._rows: Iterator[tuple[int, str]] = chain([first], lines)
        row = _cells(first[1], self._delimiter)
        labels = _cells(header, self._delimiter)
        if not labels and not self._names:
            raise UserError(f"line {first[0]}: no row of channel names comes before the values")
        self._width = len(labels or row)
        folded = [label.casefold() for label in labels]
        self._sigrok = bool(self._names) or "logic" in folded
        rate = self._choose_rate(rate, self._stated)
        self._unit_ns = self._find_time(folded, row, rate)
        self._name_columns(labels or [""] * self._width)
        if not rate:
            self._guess_rate()

    def _read_preamble(self) -> tuple[str, tuple[int, str]]:
        """Return the row of labels, if any, and the first row of values."""
        header, titles = "", 0
        for number, line in self._lines:
            if not line.strip(_BLANK):
                continue
            cells = [cell for cell in _cells(line, _delimiter(line)) if cell]
            values = all(map(_is_value, cells))
            if names := _CHANNELS.search(line):
                parts = (name.strip(_BLANK) for name in re.split(r"[,;|\t]", names[1]))
                self._names = [name for name in parts if name]
            elif rate := _RATE.search(line):
                self._stated = stated_rate(rate[1].strip(_BLANK))
            elif _COMMENT.match(line) and not (values or _has_time(line)):
                continue
            elif (
                _has_time(header)
                or _has_logic(header)
                or (values and (header or cells != self._names))
            ):
                return header, (number, line)
            else:
                header, titles = line, titles + 1
                if titles > _TITLE_LINES:
                    break
        if self._names or _has_time(header):
            raise UserError("the capture has no samples")
        raise UserError("this is not a capture in VCD, sigrok CSV, Saleae CSV or .sr format")

    def _find_time(self, labels: list[str], row: list[str], rate: float | None) -> float:
        """Return how many nanoseconds a unit of the time column is, or else a row."""
        if not self._sigrok:
            for column, label in enumerate(labels):
                if time := _TIME.fullmatch(label):
                    first = row[column] if column < len(row) else ""
                    if not time[1] and first.isdecimal() and first.strip("0"):  # as sigrok counts
                        raise UserError(
                            "the time column has no unit; name it 'Time [s]', or [ms], [us] or [ns]"
                        )
                    self._time_column = column
                    return _NS[time[1] or "s"]
                if label.startswith("time") and "[" in label:
                    raise UserError(f"column {quote(label)} is not in s, ms, us or ns")
        if not rate:
            raise UserError("the file gives no sample rate; add one, such as --rate 24MHz")
        if not self._sigrok:
            if "sample" in labels:
                self._time_column = labels.index("sample")
            return 1e9 / rate
        if not labels and len(row) == len(self._names) + 1:
            labels = ["time"]
        names = {name.casefold() for name in self._names}
        timed = [bool(_SIGROK_TIME.fullmatch(label)) and label not in names for label in labels]
        if not any(timed):
            return 1e9 / rate
        self._time_column = column = timed.index(True)
        # sigrok counts in the largest of s, ms, us and ns that a sample fills. Version 0.5 adds
        # up whole units from the first row on: 41 ns for each sample of 24 MHz.
        own = self._stated or rate
        per_second: float = 1000 ** math.ceil(math.log10(own) / 3 - 1e-9)
        step = per_second // own
        stepped = column < len(row) and _number(row[column]) == step
        return 1e9 / rate * (1 / step if stepped else own / per_second)

    def _name_columns(self, labels: list[str]) -> None:
        columns = [column for column in range(self._width) if column != self._time_column]
        names = self._names
        if len(names) > len(columns):
            raise UserError(f"the comment names {len(names)} channels, in {len(columns)} columns")
        labelled = {name.casefold() for name in names} <= {label.casefold() for label in labels}
        for index, column in enumerate(columns):
            name = labels[column]
            if index < len(names) and not labelled:
                name = names[index]
            elif name.casefold() in ("", "logic"):
                name = f"column{column + 1}"
            self._add(Channel(name, str(column)))
        self._number_twins()

    def _guess_rate(self) -> None:
        """Take the slowest usual rate that the first times fit. The true one is no slower."""
        ahead, size, times = [], 0, []
        for number, line in islice(self._rows, _ROWS_AHEAD):
            ahead.append((number, line))
            try:
                times.append(self._time(_cells(line, self._delimiter)))
            except (ValueError, IndexError):
                pass  # samples() says what is wrong with it
            size += len(line)
            if size > 1_000_000:
                break
        # The rows that were read ahead must not pass for the file's cut-off last line.
        cut, self._lines.cut = self._lines.cut, False
        self._rows = chain(self._replay(ahead, cut), self._rows)
        spans = [time - times[0] for time in times]
        rate = next((rate for rate in _USUAL_RATES if _fits(spans, rate)), 1e9)
        self.resolution_ns, self.rate_guessed = math.ceil(1e9 / rate), True
        self.timing = f"sampled at {format_value(rate, 'Hz')} or faster, going by its times"

    def _replay(self, rows: list[tuple[int, str]], cut: bool) -> Iterator[tuple[int, str]]:
        yield from rows[:-1]
        self._lines.cut = cut
        yield rows[-1]

    def samples(self, probes: Sequence[Probe]) -> Iterator[Sample]:
        columns = [int(probe.key) for probe in probes]
        return self._by_row(columns) if self._time_column is None else self._by_time(columns)

    def _by_row(self, columns: list[int]) -> Iterator[Sample]:
        known: dict[str, tuple[int, ...]] = {}
        count, period = 0, self._unit_ns
        previous, last = None, None
        for number, line in self._rows:
            if line != previous:
                levels = known.get(line)
                if levels is None:
                    try:
                        levels = self._levels(self._split(line), columns)
                    except ValueError as problem:
                        self._skip(number, line, problem)
                        continue
                    if len(known) < _KEPT_ROWS and len(line) < _KEPT_LENGTH:
                        known[line] = levels
                previous = line
                if levels != last:
                    last = levels
                    yield round(count * period), levels
            count += 1
        if last is not None:
            yield round(count * period), last

    def _by_time(self, columns: list[int]) -> Iterator[Sample]:
        now, origin, last = -2 * MAX_NS, None, None
        for number, line in self._rows:
            try:
                cells = self._split(line)
                time, levels = self._time(cells), self._levels(cells, columns)
                if self._sigrok and _number(cell := cells[self._time_column or 0]) % 1:
                    raise ValueError(f"{quote(cell)} is not a whole number, as sigrok's times are")
                if time < now:
                    raise ValueError(f"time goes backwards, from {now / 1e9} s to {time / 1e9} s")
                if time == now and levels != last:
                    raise ValueError(
                        f"a second change at {time / 1e9} s; did a spreadsheet round the times?"
                    )
            except ValueError as problem:
                self._skip(number, line, problem)
                continue
            now = time
            if origin is None:
                origin = time if self._sigrok else 0
            if levels != last:
                last = levels
                yield time - origin, levels
        if last is not None and origin is not None:
            yield now - origin, last

    def _skip(self, number: int, line: str, problem: ValueError) -> None:
        blank = not line.strip(_BLANK)
        if not blank and not (_COMMENT.match(line) and not line.lstrip(_BLANK)[:1].isdigit()):
            self._bad_line(number, problem)

    def _split(self, line: str) -> list[str]:
        cells = line.split(self._delimiter)
        if len(cells) != self._width or '"' in line:
            cells = _cells(line, self._delimiter)
            if len(cells) != self._width:
                raise ValueError(f"{len(cells)} columns, where the header has {self._width}")
        return cells

    def _time(self, cells: list[str]) -> int:
        cell = cells[self._time_column or 0]
        try:
            time = float(cell) * self._unit_ns
        except ValueError:
            time = _number(cell) * self._unit_ns
        if not -MAX_NS <= time <= MAX_NS:
            limit = "" if math.isnan(time) else f" within {MAX_NS // 10**9:,} s of 0"
            raise ValueError(
                f"{quote(cell)} is not a time{limit}; export plain numbers, not dates or units"
            )
        return round(time)

    def _levels(self, cells: list[str], columns: list[int]) -> tuple[int, ...]:
        try:
            return tuple([_LEVELS[cells[column]] for column in columns])
        except KeyError:
            return tuple([_level(cells[column]) for column in columns])


def _delimiter(line: str) -> str:
    """A comma comes last, because it may be a decimal one."""
    inner = line.strip()
    return next((mark for mark in ";|\t" if mark in inner), ",")


def _cells(line: str, delimiter: str) -> list[str]:
    """Less the empty ones that a spreadsheet pads a row with."""
    try:
        cells = [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error:
        cells = [line]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _has_time(line: str) -> bool:
    cells = _cells(line.casefold(), _delimiter(line))
    return len(cells) > 1 and any(_TIME.fullmatch(cell) for cell in cells)


def _has_logic(line: str) -> bool:
    return "logic" in _cells(line.casefold(), _delimiter(line))


def _number(cell: str) -> float:
    """NaN if it is none."""
    try:
        return float(cell.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return math.nan


def _is_value(cell: str) -> bool:
    return cell.lower() in ("true", "false") or not math.isnan(_number(cell))


def _level(cell: str) -> int:
    level = _LEVELS.get(cell.strip().lower())
    if level is not None:
        return level
    if (number := _number(cell)) not in (0, 1):
        raise ValueError(f"{quote(cell)} is not a logic level, 0 or 1")
    return int(number)


def _fits(spans: list[int], rate: int) -> bool:
    """Whether these nanoseconds are whole samples, but for rounding."""
    slack = rate if 10**9 % rate else 0
    return all((span * rate + slack) % 10**9 <= 2 * slack for span in spans)
