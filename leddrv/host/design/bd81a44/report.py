"""The report on BD81A44. Each step adds what it works out to the values, for the later ones."""

import math
from argparse import Namespace
from typing import Any

from leddrv.host.chips.bd81a44 import RISET_OHM, RRT_OHM, SAFE_RISET_OHM
from leddrv.host.design import bd81a44 as chip
from leddrv.host.design._report import Design, Report, round_up
from leddrv.host.design.bd81a44 import converter
from leddrv.host.design.bd81a44.options import CURRENT, FOSC, OPTIONS, VOUT
from leddrv.host.errors import UserError
from leddrv.host.units import format_value
from leddrv.mock.models import bd81a44_rules as limits

SUMMARY = "current, oscillator, protections, converter, start-up and heat"
EXAMPLES = (
    "--riset 100k --rrt 27k",
    "--current 80mA --fosc 2MHz --ovp 32 --soft-start 66ms",
    "--riset 100k --rrt 27k --topology boost --vcc 7 --leds 7 \\\n"
    "    --vf 3.2 --dvf 0.2 --inductor 22u --cout 40u --rpc 5k1 --cpc 10n --css 100n",
)

_FOSC_HZ = limits.OSCILLATOR.ends
_PIN_MAX_V = 40
_SPREAD_V = 4.2 - 1.1  # the lowest short detection voltage, less the highest control voltage
_LONGEST_MS = 60_000  # that the constructor takes
# The datasheet's boost example, which the driver's defaults suit too.
_EXAMPLE = {"leds": 7, "vcc": 7.0, "cpc": 0.01e-6, "css": 0.1e-6, "fosc": 300e3}


def fill(report: Report, v: Namespace) -> None:
    v.dvf, v.efficiency = v.dvf or 0.0, v.efficiency or 0.8
    report.limit("the PWM duty", v.duty, "%", 1e-4, why="the shortest pulse is 1 us, at 100 Hz")
    report.limit("VCC", v.vcc, "V", 4.5, 35)
    report.limit("the highest VCC", v.vcc_max, "V", 4.5, 35)
    v.vcc_max = v.vcc_max or v.vcc
    _current(report, v)
    _oscillator(report, v)
    if v.channels:
        report.limit("the number of strings", v.channels, "", high=4)
        report.argument("channels", v.channels, 1, 4)
    v.channels = v.channels or 4
    _output(report, v)
    _ovp(report, v)
    converter.fill(report, v)
    report.section("Start and restart")
    _soft_start(report, v)
    _discharge(report, v)
    _start(report, v)
    _heat(report, v)


def _current(report: Report, v: Namespace) -> None:
    report.section("LED current")
    if v.current:
        ideal = chip.riset_for(v.current)
        v.riset = report.pick("RISET", ideal, "ohm", chip.led_current, "A", *SAFE_RISET_OHM)
    if not report.has("LED current", {CURRENT: v.riset}):
        return
    v.current = chip.led_current(v.riset)
    report.show("current per string", v.current, "A")
    why = "the chip takes it for a short, and stays dark" if v.riset <= 4700 else ""
    report.within(limits.RISET, v.riset, why)
    if report.within(limits.CURRENT, v.current, "the absolute maximum"):
        if v.current * 1.05 > limits.CURRENT.high:
            report.notes.append(
                "A chip that gives 5 % more is over the absolute maximum of 120 mA."
            )
        if v.current > 0.100:
            report.notes.append("The shortest PWM pulse, 1 us, is guaranteed only up to 100 mA.")
    report.argument("riset", v.riset, *RISET_OHM)


def _oscillator(report: Report, v: Namespace) -> None:
    report.section("Oscillator")
    if v.fosc:
        ideal, legal = chip.rrt_for(v.fosc), (chip.rrt_for(_FOSC_HZ[1]), chip.rrt_for(_FOSC_HZ[0]))
        v.rrt = report.pick("RRT", ideal, "ohm", chip.oscillator_frequency, "Hz", *legal)
    if not report.has("oscillator and fault delays", {FOSC: v.rrt}):
        return
    v.fosc = chip.oscillator_frequency(v.rrt)
    report.show("frequency", v.fosc, "Hz")
    report.within(limits.RRT, v.rrt)
    report.within(limits.OSCILLATOR, v.fosc)
    report.argument("rrt", v.rrt, *RRT_OHM)
    low, high = max(_FOSC_HZ[0], 0.8 * v.fosc), min(_FOSC_HZ[1], 1.2 * v.fosc)
    if low <= high:
        report.row("SYNC may be", f"{format_value(low, 'Hz')} to {format_value(high, 'Hz')}")
    report.section("Fault delays")
    duty = v.duty or 0.01
    report.show("short to ground", chip.fault_delay(v.fosc), "s", "after soft start")
    slowest = f"{format_value(chip.fault_delay(v.fosc, duty), 's')} at {format_value(duty, '%')}"
    report.show("shorted LEDs", chip.fault_delay(v.fosc), "s", f"{slowest} duty")
    report.show("PWM held low", chip.pwm_low_timeout(v.fosc), "s")
    report.row("spread of these", "70 to 130 ms at 27 kohm")


def _output(report: Report, v: Namespace) -> None:
    report.section("Output")
    v.vout_min = v.vout
    v.iout = v.current and chip.max_output_current(v.current, channels=v.channels)
    if v.vf and v.leds:
        v.vout = chip.max_output_voltage(vf=v.vf, leds=v.leds, dvf=v.dvf)
        v.vout_min = (v.vf - v.dvf) * v.leds + 0.9
        report.show("highest voltage", v.vout, "V")
    if v.vout and v.iout:
        report.show("highest current", v.iout, "A", f"strings in use: {v.channels}")
    report.limit("the output", v.vout, "V", high=_PIN_MAX_V, why="the LED and VDISC pins' rating")
    if v.leds and v.channels > 1:
        spread, why = v.leds * v.dvf, "a good string can latch off as shorted"
        fine = report.limit("the Vf variation of a string", spread, "V", None, _SPREAD_V, why, True)
        if fine and 2 * spread >= _SPREAD_V:
            report.notes.append(
                "Strings at opposite ends of the Vf tolerance differ by"
                f" {format_value(2 * spread, 'V')}. From 3.1 V, {why}."
            )


def _ovp(report: Report, v: Namespace) -> None:
    report.section("Overvoltage protection")
    if not v.rovp2 and (v.ovp or v.vout):
        v.rovp1 = v.rovp1 or 20e3
        report.show("ROVP1", v.rovp1, "ohm")
        _choose_rovp2(report, v)
    needs = {"--rovp1 and --rovp2, or --ovp": v.rovp2} if not v.rovp2 else {"--rovp1": v.rovp1}
    if not report.has("OVP", needs):
        return
    low, typical, high = chip.ovp_voltage(rovp1=v.rovp1, rovp2=v.rovp2)
    per_pin_volt = typical / 2.0
    report.spread("trips at", (low, typical, high), "V")
    report.show("releases at", 1.94 * per_pin_volt, "V")
    output = v.vout or (v.vcc_max if v.topology == "boost" else None)  # a boost passes VCC on
    why = "it must clear the highest output, or a good string can latch off as open"
    report.limit("the lowest OVP voltage", low, "V", output, why=why, strict=True)
    why = "OVP's pin is then under 0.57 V, which counts as a short"
    report.limit("the lowest output", v.vout_min, "V", 0.57 * per_pin_volt, why=why, strict=True)
    why = "an open string takes the output there, over the LED and VDISC pins' rating"
    report.limit("the highest OVP voltage", high, "V", high=_PIN_MAX_V, why=why)
    if v.topology == "boost" and v.vcc and v.vcc_max > 0.57 * per_pin_volt:
        report.notes.append(
            f"From a supply over {format_value(0.57 * per_pin_volt, 'V')} there is no pre-boost,"
            " so the start is slower."
        )


def _choose_rovp2(report: Report, v: Namespace) -> None:
    def trips(rovp2: float) -> float:
        return chip.ovp_voltage(rovp1=v.rovp1, rovp2=rovp2)[1]

    least = chip.min_rovp2(v.vout, rovp1=v.rovp1) * (1 + 1e-6) if v.vout else 0.0
    most = chip.rovp2_for(_PIN_MAX_V * 2.0 / 2.1, rovp1=v.rovp1)
    if v.ovp:
        if v.ovp <= 2:
            raise UserError("--ovp must be over the pin's own 2 V")
        ideal = chip.rovp2_for(v.ovp, rovp1=v.rovp1)
        v.rovp2 = report.pick("ROVP2", ideal, "ohm", trips, "V", least or None, most)
    elif least:
        v.rovp2 = report.pick("ROVP2", least, "ohm", trips, "V", least, ideal_is="over")
        report.notes.append("The chosen ROVP2 leaves no margin. Give --ovp to set one.")


def _soft_start(report: Report, v: Namespace) -> None:
    if v.soft_start:
        ideal = chip.css_for(v.soft_start)
        v.css = report.pick("CSS", ideal, "F", chip.soft_start_time, "s", *limits.CSS.ends)
    if report.has("soft start", {"--css or --soft-start": v.css}):
        report.show("soft start", chip.soft_start_time(v.css), "s")
        report.within(limits.CSS, v.css)


def _discharge(report: Report, v: Namespace) -> None:
    if v.topology == "boost":
        if v.cout:
            report.notes.append("VDISC cannot drain a boost, so discharge_ms keeps its default.")
    elif report.has("discharge time", {"--cout": v.cout, VOUT: v.vout}):
        seconds = chip.discharge_time(vout=v.vout, cout=v.cout, idisc=v.idisc)
        remark = "" if v.idisc or v.vout == 20 else "estimated; --idisc refines it"
        report.show("discharge time", seconds, "s", remark)
        report.show("EN low before a restart", max(2e-3, seconds), "s")
        report.argument("discharge_ms", _whole_ms(seconds), 0, _LONGEST_MS)


def _start(report: Report, v: Namespace) -> None:
    if v.topology in ("buck", "buck-boost"):
        report.argument("start_duty", 0, 0, 1)  # only a boost can start too dim
        return
    given = {name: getattr(v, name) for name in _EXAMPLE}
    needs = {FOSC if name == "fosc" else f"--{name}": value for name, value in given.items()}
    complete = report.has("safe start duty of a boost", needs)
    if not (v.css or v.cpc or v.leds or v.vcc):
        return
    # One part that differs from the example is enough to make the driver's defaults unsafe.
    circuit: dict[str, Any] = {name: value or _EXAMPLE[name] for name, value in given.items()}
    if not complete:
        missing = ", ".join(f"--{name}" for name, value in given.items() if not value)
        report.notes.append(f"The start duty takes {missing} from the datasheet's boost example.")
    deadline = chip.start_deadline(css=circuit["css"], fosc=circuit["fosc"])
    safe = chip.safe_start_duty(**circuit)
    report.show("start deadline, t2", deadline, "s")
    report.show("safe start duty", safe, "%", "" if v.topology else "if this is a boost")
    if v.duty:
        remark = f"at {format_value(v.duty, '%')} duty"
        report.show("start-up time, t1", safe * deadline / v.duty, "s", remark)
    why = "no duty starts it in time, so lower CPC or raise CSS"
    if report.limit("the safe start duty", safe, "%", high=1, why=why, strict=True):
        why = "a start at that duty latches a false short, unless start_duty below holds it up"
        report.limit("the PWM duty", v.duty, "%", safe, why=why, strict=True)
    report.argument("start_duty", round_up(safe, 2), 0, 1)
    report.argument("start_ms", _whole_ms(deadline), 0, _LONGEST_MS)


def _whole_ms(seconds: float) -> int:
    return math.ceil(round_up(seconds * 1e3, 11))


def _heat(report: Report, v: Namespace) -> None:
    report.section("Heat")
    report.limit("the ambient temperature", v.ambient, "C", -40, 125)
    if not report.has("dissipation", {"--vcc": v.vcc_max, CURRENT: v.current, FOSC: v.fosc}):
        return

    def loss(dvf: float) -> float:
        return chip.dissipation(
            vcc=v.vcc_max,
            current=v.current,
            fosc=v.fosc,
            channels=v.channels,
            dvf=dvf,
            ciss_boost=v.ciss_boost or 0.0,
            ciss_buck=v.ciss_buck or 0.0,
        )

    gates = {"--ciss-boost": v.ciss_boost, "--ciss-buck": v.ciss_buck}
    gates.pop({"boost": "--ciss-buck", "buck": "--ciss-boost"}.get(v.topology, ""), None)
    remark = "" if report.has("gate drive loss", gates) else "gate drive is not all counted"
    power, worst = loss(v.dvf), loss(v.dvf * (v.leds or 1))
    report.show("dissipation", power, "W", remark)
    if worst > power:
        report.show("with --dvf on every LED", worst, "W")
    theta = v.theta_ja or 31.5
    if not report.has("junction temperature", {"--ambient": v.ambient}):
        report.limit("the junction temperature in air of 25 C", 25 + power * theta, "C", high=150)
    else:
        junction = v.ambient + power * theta
        report.show("junction temperature", junction, "C", f"at {theta:g} C/W")
        fine = report.limit("the junction temperature", junction, "C", high=150)
        if fine and v.ambient + worst * theta > 150:
            report.notes.append("With --dvf on every LED, the junction passes its limit of 150 C.")


DESIGN = Design(SUMMARY, EXAMPLES, OPTIONS, fill)
