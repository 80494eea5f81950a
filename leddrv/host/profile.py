"""The form in which a chip tells the commands about itself."""

from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from leddrv.host.design._options import Option
from leddrv.host.design._report import Report
from leddrv.host.pinout import Pinout
from leddrv.mock import Model


@dataclass(frozen=True)
class Design:
    """A chip's part of `leddrv design`."""

    summary: str
    examples: Sequence[str]  # command lines, after the chip's name
    options: Mapping[str, Sequence[Option]]  # by their heading in the help
    fill: Callable[[Report, Namespace], None]


@dataclass(frozen=True)
class CircuitValue:
    """A keyword of the chip's model that `leddrv check` takes as a flag."""

    name: str
    unit: str
    plausible: tuple[float, float]  # only to catch slips, such as 100 for 100k
    help: str
    datasheet: tuple[float, float] | None = None  # a value outside this earns a note
    analog: bool = False  # a voltage on a pin, which is judged even if the chip never starts


@dataclass(frozen=True)
class Findings:
    """How a `leddrv check` came out, for a chip to remark on."""

    broken: list[str]  # rules
    advice: list[str]
    undecided: list[str]
    circuit: Mapping[str, float]  # the values that the user gave
    resolution_ns: int


@dataclass(frozen=True)
class Scene:
    """A chip's part of `leddrv demo`."""

    pins: tuple[str, ...]
    fault: str
    fault_s: float  # how long the fault lasts
    options: Mapping[str, object] = field(default_factory=dict)  # for the driver


def _no_notes(findings: Findings) -> list[str]:
    return []


@dataclass(frozen=True)
class Profile:
    """All that the commands know of a chip."""

    model: type[Model]
    design: Design
    pinout: Pinout
    scene: Scene
    circuit: Sequence[CircuitValue] = ()
    flags_blind_ns: int = 0  # a capture's fault flags mean nothing this long after it is enabled
    first_notes: Callable[[Findings], list[str]] = _no_notes  # before those on the capture
    last_notes: Callable[[Findings], list[str]] = _no_notes  # and after them
