"""The flags of `leddrv design`, and its run."""

import argparse
from importlib import import_module

from leddrv.host.chips import CHIPS, chip_name
from leddrv.host.design._options import add_options, read
from leddrv.host.design._report import Design, Report
from leddrv.host.errors import OK, RULE_BROKEN

DESIGNS: dict[str, Design] = {
    name: import_module(f"leddrv.host.design.{name}.report").DESIGN for name in CHIPS
}
_VALUES = "Type values as on a schematic: 100k, 4k7, 4.7u, 4.7uH, 50mA, 80%."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        f"{_VALUES}\n\nexamples:\n"
        "  leddrv design bd81a44 --riset 100k --rrt 27k\n"
        "  leddrv design bd6581gu --current 18mA\n"
        "  leddrv design bd81a44 --help"
    )
    chips = parser.add_subparsers(dest="chip", metavar="CHIP", required=True)
    # So that BD81A44 and BD81A44EFV-M name the chip too. add_subparsers() has no `type`.
    # argparse passes every word after `design` through it, so other words stay as they are.
    chips.type = lambda text: chip_name(text) or text
    for name, design in DESIGNS.items():
        examples = (f"  leddrv design {name} {example}" for example in design.examples)
        command = chips.add_parser(
            name,
            help=design.summary,
            usage="%(prog)s [--NAME VALUE ...]",
            description=f"{name.upper()}: {design.summary}.\nEvery value is optional. {_VALUES}",
            epilog="examples:\n" + "\n".join(examples),
            allow_abbrev=False,  # a new flag must not change what a script's command means
        )
        add_options(command, design.options)


def run(args: argparse.Namespace) -> int:
    design = DESIGNS[args.chip]
    report = Report(args.chip.upper())
    design.fill(report, read(args, design.options))
    print(report)
    return RULE_BROKEN if report.broken else OK
