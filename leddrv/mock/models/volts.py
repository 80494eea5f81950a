"""The voltages that an input takes, for judging what an oscilloscope shows."""

from leddrv.mock.models.violation import Violation

_FLOOR_V = -0.3  # any lower, and the pin's protection diode conducts
_OFFSET_V = 0.1  # our choice: an oscilloscope's offset and noise are this,
_GAIN = 0.03  # and this share of the signal


class Volts:
    """A pin's levels, from the datasheet.

    low: the most that is a low.
    high: the least and the most that are a high. None: the datasheet gives the pin no levels.
    maximum: the absolute maximum.
    """

    def __init__(self, low: float, high: "tuple[float, float] | None", maximum: float) -> None:
        self._low, self._high, self._maximum = low, high, maximum

    def judge(
        self, time: float, pin: str, low_v: "float | None", high_v: "float | None"
    ) -> "list[Violation]":
        """What is wrong with a signal of these levels, by more than the instrument's error."""
        error = _OFFSET_V + _GAIN * max(abs(low_v or 0), abs(high_v or 0))
        name, found = pin.upper(), []
        levels, ratings = "Electrical Characteristics", "Absolute Maximum Ratings"
        if low_v is not None:
            if low_v + error < _FLOOR_V:
                found.append((name + " below ground", low_v, _FLOOR_V, ratings))
            elif self._high and low_v - error > self._low:
                found.append((name + " low level", low_v, self._low, levels))
        if high_v is not None:
            if high_v - error > self._maximum:
                found.append((name + " over its absolute maximum", high_v, self._maximum, ratings))
            elif self._high and high_v - error > self._high[1]:
                found.append((name + " high level", high_v, self._high[1], levels))
            elif self._high and high_v + error < self._high[0]:
                found.append((name + " high level", high_v, self._high[0], levels))
        return [Violation(time, rule, v, limit, "V", section) for rule, v, limit, section in found]
