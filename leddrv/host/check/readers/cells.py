"""The cells of a table's row, and the numbers, times and units in them."""

import csv
import math
import re
from datetime import datetime
from functools import lru_cache

from leddrv.host.check.readers.base import X, Z
from leddrv.host.check.readers.text import quote

BLANK = ',;|" \t\xa0'
NANOSECONDS = {"s": 1e9, "sec": 1e9, "second": 1e9, "seconds": 1e9}
NANOSECONDS |= {"ms": 1e6, "us": 1e3, "μs": 1e3, "ns": 1.0, "ps": 1e-3}
VOLTS = {"v": 1.0, "volt": 1.0, "volts": 1.0, "v dc": 1.0, "kv": 1e3}
VOLTS |= {"mv": 1e-3, "uv": 1e-6, "μv": 1e-6}
OTHER_UNITS = ("a", "ma", "amp", "amps", "ampere", "w", "watt", "db", "dbv", "dbm", "hz")

_LEVELS = {"0": 0, "1": 1, "x": X, "z": Z, "false": 0, "true": 1, "low": 0, "high": 1}
COMMENT = re.compile(r"""[\s"']*(?:;|#\s|meta |frame-|[^,;:]{1,80}: -?\d+\.\d+ \S)""", re.I)
_BITS = re.compile(r"true|false|0x[\da-f]+", re.I)
_UNIT = re.compile(r"(.*?)(?:[\[(]([^\[\]()]*)[\])]|(?:^| )in (\w+))", re.I)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:?\d\d)?", re.I)


def delimiter_of(line: str) -> str:
    """A comma comes late, because it may be a decimal one."""
    return next((mark for mark in ";|\t, " if mark in line.strip()), ",")


def split(line: str, delimiter: str | None = None) -> list[str]:
    """The cells, less the empty ones that a spreadsheet pads a row with."""
    delimiter = delimiter or delimiter_of(line)
    if delimiter == " ":
        cells = re.split(r"\s+(?![\s\[(])", line.replace('"', "").strip())  # 'Time [s]' is one
    elif '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def plain(text: str) -> str:
    return " ".join(text.split()).casefold()


def name_and_unit(label: str) -> tuple[str, str]:
    """'CH1 (mV)' is CH1 in mv. The unit is empty if there is none."""
    if len(label) < 200 and (match := _UNIT.fullmatch(label)):
        return match[1].strip(" _\xa0"), plain(match[2] or match[3] or "")
    return label, ""


def number(cell: str) -> float:
    """NaN if it is none. An oscilloscope writes infinity for what is off its screen."""
    try:
        return float(cell.replace(",", ".").replace("\u2212", "-").replace("\u221e", "inf"))
    except ValueError:
        return math.nan


def level(cell: str) -> int:
    if (found := _LEVELS.get(cell.lower())) is not None:
        return found
    if (value := number(cell)) not in (0, 1):
        raise ValueError(f"{quote(cell)} is not a logic level; label a column of volts as 'EN (V)'")
    return int(value)


def iso_ns(cell: str) -> int | None:
    """An ISO 8601 time as nanoseconds since 1970, or None."""
    match = _ISO.fullmatch(cell)
    if not match or (seconds := _seconds(match[1], match[3] or "Z")) is None:
        return None
    return seconds * 10**9 + int((match[2] or "")[:9].ljust(9, "0"))


@lru_cache(16)
def _seconds(time: str, zone: str) -> int | None:
    try:
        moment = datetime.strptime(f"{time[:10]} {time[11:]}{zone.upper()}", "%Y-%m-%d %H:%M:%S%z")
    except ValueError:
        return None
    return round(moment.timestamp())


def is_value(cell: str) -> bool:
    return bool(not math.isnan(number(cell)) or _BITS.fullmatch(cell) or iso_ns(cell))
