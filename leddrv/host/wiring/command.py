"""The command line of `leddrv wiring`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from leddrv.host import boards
from leddrv.host.boards.wiring_file import board_of, copied_from
from leddrv.host.chips import CHIPS, chip_name
from leddrv.host.chips.bd9206efv import EXACT_VSET_HELP
from leddrv.host.errors import OK, RULE_BROKEN, UserError
from leddrv.host.outputs import check_path, replacing
from leddrv.host.virtual.trial import try_out
from leddrv.host.virtual.wiring import load_wiring
from leddrv.host.wiring.listing import wire_list
from leddrv.host.wiring.plan import Plan, make_plans
from leddrv.host.wiring.processor import Processor

_EXAMPLES = """examples:
  leddrv wiring pico --chip bd81a44
  leddrv wiring wiring.py --board raspberry_pi_5 --plot wiring.png"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("file", metavar="FILE", help="a wiring file, or a board's name")
    parser.add_argument("--chip", help=f"{', '.join(CHIPS)}; needed if the file has several")
    parser.add_argument(
        "--board",
        help="the board that your own file is for, to get its pins, pull-downs and refusals",
    )
    parser.add_argument("--exact-vset", action="store_true", help=EXACT_VSET_HELP)
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw it: .png, .svg or .pdf")


def run(args: Namespace) -> int:
    """Print the wire list, and draw the picture if --plot is given and the circuit is legal."""
    paths = sorted(set(boards.variants(args.file).values()))
    board = board_of(args.file, args.board) or copied_from(paths[0])
    (plans, broken, warnings), *others = (_plan(path, board, args) for path in paths)
    if any(_gpios(other) != _gpios(plans) for other, *_ in others):
        choices = " or ".join(path.stem for path in paths)
        raise UserError(f"{plans[0].part}'s pins depend on the runtime: name {choices}")
    if args.plot and not broken:
        _plot(plans, args.plot, paths)
    print(wire_list(plans))
    sys.stdout.flush()  # so that it comes before what goes to stderr
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if not broken:
        return OK
    print("\nLIMITS BROKEN" + ", so nothing was drawn" * bool(args.plot))
    for rule in broken:
        print(f"  {rule}")
    print(f"Choose other parts with `{plans[0].design_command}`.")
    return RULE_BROKEN


def _plan(
    path: Path, board: str | None, args: Namespace
) -> tuple[list[Plan], list[str], list[str]]:
    processor = Processor(board)
    wiring = load_wiring(path, board, needs_a_chip=True)
    part = wiring.choose(args.chip and (chip_name(args.chip) or args.chip))
    try:
        options = wiring.chips[part]
        return make_plans(part, options, processor), *try_out(part, options, board, args.exact_vset)
    except (TypeError, ValueError) as error:
        raise UserError(f"{path}: {part}: {error}") from None


def _gpios(plans: list[Plan]) -> list[int | None]:
    return [plan.processor.gpio(wire.gpio) for plan in plans for wire in plan.wires]


def _plot(plans: list[Plan], path: Path, inputs: list[Path]) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise UserError(f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
    check_path(path, *inputs)
    try:
        from leddrv.host.wiring.drawing import draw
    except ImportError:
        raise UserError("drawing needs two packages: pip install schemdraw matplotlib") from None
    with replacing(path) as draft:
        draw(plans, draft)
