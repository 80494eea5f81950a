"""The `leddrv` command. Each subcommand is a module with `add_arguments()` and `run()`."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from leddrv import __version__
from leddrv.host.errors import UNUSABLE, UserError

# Name: (module in leddrv.host, summary). Only the one that runs is imported, so `set` starts fast.
_COMMANDS = {
    "check": ("check.command", "judge a logic-analyser capture against the datasheet"),
    "demo": ("demo", "run all four chips on mock pins"),
    "simulate": ("simulate.command", "run a device script on mock pins and virtual time"),
    "wiring": ("wiring.command", "list and draw the wires between a board and a chip"),
    "deploy": ("deploy.command", "copy the drivers and a wiring file onto a board"),
    "design": ("design.command", "check a circuit, or choose its parts"),
    "serve": ("serve.command", "hold a light, for the set and get commands"),
    "set": ("serve.set_command", "change the level of the light that a server holds"),
    "get": ("serve.get_command", "print the level of the light that a server holds"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        options.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        super().__init__(**options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -20C is a value, not a flag

    def error(self, message: str) -> NoReturn:
        self.exit(UNUSABLE, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _description() -> str:
    from leddrv.host.chips import CHIPS

    return f"Tools for the ROHM backlight drivers {', '.join(CHIPS).upper()}."


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's own, and return its exit code."""
    argv = sys.argv[1:] if argv is None else argv
    chosen = next((word for word in argv if not word.startswith("-")), None)
    parser = _Parser(
        prog="leddrv",
        description=None if argv and argv[0] in _COMMANDS else _description(),
        epilog="example:\n  leddrv demo\n\n"
        "exit codes: 0 fine, 1 a datasheet rule is broken, 2 unusable input",
    )
    parser.add_argument("--version", action="version", version=f"leddrv {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (module_name, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if name == chosen:
            module = import_module(f"leddrv.host.{module_name}")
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
