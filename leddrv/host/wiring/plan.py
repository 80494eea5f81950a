"""Works out where each of a chip's pins goes. The list and the picture both show this plan."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Any

import leddrv
from leddrv.host.chips import CHIPS
from leddrv.host.chips.pinout import GROUND, LOGIC, Link, Links, Pinout, resistor
from leddrv.host.wiring.processor import Processor
from leddrv.mock import MockHAL
from leddrv.mock.several import map_pins, split_wiring, tuples_in
from leddrv.mock.wires import wire_of

_FLAG_OHMS = 100e3
_INVERTER_OHMS = 4.7e3
INVERTER = "74LVC1G14"  # our choice: it runs on 3.3 V, drives both ways and takes slow edges


@dataclass(frozen=True)
class Wire:
    """From one pin of the processor to one of the chip's, or to two that are joined."""

    gpio: str
    pins: list[str]
    flag: bool  # the chip drives it
    inverted: bool
    pull: Link | None  # at the end that drives it
    series: str = ""  # a resistor, last before the chip
    far_pull: Link | None = None  # holds the chip's pin while its inverter has no supply
    shared_with: str = ""  # the first chip on this pin of the processor, if that is another

    @property
    def serial(self) -> bool:
        """Whether `gpio` is a serial port, whose TX drives the wire."""
        return self.gpio.startswith("/dev/")


@dataclass(frozen=True)
class Plan:
    """Each pin of the chip is in just one of `wires`, `ties`, `parts` and `stage`."""

    part: str
    pinout: Pinout
    processor: Processor
    wires: list[Wire]
    ties: Links  # control pins with no wire, and grounds
    parts: Links
    stage: list[str]
    name: str  # the part, and its number if there are several
    earlier: Sequence[Wire] = ()  # the wires of the chips before it

    @property
    def supplies(self) -> list[str]:
        """The processor's supply pins that are used."""
        links = [wire.pull for wire in self.wires] + [tie for (tie,) in self.ties.values()]
        return [LOGIC, GROUND] if any(link and link.to == LOGIC for link in links) else [GROUND]

    @property
    def notes(self) -> list[str]:
        """What no wire shows, for this chip and those before it."""
        wires = [*self.earlier, *self.wires]
        notes = ["Power the chip before the processor, or together with it.", *self.pinout.notes]
        if any(link.part == "resistor" for links in self.parts.values() for link in links):
            notes.append(f"Use 1 % resistors. If one is not sold, see `{self.design_command}`.")
        if any(wire.shared_with for wire in wires):
            notes.append("Chips on one pin of the processor share its pulls, and any inverter.")
        if any(wire.inverted for wire in wires):
            notes.append(
                f"Feed each inverter ({INVERTER}, or any other) from the processor's {LOGIC} only. "
                "On the chip's supply it can give full current while the processor is off, "
                "or more volts than a pin stands."
            )
        for wire in wires:
            if wire.inverted:
                notes += filter(None, map(self.pinout.inverter_notes.get, wire.pins))
            if wire.serial:
                notes.append(
                    f"TX of {wire.gpio} idles high, whatever the pull-down: the LEDs are lit "
                    "at step 1 while no program holds the port."
                )
            if not wire.flag and not wire.inverted and self.processor.starts_high(wire.gpio):
                low = _must_be_low(self.pinout, [pin for each in wires for pin in each.pins])
                for name in low.intersection(wire.pins):
                    notes.append(f"{wire.gpio} may be high at boot: choose another pin for {name}.")
        pulsed = (wire.gpio for wire in wires if wire.pins[0] in self.pinout.pulsed_together)
        for pair in combinations(dict.fromkeys(gpio.removeprefix("GPIO") for gpio in pulsed), 2):
            if why := self.processor.target.why_not_both_hardware(*pair):
                notes.append(f"{why}.")
        if not self.processor.target.facts:
            notes.append("Some boards need stronger pull-downs: name yours with --board.")
        return list(dict.fromkeys(notes))

    @property
    def design_command(self) -> str:
        """The command that gives the power stage's values."""
        return f"leddrv design {self.part.lower()}"

    @property
    def stage_notes(self) -> list[str]:
        """What stands above the power stage's parts."""
        stage = "a power stage for each chip" if self.earlier else "the power stage"
        return [
            f"Build {stage} from the datasheet's {self.pinout.stage}.",
            "VOUT is its output. The values are the datasheet's examples: "
            f"`{self.design_command}` gives yours, and the ratings.",
        ]

    @property
    def stage_table(self) -> list[Sequence[str]]:
        """The power stage's parts, under their headings."""
        return [("Part", "Value", "From", "To", "Remark"), *self.pinout.stage_parts]


def make_plans(part: str, given: Mapping[str, Any], processor: Processor) -> list[Plan]:
    """One for each chip. Raises `ValueError` or `TypeError` for what a driver or board refuses."""
    pinout = CHIPS[part.lower()].pinout
    driver = getattr(leddrv, part)
    arguments = inspect.signature(driver).bind(**given)
    arguments.apply_defaults()
    options = arguments.arguments
    controls = pinout.ties(options)
    for name in map(str.lower, controls):
        options[name] = map_pins(partial(_find, name, processor=processor), options[name])
    _try_out(driver, options)

    plans: list[Plan] = []
    first_on: dict[object, str] = {}  # by the processor's pin: the first chip that it goes to
    chips = split_wiring(part, options)
    for number, chip in enumerate(chips, 1):
        title = f"{part}#{number}" if len(chips) > 1 else part
        wired = [name for name in controls if chip[name.lower()] is not None]
        ties = {name: [_tie(pinout, to)] for name, to in controls.items() if name not in wired}
        parts = pinout.parts(chip)
        if len(chips) > 1 and "dac" in tuples_in(part, options):
            parts = {name: [_own_dac(link, number) for link in parts[name]] for name in parts}
        for name in [name for name in parts if parts[name] == [Link(GROUND)]]:
            ties[name] = parts.pop(name)
        stage = [name for name in pinout.numbers if name not in {*controls, *ties, *parts}]
        wires = []
        for pin, wire in _wires(pinout, wired, chip, processor).items():
            first = first_on.setdefault(pin, title)
            shared = replace(wire, pull=None, far_pull=None, shared_with=first)
            wires.append(wire if first == title else shared)
        earlier = [wire for plan in plans for wire in plan.wires]
        plans.append(Plan(part, pinout, processor, wires, ties, parts, stage, title, earlier))
    return plans


def _own_dac(link: Link, number: int) -> Link:
    return replace(link, to=f"DAC {number}") if link.to == "DAC" else link


def _find(name: str, pin: Any, processor: Processor) -> Any:
    """One spelling for each GPIO. An object or a serial device stays as it is."""
    if type(pin) not in (str, int) or str(pin).startswith("/dev/"):
        return pin
    found = processor.target.find(pin)
    if found is None:
        raise ValueError(f"{name}: {processor.title} has no pin {pin!r}")
    return found


def _try_out(driver: Any, options: Mapping[str, Any]) -> None:
    """Let the driver judge the options, on mock pins."""
    hal = MockHAL()
    mocked = {**options, "hal": hal}
    if options.get("dac") is not None:
        mocked["dac"] = map_pins(lambda _: hal.dac(), options["dac"])
    driver(**mocked).deinit()


def _tie(pinout: Pinout, to: str) -> Link:
    """A tie to the processor's supply is a line from the processor too."""
    return resistor(pinout.series_ohms, to) if pinout.series_ohms and to == LOGIC else Link(to)


def _must_be_low(pinout: Pinout, wired: list[str]) -> set[str]:
    """The pins that must be low while the processor does not drive them."""
    return {next(name for name in pinout.gates if name in wired), *pinout.straps}


def _wires(
    pinout: Pinout, wired: list[str], options: Mapping[str, Any], processor: Processor
) -> dict[object, Wire]:
    """By the processor's pin."""
    invert = [options["invert"]] if isinstance(options["invert"], str) else options["invert"]
    must_be_low = _must_be_low(pinout, wired)
    down_ohms = processor.pull_down_ohms or pinout.gate_ohms
    series = resistor(pinout.series_ohms).value if pinout.series_ohms else ""
    joined: dict[object, list[str]] = {}
    for name in wired:
        pin = options[name.lower()]
        joined.setdefault(wire_of(pin) if isinstance(pin, str | int) else id(pin), []).append(name)

    wires = {}
    for key, names in joined.items():
        flag, inverted = names[0] in pinout.flags, names[0].lower() in invert
        pull: Link | None
        if flag or inverted:
            pull = resistor(_FLAG_OHMS if flag else _INVERTER_OHMS, LOGIC)
        else:
            pull = resistor(down_ohms) if down_ohms and must_be_low & set(names) else None
        far_pull = resistor(pinout.gate_ohms) if inverted and pinout.gate_ohms else None
        gpio = _label(options[names[0].lower()])
        wires[key] = Wire(gpio, names, flag, inverted, pull, series, far_pull)
    return wires


def _label(pin: object) -> str:
    if isinstance(pin, int):
        return f"GPIO{pin}"
    return pin if isinstance(pin, str) else f"your {type(pin).__name__}"
