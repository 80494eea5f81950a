"""Rows that all have the same cells, read at once.

An instrument prints a column with a fixed number of decimals, so each digit stands at a known
distance from its cell's end. Reading the column digit by digit takes half of numpy.loadtxt's time.
"""

import re

import numpy as np
from numpy.typing import NDArray

_SHAPE = re.compile(rb" *[-+]?\d+(?:\.(\d+))?([eE][-+]\d\d)?")
_MOST_DIGITS = 18  # that fit in 64 bits
_ODD_SHARE = 0.1  # of a column's cells, which are read one by one
_POWERS = np.array([10.0**power for power in range(-99, 100)])
_MARGIN = 32  # characters before the first cell, so that looking back from it stays in the text


def read_columns(
    text: str, delimiter: str, width: int, positions: list[int]
) -> list[NDArray[np.float64]] | None:
    """The numbers at these positions. None if rows differ in length, or a cell is no number."""
    if not text.isascii() or '"' in text:
        return None
    if delimiter != ",":
        text = text.replace(",", ".")
    raw = f"{'_' * _MARGIN}\n{text}\n".encode()
    data = np.frombuffer(raw, np.uint8)
    line_ends = data == ord("\n")
    marks = np.flatnonzero(line_ends | (data == ord(delimiter)))
    count = int(np.count_nonzero(line_ends)) - 1
    across, odd = divmod(len(marks) - 1, count)
    if odd or across <= max(positions) or not line_ends[marks[::across]].all():
        return None
    before, ends = marks[:-1].reshape(count, across), marks[1:].reshape(count, across)
    if (ends[:, width:] - before[:, width:] > 1).any():  # what pads a row must be empty
        return None
    try:
        columns = [_column(raw, before[:, at] + 1, ends[:, at].copy()) for at in positions]
        if all(column is not None for column in columns):
            return [column for column in columns if column is not None]
        rows = text.split("\n")
        table = np.loadtxt(rows, delimiter=delimiter, usecols=positions, comments=None, ndmin=2)
    except ValueError:
        return None
    return list(table.T) if len(table) == count else None


def _column(
    raw: bytes, starts: NDArray[np.intp], ends: NDArray[np.intp]
) -> NDArray[np.float64] | None:
    """None unless most cells are written like the first."""
    first = raw[starts[0] : ends[0]]
    if not (shape := _SHAPE.fullmatch(first)):
        float(first)  # raises if the column does not even start with a number
        return None
    decimals, exponent = len(shape[1] or b""), len(shape[2] or b"")
    tail = decimals + bool(decimals) + exponent
    wholes = ends - starts - tail  # characters before the point
    if wholes.max() + decimals > _MOST_DIGITS:
        return None
    cells = _Cells(raw, ends)
    digits, negative = cells.whole_number(tail, wholes)
    if decimals:
        cells.fit &= cells.back(tail) == ord(".")
        digits = cells.append_digits(digits, range(tail - 1, exponent, -1))
    values = digits / 10.0**decimals
    if exponent:
        values *= cells.power_of_ten()
    np.negative(values, out=values, where=negative)
    odd = np.flatnonzero(~cells.fit)
    if len(odd) > _ODD_SHARE * len(values):
        return None
    values[odd] = [float(raw[start:end]) for start, end in zip(starts[odd], ends[odd])]
    return values


class _Cells:
    """One column's cells. `fit` is cleared for each that turns out to be of another shape."""

    def __init__(self, raw: bytes, ends: NDArray[np.intp]) -> None:
        self._data = np.frombuffer(raw, np.uint8)
        self._margins = ends - _MARGIN
        self.fit = np.ones(len(ends), bool)

    def back(self, distance: int) -> NDArray[np.uint8]:
        """The character of each cell that stands this far before its end."""
        return self._data[_MARGIN - distance :].take(self._margins, mode="clip")

    def append_digits(self, numbers: NDArray[np.int64], distances: range) -> NDArray[np.int64]:
        for start in range(0, len(distances), 4):  # four fit in 16 bits, which is quicker
            group = distances[start : start + 4]
            part = np.zeros(len(numbers), np.uint16)
            for distance in group:
                digit = self.back(distance) - ord("0")
                self.fit &= digit < 10
                part = part * 10 + digit
            numbers = numbers * 10 ** len(group) + part
        return numbers

    def whole_number(
        self, tail: int, lengths: NDArray[np.intp]
    ) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """Spaces, a sign and digits, which end `tail` before the cell does: (size, negative)."""
        self.fit &= lengths > 0
        numbers = self.append_digits(np.zeros(len(lengths), np.int64), range(tail + 1, tail, -1))
        negative, in_digits = np.zeros(len(lengths), bool), np.ones(len(lengths), bool)
        for place in range(1, lengths.max()):
            char, inside = self.back(tail + 1 + place), lengths > place
            digit = char - ord("0")
            is_digit, minus = inside & (digit < 10), inside & (char == ord("-"))
            follows = in_digits & (is_digit | minus | (char == ord("+")))
            self.fit &= follows | ~inside | (char == ord(" "))
            in_digits &= is_digit
            negative |= minus
            if in_digits.any():
                numbers += (digit * in_digits).astype(np.int64) * 10**place
        return numbers, negative

    def power_of_ten(self) -> NDArray[np.float64]:
        """From an ending such as e-03."""
        letter, sign = self.back(4), self.back(3)
        self.fit &= (letter == ord("e")) | (letter == ord("E"))
        self.fit &= (sign == ord("+")) | (sign == ord("-"))
        size = self.append_digits(np.zeros(len(sign), np.int64), range(2, 0, -1))
        return _POWERS.take(99 + np.where(sign == ord("-"), -size, size), mode="clip")
