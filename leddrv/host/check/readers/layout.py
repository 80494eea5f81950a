"""What each table format works out from the top of a file: its columns, and their time bases."""

from typing import NamedTuple

from leddrv.host.errors import UserError


class Clock(NamedTuple):
    """A row's time is `start_ns`, plus `unit_ns` for each unit in the column."""

    column: int | None  # None counts the rows
    unit_ns: float
    start_ns: float = 0.0
    whole: bool = False  # the column counts, so a fraction means a misread
    iso_origin_ns: int | None = None  # the column has dates, and this one is time 0


class Column(NamedTuple):
    name: str
    position: int
    clock: Clock
    unit: str = ""  # as the file has it, in lower case


class Layout(NamedTuple):
    columns: list[Column]
    width: int  # the most cells that a row has
    from_zero: bool = False  # the first row is time 0, whatever it says
    end_ns: int | None = None  # if no row marks the end


def by_samples(column: int | None, rate: float | None) -> Clock:
    """The clock of a table that counts samples, in a column or by its rows."""
    if not rate:
        raise UserError("the file gives no sample rate; add one, such as --rate 24MHz")
    return Clock(column, 1e9 / rate, whole=True)
