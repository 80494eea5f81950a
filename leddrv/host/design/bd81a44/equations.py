"""BD81A44's equations. The package's docstring says how they read the datasheet."""

import math
from typing import NamedTuple

from leddrv.host.design._checks import equation

__all__ = [
    "CoilCurrent",
    "coil_current",
    "compensation_zero",
    "css_for",
    "current_limit",
    "discharge_time",
    "dissipation",
    "fault_delay",
    "inductor_window",
    "led_current",
    "max_inductor_at_low_vcc",
    "max_output_current",
    "max_output_voltage",
    "max_rcs",
    "min_rovp2",
    "oscillator_frequency",
    "output_pole",
    "output_ripple",
    "ovp_voltage",
    "pwm_low_timeout",
    "riset_for",
    "rovp2_for",
    "rrt_for",
    "safe_start_duty",
    "soft_start_time",
    "start_deadline",
    "start_time",
]

_ISET_V = 5000
_OSC_OHM_HZ = 8.1e9
_OVP_V = (1.9, 2.0, 2.1)
_SENSE_V = (0.17, 0.20, 0.22)  # the table's minimum is 0.18 V, the design steps' 0.17 V
_SS_S_PER_F = 3.3 / 5e-6
_VREG_V = 5.0
_ICC_MAX_A = 0.010


class CoilCurrent(NamedTuple):
    """The datasheet's IL_AVG, delta IL and IL_MAX."""

    average: float
    ripple: float
    peak: float


@equation
def led_current(riset: float) -> float:
    """The current per string.

    riset: ohms on ISET.
    """
    return _ISET_V / riset


@equation
def riset_for(current: float) -> float:
    """The resistance on ISET for a current per string."""
    return _ISET_V / current


@equation
def oscillator_frequency(rrt: float) -> float:
    """The converter's switching frequency.

    rrt: ohms on RT.
    """
    return _OSC_OHM_HZ / rrt


@equation
def rrt_for(fosc: float) -> float:
    """The resistance on RT for a switching frequency.

    fosc: the switching frequency, in hertz.
    """
    return _OSC_OHM_HZ / fosc


@equation
def fault_delay(fosc: float, duty: float = 1.0) -> float:
    """How long a short lasts before it latches. Only shorted LEDs depend on the PWM `duty`.

    fosc: the switching frequency, in hertz.
    """
    return 32770 / fosc / duty


@equation
def pwm_low_timeout(fosc: float) -> float:
    """How long PWM may stay low, with EN high, before the chip stops.

    fosc: the switching frequency, in hertz.
    """
    return 32768 / fosc


@equation
def max_output_voltage(*, vf: float, leds: int, dvf: float = 0.0) -> float:
    """The output with every LED at `vf + dvf`, and the LED pin at its highest.

    vf: one LED's forward voltage, in volts.
    leds: LEDs in series in a string.
    """
    return (vf + dvf) * leds + 1.1


@equation
def max_output_current(current: float, *, channels: int = 4) -> float:
    """The current of all strings together, at the top of its tolerance.

    channels: strings in use.
    """
    return current * 1.05 * channels


@equation
def ovp_voltage(*, rovp1: float, rovp2: float) -> tuple[float, float, float]:
    """The lowest, typical and highest output that trips OVP. `rovp1` goes to ground.

    rovp2: ohms from the output to OVP.
    """
    ratio = 1 + rovp2 / rovp1
    return _OVP_V[0] * ratio, _OVP_V[1] * ratio, _OVP_V[2] * ratio


@equation
def rovp2_for(ovp: float, *, rovp1: float) -> float:
    """The upper resistor with which OVP typically trips at an output of `ovp`.

    rovp1: ohms from OVP to ground.
    """
    if ovp <= _OVP_V[1]:
        raise ValueError(f"ovp must be over the pin's own 2 V, not {ovp!r}")
    return rovp1 * (ovp / _OVP_V[1] - 1)


@equation
def min_rovp2(vout: float, *, rovp1: float) -> float:
    """What the upper resistor must exceed, so that no chip takes `vout` for an open string.

    rovp1: ohms from OVP to ground.
    """
    return max(0.0, rovp1 * (vout / _OVP_V[0] - 1))


@equation
def coil_current(
    topology: str,
    *,
    vcc: float,
    vout: float,
    iout: float,
    inductor: float,
    fosc: float,
    efficiency: float = 0.8,
) -> CoilCurrent:
    """The coil current of a "boost", "buck" or "buck-boost", from the highest `vout` and `iout`.

    topology: the kind of converter.
    vcc: the supply, in volts.
    inductor: the coil, in henries.
    fosc: the switching frequency, in hertz.
    efficiency: the converter's, as a share of 1.
    """
    if topology == "boost" and vout > vcc:
        gain, volts = vout / vcc, vcc * (vout - vcc) / vout
    elif topology == "buck" and vout < vcc:
        gain, volts = 1.0, vout * (vcc - vout) / vcc
    elif topology == "buck-boost":
        gain, volts = (vcc + vout) / vcc, vcc * vout / (vcc + vout)
    elif topology in ("boost", "buck"):
        raise ValueError(f"a {topology} cannot make {vout:g} V from {vcc:g} V")
    else:
        raise ValueError(f"topology must be 'boost', 'buck' or 'buck-boost', not {topology!r}")
    average, ripple = gain * iout / efficiency, volts / inductor / fosc
    return CoilCurrent(average, ripple, average + ripple / 2)


@equation
def max_rcs(peak: float) -> float:
    """What the sense resistor must stay under, so that every chip passes a current of `peak`."""
    return _SENSE_V[0] / peak


@equation
def current_limit(rcs: float) -> tuple[float, float, float]:
    """The lowest, typical and highest coil current that trips the overcurrent protection.

    rcs: the sense resistor, in ohms.
    """
    return _SENSE_V[0] / rcs, _SENSE_V[1] / rcs, _SENSE_V[2] / rcs


@equation
def inductor_window(*, vout: float, rcs: float, fosc: float) -> tuple[float, float]:
    """The inductances between which the current loop is stable.

    vout: the converter's output, in volts.
    rcs: the sense resistor, in ohms.
    fosc: the switching frequency, in hertz.
    """
    # The datasheet's rule names no units. Its own circuit fits only with uH and MHz.
    return vout * rcs / (0.63 * fosc), vout * rcs / 0.05e6


@equation
def max_inductor_at_low_vcc(
    *, vcc: float, vout: float, current: float, fosc: float, efficiency: float = 0.8
) -> float:
    """A further bound on the inductance, for a supply of 5 V or less.

    vcc: the supply, in volts.
    vout: the converter's output, in volts.
    current: amperes per string.
    fosc: the switching frequency, in hertz.
    efficiency: the converter's, as a share of 1.
    """
    return 12 * vcc * vcc * efficiency / (vout * current * fosc)


@equation
def output_ripple(
    *,
    current: float,
    fosc: float,
    cout: float,
    channels: int = 4,
    efficiency: float = 0.8,
    esr: float = 0.0,
    coil_ripple: float = 0.0,
) -> float:
    """The output's ripple, peak to peak. `coil_ripple` matters only with an `esr`.

    current: amperes per string.
    fosc: the switching frequency, in hertz.
    cout: the output capacitor, in farads.
    channels: strings in use.
    efficiency: the converter's, as a share of 1.
    """
    return 20 * current * channels / (fosc * cout * efficiency) + coil_ripple * esr


@equation
def compensation_zero(*, rpc: float, cpc: float) -> float:
    """The frequency of the phase lead from the network on COMP.

    rpc: the resistor on COMP, in ohms.
    cpc: the capacitor on COMP, in farads.
    """
    return 1 / (2 * math.pi * rpc * cpc)


@equation
def output_pole(*, vout: float, iout: float, cout: float) -> float:
    """The frequency of the phase lag from the load and the output capacitor.

    vout: the converter's output, in volts.
    iout: amperes in all strings together.
    cout: the output capacitor, in farads.
    """
    return iout / (2 * math.pi * vout * cout)


@equation
def soft_start_time(css: float) -> float:
    """The time that SS takes to charge.

    css: the capacitor on SS, in farads.
    """
    return css * _SS_S_PER_F


@equation
def css_for(soft_start: float) -> float:
    """The capacitance on SS for a soft-start time.

    soft_start: the time, in seconds.
    """
    return soft_start / _SS_S_PER_F


@equation
def discharge_time(*, vout: float, cout: float, idisc: float | None = None) -> float:
    """The time that VDISC takes to drain the output of a buck or buck-boost.

    `idisc` is the discharge current at a quarter of `vout`. The datasheet's text has one point of
    that curve, 76 mA for a 20 V output. The default is that from 20 V up and in proportion
    below, which errs on the long side for a transistor's curve.

    cout: the output capacitor, in farads.
    """
    if idisc is None:
        idisc = 0.076 * min(1.0, vout / 20)
    return 3 * vout * cout / (4 * idisc)


@equation
def start_time(*, leds: int, vcc: float, cpc: float, duty: float) -> float:
    """The datasheet's t1: how long a boost takes to start at a PWM `duty`.

    leds: LEDs in series in a string.
    vcc: the supply, in volts.
    cpc: the capacitor on COMP, in farads.
    """
    string = 0.4 + 2.7 * leds
    boost_duty = max(0.0, (string - vcc) / string)
    # The datasheet has fOSC in kHz times RRT in kOhm here, which is a constant.
    comp = boost_duty / (_OSC_OHM_HZ / 1e6 * 1.38e-4) + 1.56
    return comp * (cpc * 1e6) / (0.46 * duty * 100)


@equation
def start_deadline(*, css: float, fosc: float) -> float:
    """The datasheet's t2: when a boost that has not started latches off as shorted.

    css: the capacitor on SS, in farads.
    fosc: the switching frequency, in hertz.
    """
    return css * 1e6 * 0.61 + 29.8 / (fosc / 1e3)


@equation
def safe_start_duty(*, leds: int, vcc: float, cpc: float, css: float, fosc: float) -> float:
    """The PWM duty that a boost must start above. Over 1 if no duty is enough.

    leds: LEDs in series in a string.
    vcc: the supply, in volts.
    cpc: the capacitor on COMP, in farads.
    css: the capacitor on SS, in farads.
    fosc: the switching frequency, in hertz.
    """
    return start_time(leds=leds, vcc=vcc, cpc=cpc, duty=1) / start_deadline(css=css, fosc=fosc)


@equation
def dissipation(
    *,
    vcc: float,
    current: float,
    fosc: float,
    channels: int = 4,
    dvf: float = 0.0,
    ciss_boost: float = 0.0,
    ciss_buck: float = 0.0,
) -> float:
    """The chip's own loss. As in the datasheet, `dvf` counts once for a whole string.

    vcc: the supply, in volts.
    current: amperes per string.
    fosc: the switching frequency, in hertz.
    channels: strings in use.
    ciss_boost: the boost FET's input capacitance, in farads.
    ciss_buck: the buck FET's input capacitance, in farads.
    """
    gates = (ciss_boost + ciss_buck) * _VREG_V**2 * fosc
    return _ICC_MAX_A * vcc + gates + (1.0 * channels + dvf * (channels - 1)) * current
