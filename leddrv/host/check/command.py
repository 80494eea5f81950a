"""The flags of `leddrv check`, and its run."""

import argparse
import sys
from contextlib import ExitStack
from pathlib import Path

from leddrv.host.charts.chart import Chart
from leddrv.host.check.circuit import add_flags, number
from leddrv.host.check.findings import Grade
from leddrv.host.check.job import Job
from leddrv.host.check.json_report import JsonReport
from leddrv.host.check.readers.base import MAX_RATE, MIN_RATE
from leddrv.host.check.remarks import facts, heading, notes
from leddrv.host.check.report import Report, counted
from leddrv.host.chips import CHIPS, chip_name
from leddrv.host.errors import OK, RULE_BROKEN
from leddrv.host.outputs import check_path
from leddrv.mock.models.violation import format_value

_EPILOG = """examples:
  leddrv check capture.sr --chip bd1601muv --pin en=D1
  leddrv check digital.csv --chip bd81a44 --pin "en=Channel 0" --pin "pwm=Channel 1" --rate 24MHz

pins:
{pins}
A pin with no --pin takes the channel of its own name. Failing that, it is assumed to be tied:
high for en, pwm, stby, rstb, pwmpow and pwmdrv, and low for the other inputs.

exit codes: 0 no rule is seen broken (some may be undecided), 1 one is, 2 unusable input"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pins = (f"  {name:10} {' '.join(chip.model.pin_names())}" for name, chip in CHIPS.items())
    parser.epilog = _EPILOG.format(pins="\n".join(pins))
    add = parser.add_argument
    add("capture", metavar="CAPTURE", type=Path, help="VCD, .sr, or an analyser's or scope's CSV")
    add("--chip", required=True, type=lambda text: chip_name(text) or text, choices=CHIPS)
    add(
        "--pin",
        action="append",
        default=[],
        metavar="NAME=CHANNEL",
        help="the channel that a pin is on, or NAME=high or NAME=low for a tied pin; repeatable",
    )
    add(
        "--rate",
        type=number("Hz", MIN_RATE, MAX_RATE),
        help="the sample rate, such as 24MHz; it replaces the file's own, but not analog times",
    )
    add(
        "--threshold",
        type=number("V", -1000, 1000),
        metavar="VOLTS",
        help="where an analog channel turns from low to high (default: from its own swing)",
    )
    add(
        "--scale",
        type=number("", 1e-6, 1e6),
        default=1.0,
        metavar="FACTOR",
        help="multiply analog readings by this: 10 or 0.1 for a wrong probe ratio, 0.001 for mV",
    )
    add(
        "--glitch",
        type=number("s", 1e-9, 1e-3),
        metavar="TIME",
        help="drop pulses shorter than this, such as 100ns",
    )
    add("--strict", action="store_true", help="exit with 1 for advice and undecided rules too")
    add("--json", action="store_true", help="print the report as JSON")
    add("--plot", metavar="FILE", type=Path, help="draw a timing chart (.png, .svg or .pdf)")
    add_flags(parser)


def run(args: argparse.Namespace) -> int:
    model = CHIPS[args.chip].model
    job = Job(args, round((args.glitch or 0) * 1e9))
    if args.plot:
        check_path(args.plot, args.capture)
    chart = Chart(args.plot) if args.plot else None
    with ExitStack() as files:
        report = JsonReport(model, files) if args.json else Report(model)
        job.run(report, chart)
        failing = list(Grade) if args.strict else [Grade.VIOLATIONS]
        code = RULE_BROKEN if any(map(report.causes.rules, failing)) else OK
        report, ringing = _name_ringing(args, job, report)
        if chart:
            title = f"{args.capture.name}: {report.verdict()}"
            chart.save(title, job.feed.start_ns, job.feed.end_ns)
        remarks = ringing + notes(job, report.causes)
        if isinstance(report, JsonReport):
            report.write_json(sys.stdout, facts(job) | {"notes": remarks})
        else:
            report.write_text(sys.stdout, heading(job), remarks)
    return code


def _name_ringing(args: argparse.Namespace, job: Job, report: Report) -> tuple[Report, list[str]]:
    """The report to print, and a note, if pulses that no firmware would make have confused it.

    What they cause is told from the rest by checking the file again without them. JSON stays
    as the chip would see it.
    """
    if args.glitch or not job.glitches.count:
        return report, []
    limit_ns = job.glitches.limit_ns
    limit = format_value(limit_ns / 1e9, "s")
    pulses = "Pulses"
    if args.capture.is_file():  # a pipe is read only once
        again, clean = Job(args, limit_ns), Report(job.chip.model)
        again.run(clean, None)
        causes = report.causes.blame_glitches(clean.causes, limit_ns / 1e9)
        if causes is None or not again.feed.edges:
            return report, []
        pulses = counted(again.glitches.count, "pulse")
        if not isinstance(report, JsonReport):
            report = clean
            report.causes, report.caveat = causes, "Without the ringing:"
    return report, [
        f"{pulses} under {limit}: that looks like ringing. If only the probe sees it, shorten its "
        f"ground lead, or give --glitch {limit.replace(' ', '')}."
    ]
