"""`leddrv set`."""

import argparse

from leddrv.host import units
from leddrv.host.errors import OK
from leddrv.host.serve import client, protocol

_EXAMPLES = """\
`on` is the last lit level, or 100%. A step during a fade counts from the fade's
target, or from the present level if it goes against the fade. `wake` restarts
the idle time of `serve --dim-after` and `--off-after`; it does not undo `off`.

examples:
  leddrv set 40%
  leddrv set -10%
  leddrv set off --fade 2s"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("level", type=str.lower, help="40%%, +10%%, -10%%, on, off, toggle or wake")
    parser.add_argument(
        "--fade",
        default="0",
        metavar="TIME",
        help="get there in this time, such as 300ms, 2s or 30min; the command does not wait for it",
    )
    client.add_socket_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.level != "wake":  # a mistake is named even if there is no server
        protocol.resolve(args.level, now=0, target=0, last=1)
    fade_s = protocol.fade_seconds(units.parse(args.fade, "s"))
    client.ask(args.socket, {"command": "set", "level": args.level, "fade_s": fade_s})
    return OK
