"""How a chip's values are declared on the command line, and read from it."""

import argparse
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from leddrv.host.errors import UserError
from leddrv.host.units import format_value, parse

COUNT = "count"
_SUPPLIES = (("--vcc", "--vcc-max"), ("--vin", "--vin-max"), ("--vbat-min", "--vbat"))

# Wide enough for any circuit, and narrow enough to catch a missing prefix, as in 22 for 22u.
_PLAUSIBLE = {
    "ohm": (1e-6, 1e9, "100k"),
    "A": (1e-9, 5.0, "20m"),
    "V": (1e-6, 1e3, "3.3"),
    "Hz": (1.0, 1e9, "300k"),
    "H": (1e-12, 0.1, "4.7u"),
    "F": (1e-15, 0.01, "100n"),
    "s": (1e-9, 10.0, "66ms"),
    "%": (1e-9, 1.0, "80%"),
    "C": (-273.0, 1e3, "25"),
    "C/W": (1e-3, 1e4, "31.5"),
    COUNT: (1, 1000, "4"),
}


@dataclass(frozen=True)
class Option:
    flag: str
    unit: str
    help: str
    zero: bool = False  # whether 0 has a meaning
    instead_of: str = ""  # the flag of the part that this wanted value chooses
    choices: tuple[str, ...] = ()


def add_options(parser: argparse.ArgumentParser, groups: Mapping[str, Sequence[Option]]) -> None:
    for title, options in groups.items():
        group = parser.add_argument_group(title)
        for option in options:
            text = option.help.replace("%", "%%")
            if option.choices:
                group.add_argument(option.flag, choices=option.choices, type=str.lower, help=text)
            else:
                metavar = {COUNT: "N", "%": "PERCENT"}.get(option.unit, option.unit.upper())
                group.add_argument(option.flag, metavar=metavar, help=text)


def read(args: argparse.Namespace, groups: Mapping[str, Sequence[Option]]) -> argparse.Namespace:
    """The values as numbers in SI units, with None for each that is not given."""
    values = argparse.Namespace()
    for options in groups.values():
        for option in options:
            value = getattr(args, _name(option.flag))
            if value is not None and not option.choices:
                value = _number(option, value)
                if option.instead_of and getattr(args, _name(option.instead_of)) is not None:
                    raise UserError(f"give {option.instead_of} or {option.flag}, not both")
            setattr(values, _name(option.flag), value)
    given = {name: value for name, value in vars(values).items() if value}
    if "vf" in given and given.get("dvf", 0) >= values.vf:
        raise UserError("--dvf must be less than --vf")
    for lowest, highest in _SUPPLIES:
        if given.get(_name(highest), math.inf) < given.get(_name(lowest), 0):
            raise UserError(f"{lowest} is the lowest supply, so {highest} cannot be below it")
    return values


def _name(flag: str) -> str:
    return flag.removeprefix("--").replace("-", "_")


def _number(option: Option, text: str) -> float:
    unit = "" if option.unit == COUNT else option.unit
    try:
        value = parse(text, unit)
    except ValueError as error:
        raise UserError(f"{option.flag}: {error}") from None
    low, high, example = _PLAUSIBLE[option.unit]
    if option.unit == COUNT:
        if value != int(value) or not (0 if option.zero else low) <= value <= high:
            least = 0 if option.zero else low
            raise UserError(f"{option.flag}: {text!r} is not a whole number from {least} to {high}")
        return int(value)
    if value == 0 and option.zero:
        return 0.0
    if value <= 0 < low:
        raise UserError(
            f"{option.flag}: {text!r} must be {'0 or more' if option.zero else 'over 0'}"
        )
    if not low <= value <= high:
        raise UserError(
            f"{option.flag}: {text!r} means {format_value(value, unit)}, which no such circuit has;"
            f" a value here looks like {example}"
        )
    return value
