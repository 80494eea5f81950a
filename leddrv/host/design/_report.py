"""A design report: results, broken limits, hints and constructor arguments."""

import math
import textwrap
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from typing import Any

from leddrv.host.design._options import Option
from leddrv.host.design.preferred import nearest
from leddrv.host.units import format_value
from leddrv.mock.models.limit import Limit

_SERIES = ("E24", "E96")
_NOISE = 1e-9  # relative: a value that is on its limit but for rounding counts as on it


def round_up(value: float, digits: int) -> float:
    return float(Context(digits, ROUND_CEILING).create_decimal(f"{value:.12g}"))


class Report:
    def __init__(self, part: str) -> None:
        self.part = part
        self.broken: list[str] = []
        self.notes: list[str] = []
        self.statements: list[str] = []  # what follows the constructor
        self.refusals: list[str] = []  # why no constructor call fits
        self._rows: dict[str, list[tuple[str, str]]] = {}
        self._title = ""
        self._hints: list[str] = []
        self._arguments: list[str] = []

    def section(self, title: str) -> None:
        self._title = title

    def row(self, label: str, text: str) -> None:
        self._rows.setdefault(self._title, []).append((label, text))

    def show(self, label: str, value: float, unit: str, remark: str = "") -> None:
        self.row(label, format_value(value, unit) + (f" ({remark})" if remark else ""))

    def spread(self, label: str, values: tuple[float, float, float], unit: str) -> None:
        low, typical, high = values
        self.show(label, typical, unit, f"{format_value(low, unit)} to {format_value(high, unit)}")

    def rating(self, part: str, volts: float | None = None, amps: float | None = None) -> None:
        """What a part must stand, as far as that is known."""
        known = [format_value(value, unit) for value, unit in ((volts, "V"), (amps, "A")) if value]
        if known:
            self.row(part, ", ".join(known))

    def has(self, result: str, needs: dict[str, object]) -> bool:
        """Whether all that `result` needs is known. If not, the report hints at what is missing."""
        missing = [flags for flags, value in needs.items() if value is None]
        if missing:
            self._hints.append(f"{result}: {'; '.join(missing)}")
        return not missing

    def limit(
        self,
        what: str,
        value: float | None,
        unit: str,
        low: float | None = None,
        high: float | None = None,
        why: str = "",
        strict: bool = False,
    ) -> bool:
        """Flag a known value that is out of range, or with `strict` on an end. True if fine."""
        for bound, sign, side in ((low, -1, "under"), (high, 1, "over")):
            if value is None or bound is None:
                continue
            excess, noise = sign * (value - bound), abs(bound) * _NOISE
            if excess > noise or (strict and excess >= -noise):
                for digits in range(4, 12) if excess > noise else (4,):
                    got, end = (format_value(x, unit, digits) for x in (value, bound))
                    if got != end:
                        break
                side = side if excess > noise else "at"
                because = f": {why}" if why else ""
                self.broken.append(f"{what} is {got}, {side} the limit of {end}{because}")
                return False
        return True

    def within(self, limit: Limit, value: float, why: str = "", what: str = "") -> bool:
        """Flag a value that breaks a limit of the chip's model. True if fine."""
        return self.limit(what or limit.text, value, limit.unit, limit.low, limit.high, why)

    def pick(
        self,
        name: str,
        ideal: float,
        unit: str,
        gives: Callable[[float], float],
        gives_unit: str,
        low: float | None = None,
        high: float | None = None,
        ideal_is: str = "ideal",
        choose: bool = True,
        of: str = "",
    ) -> float:
        """List the nearest part of each series, and return the one that the report goes on with.

        The parts keep from `low` to `high` if `ideal` does and the series has one there, so that
        rounding breaks no limit. Without `choose`, neither is marked as the one in use.
        `of` follows what a part gives, where its unit does not say what that is.
        """
        if not (low or 0) * (1 - _NOISE) <= ideal <= (high or math.inf) * (1 + _NOISE):
            low = high = None
        parts, ranks = {}, {}
        for series in _SERIES:
            try:
                parts[series], outside = nearest(ideal, series, low=low, high=high), False
            except ValueError:  # the range is narrower than the series' step
                parts[series], outside = nearest(ideal, series), True
            scarce = unit == "F" and series == "E96"  # such capacitors are hardly made
            ranks[series] = outside, scarce, abs(math.log(parts[series] / ideal))
        best = min(ranks, key=ranks.__getitem__)
        self.show(f"{name}, {ideal_is}", ideal, unit)
        for series, part in parts.items():
            result = f"{format_value(gives(part), gives_unit)} {of}".rstrip()
            mark = " (chosen)" if choose and series == best else ""
            self.row(f"{name}, {series}", f"{format_value(part, unit)} gives {result}{mark}")
        return parts[best]

    def pick_sense(
        self, name: str, most: float, trips: Callable[[float], Sequence[float]]
    ) -> float:
        """Choose a sense resistor of at most `most`. `trips` gives its limits, the lowest first."""
        words: dict[str, Any] = {"ideal_is": "at most", "of": "as the lowest limit"}
        return self.pick(name, most, "ohm", lambda part: trips(part)[0], "A", high=most, **words)

    def argument(self, name: str, value: float, low: float, high: float) -> None:
        """Add a number to the constructor call, which takes it from `low` to `high`."""
        value = float(f"{value:.12g}")
        if low <= value <= high:
            self.source_argument(name, _literal(value))
        else:
            self.refusals.append(
                f"{self.part} takes {name} from {_literal(low)} to {_literal(high)},"
                f" and this circuit has {_literal(value)}"
            )

    def source_argument(self, name: str, source: str) -> None:
        self._arguments.append(f"{name}={source}")

    def __str__(self) -> str:
        width = max((len(label) for rows in self._rows.values() for label, _ in rows), default=0)
        blocks = [
            "\n".join([title, *(f"  {label:{width}}  {text}".rstrip() for label, text in rows)])
            for title, rows in self._rows.items()
        ]
        blocks += [
            _listing("Give more values for", self._hints),
            _listing("Notes", self.notes),
            _listing("LIMITS BROKEN", self.broken)
            or ("No limit is broken by the values given." if self._rows else ""),
            _listing("No constructor arguments fit", self.refusals) or self._constructor(),
        ]
        return "\n\n".join([self.part, *filter(None, blocks)])

    def _constructor(self) -> str:
        call = f"light = {self.part}({', '.join(['**pins', *self._arguments])})"
        return "\n  ".join(["Constructor, with your wiring as pins", call, *self.statements])


def _listing(title: str, lines: list[str]) -> str:
    wrapper = textwrap.TextWrapper(
        100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
    )
    return "\n".join([title, *map(wrapper.fill, lines)]) if lines else ""


def _literal(value: float) -> str:
    return f"{value:_.12g}" if value >= 10_000 else f"{value:.12g}"


@dataclass(frozen=True)
class Design:
    """A chip's part of `leddrv design`."""

    summary: str
    examples: Sequence[str]  # command lines, after the chip's name
    options: Mapping[str, Sequence[Option]]  # by their heading in the help
    fill: Callable[[Report, Namespace], None]
