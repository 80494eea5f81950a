"""The form in which a chip tells the commands about itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from leddrv.host.chips.pinout import Pinout
from leddrv.mock import Model


@dataclass(frozen=True)
class CircuitValue:
    """A keyword of the chip's model that `leddrv check` takes as a flag."""

    name: str
    unit: str
    plausible: tuple[float, float]  # only to catch slips, such as 100 for 100k
    help: str
    analog: bool = False  # a voltage on a pin, which is judged even if the chip never starts
    default: float | None = None  # what the model takes, if its signature does not show that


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


@dataclass(frozen=True)
class Profile:
    """What the commands share of a chip. Its equations and report are in design/."""

    model: type[Model]
    pinout: Pinout
    scene: Scene
    circuit: Sequence[CircuitValue] = ()
    flags_blind_ns: int = 0  # a capture's fault flags mean nothing this long after it is enabled
    first_notes: Callable[[Findings], list[str]] = lambda _: []  # before those on the capture
    last_notes: Callable[[Findings], list[str]] = lambda _: []  # and after them

    @property
    def design(self) -> Any:
        """A released name. It loads late, since only `leddrv design` needs the equations."""
        return import_module(f"leddrv.host.design.{self.model.PART.lower()}.report").DESIGN
