"""Blinks, pulses and the user's own shapes: they repeat, and the light then goes back as it was."""

from math import ceil

from leddrv.checks import integer, number
from leddrv.effects.shape import LONGEST_S, Shape
from leddrv.hal import FRAME_MS, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.chip import Chip

_START_MS = const(2)  # covers any chip's waits between its enable pin and its first pulse
_AWAITED_MS = const(10)  # the longest between two updates, when waited for or awaited


def _least_times(chip: "Chip", high: float, low: float, background: bool) -> "tuple[int, int]":
    """The milliseconds that a chip needs to show `high`, and `low`, rounded up to whole updates."""
    if low >= high:
        raise ValueError("low must be below high, which is %r, not %r" % (high, low))
    # A level needs one PWM period to take effect and one to be seen. Dark needs the chip's rest.
    high_ms = low_ms = _START_MS + 2 * chip.output.period_ms
    if not low:
        low_ms = max(_START_MS, chip.rest_ms + chip.hal.tick_ms)
        if chip.output.at(high) < chip.start_count:
            high_ms += chip.start_ms
    frame = FRAME_MS if background else _AWAITED_MS
    return ceil(high_ms / frame) * frame, ceil(low_ms / frame) * frame


def _at_least(name: str, seconds: float, least_ms: int) -> int:
    """Check a time, and return it in milliseconds."""
    ms = number(name, seconds, 0, LONGEST_S) * 1000
    if ms < least_ms - 0.01:
        raise ValueError(
            "%s must be at least %g s for this light to keep up, not %r"
            % (name, least_ms / 1000, seconds)
        )
    return round(ms)


class _Repeating(Shape):
    def __init__(self, round_ms: int, times: "int | None") -> None:
        self._round_ms = round_ms
        if times is not None:
            self.length_ms = integer("times", times, 0, 1_000_000) * round_ms


class Blink(_Repeating):
    glides = False

    def __init__(
        self,
        chip: "Chip",
        on_s: float,
        off_s: float,
        times: "int | None",
        high: float,
        low: float,
        background: bool,
    ) -> None:
        self._high, self._low = number("high", high, 0, 1), number("low", low, 0, 1)
        high_ms, low_ms = _least_times(chip, self._high, self._low, background)
        self._on_ms = _at_least("on_s", on_s, high_ms)
        super().__init__(self._on_ms + _at_least("off_s", off_s, low_ms), times)

    def at(self, ms: int) -> float:
        return self._high if ms % self._round_ms < self._on_ms else self._low


class Pulse(_Repeating):
    """Up and down in equal steps to the eye. Between two breaths, a low of 0 is really dark."""

    def __init__(
        self,
        chip: "Chip",
        seconds: float,
        times: "int | None",
        high: float,
        low: float,
        background: bool,
    ) -> None:
        self._high, self._low = number("high", high, 0, 1), number("low", low, 0, 1)
        high_ms, low_ms = _least_times(chip, self._high, self._low, background)
        super().__init__(_at_least("seconds", seconds, 2 * high_ms + low_ms), times)
        self._slope_ms = (self._round_ms - (0 if self._low else low_ms)) / 2

    def at(self, ms: int) -> float:
        from_peak_ms = abs(ms % self._round_ms - self._round_ms / 2)
        height = max(0, 1 - from_peak_ms / self._slope_ms)
        return self._low + (self._high - self._low) * height


class Custom(_Repeating):
    """The user's function of the phase."""

    def __init__(
        self,
        chip: "Chip",
        shape: "Callable[[float], float]",
        seconds: float,
        times: "int | None",
        background: bool,
    ) -> None:
        if not callable(shape):
            raise TypeError("shape must be a function of the phase, not %r" % (shape,))
        self._shape = shape
        high_ms, low_ms = _least_times(chip, 1, 0.5, background)  # as for a pulse that stays lit
        super().__init__(_at_least("seconds", seconds, 2 * high_ms + low_ms), times)
        self._first = self.at(0)  # now, so that a bad shape is refused before any pin moves

    def begin(self, showing: float) -> float:
        return self._first

    def at(self, ms: int) -> float:
        return number("shape(phase)", self._shape(ms % self._round_ms / self._round_ms), 0, 1)
