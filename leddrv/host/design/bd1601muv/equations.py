"""BD1601MUV's equations. The package's docstring says how they read the datasheet."""

from leddrv.host.design._checks import equation

__all__ = ["allowed_dissipation", "dissipation", "led_current", "step_for"]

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


@equation
def dissipation(*, vbat: float, vf: float, current: float) -> float:
    """The chip's own loss with four LEDs, if the pump takes the least gain that leaves 0.25 V.

    vbat: the supply, in volts.
    vf: one LED's forward voltage, in volts.
    current: amperes per LED.
    """
    gain = next((gain for gain in (1, 1.5) if gain * vbat >= vf + 0.25), 2)
    own = 0.0024 if gain == 1 else 0.0035
    return own * vbat + max(0.0, gain * vbat - vf) * 4 * current


@equation
def allowed_dissipation(ambient: float = 25.0) -> float:
    """What the package can shed on the datasheet's board of 70 by 70 mm.

    ambient: the air's temperature, in degrees Celsius.
    """
    return max(0.0, 0.7 - 0.0056 * max(0.0, ambient - 25))
