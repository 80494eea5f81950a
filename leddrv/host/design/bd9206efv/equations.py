"""BD9206EFV's equations. The package's docstring says how they read the datasheet."""

from leddrv.host.design._checks import equation

__all__ = [
    "allowed_dissipation",
    "dissipation",
    "divider_vset",
    "led_current",
    "max_rl",
    "pin_voltage",
    "vset_for",
]

_A_PER_V = 0.010
_HEADROOM_V = 0.6
_ICC_MAX_A = 0.005


@equation
def led_current(vset: float) -> float:
    """The current per string.

    vset: volts on VSET.
    """
    return vset * _A_PER_V


@equation
def vset_for(current: float) -> float:
    """The voltage on VSET for a current per string."""
    return current / _A_PER_V


@equation
def divider_vset(*, rtop: float, rbottom: float, vref: float = 5.0) -> float:
    """The voltage that a divider from `vref`, by default VREG, puts on VSET.

    rtop: ohms from `vref` to VSET.
    rbottom: ohms from VSET to ground.
    """
    return vref * rbottom / (rtop + rbottom)


@equation
def pin_voltage(*, vout: float, vf: float, leds: int, current: float, rl: float = 0.0) -> float:
    """What a string leaves on its LED pin. With the highest `vf`, it must be over 0.6 V.

    vout: the converter's output, in volts.
    leds: LEDs in series in a string.
    current: amperes per string.
    rl: each string's series resistor, in ohms.
    """
    return vout - vf * leds - rl * current


@equation
def max_rl(*, vout: float, vf: float, leds: int, current: float) -> float:
    """The series resistor that leaves just 0.6 V. Negative if the LEDs alone leave less.

    vout: the converter's output, in volts.
    vf: one LED's forward voltage, in volts.
    leds: LEDs in series in a string.
    current: amperes per string.
    """
    return (pin_voltage(vout=vout, vf=vf, leds=leds, current=current) - _HEADROOM_V) / current


@equation
def dissipation(
    *,
    vcc: float,
    vout: float,
    vf: float,
    leds: int,
    current: float,
    channels: int = 6,
    rl: float = 0.0,
) -> float:
    """The chip's own loss at full duty. The lowest `vf` is the worst case.

    vcc: the supply, in volts.
    vout: the converter's output, in volts.
    leds: LEDs in series in a string.
    current: amperes per string.
    channels: strings in use.
    rl: each string's series resistor, in ohms.
    """
    pin = pin_voltage(vout=vout, vf=vf, leds=leds, current=current, rl=rl)
    return _ICC_MAX_A * vcc + max(0.0, pin) * channels * current


@equation
def allowed_dissipation(ambient: float = 25.0) -> float:
    """What the package can shed on the datasheet's four-layer board of 70 by 70 mm.

    ambient: the air's temperature, in degrees Celsius.
    """
    return max(0.0, 3.2 - 0.0256 * max(0.0, ambient - 25))
