"""`leddrv serve`."""

import argparse
import hashlib
import logging
import os
import socket
from pathlib import Path
from typing import Any

from leddrv.host import units
from leddrv.host.chips import CHIPS, chip_name
from leddrv.host.errors import OK, UserError
from leddrv.host.serve import protocol, systemd
from leddrv.host.serve.listener import listening

_UNIT = Path(__file__).with_name("leddrv.service")
_EXAMPLES = f"""\
A systemd unit is at {_UNIT}

examples:
  leddrv serve --wiring wiring.py --floor 5% --dim-after 2min --off-after 10min
  leddrv serve --wiring raspberry_pi_5 --chip bd81a44 --mock"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "--wiring", required=True, metavar="FILE", help="a wiring file, or a board's name"
    )
    parser.add_argument(
        "--chip",
        type=lambda text: chip_name(text) or text,
        choices=list(CHIPS),
        metavar="CHIP",
        help="which one, if the file has several (%(choices)s)",
    )
    parser.add_argument(
        "--socket",
        type=Path,
        metavar="PATH",
        help="where to listen (default: ~/.local/state/leddrv/leddrv.sock)",
    )
    parser.add_argument(
        "--state",
        type=Path,
        metavar="FILE",
        help="where to keep the level (default: a file for this socket, in ~/.local/state/leddrv)",
    )
    parser.add_argument(
        "--start",
        choices=("last", "on", "off"),
        default="last",
        help="whether the light starts on or off (default: as it was last)",
    )
    parser.add_argument("--floor", metavar="LEVEL", help="the least level while it is on")
    parser.add_argument("--dim-after", metavar="TIME", help="dim to 10%% when idle for this long")
    parser.add_argument("--off-after", metavar="TIME", help="go dark when idle for this long")
    parser.add_argument("--mock", action="store_true", help="use mock pins, in real time")
    parser.add_argument(
        "--restartable",
        action="store_true",
        help=f"exit with {systemd.TRY_AGAIN}, not 2, if a later start may work, as with a busy pin",
    )


def run(args: argparse.Namespace) -> int:
    logging.basicConfig(format="%(message)s", level=logging.INFO)
    dimming = {
        "floor": _option("--floor", args.floor, "%", "0%", "100%") or 0,
        "dim_after_s": _option("--dim-after", args.dim_after, "s", "1ms", "8760h"),
        "off_after_s": _option("--off-after", args.off_after, "s", "1ms", "8760h"),
    }
    path = args.socket or protocol.user_socket()
    try:
        # First, so that a second server moves no pin, and an early client can queue.
        with listening(path) as listener:
            _hold_light(args, dimming, path, listener)
    except (UserError, OSError) as error:
        if not (args.restartable and systemd.may_pass(error)):
            raise
        logging.error("leddrv serve: %s", error)
        return systemd.TRY_AGAIN
    return OK


def _option(flag: str, text: str | None, unit: str, least: str, most: str) -> float | None:
    try:
        value = None if text is None else units.parse(text, unit)
    except UserError as error:
        raise UserError(f"{flag}: {error}") from None
    if value is not None and not units.parse(least, unit) <= value <= units.parse(most, unit):
        raise UserError(f"{flag} must be from {least} to {most}, not {text}")
    return value


def _hold_light(
    args: argparse.Namespace, dimming: dict[str, Any], path: Path, listener: socket.socket
) -> None:
    # These take seconds to load on a small Pi, so they wait until the socket is there.
    import asyncio

    from leddrv.host import boards
    from leddrv.host.boards import wiring_file
    from leddrv.host.serve.lamp import Lamp
    from leddrv.host.serve.server import serve, stop_on_signals
    from leddrv.host.serve.state import StateFile

    if args.mock:
        from leddrv.host.virtual.wiring import load_wiring

        file = boards.find(args.wiring)  # its `import board` gets a simulated one, as in `wiring`
        board = boards.name_of(args.wiring) or wiring_file.copied_from(file)
        wiring = load_wiring(file, board, needs_a_chip=True)
    else:
        wiring = wiring_file.load(boards.find(args.wiring, "blinka"))
    part = wiring.choose(args.chip)
    if args.state and os.path.realpath(args.state) == os.path.realpath(wiring.path):
        raise UserError(f"--state would overwrite the wiring file {wiring.path}")
    name = part.lower() + ("-mock" if args.mock else "")  # a trial must not change the real level
    state = StateFile(args.state) if args.state else StateFile(*_default_state(name, path))

    async def main() -> None:
        stop = stop_on_signals()  # before the light is lit
        with Lamp(part, wiring.chips[part], state, args.mock, args.start, **dimming) as lamp:
            await serve(listener, lamp, stop)

    asyncio.run(main())


def _default_state(name: str, socket_path: Path) -> tuple[Path, Path | None]:
    """The state file of the server on this socket, and the file that its first level is from."""
    usual = protocol.user_folder() / f"{name}.json"
    place = os.path.realpath(socket_path)
    if place == os.path.realpath(protocol.user_socket()):
        return usual, None
    return usual.with_stem(f"{name}-{hashlib.sha256(os.fsencode(place)).hexdigest()[:8]}"), usual
