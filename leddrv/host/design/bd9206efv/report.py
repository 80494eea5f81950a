"""The report on BD9206EFV."""

from argparse import Namespace

from leddrv.host.design import bd9206efv as chip
from leddrv.host.design._heat import AMBIENT, allowance
from leddrv.host.design._options import COUNT, Option
from leddrv.host.design._report import Design, Report
from leddrv.host.errors import UserError
from leddrv.host.units import format_value
from leddrv.mock.models.bd9206efv import VREG_V, VSET, illegal_from_vreg

SUMMARY = "VSET, LED pin headroom, series resistor and dissipation"
EXAMPLES = (
    "--current 18mA --rbottom 10k",
    "--vset 2 --vcc 24 --leds 6 --vf 3.2 --dvf 0.2 --rl 15 --ambient 60",
)
OPTIONS = {
    "LED current": (
        Option("--vset", "V", "voltage on VSET", zero=True),
        Option("--current", "A", "wanted current per string, to choose VSET", instead_of="--vset"),
        Option("--rtop", "ohm", "divider, from --vref to VSET"),
        Option(
            "--rbottom", "ohm", "divider, from VSET to ground; chooses --rtop if that is left out"
        ),
        Option("--vref", "V", "voltage on top of the divider (default: VREG, 4.7 to 5.3)"),
    ),
    "strings": (
        Option("--vcc", "V", "the chip's supply"),
        Option("--vout", "V", "voltage on the LEDs' anodes (default: --vcc)"),
        Option("--channels", COUNT, "strings in use (default: 6)"),
        Option("--leds", COUNT, "LEDs in series"),
        Option("--vf", "V", "typical forward voltage of one LED"),
        Option("--dvf", "V", "its tolerance either way, heat included (default: 0)", zero=True),
        Option("--rl", "ohm", "series resistor in each string (default: none)", zero=True),
        AMBIENT,
    ),
}

_HEADROOM_V = 0.6
_PIN_MAX_V = 28
_VSET_WHY = "the current must be from 6 to 30 mA"
_UNREGULATED = "the current is no longer regulated"
_VREG_A = 0.010
_TOLERANCE = 1.04  # of the LED current


def fill(report: Report, v: Namespace) -> None:
    v.channels, v.dvf = v.channels or 6, v.dvf or 0.0
    report.limit("VCC", v.vcc, "V", 8, 30)
    report.limit("the number of strings", v.channels, "", high=6)
    _current(report, v)
    if v.vout or v.leds or v.vf:  # otherwise, nothing says that VCC feeds the LEDs
        why = "a dark string drops little, so its LED pin can pass the absolute maximum"
        report.limit("the LEDs' supply (--vout)", v.vout or v.vcc, "V", high=_PIN_MAX_V, why=why)
    v.vout = v.vout or v.vcc
    needs = {"--vset or --current": v.current, "--vcc": v.vout, "--leds": v.leds, "--vf": v.vf}
    if report.has("headroom and series resistor", needs):
        _headroom(report, v)
    elif v.vout and v.leds and v.vf:
        least = (v.vf + v.dvf) * v.leds + _HEADROOM_V
        report.limit("the LEDs' supply", v.vout, "V", least, why=_UNREGULATED, strict=True)
    needs |= {"--vcc": v.vcc}
    allowed = allowance(report, v.ambient, -40, needs, chip.allowed_dissipation, "four layers")
    if allowed is not None:
        _heat(report, v, allowed)


def _current(report: Report, v: Namespace) -> None:
    report.section("LED current")
    vset = v.vset if v.current is None else chip.vset_for(v.current)
    if v.rtop and vset is not None:
        raise UserError(f"give --rtop or {'--current' if v.current else '--vset'}, not both")
    if report.has("a divider for VSET", {"--rbottom": v.rbottom}) and (vset or v.rtop):
        vset = _divider(report, v, vset)
    v.current = None
    if report.has("LED current", {"--vset or --current or --rtop": vset}):
        report.show("VSET", vset, "V")
        report.show("current per string", chip.led_current(vset), "A")
        report.argument("vset", vset, *VSET.ends)
        v.current = chip.led_current(vset) or None
        if report.within(VSET, vset, _VSET_WHY):
            _worst_current(report, v, vset)
        if v.current and _on_vreg(v):
            v.current *= VREG_V[2] / VREG_V[1]  # the worst for headroom and heat


def _on_vreg(v: Namespace) -> bool:
    return bool(v.rtop and v.rbottom and not v.vref)


def _divider(report: Report, v: Namespace, wanted: float | None) -> float:
    """Returns the typical voltage on VSET."""
    lowest, vref, highest = (v.vref,) * 3 if v.vref else VREG_V

    def divided(rtop: float) -> float:
        return chip.divider_vset(rtop=rtop, rbottom=v.rbottom, vref=vref)

    def rtop_for(volts: float, top: float) -> float | None:
        return v.rbottom * (top / volts - 1) if volts < top else None

    if wanted:
        ideal = rtop_for(wanted, vref)
        if not ideal:
            raise UserError(f"no divider makes {wanted:g} V on VSET from a --vref of {vref:g} V")
        least, most = VSET.low * vref / lowest, VSET.high * vref / highest
        if VSET.low <= wanted <= VSET.high and not least <= wanted <= most:
            ideal = v.rbottom * (vref / min(max(wanted, least), most) - 1)
            ends = (format_value(chip.led_current(volts), "A", 3) for volts in (least, most))
            report.notes.append(
                f"A divider on VREG can give only {' to '.join(ends)}, as VSET must be legal over "
                "VREG's range, so the part is for the nearer end. An exact --vref reaches further."
            )
        v.rtop = report.pick(
            "top resistor",
            ideal,
            "ohm",
            lambda rtop: chip.led_current(divided(rtop)),
            "A",
            rtop_for(VSET.high, highest),
            rtop_for(VSET.low, lowest),
        )
    if _on_vreg(v):
        load = highest / (v.rtop + v.rbottom)
        report.show("load on VREG", load, "A", f"at its highest, {highest:g} V")
        report.limit("the load on VREG", load, "A", high=_VREG_A, why="all that it guarantees")
    return float(f"{divided(v.rtop):.5g}")


def _worst_current(report: Report, v: Namespace, vset: float) -> None:
    """What the spread of VREG, and of the chip's current, make of a legal typical VSET."""
    if _on_vreg(v):
        low, vset = (vset * vreg / VREG_V[1] for vreg in (VREG_V[0], VREG_V[2]))
        currents = (format_value(chip.led_current(volts), "A") for volts in (low, vset))
        report.row("over VREG's range", " to ".join(currents))
        report.within(VSET, low, _VSET_WHY, "VSET at VREG's 4.7 V")
        if not report.within(VSET, vset, _VSET_WHY, "VSET at VREG's 5.3 V"):
            return
    elif volts := illegal_from_vreg(vset):
        report.notes.append(
            f"VSET needs an exact source: a divider on VREG can give {format_value(volts, 'V')}, "
            "which breaks its limit. Give --exact-vset to `leddrv wiring` and `leddrv simulate`."
        )
    if vset * _TOLERANCE > VSET.high:
        report.notes.append("A chip that gives 4 % more is over the absolute maximum of 30 mA.")


def _headroom(report: Report, v: Namespace) -> None:
    report.section("Headroom")
    if _on_vreg(v):
        report.notes.append("Headroom and heat are for the current at VREG's highest, 5.3 V.")

    def pin(vf: float, rl: float) -> float:
        return chip.pin_voltage(vout=v.vout, vf=vf, leds=v.leds, current=v.current, rl=rl)

    rl = v.rl or 0.0
    lowest, highest = pin(v.vf + v.dvf, rl), pin(v.vf - v.dvf, rl)
    report.spread("LED pin voltage", (lowest, pin(v.vf, rl), highest), "V")
    report.limit("the lowest LED pin voltage", lowest, "V", _HEADROOM_V, None, _UNREGULATED, True)
    most = chip.max_rl(vout=v.vout, vf=v.vf + v.dvf, leds=v.leds, current=v.current)
    if most > 0:
        report.show("RL, at most", most, "ohm")
    if rl:
        report.show("loss in each RL", v.current**2 * rl, "W")
    elif most > 0 and v.rl is None:
        safe = most / _TOLERANCE
        report.pick(
            "RL",
            safe,
            "ohm",
            lambda part: pin(v.vf + v.dvf, part),
            "V",
            high=safe,
            ideal_is="with 4 % more current",
            choose=False,
            of="on the lowest pin",
        )
        report.notes.append("The pin voltage and heat are without RL. Give --rl to include it.")


def _heat(report: Report, v: Namespace, allowed: float) -> None:
    def loss(rl: float) -> float:
        string = {"vf": v.vf - v.dvf, "leds": v.leds, "current": v.current, "rl": rl}
        return chip.dissipation(vcc=v.vcc, vout=v.vout, channels=v.channels, **string)

    power = loss(v.rl or 0.0)
    report.show("dissipation", power, "W", "at full duty and the lowest Vf")
    why = ""
    if loss(0.0) > allowed:
        least = (loss(0.0) - allowed) / (v.channels * v.current**2)
        most = chip.max_rl(vout=v.vout, vf=v.vf + v.dvf, leds=v.leds, current=v.current)
        if least < most:
            report.show("RL, at least", least, "ohm")
            why = f"RL must be from {format_value(least, 'ohm')} to {format_value(most, 'ohm')}"
        else:
            why = "no RL both sheds enough and leaves the headroom"
    report.limit("the dissipation", power, "W", high=allowed, why=why)


DESIGN = Design(SUMMARY, EXAMPLES, OPTIONS, fill)
