"""Whole device scripts in your own tests. The `leddrv_simulate` fixture is `simulate`."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from leddrv.host.errors import UserError
from leddrv.host.simulate import run
from leddrv.host.simulate.stimuli import parse_time
from leddrv.mock import Model, Violation

__all__ = ("Simulate", "Simulation", "SimulationError", "simulate")


class SimulationError(Exception):
    """The script raised or used something that is not simulated, or an argument is unusable."""


@dataclass(frozen=True)
class Simulation:
    """What a script did.

    chips: the model of each chip that it used, as the run left it. The key is the part, such as
        "BD81A44"; two of a kind are "BD81A44#1" and "BD81A44#2".
    printed: the lines that it printed.
    warnings: its likely mistakes, such as a misspelt property.
    ended: True if it came to its end, False if it was stopped when its time was up.
    seconds: how long the chips were watched.
    stand_ins: the names of what it used that was not simulated, but stood in for.
    nvm: what it left in `microcontroller.nvm`.
    """

    chips: dict[str, Model]
    printed: list[str]
    warnings: list[str]
    ended: bool
    seconds: float
    stand_ins: list[str] = field(default_factory=list)
    nvm: bytes = field(default=b"", repr=False)

    @property
    def chip(self) -> Model:
        """The model of the only chip. Raises `LookupError` if the script used several."""
        if len(self.chips) != 1:
            raise LookupError(f"the script used {', '.join(self.chips)}: choose one from `chips`")
        return next(iter(self.chips.values()))

    @property
    def violations(self) -> list[Violation]:
        """The datasheet rules that were broken, on any chip."""
        return [violation for chip in self.chips.values() for violation in chip.violations]

    def current_ma(self, at: float, chip: str | None = None) -> float | None:
        """The mean current in each lit string, in mA; None if it cannot be known.

        at: when, in seconds from the script's start.
        chip: a key of `chips`, if there are several.
        """
        if not 0 <= at <= self.seconds:
            raise ValueError(f"at must be from 0 to {self.seconds:g} s, not {at!r}")
        levels = (self.chip if chip is None else self.chips[chip]).levels
        return next((ma for time, ma, _ in reversed(levels) if time <= at), 0.0)


class Simulate(Protocol):
    """The type of `simulate`, with which to annotate the fixture."""

    def __call__(
        self,
        script: str | os.PathLike[str],
        *,
        wiring: str | os.PathLike[str] | None = None,
        seconds: float = 10,
        faults: Iterable[str] = (),
        presses: Iterable[str] = (),
        analog: Iterable[str] = (),
        strict: bool = False,
        exact_vset: bool = False,
        nvm: bytes = b"",
    ) -> Simulation:
        """Run a device script: see `simulate` for the arguments."""


def simulate(
    script: str | os.PathLike[str],
    *,
    wiring: str | os.PathLike[str] | None = None,
    seconds: float = 10,
    faults: Iterable[str] = (),
    presses: Iterable[str] = (),
    analog: Iterable[str] = (),
    strict: bool = False,
    exact_vset: bool = False,
    nvm: bytes = b"",
) -> Simulation:
    """Run a device script on mock pins and virtual time, as `leddrv simulate` does.

    script: the path of a MicroPython or CircuitPython program.
    wiring: a wiring file or a board's name; by default the wiring.py beside the script, if any.
    seconds: the simulated time after which the script is stopped.
    faults: each as [CHIP.]FAULT@TIME[+LENGTH], such as "led_open@1.5+200ms".
    presses: each as PIN@TIME[+LENGTH], such as "GP16@2".
    analog: each as PIN=LEVEL@TIME, such as "GP26=0.8@3", with straight lines between a pin's.
    strict: whether a stand-in or a model's advice raises `SimulationError` too.
    exact_vset: BD9206EFV's VSET has an exact source, and not a divider on VREG.
    nvm: what `microcontroller.nvm` starts with, such as the `nvm` of the run before a deep sleep.

    Raises `SimulationError` where the command exits with 2. A broken rule raises nothing:
    assert on `violations`.
    """
    __tracebackhide__ = True  # pytest then shows the user's own line
    try:
        done = run.simulate(
            Path(script),
            None if wiring is None else os.fspath(wiring),
            parse_time(str(seconds), "seconds"),
            faults=_texts(faults, "faults"),
            presses=_texts(presses, "presses"),
            analog=_texts(analog, "analog"),
            exact_vset=exact_vset,
            nvm=nvm,
        )
        done.check_complete()
    except (UserError, OSError) as error:
        raise SimulationError(str(error)) from None
    if strict and (failures := done.strict_failures()):
        raise SimulationError(f"strict=True does not allow {'; '.join(failures)}")
    return Simulation(
        chips={name: chip.model for name, chip in done.chips.items()},
        printed=[line for _, line in done.outcome.printed],
        warnings=list(done.outcome.warnings),
        ended=not done.outcome.stopped,
        seconds=done.bench.now,
        stand_ins=list(done.outcome.stand_ins),
        nvm=bytes(done.bench.nvm),
    )


def _texts(given: Iterable[str], name: str) -> list[str]:
    texts = [given] if isinstance(given, str) else list(given)
    if not all(isinstance(text, str) for text in texts):
        raise UserError(f"{name} must be strings, as on the command line, not {given!r}")
    return texts
