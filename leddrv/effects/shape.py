"""The base class of the effects. Each gives a brightness as a function of time."""

from leddrv.hal import const

LONGEST_S = const(31_536_000)  # a year


class Shape:
    """A shape touches no light. It only returns values."""

    length_ms = float("inf")  # by default, the effect runs until something else is asked
    # The brightness that it is heading for. With None, the light is put back afterwards.
    goal: "float | None" = None
    glides = True  # false if it jumps between levels

    def begin(self, showing: float) -> float:
        """Take note of the light's brightness, and return the one for time 0."""
        return self.at(0)

    def at(self, ms: int) -> float:
        """The brightness that is due this long after the beginning."""
        raise NotImplementedError
