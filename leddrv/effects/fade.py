"""A fade goes from the present brightness to another, in equal steps to the eye."""

from leddrv.checks import number
from leddrv.effects.shape import LONGEST_S, Shape

_DIMMEST = 1e-6  # a fade is lit from its very beginning until its very end


class Ramp(Shape):
    goal: float

    def __init__(self, to: float, seconds: float) -> None:
        self.goal = float(number("to", to, 0, 1))
        self.length_ms = number("seconds", seconds, 0, LONGEST_S) * 1000

    def begin(self, showing: float) -> float:
        if showing == self.goal:
            self.length_ms = 0
        self._from = showing
        self._per_ms = (self.goal - showing) / (self.length_ms or 1)
        return self.at(0)

    def at(self, ms: int) -> float:
        brightness = self._from + self._per_ms * ms
        return brightness if brightness > 0 else _DIMMEST
