"""The `leddrv` command. Each subcommand is a module with `add_arguments()` and `run()`."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from leddrv import __version__
from leddrv.host import demo
from leddrv.host.check import command as check
from leddrv.host.chips import CHIPS
from leddrv.host.deploy import command as deploy
from leddrv.host.design import command as design
from leddrv.host.errors import UNUSABLE, UserError
from leddrv.host.simulate import command as simulate

_COMMANDS = {
    "check": (check, "judge a logic-analyser capture against the datasheet"),
    "demo": (demo, "run all four chips on mock pins"),
    "simulate": (simulate, "run a device script on mock pins and virtual time"),
    "deploy": (deploy, "copy the drivers and a wiring file onto a board"),
    "design": (design, "check a circuit, or choose its parts"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        options.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        super().__init__(**options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -20C is a value, not a flag

    def error(self, message: str) -> NoReturn:
        self.exit(UNUSABLE, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's own, and return its exit code."""
    parser = _Parser(
        prog="leddrv",
        description=f"Tools for the ROHM backlight drivers {', '.join(CHIPS).upper()}.",
        epilog="example:\n  leddrv demo\n\n"
        "exit codes: 0 fine, 1 a datasheet rule is broken, 2 unusable input",
    )
    parser.add_argument("--version", action="version", version=f"leddrv {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    try:
        code: int = args.run(args)
        sys.stdout.flush()
        return code
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except UserError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    print(f"leddrv {args.command}: {message}", file=sys.stderr)
    return UNUSABLE
