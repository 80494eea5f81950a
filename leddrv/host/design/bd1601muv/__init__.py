"""BD1601MUV's step table, in SI units."""

from leddrv.host.design._checks import equation

__all__ = ["led_current", "step_for"]

_STEP_A = 0.030 / 64


def led_current(step: int) -> float:
    """The current per LED at a step from 0 (off) to 64."""
    if step not in range(65):
        raise ValueError(f"step must be a whole number from 0 to 64, not {step!r}")
    return _STEP_A * step


@equation
def step_for(current: float) -> int:
    """The step from 1 to 64 whose current is nearest."""
    return max(1, round(min(64, current / _STEP_A)))
