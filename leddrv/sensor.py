"""Smooths a Dimmer's light sensor. Loaded only when there is one."""

from leddrv.checks import number
from leddrv.hal import TICKS_MASK, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_SMOOTHING_MS = const(400)  # the time constant
_GREATEST_WEIGHT = 0.15  # of one reading, so that rare readings are still averaged
_BAND = 1.5  # times the noise: how far the average may wander before the value follows
_STEADY = 1e-5


class Sensor:
    """`value` follows the readings' average, but ignores any wander that their noise can explain.

    The noise is measured, so a quiet sensor is followed closely, and a noisy one does not hunt.
    """

    def __init__(self, read: "Callable[[], float]", ticks_ms: "Callable[[], int]") -> None:
        if not callable(read):
            raise TypeError("sensor must be a function that gives 0.0 to 1.0, not %r" % (read,))
        self._read = read
        self._ticks_ms = ticks_ms
        self.value = 1.0  # a sensor that never works leaves the light at the user's level
        self._ticks: int | None = None  # of the last reading; None if it is out of date
        self._failing = False

    def update(self, is_needed: bool) -> None:
        """Take a reading. The first of each run of errors is printed."""
        if not is_needed:
            self._ticks = None
            return
        try:
            reading = number("the reading", self._read(), -float("inf"), float("inf"))
        except Exception as error:
            if not self._failing:
                print("leddrv: the sensor has failed: %r" % error)
            self._failing = True
        else:
            self._failing = False
            self._take(min(1.0, max(0.0, reading)))

    def _take(self, reading: float) -> None:
        before, self._ticks = self._ticks, self._ticks_ms()
        if before is None:
            self.value = self._mean = reading
            self._noise = 0.0
            return
        weight = min(((self._ticks - before) & TICKS_MASK) / _SMOOTHING_MS, _GREATEST_WEIGHT)
        self._noise += (abs(reading - self._mean) - self._noise) * weight
        self._mean += (reading - self._mean) * weight
        if max(self._noise, abs(reading - self._mean)) < _STEADY:
            self.value = reading
        else:
            band = _BAND * self._noise
            self.value = min(max(self.value, self._mean - band), self._mean + band)
