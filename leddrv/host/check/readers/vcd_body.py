"""The changes in a VCD: by numpy where they are of single bits, and else word by word."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from leddrv.host.check.readers.base import MAX_NS, Block, Probe, X, Z
from leddrv.host.check.readers.text import quote

# Verilog's four values and VHDL's nine
_LEVELS = dict.fromkeys("0lL", 0) | dict.fromkeys("1hH", 1) | dict.fromkeys("zZ", Z)
_LEVELS |= dict.fromkeys("xXuUwW-", X)
_NO_LEVEL = 255
_LEVEL_OF_BYTE = np.array([_LEVELS.get(chr(byte), _NO_LEVEL) for byte in range(256)], np.uint8)
_MOST_DIGITS, _LONGEST_CODE = 18, 7  # that fit in 64 bits


class Body:
    def __init__(self, codes: list[str], probes: Sequence[Probe], tick: int, sigrok: bool) -> None:
        """tick: in femtoseconds. sigrok: it wrote the file, with its remarks among the changes."""
        self._probes, self._sigrok = probes, sigrok
        self._wanted: dict[str, list[tuple[int, int]]] = {code: [] for code in codes}
        for index, probe in enumerate(probes):
            self._wanted[probe.key].append((index, probe.shift))
        self._known = np.array([_code_number(code) for code in self._wanted])
        self._ns, self._per_ticks = Fraction(tick, 10**6).as_integer_ratio()
        self._last = MAX_NS * self._per_ticks // self._ns
        self._now = -1  # in ticks; -1 before the first time
        self._levels = [X] * len(probes)
        self._value = ""  # that waits for its code
        self.in_comment = False

    def at_once(self, text: str) -> Block | None:
        """None unless every word is a sound time, or a level with its code."""
        vectors = any(probe.shift for probe in self._probes)
        if self._now < 0 or self._value or self.in_comment or vectors or not text.isascii():
            return None
        data = np.frombuffer(f" {text} ".encode(), np.uint8)
        in_word = (data != ord(" ")) & (data != ord("\n")) & (data != ord("\t"))
        bounds = np.flatnonzero(in_word[1:] != in_word[:-1]) + 1
        starts, ends = bounds[::2], bounds[1::2]
        is_time = data[starts] == ord("#")
        timed, valued = np.flatnonzero(is_time), np.flatnonzero(~is_time)
        ticks = _read_numbers(data - ord("0"), starts[timed] + 1, ends[timed], 10, _MOST_DIGITS)
        codes = _read_numbers(data, starts[valued] + 1, ends[valued], 128, _LONGEST_CODE)
        values = _LEVEL_OF_BYTE[data[starts[valued]]]
        if ticks is None or codes is None or (values == _NO_LEVEL).any():
            return None
        latest = max(self._now, int(ticks.max(initial=0)))
        if latest > min(self._last, 2**62 // self._ns):
            return None
        ticks = np.concatenate(([self._now], ticks))
        if (np.diff(ticks) < 0).any() or not np.isin(codes, self._known).all():
            return None
        levels = np.empty((len(ticks), len(self._probes)), np.uint8)
        row_ends = np.append(timed, len(starts)) - np.arange(len(ticks))  # among the values
        for index, probe in enumerate(self._probes):
            mine = codes == _code_number(probe.key)
            history = np.concatenate(([self._levels[index]], values[mine]))
            levels[:, index] = history[np.concatenate(([0], np.cumsum(mine)))[row_ends]]
        self._now, self._levels = latest, levels[-1].tolist()
        return (ticks * self._ns + self._per_ticks // 2) // self._per_ticks, levels

    def word_by_word(
        self, first: int, text: str, cut: bool, bad_line: Callable[[int, object], None]
    ) -> Block:
        """first: the number of the first line. cut: the text may end within a word."""
        rows: dict[int, list[int]] = {}
        for number, line in enumerate(text.split("\n"), first):
            if self._sigrok and ": " in line:  # an analog reading, or a remark
                continue
            try:
                for word in line.split():
                    self._take(word, rows, cut and line.endswith(word))
            except ValueError as problem:
                bad_line(number, problem)
        if self._now >= 0:
            rows[self._now] = self._levels
        times = [(ticks * self._ns + self._per_ticks // 2) // self._per_ticks for ticks in rows]
        levels = np.array(list(rows.values()), np.uint8).reshape(len(rows), len(self._probes))
        return np.array(times, np.int64), levels

    def _take(self, word: str, rows: dict[int, list[int]], cut: bool) -> None:
        first = word[0]
        if self.in_comment:
            self.in_comment = word.lower() != "$end"
        elif self._value:
            value, self._value = self._value, ""
            self._change(value, word, cut)
        elif first == "#":
            time = _ticks(word)
            if time < self._now:
                raise ValueError(f"time goes backwards, from #{self._now} to #{time}")
            if time > self._last:
                raise ValueError(f"time {quote(word)} is past {MAX_NS / 1e9:g} s")
            if self._now >= 0:
                rows[self._now] = self._levels.copy()
            self._now = time
        elif first in _LEVELS and word[1:]:
            self._change(first, word[1:], cut)
        elif first in _LEVELS:
            self._value = first
        elif first in "bBrRsS":
            self._value = word[1:] if first in "bB" and word[1:] else "x"
        elif first == "$":
            self.in_comment = word.lower() == "$comment"
        else:
            raise ValueError(f"{quote(word)} is neither a time nor a value")

    def _change(self, value: str, code: str, cut: bool) -> None:
        targets = self._wanted.get(code)
        if targets is None:
            raise ValueError(f"no $var has the code {quote(code)}")
        if targets and cut and any(c != code and c.startswith(code) for c in self._wanted):
            raise ValueError(f"{quote(code)} is also the start of another code")
        for index, shift in targets:
            self._levels[index] = _bit(value, shift)
            self._now = max(self._now, 0)


def _read_numbers(
    digits: NDArray[np.uint8],
    starts: NDArray[np.intp],
    ends: NDArray[np.intp],
    base: int,
    longest: int,
) -> NDArray[np.int64] | None:
    """The number in each span of digits; None if one is empty, too long or not of this base."""
    lengths = ends - starts
    if lengths.min(initial=1) < 1 or lengths.max(initial=0) > longest:
        return None
    numbers = np.zeros(len(starts), np.int64)
    for place in range(lengths.max(initial=0), 0, -1):
        column = digits[np.maximum(ends - place, 0)] * (lengths >= place)
        if column.max() >= base:
            return None
        numbers = numbers * base + column
    return numbers


def _code_number(code: str) -> int:
    """As `_read_numbers` gives it; -1 for a code that it cannot read."""
    if len(code) > _LONGEST_CODE or not code.isascii():
        return -1
    return sum(ord(char) * 128**place for place, char in enumerate(reversed(code)))


def _ticks(token: str) -> int:
    digits = token[1:].removesuffix(".0")
    if not (digits.isdecimal() and len(digits) < 40):
        raise ValueError(f"{quote(token)} is not a time")
    return int(digits)


def _bit(vector: str, shift: int) -> int:
    """A short vector is filled on the left with its first digit, or with 0 if that is 1."""
    level = _LEVELS.get(vector[-1 - shift] if shift < len(vector) else vector[0])
    if level is None:
        raise ValueError(f"{quote('b' + vector)} is not a binary value")
    return 0 if level == 1 and shift >= len(vector) else level
