"""A limit on the parts around a chip. The commands have no other copy of it."""

from leddrv.mock.models.rule import Rule

_NOISE = 1e-9  # relative: a value that is on its limit but for rounding counts as on it


class Limit(Rule):
    """The range that the datasheet gives a part, or a value that a part sets.

    text: what is limited, such as "RISET".
    section: the heading under which the datasheet has it.
    unit: an SI unit, without a prefix.
    low, high: the ends, which are both legal.
    """

    def __init__(self, text: str, section: str, unit: str, low: float, high: float) -> None:
        super().__init__(text, section)
        self.unit = unit
        self.low, self.high = self.ends = low, high

    def passed_end(self, value: float) -> "float | None":
        """The end that `value` lies beyond; None if it is legal."""
        if value < self.low * (1 - _NOISE):
            return self.low
        return self.high if value > self.high * (1 + _NOISE) else None
