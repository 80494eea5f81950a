"""The form in which a chip tells `leddrv wiring` about its pins."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from leddrv.host.units import format_value

GROUND = "GND"
LOGIC = "3.3 V"  # the processor's supply
OPEN = "open"
ANODES = "the LEDs' anodes"


@dataclass(frozen=True)
class Link:
    """What a pin is joined to, directly or through one part."""

    to: str  # GROUND, LOGIC, OPEN, another of the chip's pins, or a source such as "DAC"
    part: Literal["resistor", "capacitor", "LEDs"] | None = None
    value: str = ""
    series: str = ""  # a resistor between the pin and its LEDs

    def __str__(self) -> str:
        if self.part == "LEDs":
            first = f"{self.series}, then " if self.series else ""
            return f"{first}{self.value}: cathode this side, anode to {self.to}"
        return f"{self.value or self.part} to {self.to}" if self.part else self.to


Links = dict[str, list[Link]]  # by the chip's pin


def resistor(ohms: float, to: str = GROUND) -> Link:
    """A resistor from the pin."""
    return Link(to, "resistor", format_value(ohms, "Ω"))


def pin_numbers(table: str) -> dict[str, str]:
    """Read a table whose cells, such as "EN: 3", are separated by bars."""
    cells = (cell.split(":") for line in table.strip().splitlines() for cell in line.split("|"))
    return {name.strip(): number.strip() for name, number in cells}


class Part(NamedTuple):
    """A part or wire of a converter's power stage. Its ends are only what the text gives."""

    name: str
    value: str
    start: str
    end: str
    remark: str = ""


@dataclass(frozen=True)
class Pinout:
    """A chip's pins, under the datasheet's names in capitals.

    `ties` and `parts` take all the driver's options, with the defaults filled in.
    """

    packages: Sequence[str]
    numbers: Mapping[str, str]  # "4, 12" for pins of one name; "17 / 27" for two packages
    ties: Callable[[Mapping[str, Any]], Mapping[str, str]]  # each control pin, if it is not wired
    parts: Callable[[Mapping[str, Any]], Links]  # supplies, grounds and settings
    stage: str  # the datasheet's drawings of the power stage, which has all other pins
    gates: Sequence[str]  # the first of these that is wired keeps the chip dark
    gate_ohms: float | None = None  # the pull-down that it needs on any board
    straps: Sequence[str] = ()  # inputs that must be low whenever the gate is
    flags: Sequence[str] = ()  # open-drain outputs
    pulsed_together: Sequence[str] = ()  # inputs that each need a PWM at the same time
    notes: Sequence[str] = ()  # a line each
    stage_parts: Sequence[Part] = ()
    series_ohms: float | None = None  # in each line from the processor
    inverter_notes: Mapping[str, str] = field(default_factory=dict)  # by the pin that has one
