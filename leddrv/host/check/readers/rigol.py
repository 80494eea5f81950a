"""Rigol's CSV: rows that are counted, and a start and an increment among the labels."""

import math

from leddrv.host.check.readers.cells import cell_at, name_and_unit, number, plain
from leddrv.host.check.readers.head import Head, bare_unit
from leddrv.host.check.readers.layout import Clock, Column, Layout

_START, _STEP = "start", "increment"


def layout(head: Head, rate: float | None) -> Layout | None:
    names = head.titles[-2] if len(head.titles) > 1 else []
    keys = [plain(name) for name in names]
    if _START not in keys or _STEP not in keys:
        return None
    start, step = (number(cell_at(head.labels, keys.index(key))) for key in (_START, _STEP))
    if not (math.isfinite(start) and 0 < step < math.inf):
        raise head.unknown("Start and Increment are not times in seconds")
    units = [bare_unit(label) for label in head.labels]
    counter = units.index("sequence") if "sequence" in units else 0
    clock = Clock(counter, step * 1e9, start * 1e9, whole=True)
    columns = [
        Column(name_and_unit(name)[0], position, clock, cell_at(units, position))
        for position, name in enumerate(names)
        if name and position != counter and keys[position] not in (_START, _STEP)
    ]
    return Layout(columns, max([counter, *(column.position for column in columns)]) + 1)
