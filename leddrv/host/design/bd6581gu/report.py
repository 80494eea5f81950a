"""The report on BD6581GU."""

import math
from argparse import Namespace

from leddrv.host.chips.bd6581gu import RISETH_OHM
from leddrv.host.design import bd6581gu as chip
from leddrv.host.design._heat import AMBIENT, allowance
from leddrv.host.design._options import COUNT, Option
from leddrv.host.design._report import Design, Report
from leddrv.host.errors import UserError
from leddrv.mock.models.bd6581gu import CURRENT, STARTING_CURRENT

SUMMARY = "current resistors, coil current, sense resistor, RSTB resistor, analog dimming and heat"
EXAMPLES = (
    "--current 18mA --starting-current 50uA",
    "--riseth 24k --channels 4 --vin 12 --vout 39 --inductor 4.7u",
    "--current 40mA --vbat 12 --leds 8 --dvf 0.2 --ambient 60",
    "--dac-reference 3.3 --dac-voltage 0.2",
)
OPTIONS = {
    "LED current": (
        Option("--riseth", "ohm", "resistor on ISETH"),
        Option(
            "--current",
            "A",
            "wanted current per string, to choose RISETH or the DAC voltage",
            instead_of="--riseth",
        ),
        Option("--risetl", "ohm", "resistor on ISETL"),
        Option("--starting-current", "A", "wanted, to choose RISETL", instead_of="--risetl"),
        Option("--channels", COUNT, "strings in use (default: as many as the 6 LED pins allow)"),
        Option("--joined", COUNT, "LED pins joined for each string (default: as --current needs)"),
    ),
    "converter": (
        Option("--vin", "V", "lowest supply of the coil"),
        Option("--vin-max", "V", "highest supply of the coil, for the heat"),
        Option("--vbat", "V", "the chip's supply (default: that of the coil)"),
        Option("--vout", "V", "highest output voltage"),
        Option("--leds", COUNT, "LEDs in series"),
        Option("--vf", "V", "forward voltage of one LED; gives the output", instead_of="--vout"),
        Option("--dvf", "V", "its tolerance either way (default: 0)", zero=True),
        Option("--iout", "A", "current of all strings together (default: from the LED current)"),
        Option("--inductor", "H", "the coil"),
        Option("--fsw", "Hz", "switching frequency (default: 1M, and 800k for the sense resistor)"),
        Option("--efficiency", "%", "of the converter (default: 85%)"),
        Option("--rsense", "ohm", "current sense resistor"),
        Option("--peak-current", "A", "coil current to allow (default: the computed peak)"),
    ),
    "heat": (
        Option("--ciss", "F", "input capacitance of the switching transistor", zero=True),
        AMBIENT,
    ),
    "RSTB": (
        Option("--rstb-supply", "V", "high level of the signal that drives RSTB"),
        Option("--rstb-resistor", "ohm", "resistor in series with RSTB", zero=True),
    ),
    "analog dimming, with a network in place of RISETH": (
        Option("--dac-reference", "V", "the DAC's output at full scale"),
        Option("--dac-voltage", "V", "the DAC's output", zero=True, instead_of="--current"),
        Option("--rdac", "ohm", "from the DAC to ISETH (default: 24k)"),
        Option("--rground", "ohm", "from ISETH to ground (default: 470k)"),
    ),
}

_RISETL_OHM = (chip.risetl_for(STARTING_CURRENT.high), chip.risetl_for(STARTING_CURRENT.low))
_NETWORK = {"rdac": 24e3, "rground": 470e3}  # the one that the driver knows
_RSTB_HIGH_V = 2.25
_OVP_MAX_V = 46.4
_VBAT_V = (2.7, 22)
_PINS = 6
_DIODE_V = 0.4  # our choice: the drop of a Schottky diode


def fill(report: Report, v: Namespace) -> None:
    pins_fine = _strings(report, v)
    why = "" if v.vbat else "give --vbat if the chip has a supply of its own"
    v.vbat_max = v.vbat or v.vin_max or v.vin
    v.vbat = v.vbat or v.vin or v.vin_max
    if report.limit("VBAT", v.vbat, "V", *_VBAT_V, why):
        report.limit("the highest VBAT", v.vbat_max, "V", *_VBAT_V, why)
    if v.vbat and 2.7 <= v.vbat <= v.vbat_max <= 5.5:
        report.notes.append("With a VBAT that stays at 5.5 V or less, join VREG to VBAT.")
    if any(x is not None for x in (v.dac_reference, v.dac_voltage, v.rdac, v.rground)):
        _analog(report, v)
    else:
        _current(report, v)
        report.has("analog dimming", {"--dac-reference": None})
    _starting_current(report, v)
    _output(report, v)
    peak = _coil(report, v)
    _sense(report, v, peak)
    _ratings(report, v, peak)
    if report.has("RSTB resistor", {"--rstb-supply": v.rstb_supply}) and pins_fine:
        _rstb(report, v)
    _heat(report, v)


def _strings(report: Report, v: Namespace) -> bool:
    """Share the LED pins out among the strings. Returns whether there are enough."""
    shared = v.iout and v.channels and not v.riseth and v.iout / v.channels
    needed = math.ceil(round((v.current or shared or CURRENT.high) / CURRENT.high, 9))
    v.joined = v.joined or max(1, min(_PINS, needed))
    v.channels = v.channels or max(1, _PINS // v.joined)
    if v.joined == 1:
        return report.limit("the number of strings", v.channels, "", high=_PINS)
    report.section("Strings")
    report.row("LED pins to join for each", str(v.joined))
    report.row("strings", str(v.channels))
    report.notes.append(
        f"The driver's currents are per LED pin: a string carries {v.joined} times as much."
    )
    return report.limit("the number of LED pins", v.channels * v.joined, "", high=_PINS)


def _current(report: Report, v: Namespace) -> None:
    report.section("LED current")

    def per_string(riseth: float) -> float:
        return float(chip.led_current(riseth) * v.joined)

    if v.current:
        ideal = chip.riseth_for(v.current / v.joined)
        v.riseth = report.pick("RISETH", ideal, "ohm", per_string, "A", *RISETH_OHM)
    if report.has("LED current", {"--riseth or --current": v.riseth}):
        v.current = per_string(v.riseth)
        report.show("current per string", v.current, "A")
        report.within(CURRENT, v.current / v.joined)
        report.argument("riseth", v.riseth, *RISETH_OHM)


def _analog(report: Report, v: Namespace) -> None:
    if v.riseth:
        raise UserError("the analog network replaces --riseth: give --rground or --current")
    report.section("Analog dimming")
    network = {name: getattr(v, name) or usual for name, usual in _NETWORK.items()}
    brightest = chip.analog_current(0, **network) * v.joined
    dark_v = 0.6 * (1 + network["rdac"] / network["rground"])
    report.show("current at 0 V, the brightest", brightest, "A")
    report.show("dark from", dark_v, "V")
    report.limit("the current with the DAC at 0 V", brightest, "A", high=CURRENT.high * v.joined)
    volts = v.dac_voltage
    report.limit("the DAC's output", v.dac_reference or volts, "V", high=7, why="ISETH's rating")
    if v.current:
        report.limit("the wanted current", v.current, "A", high=brightest, why="the DAC is at 0 V")
        volts = max(0.0, chip.dac_voltage_for(v.current / v.joined, **network))
    if report.has("one level", {"--dac-voltage or --current": volts}):
        v.current = chip.analog_current(volts, **network) * v.joined
        report.show("DAC voltage", volts, "V")
        report.show("current per string", v.current, "A")
        report.limit("the DAC voltage", volts, "V", high=v.dac_reference, why="its reference")
        ma = round(v.current / v.joined * 1e3, 2)
        if 1 <= ma <= 21:
            report.statements.append(f"light.full_scale_ma = {ma:g}")
        else:
            report.notes.append(f"The driver's full_scale_ma is from 1 to 21, and not {ma:g}.")
    v.current = brightest  # the converter has to carry any level
    if network != _NETWORK:
        report.refusals.append("BD6581GU's dac argument needs --rdac 24k and --rground 470k")
    elif v.dac_reference is None:
        report.refusals.append("BD6581GU's dac argument needs --dac-reference")
    else:
        report.source_argument("dac", "dac")
        report.argument("dac_reference_v", v.dac_reference, 1, 6)


def _starting_current(report: Report, v: Namespace) -> None:
    report.section("Starting current")
    if v.starting_current:
        ideal = chip.risetl_for(v.starting_current)
        v.risetl = report.pick("RISETL", ideal, "ohm", chip.starting_current, "A", *_RISETL_OHM)
    if report.has("starting current", {"--risetl or --starting-current": v.risetl}):
        current = chip.starting_current(v.risetl)
        report.show("current per LED pin", current, "A")
        report.within(STARTING_CURRENT, current)


def _output(report: Report, v: Namespace) -> None:
    report.section("Converter")
    # A boost passes its supply on. The datasheet's 42.5 V has the typical 0.5 V on the LED pin.
    output = max(v.vout or 0, v.vin_max or v.vin or 0)
    if v.vf and v.leds:
        v.vout = (v.vf + (v.dvf or 0)) * v.leds + 0.6  # the LED pin's highest control voltage
        output = max(output, v.vout - 0.1)
        report.show("highest output", v.vout, "V")
    spread = 2 * (v.dvf or 0) * (v.leds or 0)
    # A boost cannot go below its input, so the lowest string leaves the rest on its LED pin.
    v.surplus = (
        max(0, v.vin_max - _DIODE_V - (v.vout - 0.6 - spread)) if v.vin_max and v.vout else 0
    )
    if v.surplus > 0.6:
        report.show("LED pin voltage at --vin-max", v.surplus, "V", "the supply is over the string")
    pin = max(v.surplus, 0.6 + spread * (v.channels > 1))
    report.limit("the highest LED pin voltage", pin, "V", high=10, why="its protection can trip")
    report.limit("the output", output, "V", high=42.5, why="overvoltage protection is just above")
    most = CURRENT.high * min(_PINS, v.channels * v.joined)
    report.limit("the output current", v.iout, "A", high=most, why="25 mA for each LED pin in use")
    if v.current and not v.iout:
        v.iout = v.current * v.channels
    why = "the current loop can oscillate"
    fine = report.limit("the inductor", v.inductor, "H", 3.3e-6, why=why, strict=True)
    if fine and v.inductor and v.inductor < 4.7e-6:
        report.notes.append("The converter is designed for 4.7 uH or more.")
    elif v.inductor and v.inductor > 4.7e-6:
        report.notes.append(
            "A larger coil needs more output capacitance: the datasheet pairs 4.7, 6.8 and 10 uH"
            " with 2.2, 4.4 and 6.6 uF."
        )
    report.limit("the switching frequency", v.fsw, "Hz", 0.8e6, 1.2e6, "the chip fixes it")


def _coil(report: Report, v: Namespace) -> float | None:
    """Returns the peak current to design for."""
    if v.vin and v.vout:
        why = "a boost cannot go below its input"
        if not report.limit("the output", v.vout, "V", v.vin, why=why, strict=True):
            return None
        report.limit("the switching duty", 1 - v.vin / v.vout, "%", high=0.925)
    needs = {"--vin": v.vin, "--vout (or --leds and --vf)": v.vout, "--inductor": v.inductor}
    if not report.has("coil current", needs | {"--riseth or --current or --iout": v.iout}):
        return None
    circuit = {"vin": v.vin, "vout": v.vout, "iout": v.iout, "inductor": v.inductor}
    efficiency = v.efficiency or 0.85
    coil = chip.coil_current(**circuit, fsw=v.fsw or 1e6, efficiency=efficiency)
    report.show("output current", v.iout, "A")
    report.show("average coil current", coil.average, "A", f"{efficiency * 100:g} % efficient")
    mode = "continuous" if coil.continuous else "discontinuous"
    report.show("peak coil current", coil.peak, "A", mode)
    if not v.fsw:
        coil = chip.coil_current(**circuit, fsw=0.8e6, efficiency=efficiency)
        report.show("peak on the slowest chip", coil.peak, "A", "800 kHz")
    return coil.peak


def _sense(report: Report, v: Namespace, peak: float | None) -> None:
    report.section("Sense resistor")
    need = v.peak_current or peak
    if not report.has("sense resistor", {"--rsense or --peak-current": v.rsense or need}):
        return
    if need and v.rsense:
        report.show("RSENSE, at most", chip.max_rsense(need), "ohm")
    elif need:
        v.rsense = report.pick_sense("RSENSE", chip.max_rsense(need), chip.current_limit)
    limits = chip.current_limit(v.rsense)
    report.spread("current limit", limits, "A")
    least = max(need or 0, peak or 0)
    report.limit("the lowest current limit", limits[0], "A", least, why="the peak coil current")
    why = "the datasheet's strongest transistor takes no more, and an overshoot can break the chip"
    report.limit("the highest current limit", limits[2], "A", high=6.5, why=why)


def _ratings(report: Report, v: Namespace, peak: float | None) -> None:
    """The datasheet gives only example parts, so these follow BD81A44's rules."""
    if v.rsense:
        report.section("Ratings to exceed")
        report.rating("L", amps=peak)
        report.rating("SBD and Tr", _OVP_MAX_V, chip.current_limit(v.rsense)[2])
        report.rating("COUT", _OVP_MAX_V)
        report.notes.append("When the light starts, the current in L can reach the current limit.")


def _rstb(report: Report, v: Namespace) -> None:
    report.section("RSTB")
    supply, pins = v.rstb_supply, v.channels * v.joined
    report.limit("RSTB's high level", supply, "V", _RSTB_HIGH_V, min(5.0, v.vbat or 5.0))
    most = chip.max_rstb_resistor(supply, channels=pins)
    safe = chip.max_rstb_resistor(supply, channels=pins, level=_RSTB_HIGH_V)
    if most <= 0:
        return

    def level(resistor: float) -> float:
        return float(supply - (supply - 2.1) * resistor / most)

    report.show("resistor, at most", most, "ohm", f"leaves 2.1 V; LED pins in use: {pins}")
    if v.rstb_resistor is not None:
        volts = level(v.rstb_resistor)
        report.show("voltage on RSTB", volts, "V", "at 100 C")
        fine = report.limit("the voltage on RSTB", volts, "V", 2.1, strict=True)
        if fine and volts < _RSTB_HIGH_V:
            report.notes.append("RSTB meets the resistor rule's 2.1 V, but not the table's 2.25 V.")
    elif safe > 0:
        report.pick(
            "resistor", safe, "ohm", level, "V", high=safe, ideal_is="for 2.25 V", choose=False
        )


def _heat(report: Report, v: Namespace) -> None:
    current = v.current or (v.iout and v.iout / v.channels)
    needs = {"--vbat or --vin": v.vbat, "--riseth or --current or --iout": current}
    if v.dvf:
        needs["--leds"] = v.leds
    allowed = allowance(report, v.ambient, -30, needs, chip.allowed_dissipation, "ROHM's board")
    if allowed is None:
        return
    power = chip.dissipation(
        vbat=v.vbat_max,
        current=current,
        channels=v.channels,
        leds=v.leds or 1,
        dvf=v.dvf or 0.0,
        ciss=v.ciss or 0.0,
        surplus=v.surplus,
    )
    report.show("dissipation", power, "W", f"at full duty and a VBAT of {v.vbat_max:g} V")
    needs = {"--vin-max": v.vin_max, "--vout, or --leds and --vf": v.vout}
    report.has("the heat of a supply above the strings", needs)
    report.has("the heat of unequal strings", {"--dvf": v.dvf})
    report.has("the heat of the gate drive", {"--ciss": v.ciss})
    report.limit("the dissipation", power, "W", high=allowed)


DESIGN = Design(SUMMARY, EXAMPLES, OPTIONS, fill)
