"""CIE 1931's curve, which relates the light that is given to how bright it looks."""

# A board finds floor() sooner than the built-in int(), but the smallest builds have no `math`.
try:
    from math import floor as floor
except ImportError:
    floor = int  # type: ignore[assignment]

# A lightness is a brightness in fixed point, for code that must not use floats, which MicroPython
# allocates. This is that of brightness 1.0: 2**29 is still a small integer on a board.
LIGHTNESS = 536_870_912.0


def brightness_for(luminance: float) -> float:
    """How bright a share of the light looks; both are from 0 to 1."""
    if luminance > 216 / 24389:
        return 1.16 * luminance ** (1 / 3) - 0.16  # type: ignore[no-any-return]
    return luminance * 24389 / 2700
