"""BD6581GU's equations. The package's docstring says how they read the datasheet."""

import math
from typing import NamedTuple

from leddrv.host.design._checks import equation

__all__ = [
    "CoilCurrent",
    "allowed_dissipation",
    "analog_current",
    "coil_current",
    "current_limit",
    "dac_voltage_for",
    "dissipation",
    "led_current",
    "max_rsense",
    "max_rstb_resistor",
    "riseth_for",
    "risetl_for",
    "starting_current",
]

_ISET_V = 0.6
_GAIN = 800
_IDD_MAX_A = 0.0051
_PIN_MAX_V = 0.6  # the control voltage, which the string with the highest Vf leaves
_VREG_MAX_V = 6.0
_FSW_MAX_HZ = 1.2e6
_SENSE_V = (0.070, 0.100, 0.130)
# By strings in use, at 100 C. The table rounds the last to 0.12 mA; the worked example does not.
_RSTB_A = {1: 630e-6, 2: 530e-6, 3: 430e-6, 4: 330e-6, 5: 230e-6, 6: 124e-6}


class CoilCurrent(NamedTuple):
    """`ripple` and `on_time` are the datasheet's Ipeak and Ton. Its "peak current" is `peak`."""

    average: float
    ripple: float
    peak: float
    on_time: float
    continuous: bool


@equation
def led_current(riseth: float) -> float:
    """The current per string.

    riseth: ohms on ISETH.
    """
    return _GAIN * _ISET_V / riseth


@equation
def riseth_for(current: float) -> float:
    """The resistance on ISETH for a current per string."""
    return _GAIN * _ISET_V / current


@equation
def starting_current(risetl: float) -> float:
    """The current per string before the first pulses on PWMDRV.

    risetl: ohms on ISETL.
    """
    return _ISET_V / risetl


@equation
def risetl_for(current: float) -> float:
    """The resistance on ISETL for a starting current."""
    return _ISET_V / current


@equation
def coil_current(
    *,
    vin: float,
    vout: float,
    iout: float,
    inductor: float,
    fsw: float = 1e6,
    efficiency: float = 0.85,
) -> CoilCurrent:
    """The current in the boost coil, where `iout` is that of all strings together.

    vin: the input, in volts.
    vout: the converter's output, in volts.
    inductor: the coil, in henries.
    fsw: the switching frequency, in hertz.
    efficiency: the converter's, as a share of 1.
    """
    if vout <= vin:
        raise ValueError(f"a boost needs vout over vin, and {vout:g} V is not over {vin:g} V")
    continuous_on = (1 - vin / vout) / fsw
    ripple = vin / inductor * continuous_on
    average = vout * iout / vin / efficiency
    on_time = math.sqrt(2 * average * continuous_on * inductor / vin)
    continuous = on_time > continuous_on
    # For a coil that runs dry, the datasheet's rule misprints the peak as Ipeak. Its second
    # example has it right: the ramp from zero over the on time.
    peak = average + ripple / 2 if continuous else vin / inductor * on_time
    return CoilCurrent(average, ripple, peak, on_time, continuous)


@equation
def max_rsense(peak: float) -> float:
    """The largest sense resistor with which every chip passes a coil current of `peak`."""
    return _SENSE_V[0] / peak


@equation
def current_limit(rsense: float) -> tuple[float, float, float]:
    """The lowest, typical and highest coil current at which the chip limits.

    rsense: the sense resistor, in ohms.
    """
    return _SENSE_V[0] / rsense, _SENSE_V[1] / rsense, _SENSE_V[2] / rsense


@equation
def max_rstb_resistor(supply: float, *, channels: int = 6, level: float = 2.1) -> float:
    """The series resistor that leaves just `level` on RSTB. Negative if `supply` is below that.

    channels: strings in use.
    """
    if channels not in _RSTB_A:
        raise ValueError(f"channels must be from 1 to 6, not {channels!r}")
    return (supply - level) / _RSTB_A[channels]


@equation
def analog_current(dac_voltage: float, *, rdac: float = 24e3, rground: float = 470e3) -> float:
    """The current per string, with a DAC through `rdac` into ISETH and `rground` to ground.

    dac_voltage: the DAC's output, in volts.
    """
    return max(0.0, _GAIN * (_ISET_V / rground + (_ISET_V - dac_voltage) / rdac))


@equation
def dac_voltage_for(current: float, *, rdac: float = 24e3, rground: float = 470e3) -> float:
    """The DAC voltage for a current per string. Negative if the network cannot reach it.

    rdac: ohms from the DAC to ISETH.
    rground: ohms from ISETH to ground.
    """
    return _ISET_V + rdac * (_ISET_V / rground - current / _GAIN)


@equation
def dissipation(
    *,
    vbat: float,
    current: float,
    channels: int = 6,
    leds: int = 1,
    dvf: float = 0.0,
    ciss: float = 0.0,
    surplus: float = 0.0,
) -> float:
    """The chip's own loss at full duty, with one string at the highest Vf and the rest lowest.

    vbat: the chip's supply, in volts.
    current: amperes per string.
    channels: strings in use.
    leds: LEDs in series in a string.
    dvf: the tolerance of one LED's forward voltage either way, in volts.
    ciss: the switching transistor's input capacitance, in farads.
    surplus: volts that the coil's supply has over the lowest string. Every LED pin may get them.
    """
    gate = ciss * min(vbat, _VREG_MAX_V) * _FSW_MAX_HZ
    pins_v = channels * _PIN_MAX_V + (channels - 1) * 2 * dvf * leds
    return (_IDD_MAX_A + gate) * vbat + max(pins_v, channels * surplus) * current


@equation
def allowed_dissipation(ambient: float = 25.0) -> float:
    """What the package can shed on the maker's test board.

    ambient: the air's temperature, in degrees Celsius.
    """
    return max(0.0, 1.1 - 0.0088 * max(0.0, ambient - 25))
