"""Tables whose labels say it all: Saleae, DSView, Keysight, Siglent, PicoScope and their like.

A unit stands in a column's label, in a row of units below it, or in a setting above it.
"""

from leddrv.host.check.readers import cells
from leddrv.host.check.readers.cells import NANOSECONDS, OTHER_UNITS, VOLTS, cell_at, plain
from leddrv.host.check.readers.head import Head, bare_unit, is_units, time_unit
from leddrv.host.check.readers.layout import Clock, Column, Layout, by_samples
from leddrv.host.check.readers.text import quote
from leddrv.host.errors import UserError


def layout(head: Head, rate: float | None) -> Layout:
    if not head.labels:
        raise head.unknown(f"line {head.line_number}: no row of channel names precedes the values")
    labels, units = _labels_and_units(head)
    clocks = {}
    for position, (label, unit) in enumerate(zip(labels, units)):
        found = time_unit(label)
        if unit in NANOSECONDS or found is not None:
            clocks[position] = _clock(head, position, found or unit)
    if len(clocks) > 1 and 0 not in clocks:
        raise head.unknown("there are several time columns, and a channel comes before the first")
    clock = next(iter(clocks.values())) if clocks else _counted(head, labels, rate)
    columns = []
    for position, (label, unit) in enumerate(zip(labels, units)):
        clock = clocks.get(position, clock)  # a time column serves those to its right
        if position != clock.column:
            name, own = cells.name_and_unit(label)
            if own not in VOLTS and own not in OTHER_UNITS:
                name, own = label, ""
            name = name or f"column{position + 1}"
            columns.append(Column(name, position, clock, own or unit or _set_unit(head, position)))
    counted = head.sample_count and head.rate and clocks
    end_ns = round((head.sample_count or 0) / (head.rate or 1) * 1e9) if counted else None
    return Layout(columns, len(labels), end_ns=end_ns)


def _labels_and_units(head: Head) -> tuple[list[str], list[str]]:
    width = len(head.labels)
    if not is_units(head.labels):
        return head.labels, [""] * width
    above = head.setting("source") or (head.titles[-2] if len(head.titles) > 1 else [])
    width = max(width, len(above))
    units = [bare_unit(cell_at(head.labels, position)) for position in range(width)]
    labels = [cell_at(above, position) for position in range(width)]
    return labels, ["" if unit == "value" else unit for unit in units]


def _set_unit(head: Head, position: int) -> str:
    """From a setting such as 'Vertical Units,V,V' or 'Vertical Units,CH1:V'."""
    return plain(cell_at(head.setting("vertical units"), position).rpartition(":")[2])


def _clock(head: Head, position: int, unit: str) -> Clock:
    first = cell_at(head.first, position)
    if (origin := cells.iso_ns(first)) is not None:
        return Clock(position, 1.0, iso_origin_ns=origin)
    if not unit and first.isdecimal() and first.strip("0"):  # as sigrok counts
        raise UserError("the time column has no unit; name it 'Time [s]', or [ms], [us] or [ns]")
    if unit and unit not in NANOSECONDS:
        raise UserError(f"the time column's unit, {quote(unit)}, is not in s, ms, us or ns")
    return Clock(position, NANOSECONDS[unit or "s"])


def _counted(head: Head, labels: list[str], rate: float | None) -> Clock:
    """For a table with no time column."""
    names = [plain(label) for label in labels]
    column = names.index("sample") if "sample" in names else None
    firsts = [cells.number(row[0]) for row in head.rows]
    if column != 0 and len(firsts) > 2 and all(a < b for a, b in zip(firsts, firsts[1:])):
        raise head.unknown(f"column {quote(labels[0])} rises like a time, but names no time unit")
    if not rate:
        raise head.unknown("no time column and no sample rate (such as --rate 24MHz) was found")
    return by_samples(column, rate)
