"""The simulator's back end: mock pins that attach a model to each chip as the script meets it."""

import asyncio
import re
from collections.abc import Coroutine, Iterable
from dataclasses import dataclass
from typing import Any

from leddrv.hal.inverted import inverted_names
from leddrv.host.errors import UserError
from leddrv.mock import MockHAL, Model
from leddrv.mock.models import MODELS, model_class
from leddrv.mock.pins import MockOutput, MockPWM

PARTS = tuple(model.PART for model in MODELS)


@dataclass
class Chip:
    """A model on the bench. from_driver: the script made a driver for it."""

    part: str
    model: Model
    pins: dict[str, Any]  # the chip's name for a pin: the mock's
    from_driver: bool
    inverted: tuple[str, ...]  # the chip's names


class Bench(MockHAL):
    """Mock pins for a script. wiring: the wiring file's dict for each part."""

    def __init__(self, wiring: dict[str, dict[str, Any]], board: str | None = None) -> None:
        super().__init__()
        self.board = board
        self._analog: dict[Any, list[tuple[float, float]]] = {}
        self.chips: list[Chip] = []
        self.faults: list[tuple[str | None, str, int | None]] = []  # begun: (part, fault, end)
        self._spin_began_ns = self._spin_ended_ns = 0
        self._wiring = wiring
        self._spellings: dict[int, Any] = {}
        for part, settings in wiring.items():
            try:
                self._inverted(part, settings)
            except (TypeError, ValueError) as error:
                raise UserError(f"{part} in the wiring file: {error}") from None

    @property
    def now_ns(self) -> int:
        return self._clock.now_ns

    @property
    def busy_ns(self) -> int:
        """When the script last wrote a pin or slept: all time since then has passed in spin()."""
        return self._spin_began_ns if self.now_ns == self._spin_ended_ns else self.now_ns

    def spin(self, ns: int) -> None:
        """Let time pass for a script that neither writes nor sleeps."""
        self._spin_began_ns = self.busy_ns
        self._clock.run(ns)
        self._spin_ended_ns = self.now_ns

    def press(self, pin: Any) -> None:
        self._wires.grounded.add(pin)

    def release(self, pin: Any) -> None:
        self._wires.grounded.discard(pin)

    def set_analog(self, pin: Any, points: Iterable[tuple[float, float]]) -> None:
        """Give an analog input (seconds, level from 0 to 1) points, with straight lines between."""
        self._analog[self.find(pin)] = sorted(points, key=lambda point: point[0])

    def analog(self, pin: Any) -> float:
        """The level of an analog input now. One that was given no points is at half scale."""
        self._wires.read.add(pin)
        points = self._analog.get(pin) or [(0, 0.5)]
        for (start, first), (end, last) in zip(points, points[1:]):  # noqa: B905
            if start <= self.now < end:
                return first + (last - first) * (self.now - start) / (end - start)
        return points[0 if self.now < points[0][0] else -1][1]

    def was_read(self, pin: Any) -> bool:
        return pin in self._wires.read

    def find(self, pin: Any) -> Any:
        """2, "GP2" and "D2" are one pin, which keeps the spelling that came first."""
        if hasattr(pin, "mock_pin"):
            return pin.mock_pin
        if type(pin) not in (str, int):
            return None
        match = re.fullmatch(r"(?:GP|GPIO|IO|D)?(\d+)", str(pin))
        return self._spellings.setdefault(int(match[1]), pin) if match else super().find(pin)

    def _pins_of(self, part: str, settings: dict[str, Any]) -> dict[str, Any]:
        names = model_class(part).pin_names()
        pins = {name: self.find(settings.get(name)) for name in names}
        return {name: pin for name, pin in pins.items() if pin is not None}

    def _inverted(self, part: str, settings: dict[str, Any]) -> tuple[str, ...]:
        wired = self._pins_of(part, settings)
        return inverted_names(settings.get("invert"), model_class(part).pin_names(), wired)

    def dark_level(self, pin: Any) -> int:
        """Where the board's pull takes a pin that nothing drives."""
        return int(any(chip.pins[name] == pin for chip in self.chips for name in chip.inverted))

    def meet(self, part: str, arguments: dict[str, Any] | None = None) -> Model:
        """The model behind a driver's arguments; without any, behind the wiring file's pins."""
        wired = self._wiring.get(part, {})
        pins = self._pins_of(part, wired if arguments is None else arguments)
        for chip in list(self.chips):
            if not set(pins.values()).isdisjoint(chip.pins.values()):
                used = chip.from_driver or len(chip.model.levels) > 1
                if used and chip.part == part:
                    return chip.model
                if not used:  # a guess from the wiring file, which the driver can better
                    self._detach(chip)
        # The wiring file describes the circuit, so its values count over the script's.
        same_chip = not set(pins.values()).isdisjoint(self._pins_of(part, wired).values())
        settings = {**(arguments or {}), **(wired if same_chip else {})}
        names = model_class(part).CIRCUIT + model_class(part).TIE_OPTIONS
        circuit = {name: settings.get(name) for name in names}
        described = wired if same_chip and "invert" in wired else settings
        inverted = tuple(name for name in self._inverted(part, described) if name in pins)
        model = self.attach(part, **pins, **circuit, invert=inverted)
        self.chips.append(Chip(part, model, pins, arguments is not None, inverted))
        for fault in self.faults:
            self._inject(self.chips[-1], *fault)
        return model

    def _detach(self, chip: Chip) -> None:
        self.chips.remove(chip)
        self._clock.chips.remove(chip.model)
        for pin in chip.pins.values():
            self._wires.disconnect(pin)

    def start_fault(self, part: str | None, fault: str, seconds: float | None) -> None:
        """On every chip that can have it, even one that the script has yet to reach."""
        self.faults.append((part, fault, seconds and self.now_ns + round(seconds * 1e9) or None))
        for chip in self.chips:
            self._inject(chip, *self.faults[-1])

    def _inject(self, chip: Chip, part: str | None, fault: str, end: int | None) -> None:
        if part in (None, chip.part) and fault in chip.model.FAULTS:
            if end is None or end > self.now_ns:
                chip.model.inject(fault, None if end is None else (end - self.now_ns) / 1e9)

    def _touch(self, pin: Any) -> None:
        """A script that drives a chip's pins by itself gets that chip's model too."""
        if not self._wires.reaches_a_chip(pin):
            for part, settings in self._wiring.items():
                pins = self._pins_of(part, settings)
                if any(pins.get(name) == pin for name, _ in model_class(part).INPUTS):
                    self.meet(part)
                    return

    def output(self, pin: Any, level: int, idle: int = 0) -> MockOutput:
        self._touch(pin)
        return super().output(pin, level, idle)

    def pwm(self, pin: Any, frequency: float, idle: int = 0) -> MockPWM:
        self._touch(pin)
        return super().pwm(pin, frequency, idle)

    def sleep_async(self, seconds: float) -> Coroutine[object, None, None]:
        return asyncio.sleep(seconds)  # the simulator's event loop runs on this clock already
