"""Tektronix's TBS and TDS CSV. A channel has a key, its value, a gap, seconds and volts."""

from leddrv.host.check.readers.cells import NANOSECONDS, cell_at, plain
from leddrv.host.check.readers.head import Head, has_settings_beside
from leddrv.host.check.readers.layout import Clock, Column, Layout
from leddrv.host.check.readers.text import quote
from leddrv.host.errors import UserError

_SETTING_ROWS = 30


def layout(head: Head, rate: float | None) -> Layout | None:
    if not has_settings_beside(head.first):
        return None
    columns: list[Column] = []
    for left, key in enumerate(head.first):
        if plain(key) == "record length":
            rows = head.rows[:_SETTING_ROWS]
            settings = {plain(cell_at(row, left)): cell_at(row, left + 1) for row in rows}
            unit = plain(settings.get("horizontal units", "s"))
            if unit not in NANOSECONDS:
                raise UserError(f"the horizontal unit is {quote(unit)}; save a waveform over time")
            name = settings.get("source") or f"CH{len(columns) + 1}"
            clock = Clock(left + 3, NANOSECONDS[unit])
            columns.append(
                Column(name, left + 4, clock, plain(settings.get("vertical units", "v")))
            )
    return Layout(columns, columns[-1].position + 1)
