"""The options of `leddrv deploy`, and what it does with them."""

import argparse
import ast
import errno
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path

from leddrv.host import boards
from leddrv.host.boards import wiring_file
from leddrv.host.boards.facts import BOARDS
from leddrv.host.deploy import device_files
from leddrv.host.deploy.choose import Chooser
from leddrv.host.deploy.drive import Drive, find_drives
from leddrv.host.deploy.shipped import BOARD_DIGESTS
from leddrv.host.deploy.target import Target, restore, update
from leddrv.host.errors import OK, UserError
from leddrv.host.virtual.trial import try_out
from leddrv.host.virtual.wiring import load_wiring

_WIRING = "wiring.py"
_IMPORTED = {"leddrv", "leddrv.py", "leddrv.mpy"}  # what `import leddrv` would take
_MENDED = "Your own files are safe, and the next run mends the rest"
_EXAMPLES = """\
With neither --port nor --drive, a CIRCUITPY drive is used if there is one, and
otherwise the first USB serial port. Only files that differ are copied. Chips
already on the board are updated too. A small flash gets the parts that fit.

examples:
  leddrv deploy --board pico
  leddrv deploy --port /dev/ttyACM0 --chip bd81a44
  leddrv deploy --board raspberry_pi_5    # only writes ./wiring.py"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", help="a board's serial port, as for `mpremote connect`")
    where.add_argument("--drive", metavar="FOLDER", help="a CircuitPython board's drive")
    parser.add_argument("--board", help="a board's name, or your own file, to copy as wiring.py")
    parser.add_argument(
        "--chip",
        action="append",
        type=str.lower,
        choices=list(device_files.chips()),
        metavar="CHIP",
        help="copy only what this chip needs; may be repeated (%(choices)s)",
    )
    parser.add_argument(
        "--only",
        action="extend",
        nargs="+",
        type=str.lower,
        metavar="NAME",
        help="for a small flash: keep just these chips and optional parts, and remove the rest",
    )
    parser.add_argument("--source", action="store_true", help="copy plain files, for debugging")
    parser.add_argument("--mpy", action="store_true", help="fail if the files cannot be compiled")
    parser.add_argument("--mpy-cross", metavar="FILE", help="the compiler to use; implies --mpy")
    parser.add_argument(
        "--force",
        action="store_true",
        help="replace a changed wiring.py, and accept a --board that is not the board's name",
    )
    parser.add_argument("--list-boards", action="store_true", help="list the boards and exit")


def run(args: argparse.Namespace) -> int:
    for option in ("port", "drive", "board", "mpy_cross"):
        if getattr(args, option) == "":  # an unset shell variable must not mean "any board"
            raise UserError(f"--{option.replace('_', '-')} is empty")
    args.mpy = args.mpy or bool(args.mpy_cross)
    if args.source and args.mpy:
        raise UserError("--source copies files uncompiled: drop it, or drop --mpy and --mpy-cross")
    if args.list_boards:
        for name, files in boards.shipped().items():
            print(f"{name:24}{', '.join(boards.RUNTIMES[runtime] for runtime in files)}")
    elif args.board and set(boards.variants(args.board)) == {"blinka"}:
        if args.port or args.drive or args.mpy:
            raise UserError(f"{args.board} only writes ./{_WIRING}: drop --port, --drive and --mpy")
        here = Drive(Path.cwd(), "blinka")
        restore(here)
        changed, _ = update(here, _wiring(here, args), set())
        print(f"{Path.cwd() / _WIRING}: {'written' if changed else 'up to date'}")
    elif drive := _drive(args):
        with _mendable():
            _deploy(Drive(drive), args)
        if not (drive / "boot_out.txt").exists():
            _warn(f"{drive} has no boot_out.txt, so it is not the top of a CircuitPython drive")
    else:
        # Imported here, so that the other commands start without mpremote.
        from leddrv.host.deploy.remote import connect

        with _mendable(), connect(args.port) as board:
            _deploy(board, args)
    return OK


@contextmanager
def _mendable() -> Iterator[None]:
    """Tells the user what to do about a copy that ends early."""
    try:
        yield
    except BrokenPipeError:  # of the standard output
        raise
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        cure = ", once you have deleted some files" if error.errno == errno.ENOSPC else ""
        raise UserError(f"{cause}. {_MENDED}{cure}") from None
    except KeyboardInterrupt:
        _warn(f"interrupted. {_MENDED}")
        raise


def _drive(args: argparse.Namespace) -> Path | None:
    if args.drive:
        drive = Path(args.drive).expanduser()
        if not drive.is_dir():
            raise UserError(f"no board found: {drive} is not a folder")
        return drive
    drives = [] if args.port else find_drives()
    if len(drives) > 1:
        raise UserError(f"choose a board with --drive: {', '.join(map(str, drives))}")
    return drives[0] if drives else None


def _deploy(target: Target, args: argparse.Namespace) -> None:
    restore(target)
    wiring = _wiring(target, args)
    chooser = Chooser(target, args, wiring)
    chips, files, note = chooser.choose()
    folder, room = chooser.folder, chooser.room
    print(f"Deploying {', '.join(chips).upper()} to {target.name}", flush=True)
    stale, entry = chooser.ours - set(files), f"{folder}/__init__.py"
    in_place = room.lacks(files, in_place=False) > 0
    changed, removed = update(target, files, stale, entry, in_place=in_place, holds=room.holds)
    print(f"{len(changed)} of {len(files)} files copied; the library is in {folder}")
    if removed:
        print(f"{len(removed)} old file(s) of the library removed")
    if wiring:
        print(f"{_WIRING} there is a copy of {boards.find(args.board, target.runtime).name}")
    if note:
        print(note)
    for name in sorted(target.names("") & _IMPORTED):
        _warn(f"{name} at the board's top level hides {folder}")
    for rom in target.roms:
        for name in sorted(target.names(rom) & _IMPORTED):
            _warn(f"{rom}/{name} in ROMFS hides {folder}: replace that image, or erase it")


def _wiring(target: Target, args: argparse.Namespace) -> dict[str, bytes]:
    """The wiring file to write, if one is asked for. Refuses to replace the user's work."""
    if not args.board:
        return {}
    path = boards.find(args.board, target.runtime)
    if not args.force:
        _check_board(target, args.board)
    source = wiring_file.read_source(path)
    content = source.encode()  # a board reads only UTF-8, with no mark
    if not args.force and _WIRING in target.names(""):
        if boards.digest(target.read(_WIRING)) not in (boards.digest(content), *BOARD_DIGESTS):
            raise UserError(
                f"{_WIRING} on {target.name} has been changed, so nothing was copied: "
                "leave out --board to keep it, or add --force to replace it"
            )
    names = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name))
    assigned = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    if assigned.isdisjoint(map(str.upper, device_files.chips())):
        _warn(f"{path} {wiring_file.NO_CHIP}")
    elif not boards.name_of(args.board):
        for fault in _faults(path):
            _warn(f"{fault}; `leddrv wiring` refuses that")
    return {_WIRING: content}


def _faults(path: Path) -> Iterator[str]:
    """What is wrong in a wiring file. It may still suit a board that is not simulated."""
    board = wiring_file.copied_from(path)
    try:
        chips = load_wiring(path, board, needs_a_chip=True).chips
    except UserError as error:
        yield str(error)
        return
    for part, options in chips.items():
        try:
            broken, _ = try_out(part, options, board)
            yield from (f"{path}: {part}: {rule}" for rule in broken)
        except Exception as error:  # only a warning is due
            yield f"{path}: {part}: {error}"


def _check_board(target: Target, board: str) -> None:
    """Refuse a shipped board file on a board known to be another. The rest may be clones."""
    facts = BOARDS.get((boards.name_of(board) or "").removesuffix(f"_{target.runtime}"))
    if not facts or not facts.identities or not (identity := target.identity()):
        return
    known = [
        each for each in BOARDS.values() if any(fnmatchcase(identity, p) for p in each.identities)
    ]
    if facts in known:
        return
    mismatch = f"--board {board} is for the {facts.title}, but {target.name} is a {identity}"
    _, named, processor = identity.rpartition(" with ")
    if known or (named and not re.match(facts.processor, processor, re.IGNORECASE)):
        raise UserError(
            f"{mismatch}, so nothing was copied: "
            "see --list-boards, give a file of your own, or add --force"
        )
    _warn(f"{mismatch}: check that the pins in {_WIRING} suit it")


def _warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
