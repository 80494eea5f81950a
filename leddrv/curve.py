"""From the user's units to a count, and back.

A count is what a chip is given: a current step, or a 16-bit duty. 0 is off.
A lightness is a brightness in fixed point, so that a curve needs no floats, which MicroPython
allocates. The curve is CIE 1931's, spread over the chip's legal counts.
"""

TYPE_CHECKING = False

LIGHTNESS = 536_870_912.0  # of brightness 1.0: 2**29 is still a small integer on a board


def brightness_for(luminance: float) -> float:
    """How bright a share of the light looks; both are from 0 to 1."""
    if luminance > 216 / 24389:
        return 1.16 * luminance ** (1 / 3) - 0.16  # type: ignore[no-any-return]
    return luminance * 24389 / 2700


class Curve:
    """The counts that light a chip legally are `low` to `high`, and `top`."""

    low: int
    high: int
    top: int
    full: int  # the count that stands for full_scale_ma
    period_ms = 0  # of the PWM, rounded up
    frequency: float  # of the PWM, where a count is a duty

    if TYPE_CHECKING:  # what each kind of chip supplies

        def count(self, lightness: int) -> int:
            """The lit count for a lightness below the top. Allocates nothing."""

        def legal(self, count: int) -> int:
            """The lit count that is nearest to this one."""

        def share(self, count: int) -> float:
            """How much of full_scale_ma the chip really gives at a count."""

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
