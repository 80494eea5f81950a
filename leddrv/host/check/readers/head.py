"""The top of a table: where its block of numbers starts, and what stands above and beside it."""

import math
import re
from itertools import pairwise

from leddrv.host.check.readers import cells
from leddrv.host.check.readers.base import PREFIXES, stated_rate
from leddrv.host.check.readers.cells import BLANK, NANOSECONDS, VOLTS, cell_at, plain, split
from leddrv.host.check.readers.text import Lines, quote
from leddrv.host.errors import UserError

_CHANNELS = re.compile(r"channels\s*\(\d+/\d+\):(.*)", re.I)
_RATE = re.compile(r"sample\s?rate:\s*(.*)", re.I)
_COUNT = re.compile(r"sample\scount:\s*(\d{1,15}(?:[.,]\d{1,15})?)\s*([kmg]?)\s*samples", re.I)
_TIME = re.compile(rf"time(?:stamp)?[\s_/]*({'|'.join(NANOSECONDS)})?")
_WORD = re.compile(r"\W*[^\W\d]{2}")
_SYNONYMS = {"xunits": "horizontal units", "hunit": "horizontal units", "channel data": "source"}
_SYNONYMS |= {"yunits": "vertical units", "vunit": "vertical units", "tracename": "source"}
_TITLE_LINES, _TITLE_SIZE = 1000, 4_000_000
_ROWS_AHEAD, _ROWS_BESIDE, _ROWS_IN_STEP = 1000, 30, 5
_EXPORT = "export VCD, or CSV with labels such as 'Time [s],EN' above the times and volts or levels"


class Head:
    def __init__(self, lines: Lines) -> None:
        self.names: list[str] = []  # as sigrok's remark has them
        self.rate: float | None = None
        self.sample_count: float | None = None
        self._titles: list[str] = []
        line = self._read(lines)
        lines.put_back(line)
        self.delimiter = cells.delimiter_of(line)
        titles = [split(title, self.delimiter) for title in self._titles]
        self.above_labels, self.labels = [[], [], *titles][-2:]
        if _is_setting(self.labels):
            self.labels = []
        self.first = split(line, self.delimiter)
        self.rows = _rows(lines.ahead(_ROWS_AHEAD), self.delimiter)
        self.beside = _block_beside(self.rows) if _first_label(self.labels) is None else []
        self.positions = self.beside or list(range(len(self.first) or 1))  # of the block's columns
        if self.beside:
            kept = (cell if at in self.beside else "" for at, cell in enumerate(self.labels))
            self.labels = list(kept) if len(self.labels) > self.beside[-1] else []
        self._settings: dict[str, list[tuple[int, list[str], bool]]] = {}
        for index, row in enumerate(titles + self.rows[: _ROWS_BESIDE if self.beside else 0]):
            for column, cell in enumerate(map(plain, row)):
                key = _SYNONYMS.get(cell.rstrip(":"), cell)
                self._settings.setdefault(key, []).append((column, row, index < len(titles)))

    def setting(self, key: str, position: int) -> str:
        """By the nearest key to a column's left: above the column, or else next to the key."""
        places = [place for place in self._settings.get(key, []) if place[0] < position]
        column, row, above = max(places, key=lambda place: place[0], default=(0, [], False))
        return cell_at(row, position if above else column + 1)

    def column(self, position: int) -> list[str]:
        """Its first cells, less the empty ones."""
        return [cell for row in self.rows if (cell := cell_at(row, position))]

    def rises(self, position: int) -> bool:
        """As times do, even if rounded or with a bad cell, and as levels do not."""
        pairs = list(pairwise(map(cells.number, self.column(position))))
        ups, downs = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
        return ups > max(1, len(pairs) / 4, 20 * downs)

    def separator(self, position: int, small_unit: bool) -> tuple[str, str]:
        """A column's thousands separator, as in 2,020 or 2.020, and a note if that is a guess.

        small_unit: the column is in a unit such as us, of which thousands are usual.
        """
        column = self.column(position)
        for mark, point in (",.", ".,"):
            grouped = rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{point}]\d+)?"
            marked = [cell for cell in column if mark in cell or re.match(r"[-+]?\d{4}", cell)]
            if not marked or not all(re.fullmatch(grouped, cell) for cell in marked):
                continue
            if any(point in cell or cell.count(mark) > 1 for cell in column):
                return mark, ""
            others = (cell for row in self.rows for cell in row[:position] + row[position + 1 :])
            if mark + self.delimiter == ".," or re.search(rf"\d[{mark}]\d\d?\b", " ".join(others)):
                break  # it is this file's decimal mark
            readings = ([cells.number(c.replace(gone, "")) for c in column] for gone in ("", mark))
            decimals_rise, thousands_rise = (times == sorted(times) for times in readings)
            if decimals_rise != thousands_rise:
                return mark * thousands_rise, ""
            # Decimals are padded with zeros in all cells or in none, so 0 and 2,020 are thousands.
            padded = len(marked) < len(column) and any(cell.endswith("0") for cell in marked)
            guess = mark * (padded and small_unit)
            return guess, (
                f"In column {position + 1}, the '{mark}' in {marked[0]} is taken as a "
                f"{'thousands separator' if guess else 'decimal mark'}, but could be either. If "
                "that is wrong, export the times with four decimals and no thousands separator."
            )
        return "", ""

    def unknown(self, problem: str) -> UserError:
        shown = " and then ".join(map(quote, self._titles[-2:])) or "no labels"
        return UserError(f"{problem}; the file has {shown}; {_EXPORT}")

    def _read(self, lines: Lines) -> str:
        """Return the first row of the block."""
        timed, size = None, 0  # the column in which the row above promises a time or a level
        for number, line in lines:
            if not line.strip(BLANK) or self._take_remark(line):
                continue
            row = split(line)
            values, label = _has_only_values(row), _first_label(row)
            if cells.COMMENT.match(line) and not values and label is None:
                continue
            if values and (self._titles or list(filter(None, row)) != self.names):
                return line  # unless these are sigrok's channels, named by numbers
            ahead = _rows([line, *lines.ahead(2 * _ROWS_IN_STEP)], cells.delimiter_of(line))
            if timed is not None and not is_units(row):
                last = any(map(cells.is_value, row)) and all(map(_has_only_values, ahead[1:2]))
                if last or not _WORD.match(cell_at(row, timed)):
                    return line  # however bad it is, reading will say so
            if label is None and _block_beside(ahead):
                return line
            self._titles.append(line)
            timed, size = label, size + len(line)
            if len(self._titles) > _TITLE_LINES or size > _TITLE_SIZE:
                raise UserError(
                    f"line {number}: over {_TITLE_LINES:,} rows or {_TITLE_SIZE:,} characters "
                    "come before any row of numbers; delete those above the labels"
                )
        if self.names or timed is not None:
            raise UserError("the capture has no samples")
        raise self.unknown("no row of numbers was found")

    def _take_remark(self, line: str) -> bool:
        if match := _CHANNELS.search(line):
            parts = (name.strip(BLANK) for name in re.split(r"[,;|\t]", match[1]))
            self.names = [name for name in parts if name]
        elif match := _RATE.search(line):
            self.rate = stated_rate(match[1].strip(BLANK))
        elif match := _COUNT.search(line):
            self.sample_count = cells.number(match[1]) * PREFIXES[match[2].lower()]
        return bool(match)


def time_unit(label: str) -> str | None:
    """The unit of a time column's label, which may be empty; None for any other label."""
    name, unit = cells.name_and_unit(plain(label).lstrip("%# "))
    if match := _TIME.fullmatch(name):
        return unit or match[1] or ""
    return unit if unit in NANOSECONDS and name in ("", "t", "x") else None


def bare_unit(cell: str) -> str:
    return plain(cell).strip("()[] ")


def is_units(row: list[str]) -> bool:
    """Whether this is a row such as 'Second,Volt' or '(ms),(V)'."""
    known = {*NANOSECONDS, *VOLTS, *cells.OTHER_UNITS, "value", ""}
    units = [bare_unit(cell) for cell in row]
    if len(row) > 1 and units[0] in NANOSECONDS:
        return not any(map(cells.is_value, row))
    all_known = all(unit in known or cell.startswith("(") for unit, cell in zip(units, row))
    return len(row) > 1 and all_known and any(u in NANOSECONDS or u in VOLTS for u in units)


def _rows(lines: list[str], delimiter: str) -> list[list[str]]:
    return [row for line in lines if (row := split(line, delimiter))]


def _has_only_values(row: list[str]) -> bool:
    return all(cells.is_value(cell) for cell in row if cell)


def _block_beside(rows: list[list[str]]) -> list[int]:
    """Where text stands beside numbers, the columns of those: each even time, and what follows."""
    rows, block = rows[:_ROWS_IN_STEP], list[int]()
    if len(rows) < 2 or _has_only_values(rows[0]):
        return []
    for at in range(len(rows[0])):
        column = [cells.number(cell_at(row, at)) for row in rows]
        steps = [b - a for a, b in pairwise(column)]
        even = all(abs(step - steps[0]) < steps[0] / 2 for step in steps)
        follows = block[-1:] == [at - 1] and not any(map(math.isnan, column))
        if follows or (even and cells.is_value(cell_at(rows[0], at + 1))):
            block.append(at)
    return block


def _is_setting(row: list[str]) -> bool:
    """Such as 'Time,14:06:59' or 'Points:,1000', which could pass for labels."""
    return cell_at(row, 0).endswith(":") or any(re.search(r"^\d+:\d\d| \d+:\d\d:", c) for c in row)


def _first_label(row: list[str]) -> int | None:
    """If this is a row of labels, the column that they give to a time, or else to a level."""
    timed = [at for at, cell in enumerate(row) if len(row) > 1 and time_unit(cell) is not None]
    labels = timed or is_units(row) or "logic" in map(plain, row[:1] + row[-1:])
    return min(timed, default=0) if labels and not _is_setting(row) else None
