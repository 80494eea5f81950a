"""The report on BD1601MUV."""

from argparse import Namespace

from leddrv.host.design import bd1601muv as chip
from leddrv.host.design._heat import AMBIENT, allowance
from leddrv.host.design._options import COUNT, Option
from leddrv.host.design._report import Design, Report

SUMMARY = "the step table and dissipation"
EXAMPLES = ("--current 12mA", "--step 32", "--step 64 --vbat 5 --vf 3 --ambient 60")
OPTIONS = {
    "LED current": (
        Option("--step", COUNT, "a step, from 0 (off) to 64", zero=True),
        Option("--current", "A", "most current per LED, to choose the step", instead_of="--step"),
    ),
    "heat, at that step or else at step 64": (
        Option("--vbat", "V", "highest supply"),
        Option("--vbat-min", "V", "lowest supply (default: 2.7, as from a battery)"),
        Option("--vf", "V", "forward voltage of the LEDs; try both ends of its tolerance"),
        AMBIENT,
    ),
}
_PIN_V = 0.25  # the most that an LED pin needs


def fill(report: Report, v: Namespace) -> None:
    step = v.step if v.current is None else _step_within(v.current)
    _current(report, v, step)
    _voltages(report, v)
    _heat(report, v, min(64, step or 64))


def _step_within(current: float) -> int:
    """The highest step that gives no more than `current`; 0 if even the first does."""
    step = chip.step_for(current)
    return step - 1 if round(chip.led_current(step) - current, 12) > 0 else step


def _current(report: Report, v: Namespace, step: int | None) -> None:
    if step is None:
        report.has("one step", {"--step or --current": step})
        report.section("Current per LED in mA, by step")
        for first in range(1, 17):
            steps = range(first, 65, 16)
            report.row("", "     ".join(f"{n:2}: {chip.led_current(n) * 1e3:5.2f}" for n in steps))
        return
    report.section("LED current")
    report.limit("the wanted current", v.current, "A", chip.led_current(1), chip.led_current(64))
    if report.limit("the step", step, "", high=64):
        report.row("step", str(step))
        report.show("current per LED", chip.led_current(step), "A")
        report.show("all four LEDs", 4 * chip.led_current(step), "A")
        if step:  # the heat is worked out for this step, so full brightness must stop there
            report.argument("max_step", step, 1, 64)
        report.statements.append(f"light.step = {step}")
    else:
        report.refusals.append("BD1601MUV takes a step from 0 to 64")


def _voltages(report: Report, v: Namespace) -> None:
    report.limit("VBAT", v.vbat, "V", 2.7, 5.5)
    report.limit("the lowest VBAT", v.vbat_min, "V", 2.7, 5.5)
    output, vbat = v.vf and v.vf + _PIN_V, v.vbat_min or v.vbat
    report.limit("the output", output, "V", 1.5, why="the chip takes that for a short")
    report.limit("the output", output, "V", high=7, why="the absolute maximum")
    report.limit("the output", output, "V", high=vbat and 2 * vbat, why="the pump doubles at most")


def _heat(report: Report, v: Namespace, step: int) -> None:
    needs = {"--vbat": v.vbat, "--vf": v.vf}
    allowed = allowance(report, v.ambient, -30, needs, chip.allowed_dissipation, "70 by 70 mm")
    if allowed is None:
        return
    # The loss rises with the supply, and falls back wherever a lower gain becomes enough.
    changes = ((v.vf + _PIN_V) / gain * (1 - 1e-9) for gain in (1, 1.5))
    supplies = [v.vbat, *(vbat for vbat in changes if (v.vbat_min or 2.7) <= vbat < v.vbat)]
    current = chip.led_current(step)
    power, vbat = max((chip.dissipation(vbat=x, vf=v.vf, current=current), x) for x in supplies)
    report.show("dissipation", power, "W", f"at step {step} and the worst VBAT, {vbat:.3g} V")
    report.limit("the dissipation", power, "W", high=allowed)


DESIGN = Design(SUMMARY, EXAMPLES, OPTIONS, fill)
