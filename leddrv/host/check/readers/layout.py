"""A table's channels and their time bases, from its labels, its settings and its numbers."""

import math
from typing import NamedTuple

from leddrv.host.check.readers import cells
from leddrv.host.check.readers.cells import NANOSECONDS, OTHER_UNITS, VOLTS, cell_at, number, plain
from leddrv.host.check.readers.head import Head, bare_unit, is_units, time_unit
from leddrv.host.check.readers.text import quote
from leddrv.host.errors import UserError

_COUNTERS = ("sequence", "index", "#")
Label = tuple[str, str]  # a column's label, and its cell in a row of units


class Clock(NamedTuple):
    """A row's time is `start_ns`, plus `unit_ns` for each unit in the column."""

    column: int | None  # None counts the rows
    unit_ns: float
    start_ns: float = 0.0
    whole: bool = False  # the column counts, so a fraction means a misread
    iso_origin_ns: int | None = None  # the column has dates, and this one is time 0
    by_rate: bool = False  # the sample rate gave `unit_ns`
    note: str = ""  # what the user should know of it
    separator: str = ""  # of thousands


class Column(NamedTuple):
    name: str
    position: int
    clock: Clock
    unit: str = ""  # as the file has it, in lower case


class Layout(NamedTuple):
    columns: list[Column]  # one that has two names is here twice
    width: int  # the most cells that a row has


def find(head: Head, rate: float | None) -> Layout:
    labels = _labels(head)
    clocks = _stated_step(head, labels) or _time_columns(head, labels, rate)
    if len(clocks) > 1 and min(labels) not in clocks:
        raise head.unknown("there are several time columns, and a channel comes before the first")
    for at, clock in clocks.items():
        if clock.column is not None:
            mark, doubt = head.separator(clock.column, clock.whole or clock.unit_ns < 1e6)
            clocks[at] = clock._replace(separator=mark, note=f"{clock.note} {doubt}".strip())
    clock = next(iter(clocks.values())) if clocks else by_samples(None, rate)
    columns: list[Column] = []
    for position, label in labels.items():
        clock = clocks.get(position, clock)  # a time column serves those to its right
        if position not in clocks:
            unnamed = f"CH{len(columns) + 1}" if head.beside else f"column{position + 1}"
            names, unit = _names_and_unit(head, position, *label)
            columns += (Column(name or unnamed, position, clock, unit) for name in names)
    beside = [len(row) for row in head.rows if head.beside]
    return Layout(columns, max([max(labels, default=0) + 1, *beside]))


def by_samples(column: int | None, rate: float | None) -> Clock:
    """The clock of a table that counts samples, in a column or by its rows."""
    if not rate:
        raise UserError("no times and no sample rate were found; give one, such as --rate 24MHz")
    return Clock(column, 1e9 / rate, whole=True, by_rate=True)


def _labels(head: Head) -> dict[int, Label]:
    """For each column of the block."""
    names, units = head.labels, []
    if is_units(head.labels) or "increment" in map(plain, head.above_labels):
        names, units = head.above_labels, head.labels
        if head.setting("source", head.positions[-1]):
            names = [head.setting("source", position) for position in range(len(units))]
    elif all(time_unit(name) is None for name in names):
        names = ["" if "=" in name else name for name in names]  # those are settings
        names = names if len(names) >= len(head.first) or head.beside else []  # else a title
    width = max(len(names), len(units)) if any(names) and not head.beside else 0
    positions = range(width) or head.positions
    return {at: (cell_at(names, at), bare_unit(cell_at(units, at))) for at in positions}


def _stated_step(head: Head, labels: dict[int, Label]) -> dict[int, Clock]:
    """A Start and an Increment among the labels, which time a column of counts or else the rows."""
    where = {plain(text): position for position, (text, _) in labels.items()}
    if "start" not in where or "increment" not in where:
        return {}
    start, step = (number(labels.pop(where[key])[1]) for key in ("start", "increment"))
    if not (math.isfinite(start) and 0 < step < math.inf):
        raise head.unknown("Start and Increment are not times in seconds")
    first = 0 if 0 in labels and labels[0][1] not in VOLTS and head.rises(0) else None
    counter = next((at for at, (_, unit) in labels.items() if unit == "sequence"), first)
    return {-1 if counter is None else counter: Clock(counter, step * 1e9, start * 1e9, whole=True)}


def _time_columns(head: Head, labels: dict[int, Label], rate: float | None) -> dict[int, Clock]:
    clocks = {
        at: _clock(head, at, time_unit(text) or unit, rate)
        for at, (text, unit) in labels.items()
        if unit in NANOSECONDS or time_unit(text) is not None
    }
    if clocks:
        return clocks
    for at, (text, _) in labels.items():
        if plain(text) == "sample" or (plain(text) in _COUNTERS and head.rises(at)):
            return {at: by_samples(at, rate)}
    if len(labels) < 2 or not head.rises(first := min(labels)):
        return {}
    unit = plain(head.setting("horizontal units", first + 1))
    counts = all(number(cell) % 1 == 0 for cell in head.column(first))
    named = plain(labels[first][0]) not in ("", "x", "t")
    # Above a table, Horizontal Units may be those of the screen. Only seconds leave no doubt.
    stated = unit and (head.beside or NANOSECONDS.get(unit) == 1e9)
    if not stated and (counts or named or (not head.beside and (unit or rate))):
        return {first: _unusable(head, first, "rises, but no label gives it a unit", rate)}
    timed = (at for at in labels if at - 1 not in labels or head.column(at) == head.column(first))
    return {at: _clock(head, at, unit, rate) for at in timed}


def _clock(head: Head, position: int, unit: str, rate: float | None) -> Clock:
    first = cell_at(head.first, position)
    if (origin := cells.iso_ns(first)) is not None:
        return Clock(position, 1.0, iso_origin_ns=origin)
    if first and all(math.isnan(number(cell)) for cell in head.column(position)):
        return _unusable(head, position, "has no plain numbers or ISO 8601 times", rate)
    if not unit and first.isdecimal() and first.strip("0"):  # as sigrok counts
        return _unusable(head, position, "has whole numbers and no unit", rate)
    if unit and unit not in NANOSECONDS:
        return _unusable(head, position, f"is in {quote(unit)}, not in s, ms, us or ns", rate)
    note = f"Column {position + 1} names no unit, and is taken as seconds."
    return Clock(position, NANOSECONDS[unit or "s"], note="" if unit else note)


def _unusable(head: Head, position: int, problem: str, rate: float | None) -> Clock:
    """--rate stands in for such times, but not where a row may be a change instead of a sample."""
    seen = f"column {position + 1}, from {quote(cell_at(head.first, position))}, {problem}"
    rows = [row[:position] + row[position + 1 :] for row in head.rows]
    readings = any(number(cell) % 1 > 0 for row in rows for cell in row)
    sampled = readings or sum(a == b for a, b in zip(rows, rows[1:])) > 1
    if sampled and rate:
        return by_samples(None, rate)._replace(note=f"The sample rate times the rows: {seen}.")
    cure = "export times under a label such as 'Time [s]'"
    raise UserError(f"{seen}; {cure}" + sampled * ", or give --rate if each row is a sample")


def _names_and_unit(head: Head, position: int, text: str, below: str) -> tuple[list[str], str]:
    name, unit = cells.name_and_unit(text)
    if unit not in VOLTS and unit not in OTHER_UNITS:
        name, unit = text, "v" if unit and plain(name) == "v" else ""  # SPICE's V(node)
    setting = plain(head.setting("vertical units", position).rpartition(":")[2])  # V, or CH1:V
    unit = unit or below.replace("value", "") or setting
    source = head.setting("source", position)
    twice = source and plain(name) in ("voltage", "volts")
    return [source, name] if twice else [name or source], unit
