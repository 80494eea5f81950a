"""The top of a table: its remarks, its rows of settings and labels, and its first values."""

import re

from leddrv.host.check.readers import cells
from leddrv.host.check.readers.base import stated_rate
from leddrv.host.check.readers.cells import BLANK, NANOSECONDS, OTHER_UNITS, VOLTS, plain, split
from leddrv.host.check.readers.text import Lines, quote
from leddrv.host.errors import UserError

_CHANNELS = re.compile(r"channels\s*\(\d+/\d+\):(.*)", re.I)
_RATE = re.compile(r"sample\s?rate:\s*(.*)", re.I)
_COUNT = re.compile(r"sample\scount:\s*(\d{1,15}(?:[.,]\d{1,15})?)\s*([kmg]?)\s*samples", re.I)
_TIME = re.compile(rf"time(?:stamp)?[\s_]*({'|'.join(NANOSECONDS)})?")
_TITLE_LINES, _TITLE_SIZE = 1000, 4_000_000
_ROWS_AHEAD = 1000


class Head:
    def __init__(self, lines: Lines) -> None:
        self.names: list[str] = []  # as sigrok's remark has them
        self.rate: float | None = None
        self.sample_count: float | None = None
        self._titles: list[str] = []
        self.line_number, line = self._read(lines)
        lines.put_back(line)
        self.delimiter = cells.delimiter_of(line)
        self.titles = [split(title, self.delimiter) for title in self._titles]
        self.labels = self.titles[-1] if self.titles else []
        self.first = split(line, self.delimiter)
        ahead = (split(line, self.delimiter) for line in lines.ahead(_ROWS_AHEAD))
        self.rows = [row for row in ahead if row]
        self._seen = [*self._titles, line]

    def setting(self, key: str) -> list[str]:
        """The row above the values that starts with this key, if there is one."""
        return next((row for row in self.titles if row and plain(row[0]) == key), [])

    def unknown(self, problem: str) -> UserError:
        return _unknown(problem, self._seen[-2:])

    def _read(self, lines: Lines) -> tuple[int, str]:
        """Return the first row of values."""
        labelled, size = False, 0
        for number, line in lines:
            if not line.strip(BLANK):
                continue
            row = split(line)
            filled = [cell for cell in row if cell]
            values = all(map(cells.is_value, filled))
            if self._take_remark(line):
                continue
            if cells.is_comment(line) and not (values or _is_labels(row)):
                continue
            if values and not self._titles and filled == self.names:
                values = False  # sigrok's channels may be named by numbers
            if values or has_settings_beside(row) or (labelled and not is_units(row)):
                return number, line
            self._titles.append(line)
            labelled, size = _is_labels(row), size + len(line)
            if len(self._titles) > _TITLE_LINES or size > _TITLE_SIZE:
                break
        if self.names or labelled:
            raise UserError("the capture has no samples")
        raise _unknown("this is not a capture: no row of numbers was found", self._titles[:2])

    def _take_remark(self, line: str) -> bool:
        if match := _CHANNELS.search(line):
            parts = (name.strip(BLANK) for name in re.split(r"[,;|\t]", match[1]))
            self.names = [name for name in parts if name]
        elif match := _RATE.search(line):
            self.rate = stated_rate(match[1].strip(BLANK))
        elif match := _COUNT.search(line):
            scale = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2].lower()]
            self.sample_count = cells.number(match[1]) * scale
        return bool(match)


def time_unit(label: str) -> str | None:
    """The unit of a time column's label, which may be empty; None for any other label."""
    name, unit = cells.name_and_unit(plain(label))
    if match := _TIME.fullmatch(name):
        return unit or match[1] or ""
    return unit if unit in NANOSECONDS and name in ("", "t", "x") else None


def bare_unit(cell: str) -> str:
    return plain(cell).strip("()[] ")


def is_units(row: list[str]) -> bool:
    """Whether this is a row such as 'Second,Volt' or '(ms),(V)'."""
    known = {*NANOSECONDS, *VOLTS, *OTHER_UNITS, "value", ""}
    units = [bare_unit(cell) for cell in row]
    if len(row) > 1 and units[0] in NANOSECONDS:
        return not any(map(cells.is_value, row))
    return (
        len(row) > 1
        and any(unit in NANOSECONDS or unit in VOLTS for unit in units)
        and all(unit in known or cell.startswith("(") for unit, cell in zip(units, row))
    )


def has_settings_beside(row: list[str]) -> bool:
    """Whether this is the first row of a table whose settings stand to the left of its values."""
    return len(row) > 4 and plain(row[0]) == "record length" and all(map(cells.is_value, row[3:5]))


def _is_labels(row: list[str]) -> bool:
    if any(re.match(r"\d+:\d\d", cell) for cell in row):  # 'Time,14:06:59' is a setting
        return False
    timed = len(row) > 1 and any(time_unit(cell) is not None for cell in row)
    return timed or is_units(row) or "logic" in map(plain, row)


def _unknown(problem: str, seen: list[str]) -> UserError:
    shown = " and then ".join(map(quote, seen)) or "only blank lines and remarks"
    return UserError(
        f"{problem}; it has {shown}. Export the waveform as VCD, or as CSV with a row of labels "
        "such as 'Time [s],EN' above rows of a time and volts or levels"
    )
