"""The bottom layer: what sets a chip's current, be it PWM, a DAC or a pulse train.

The layers above know only counts. A count is a current step or a 16-bit share, and 0 is dark.
"""

from leddrv.curve import LIGHTNESS, brightness_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Output:
    """The counts that light the chip legally are `low` to `high`, and `top`, which is full light.

    A PWM has a gap between `high` and `top`, where its low time would be too short for the chip.
    """

    low: int
    high: int
    top: int
    full: int  # the count that stands for full_ma
    full_ma: float
    max_ma: "float | None" = None
    max_count = 65535  # the highest that keeps within max_ma
    period_ms = 0  # of the PWM, rounded up
    write: "Callable[[int], object]"  # gives the chip a legal count, or 0

    if TYPE_CHECKING:  # what each kind of output supplies

        def retune(self) -> None:
            """Set the timing again for the present CPU clock. Call it while the chip is dark."""

        def count(self, lightness: int) -> int:
            """The lit count for a fixed-point brightness under 1 (curve.py). Allocates nothing."""

        def legal(self, count: int) -> int:
            """The lit count that is nearest to this one."""

        def share(self, count: int) -> float:
            """How much of full_ma a count gives."""

    def prepare(self, count: int) -> None:
        """The chip is about to be started at this count."""

    def at(self, brightness: float) -> int:
        """The count for a brightness from 0 to 1."""
        if brightness >= 1:
            return self.top
        return self.count(int(brightness * LIGHTNESS)) if brightness else 0

    def brightness(self, count: int) -> float:
        """The brightness that gives a lit count."""
        if count >= self.top:
            return 1.0
        if count <= self.low:
            return 1e-6  # still above 0
        return brightness_for((count - self.low) / (self.top - self.low))
