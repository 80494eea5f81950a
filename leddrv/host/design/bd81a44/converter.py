"""The part of BD81A44's report that is about the converter's power stage and loop."""

from argparse import Namespace

from leddrv.host.design import bd81a44 as chip
from leddrv.host.design._report import Report
from leddrv.host.design.bd81a44.options import CURRENT, FOSC, VOUT
from leddrv.host.errors import UserError
from leddrv.host.units import format_value

_INSIDE = 1 - 1e-6  # keeps a chosen part off a limit that it must not reach


def fill(report: Report, v: Namespace) -> None:
    coil = _coil(report, v)
    _sense(report, v, coil)
    _inductor(report, v)
    _ripple(report, v, coil)
    _compensation(report, v)
    _ratings(report, v, coil)


def _coil(report: Report, v: Namespace) -> chip.CoilCurrent | None:
    report.section("Coil")
    if v.vout and v.vcc_max and v.topology in ("boost", "buck"):
        if v.topology == "boost":
            why = "a boost cannot go below its supply"
            fine = report.limit("the lowest output", v.vout_min, "V", v.vcc_max, None, why, True)
        else:
            why, vcc = "a buck cannot go above its supply", v.vcc or v.vcc_max
            fine = report.limit("the highest output", v.vout, "V", None, vcc, why, True)
        if not fine:
            return None
    needs = {"--topology": v.topology, "--vcc": v.vcc, VOUT: v.vout, "--inductor": v.inductor}
    if not report.has("coil current", needs | {CURRENT: v.current, FOSC: v.fosc}):
        return None
    stage = {name: getattr(v, name) for name in ("vout", "iout", "inductor", "fosc", "efficiency")}
    # A buck's peak is highest at the highest supply.
    ends = [chip.coil_current(v.topology, vcc=vcc, **stage) for vcc in (v.vcc, v.vcc_max)]
    coil = max(ends, key=lambda end: end.peak)
    report.show("average coil current", coil.average, "A", f"{v.efficiency * 100:g} % efficient")
    report.show("coil ripple", coil.ripple, "A", "peak to peak")
    vcc = v.vcc if coil is ends[0] else v.vcc_max
    report.show("peak coil current", coil.peak, "A", f"{v.topology}, from {vcc:g} V")
    if coil.ripple > 2 * coil.average:
        report.notes.append("The coil runs dry in each cycle, so the real peak is somewhat lower.")
    return coil._replace(ripple=max(end.ripple for end in ends))


def _sense(report: Report, v: Namespace, coil: chip.CoilCurrent | None) -> None:
    report.section("Sense resistor")
    if coil:
        # The window scales with RCS, so a small coil bounds RCS too.
        stable = v.inductor / chip.inductor_window(vout=v.vout, rcs=1, fosc=v.fosc)[0]
        most = min(chip.max_rcs(coil.peak), stable)
        if v.rcs:
            report.show("RCS, under", most, "ohm")
        else:
            v.rcs = report.pick_sense("RCS", most * _INSIDE, chip.current_limit)
            report.notes.append("The chosen RCS leaves no margin for the parts' tolerances.")
    if report.has("current limit", {"--rcs": v.rcs}):
        limits = chip.current_limit(v.rcs)
        report.spread("current limit", limits, "A")
        report.show("loss in RCS", limits[2] ** 2 * v.rcs, "W", "at the highest limit")
        if coil:
            why = "the peak coil current trips it"
            report.limit("the lowest current limit", limits[0], "A", coil.peak, None, why, True)


def _inductor(report: Report, v: Namespace) -> None:
    report.section("Coil")
    if report.has("inductor window", {"--rcs": v.rcs, VOUT: v.vout, FOSC: v.fosc}):
        low, high = chip.inductor_window(vout=v.vout, rcs=v.rcs, fosc=v.fosc)
        report.row("inductor window", f"{format_value(low, 'H')} to {format_value(high, 'H')}")
        why = "the current loop needs it within its window"
        report.limit("the inductor", v.inductor, "H", low, high, why, strict=True)
    if v.vcc and v.vcc <= 5 and v.vout and v.current and v.fosc:
        most = chip.max_inductor_at_low_vcc(
            vcc=v.vcc, vout=v.vout, current=v.current, fosc=v.fosc, efficiency=v.efficiency
        )
        report.show("inductor, under", most, "H", "for a supply of 5 V or less")
        why = "the LEDs can dim at this supply"
        report.limit("the inductor", v.inductor, "H", high=most, why=why, strict=True)


def _ripple(report: Report, v: Namespace, coil: chip.CoilCurrent | None) -> None:
    report.section("Output capacitor")
    needs = {"--cout or --ripple": v.cout or v.ripple, CURRENT: v.current, FOSC: v.fosc}
    if v.esr:
        needs["the coil current's values, for --esr"] = coil
    if report.has("output ripple", needs):
        from_esr = v.esr * coil.ripple if v.esr and coil else 0.0

        def from_charge(cout: float) -> float:
            load = {"current": v.current, "channels": v.channels, "efficiency": v.efficiency}
            return chip.output_ripple(fosc=v.fosc, cout=cout, **load)

        if v.ripple:
            if v.ripple <= from_esr:
                volts = format_value(from_esr, "V")
                raise UserError(f"no capacitor meets --ripple: --esr alone makes {volts}")
            least = from_charge(1) / (v.ripple - from_esr)
            v.cout = report.pick(
                "COUT",
                least,
                "F",
                lambda part: from_charge(part) + from_esr,
                "V",
                low=least,
                ideal_is="at least",
                of="of ripple",
            )
        report.show("output ripple", from_charge(v.cout) + from_esr, "V", "peak to peak")
    report.limit("COUT", v.cout, "F", high=500e-6)


def _compensation(report: Report, v: Namespace) -> None:
    report.section("Compensation")
    if report.has("compensation zero", {"--cpc": v.cpc, "--rpc or --fz": v.rpc or v.fz}):

        def zero(rpc: float) -> float:
            return chip.compensation_zero(rpc=rpc, cpc=v.cpc)

        if v.fz:
            ohm_hz = zero(1)
            v.rpc = report.pick("RPC", ohm_hz / v.fz, "ohm", zero, "Hz", ohm_hz / 1e4, ohm_hz / 1e3)
        report.show("zero, fz", zero(v.rpc), "Hz")
        report.limit("the compensation zero", zero(v.rpc), "Hz", 1e3, 1e4)
    if report.has("output pole", {"--cout": v.cout, VOUT: v.vout, CURRENT: v.current}):
        report.show("pole, fp1", chip.output_pole(vout=v.vout, iout=v.iout, cout=v.cout), "Hz")


def _ratings(report: Report, v: Namespace, coil: chip.CoilCurrent | None) -> None:
    """The table of the datasheet's fourth design step, on the chip with the highest limits."""
    report.section("Ratings to exceed")
    amps = v.rcs and chip.current_limit(v.rcs)[2]
    ovp = v.rovp1 and v.rovp2 and chip.ovp_voltage(rovp1=v.rovp1, rovp2=v.rovp2)[2]
    # Only the fuse ends a short on a boost's output, so every part in its path must outlast it.
    fuse = amps if v.topology == "boost" else None
    report.rating("L1", amps=max(coil.peak if coil else 0, fuse or 0))
    if v.topology != "boost":
        report.rating("D1 and M1", v.vcc_max, amps)
    if v.topology != "buck":
        report.rating("D2 and M2", ovp, amps)
    report.rating("COUT", ovp)
    if fuse:
        report.show("fuse", fuse, "A", "but no higher than the ratings of RCS, L1 and D2")
