"""Auto-brightness moves towards a changing reading at a steady pace, and ignores its noise."""

from leddrv.checks import number
from leddrv.effects.shape import LONGEST_S, Shape
from leddrv.hal import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_AVERAGED = const(16)  # readings


class Follow(Shape):
    goal: float

    def __init__(self, read: "Callable[[], float]", seconds: float, deadband: float) -> None:
        if not callable(read):
            raise TypeError("read must be a function that gives 0.0 to 1.0, not %r" % (read,))
        self._read = read
        self._sweep_ms = number("seconds", seconds, 0, LONGEST_S) * 1000
        self._deadband = number("deadband", deadband, 0, 1)
        self.goal = self._mean = 0.0
        self._readings = 0  # how many are in the mean
        self._ms = 0

    def begin(self, showing: float) -> float:
        self.goal = self._level = showing
        return showing

    def at(self, ms: int) -> float:
        passed_ms, self._ms = ms - self._ms, ms
        infinity = float("inf")
        self._take(min(1.0, max(0.0, number("the reading", self._read(), -infinity, infinity))))
        way = self.goal - self._level
        if abs(way) * self._sweep_ms > passed_ms:
            self._level += (passed_ms if way > 0 else -passed_ms) / self._sweep_ms
        else:
            self._level = self.goal
        return max(0.0, self._level)

    def _take(self, reading: float) -> None:
        """Average the noise away, but not a real change. Move the goal only for a clear one."""
        first = not self._readings
        if abs(reading - self._mean) > 2 * self._deadband:
            self._readings = 0
        self._readings = min(self._readings + 1, _AVERAGED)
        self._mean = reading + (self._mean - reading) * (1 - 1 / self._readings)
        if not 0.001 < self._mean < 0.999:  # or dark and full might never be reached
            self.goal = float(round(self._mean))
        elif first or abs(self._mean - self.goal) > self._deadband:
            self.goal = self._mean
