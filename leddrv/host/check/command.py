"""The flags of `leddrv check`, and its run."""

import argparse
import sys
from pathlib import Path
from typing import Any

from leddrv.host import units
from leddrv.host.charts.chart import Chart
from leddrv.host.check.circuit import (
    add_flags,
    default_values,
    flag,
    given_values,
    number,
    range_notes,
)
from leddrv.host.check.feed import Feed, Flags
from leddrv.host.check.pins import asked_pins, wire
from leddrv.host.check.readers.base import MAX_RATE, MIN_RATE, Capture, Probe
from leddrv.host.check.readers.detect import open_capture
from leddrv.host.check.report import Report
from leddrv.host.chips import CHIPS, chip_name
from leddrv.host.errors import OK, RULE_BROKEN
from leddrv.host.outputs import check_path
from leddrv.host.profile import Findings, Profile
from leddrv.mock import Model, make_model
from leddrv.mock.models.violation import format_value

_FINE_NS = 50  # samples this close together miss no pulse that any chip takes
_EPILOG = """examples:
  leddrv check capture.sr --chip bd1601muv --pin en=D1
  leddrv check digital.csv --chip bd81a44 --pin "en=Channel 0" --pin "pwm=Channel 1" --rate 24MHz

pins:
{pins}
A pin with no --pin takes the channel of its own name, or else is tied to its usual level.

exit codes: 0 no rule is seen broken (some may be undecided), 1 one is, 2 unusable input"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pins = (f"  {name:10} {' '.join(chip.model.pin_names())}" for name, chip in CHIPS.items())
    parser.epilog = _EPILOG.format(pins="\n".join(pins))
    add = parser.add_argument
    add("capture", metavar="CAPTURE", type=Path, help="VCD, sigrok CSV, Saleae CSV or .sr")
    add("--chip", required=True, type=_chip, help=", ".join(CHIPS))
    add(
        "--pin",
        action="append",
        default=[],
        metavar="NAME=CHANNEL",
        help="the channel that a pin is on, or NAME=high or NAME=low for a tied pin; repeatable",
    )
    add("--rate", type=number("Hz", MIN_RATE, MAX_RATE), help="sample rate, if the file has none")
    add("--json", action="store_true", help="print the report as JSON")
    add("--plot", metavar="FILE", type=Path, help="draw a timing chart, such as chart.png")
    add_flags(parser)


def run(args: argparse.Namespace) -> int:
    chip = CHIPS[args.chip]
    circuit = given_values(args)
    asked = asked_pins(args.pin, chip.model)
    if args.plot:
        check_path(args.plot, args.capture)
    chart = Chart(args.plot) if args.plot else None
    with Report(chip.model, args.json) as report:
        with open_capture(args.capture, args.rate) as capture:
            wiring = wire(capture, chip.model, asked)
            probes = {pin: to for pin, to in wiring.items() if isinstance(to, Probe)}
            inputs = [pin for pin in probes if pin not in chip.model.OUTPUTS]
            ties = {pin: to if isinstance(to, bool) else None for pin, to in wiring.items()}
            assumed = [pin for pin in wiring if pin not in probes and pin not in asked]

            def start_model(time_ns: int, levels: dict[str, int]) -> Model:
                model = make_model(args.chip, ties, assumed, **circuit)
                model.resolution_ns = capture.resolution_ns
                model.blind_ns = 0 if capture.rate_guessed else capture.resolution_ns
                model.begin(time_ns, levels)
                for value in chip.circuit:
                    if value.analog and value.name in circuit:
                        model.analog(time_ns, circuit[value.name])
                return model

            enable = chip.model.INPUTS[0][0]
            outputs = [pin for pin in probes if pin in chip.model.OUTPUTS]
            tie = ties[enable]
            flags = Flags(report, outputs, chip.flags_blind_ns) if outputs else None
            feed = Feed(start_model, inputs, flags, enable if tie is None else tie, report, chart)
            feed.run(capture.samples(list(probes.values())))
        if chart:
            chart.save(f"{args.capture.name}: {report.verdict()}", feed.start_ns, feed.end_ns)
        notes = capture.notes + feed.notes + _notes(chip, circuit, capture, report)
        facts = {
            "capture": str(args.capture),
            "start": feed.start_ns / 1e9,
            "end": feed.end_ns / 1e9,
            "edges": feed.edges,
            "resolution": capture.resolution_ns / 1e9,
            "pins": {pin: probes[pin].name if pin in probes else to for pin, to in wiring.items()},
            "circuit": default_values(chip) | circuit,
            "notes": notes,
        }
        if args.json:
            report.write_json(sys.stdout, facts)
        else:
            report.write_text(sys.stdout, _heading(facts, capture, asked, circuit), notes)
        return RULE_BROKEN if report.rules(True) else OK


def _chip(text: str) -> str:
    if name := chip_name(text):
        return name
    raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(CHIPS)}")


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
        f"{flag(name)} {units.format_value(value)}"
        for name, value in values
        if value and name not in given
    ]
    lines.append("Pins: " + ", ".join(known))
    return lines + ["Assumed: " + ", ".join(assumed)] * bool(assumed)


def _notes(chip: Profile, circuit: dict[str, float], capture: Capture, report: Report) -> list[str]:
    found = Findings(report.rules(True), report.rules(False), circuit, capture.resolution_ns)
    notes = chip.first_notes(found)
    if found.undecided:
        notes.append(
            "A rule is undecided where it hangs on what came before the capture, or on less than "
            "one sample. Start recording while the chip is off, and sample faster."
        )
    if found.undecided and not capture.rate_known and capture.resolution_ns > 1:
        notes.append("The file gives no sample rate. With --rate, more may be decided.")
    if found.broken and capture.rate_guessed and capture.resolution_ns > _FINE_NS:
        notes.append("The file gives no sample rate. With --rate, missed pulses are allowed for.")
    return notes + chip.last_notes(found) + range_notes(chip, circuit)
