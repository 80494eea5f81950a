"""The flags of `leddrv simulate`, and its run."""

import argparse
import sys
from functools import partial
from pathlib import Path

from leddrv.host.charts.chart import Chart
from leddrv.host.chips.bd9206efv import EXACT_VSET_HELP
from leddrv.host.errors import OK, RULE_BROKEN
from leddrv.host.outputs import check_path
from leddrv.host.simulate.report import Report
from leddrv.host.simulate.run import find_wiring, simulate
from leddrv.host.simulate.stimuli import parse_time
from leddrv.host.timeline import verdict
from leddrv.host.virtual.circuit import PARTS
from leddrv.mock.models import model_class


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    repeated = partial(add, action="append", default=[])
    add("script", type=Path, metavar="SCRIPT", help="a MicroPython or CircuitPython program")
    add(
        "--wiring",
        metavar="FILE",
        help="your wiring file, or a board's name (default: the wiring.py beside the script)",
    )
    add("--board", metavar="NAME", help="the board that your own file is for, to apply its limits")
    add("--exact-vset", action="store_true", help=EXACT_VSET_HELP)
    add("--seconds", default="10", metavar="TIME", help="simulated time to run (default: 10 s)")
    repeated(
        "--fault",
        metavar="[CHIP.]FAULT@TIME[+LENGTH]",
        help="inject a fault, for good or for a while; repeatable",
    )
    repeated(
        "--press",
        metavar="PIN@TIME[+LENGTH]",
        help="press a button on an input, for 0.1 s by default; repeatable",
    )
    repeated(
        "--analog",
        metavar="PIN=LEVEL@TIME",
        help="an analog input's level, from 0.0 to 1.0 of full scale. Repeat it for a ramp between"
        " the points. An input that is given none reads 0.5",
    )
    repeated("--stand-in", metavar="MODULE", help="stand in for a vendor's module; repeatable")
    add("--strict", action="store_true", help="exit with 1 on any stand-in or advice too")
    add("--quiet", action="store_true", help="print no timeline: only warnings and the verdict")
    add("--vcd", type=Path, metavar="FILE", help="write the pins for PulseView or GTKWave")
    add("--plot", type=Path, metavar="FILE", help="draw a timing chart (.png, .svg or .pdf)")
    faults = "".join(f"\n  {part}: {', '.join(model_class(part).FAULTS)}" for part in PARTS)
    parser.epilog = (
        f"faults:{faults}\n\nexamples:\n"
        "  leddrv simulate main.py --wiring wiring.py --fault led_open@1.5+200ms --plot run.png\n"
        "  leddrv simulate main.py --wiring pico --press GP16@1 --analog GP26=0.8@3"
    )


def run(args: argparse.Namespace) -> int:
    seconds = parse_time(args.seconds, "--seconds")
    wiring = find_wiring(args.script, args.wiring)
    for path in filter(None, (args.vcd, args.plot)):
        check_path(path, args.script, wiring or args.script)
    chart = Chart(args.plot) if args.plot else None

    stimuli = args.fault, args.press, args.analog
    options = {"board": args.board, "exact_vset": args.exact_vset, "stand_ins": args.stand_in}
    done = simulate(args.script, args.wiring, seconds, *stimuli, **options)
    report = Report(done)
    if not args.quiet:
        for time, text in report.timeline():
            print(f"{time / 1e9:11.6f} s  {text}")
        sys.stdout.flush()  # so that it comes before what goes to stderr
    stand_ins = done.outcome.stand_ins
    for name in stand_ins:
        print(f"stand-in: {name}", file=sys.stderr)
    for warning in done.outcome.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    try:
        if args.vcd:
            report.write_vcd(args.vcd)
        if chart:
            report.draw(chart)
    finally:
        done.check_complete()  # the script's error counts for more than a file's
    for name, chip in done.chips.items():
        print(*verdict(chip.model, name), sep="\n")
    if stand_ins:
        print(f"judged with {len(stand_ins)} stand-in{'s' * (len(stand_ins) != 1)}")
    if args.strict and done.strict_failures():
        print("failed: --strict allows no stand-in and no advice")
        return RULE_BROKEN
    return RULE_BROKEN if any(chip.model.violations for chip in done.chips.values()) else OK
