"""`leddrv check`: a logic-analyser capture, judged by the chip's model."""

import argparse
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from leddrv.host import units
from leddrv.host.capture import open_capture
from leddrv.host.capture_base import MAX_RATE, MIN_RATE, Capture, Probe
from leddrv.host.check_feed import Feed
from leddrv.host.check_report import Report
from leddrv.host.design._bd81a44_report import RISET_OHM, RRT_OHM
from leddrv.host.design._bd6581gu_report import RISETH_OHM
from leddrv.host.errors import OK, RULE_BROKEN, UserError
from leddrv.host.outputs import check_path
from leddrv.host.plot import Chart
from leddrv.mock import Model, make_model
from leddrv.mock.bd9206efv import BD9206EFVModel
from leddrv.mock.models import MODELS, model_class
from leddrv.mock.models.violation import format_value

_CHIPS = [model.PART.lower() for model in MODELS]
_TIES = {"high": True, "low": False}
# name: chip, unit, least, most, help. The ranges only catch slips, such as 100 for 100k.
_CIRCUIT = {
    "riseth": ("bd6581gu", "ohm", 1e3, 1e7, "resistor on ISETH (default 24k)"),
    "risetl": ("bd6581gu", "ohm", 1e3, 1e7, "resistor on ISETL (default none)"),
    "vset": ("bd9206efv", "V", 0, 10, "voltage on VSET (default 2)"),
    "regulator_ms": ("bd9206efv", "ms", 0, 1e5, "least time from STBY to EN (default 1)"),
    "riset": ("bd81a44", "ohm", 1e3, 1e7, "resistor on ISET (default 100k)"),
    "rrt": ("bd81a44", "ohm", 1e3, 1e6, "resistor on RT (default 27k)"),
    "css": ("bd81a44", "F", 1e-10, 1e-4, "soft-start capacitor (default 0.1u)"),
    "discharge_ms": ("bd81a44", "ms", 0, 1e5, "time for the output to discharge (default 0)"),
    "start_duty": ("bd81a44", "%", 0, 1, "least duty at start-up, as 0.003 or 0.3%%; 0: no boost"),
    "start_ms": ("bd81a44", "ms", 1e-3, 1e5, "how long that duty is needed (default from --css)"),
}
_RESISTORS = {"riseth": RISETH_OHM, "riset": RISET_OHM, "rrt": RRT_OHM}
_EPILOG = """examples:
  leddrv check capture.sr --chip bd1601muv --pin en=D1
  leddrv check digital.csv --chip bd81a44 --pin "en=Channel 0" --pin "pwm=Channel 1" --rate 24MHz

pins:
{pins}
A pin with no --pin takes the channel of its own name, or else is tied to its usual level.

exit codes: 0 no rule is seen broken (some may be undecided), 1 one is, 2 unusable input"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pins = (f"  {chip:10} {' '.join(model_class(chip).pin_names())}" for chip in _CHIPS)
    parser.epilog = _EPILOG.format(pins="\n".join(pins))
    add = parser.add_argument
    add("capture", metavar="CAPTURE", type=Path, help="VCD, sigrok CSV, Saleae CSV or .sr")
    add("--chip", required=True, type=_chip, help=", ".join(_CHIPS))
    add(
        "--pin",
        action="append",
        default=[],
        metavar="NAME=CHANNEL",
        help="the channel that a pin is on, or NAME=high or NAME=low for a tied pin; repeatable",
    )
    add("--rate", type=_number("Hz", MIN_RATE, MAX_RATE), help="sample rate, if the file has none")
    add("--json", action="store_true", help="print the report as JSON")
    add("--plot", metavar="FILE", type=Path, help="draw a timing chart, such as chart.png")
    group = parser.add_argument_group("circuit")
    for name, (chip, unit, least, most, text) in _CIRCUIT.items():
        kind = _number(unit, least, most)
        group.add_argument(_flag(name), type=kind, metavar="VALUE", help=f"{chip}: {text}")


def run(args: argparse.Namespace) -> int:
    blank = make_model(args.chip, {})
    circuit = _circuit(args)
    asked = _asked_pins(args.pin, blank)
    if args.plot:
        check_path(args.plot, args.capture)
    chart = Chart(args.plot) if args.plot else None
    with Report(blank.PART, args.json) as report:
        with open_capture(args.capture, args.rate) as capture:
            wiring = _wire(capture, blank, asked)
            probes = {pin: to for pin, to in wiring.items() if isinstance(to, Probe)}
            inputs = [pin for pin in probes if pin not in blank.OUTPUTS]
            ties = {pin: to if isinstance(to, bool) else None for pin, to in wiring.items()}

            def start_model(time_ns: int, levels: dict[str, int]) -> Model:
                model = make_model(args.chip, ties, **circuit)
                model.resolution_ns = capture.resolution_ns
                model.blind_ns = 0 if capture.rate_guessed else capture.resolution_ns
                model.begin(time_ns, levels)
                if isinstance(model, BD9206EFVModel) and "vset" in circuit:
                    model.analog(time_ns, circuit["vset"])  # judged even if STBY never rises
                return model

            enable = blank.INPUTS[0][0]
            outputs = [pin for pin in probes if pin in blank.OUTPUTS]
            tie = ties[enable]
            feed = Feed(start_model, inputs, outputs, enable if tie is None else tie, report, chart)
            feed.run(capture.samples(list(probes.values())))
        if chart:
            chart.save(f"{args.capture.name}: {report.verdict()}", feed.start_ns, feed.end_ns)
        notes = capture.notes + feed.notes + _advice(args, capture, report)
        facts = {
            "capture": str(args.capture),
            "start": feed.start_ns / 1e9,
            "end": feed.end_ns / 1e9,
            "edges": feed.edges,
            "resolution": capture.resolution_ns / 1e9,
            "pins": {pin: probes[pin].name if pin in probes else to for pin, to in wiring.items()},
            "circuit": _defaults(blank) | circuit,
            "notes": notes,
        }
        if args.json:
            report.write_json(sys.stdout, facts)
        else:
            report.write_text(sys.stdout, _heading(facts, capture, asked, circuit), notes)
        return RULE_BROKEN if report.rules(True) else OK


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _chip(text: str) -> str:
    """Takes a full part number too, such as BD81A44EFV-M."""
    for chip in _CHIPS:
        if text.lower().startswith(chip):
            return chip
    raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(_CHIPS)}")


def _number(unit: str, least: float, most: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text.removesuffix("ms")) if unit == "ms" else units.parse(text, unit)
        except ValueError as error:
            problem = f"{text!r} is not a number of ms" if unit == "ms" else str(error)
            raise argparse.ArgumentTypeError(problem) from None
        if not least <= value <= most:
            ends = (
                f"{end:g} ms" if unit == "ms" else units.format_value(end, unit)
                for end in (least, most)
            )
            raise argparse.ArgumentTypeError(f"{text} is outside {' to '.join(ends)}")
        return value

    return parse


def _circuit(args: argparse.Namespace) -> dict[str, float]:
    given = {name: value for name in _CIRCUIT if (value := getattr(args, name)) is not None}
    for name in given:
        if _CIRCUIT[name][0] != args.chip:
            raise UserError(f"{_flag(name)} is for {_CIRCUIT[name][0]}, not {args.chip}")
    return given


def _defaults(model: Model) -> dict[str, float | None]:
    parameters = inspect.signature(type(model)).parameters
    return {name: parameters[name].default for name in _CIRCUIT if name in parameters}


def _asked_pins(options: list[str], model: Model) -> dict[str, str]:
    asked: dict[str, str] = {}
    for option in options:
        name, _, channel = (part.strip() for part in option.partition("="))
        pin = name.lower()
        if not channel:
            raise UserError(f"--pin takes NAME=CHANNEL, such as en=D1, not {option!r}")
        if pin not in model.pin_names():
            known = ", ".join(model.pin_names())
            raise UserError(f"{model.PART} has no pin {name!r}; it has {known}")
        if pin in asked:
            raise UserError(f"--pin {pin} is given twice")
        asked[pin] = channel
    return asked


def _wire(capture: Capture, model: Model, asked: dict[str, str]) -> dict[str, Probe | bool]:
    """Each input's channel or tied level, then each output that has a channel."""
    wiring: dict[str, Probe | bool] = {}
    usual = dict(model.INPUTS)
    named = {
        pin: capture.find(name)
        for pin, name in asked.items()
        if name.lower() not in _TIES or capture.matches(name)
    }
    taken = {probe[1:] for probe in named.values()}
    for pin in model.pin_names():
        if pin in named:
            wiring[pin] = named[pin]
        elif pin in asked:
            if pin not in usual:
                raise UserError(f"{pin.upper()} is an output of the chip, and cannot be tied")
            wiring[pin] = _TIES[asked[pin].lower()]
        else:
            found = capture.matches(f"{model.PART}.{pin}") or capture.matches(pin)
            found = [probe for probe in found if probe[1:] not in taken]
            if len(found) > 1:
                raise UserError(
                    f"{len(found)} channels are named {pin}; "
                    f"choose one, as in --pin {pin}={found[0].name}"
                )
            if found or pin in usual:
                wiring[pin] = found[0] if found else bool(usual[pin])
    if not any(isinstance(wiring[pin], Probe) for pin in usual):
        raise UserError(
            f"say which channel is which pin, as in --pin {model.INPUTS[0][0]}=CHANNEL; "
            f"the channels are: {capture.listing()}"
        )
    return wiring


def _heading(
    facts: dict[str, Any], capture: Capture, asked: dict[str, str], given: dict[str, float]
) -> list[str]:
    span, edges = format_value(facts["end"] - facts["start"], "s"), facts["edges"]
    lines = [f"{facts['capture']}: {edges:,} edge{'s' * (edges != 1)} in {span}, {capture.timing}"]
    pins, values = facts["pins"].items(), facts["circuit"].items()
    known = [f"{pin.upper()} on {to}" for pin, to in pins if isinstance(to, str)]
    assumed: list[str] = []
    for pin, to in pins:
        if isinstance(to, bool):
            (known if pin in asked else assumed).append(
                f"{pin.upper()} tied {'high' if to else 'low'}"
            )
    assumed += [
        f"{_flag(name)} {units.format_value(value)}"
        for name, value in values
        if value and name not in given
    ]
    lines.append("Pins: " + ", ".join(known))
    return lines + ["Assumed: " + ", ".join(assumed)] * bool(assumed)


def _advice(args: argparse.Namespace, capture: Capture, report: Report) -> list[str]:
    notes = []
    broken, unsure = report.rules(True), report.rules(False)
    if args.start_duty is None and any("during start-up" in rule for rule in broken + unsure):
        notes.append(
            "A boost circuit that starts this dim can latch a false short. The limit is that of "
            "the datasheet's example: give your own as --start-duty, or --start-duty 0 for buck "
            "and buck-boost."
        )
    if unsure:
        notes.append(
            "A rule is undecided where it hangs on what came before the capture, or on less than "
            "one sample. Start recording while the chip is off, and sample faster."
        )
    if unsure and not capture.rate_known and capture.resolution_ns > 1:
        notes.append("The file gives no sample rate. With --rate, more may be decided.")
    if broken and capture.rate_guessed and capture.resolution_ns > 50:
        notes.append("The file gives no sample rate. With --rate, missed pulses are allowed for.")
    if args.chip == "bd9206efv" and any("high" in rule or "low" in rule for rule in broken):
        notes.append(
            "The datasheet's text gives no least times. These are our choice, from the rise of "
            "the LED current and of the regulator; --regulator-ms sets the wait after STBY."
        )
    for name, (least, most) in _RESISTORS.items():
        if not least <= (getattr(args, name) or least) <= most:
            notes.append(
                f"{name.upper()} is outside the datasheet's range, so the chip will not do as "
                "shown: see leddrv design."
            )
    if args.chip == "bd1601muv" and capture.resolution_ns > 50:
        sample = format_value(capture.resolution_ns / 1e9, "s")
        notes.append(
            f"The chip counts pulses of 50 ns, but this capture can miss any under {sample}. "
            "The steps hold only if there are none."
        )
    return notes
