"""The levels that the LEDs settle on."""

from collections.abc import Callable
from typing import NamedTuple

Dimming = tuple[float, float]  # hertz, and a duty from 0 to 1

_SETTLED_S = 1e-3  # a level that is left sooner is part of a train


class Level(NamedTuple):
    """A level that the LEDs settled on, after `changes` quick ones that took `train` seconds."""

    time: float
    ma: float | None
    state: str
    dimming: Dimming | None
    changes: int
    train: float
    peak_ma: float | None


class Trains:
    """Makes one Level of each quick run of changes in one state, and gives it to `tell`."""

    def __init__(self, tell: Callable[[Level], None]) -> None:
        self._tell = tell
        self.time, self.state = float("-inf"), ""
        self.ma: float | None = None
        self.dimming: Dimming | None = None
        self._peak: float | None = None
        self._began, self._changes = 0.0, 0

    def add(self, time: float, ma: float | None, state: str, dimming: Dimming | None) -> None:
        if state != self.state or time - self.time >= _SETTLED_S:
            self.close()
            self._began, self._peak = time, ma
        elif ma is not None and ma > (self._peak or 0):
            self._peak = ma
        self._changes += 1
        self.time, self.ma, self.state, self.dimming = time, ma, state, dimming

    def close(self) -> None:
        if self._changes:
            now = self.time, self.ma, self.state, self.dimming
            self._tell(Level(*now, self._changes, self.time - self._began, self._peak))
        self._changes = 0
