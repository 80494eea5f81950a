"""The E24 and E96 series of part values."""

import math

from leddrv.host.design._checks import equation

__all__ = ["nearest"]

# E96 follows its formula. E24 is older, and departs from its own in eight places.
_SERIES = {
    "E24": (100, 110, 120, 130, 150, 160, 180, 200, 220, 240, 270, 300)
    + (330, 360, 390, 430, 470, 510, 560, 620, 680, 750, 820, 910),
    "E96": tuple(round(100 * 10 ** (index / 96)) for index in range(96)),
}
_NOISE = 1e-12  # a bound that is a part value but for rounding admits that part


@equation
def nearest(
    value: float, series: str = "E24", *, low: float | None = None, high: float | None = None
) -> float:
    """The part value nearest to `value` by ratio, among those from `low` to `high`.

    `nearest(x, high=x)` is the largest part that is not over x.

    series: the name of an E series, such as "E24".
    """
    if series not in _SERIES:
        raise ValueError(f"series must be 'E24' or 'E96', not {series!r}")
    low, high = low or 0.0, high or math.inf
    target = min(max(value, low), high)
    decade = math.floor(math.log10(target)) - 2
    near = (float(f"{n}e{decade + shift}") for shift in (-1, 0, 1) for n in _SERIES[series])
    parts = [part for part in near if low * (1 - _NOISE) < part < high * (1 + _NOISE)]
    if not parts:
        raise ValueError(f"no {series} value lies from {low:g} to {high:g}")
    return min(parts, key=lambda part: abs(math.log(part / target)))
