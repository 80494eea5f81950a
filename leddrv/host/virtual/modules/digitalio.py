"""CircuitPython's `digitalio`."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import Resource, Simulated, module


class Direction(Simulated):
    INPUT, OUTPUT = "INPUT", "OUTPUT"


class Pull(Simulated):
    UP, DOWN = "UP", "DOWN"


class DriveMode(Simulated):
    PUSH_PULL = "PUSH_PULL"


class DigitalInOut(Resource):
    _pull: str | None = None
    _line: Any = None

    def __init__(self, pin: Any) -> None:
        self.mock_pin = self._claim(pin)

    def switch_to_output(self, value: bool = False, drive_mode: str = DriveMode.PUSH_PULL) -> None:
        self._check_open()
        self._line = self.bench.output(self.mock_pin, bool(value))

    def switch_to_input(self, pull: str | None = None) -> None:
        self._check_open()
        if pull not in (None, Pull.UP, Pull.DOWN):
            raise TypeError(f"pull must be of type Pull or None, not {type(pull).__name__}")
        if self._line:
            self.bench.let_go(self.mock_pin)
            self.bench.claimed.add(self.mock_pin)
        self._line, self._pull = None, pull
        self.bench.inputs.pull(self.mock_pin, down=pull == Pull.DOWN)

    @property
    def value(self) -> bool:
        self._check_open()
        return bool(self.bench.inputs.level(self.mock_pin))

    @value.setter
    def value(self, value: bool) -> None:
        self._check_open()
        if not self._line:
            raise AttributeError("Cannot set value when direction is input.")
        self._line.value(bool(value))

    @property
    def direction(self) -> str:
        self._check_open()
        return Direction.OUTPUT if self._line else Direction.INPUT

    @direction.setter
    def direction(self, direction: str) -> None:
        if direction == Direction.OUTPUT:
            self.switch_to_output()
        elif direction == Direction.INPUT:
            self.switch_to_input()
        else:
            raise ValueError("Invalid direction")

    @property
    def pull(self) -> str | None:
        if self._line:
            raise AttributeError("Pull not used when direction is output.")
        return self._pull

    @pull.setter
    def pull(self, pull: str | None) -> None:
        if self._line:
            raise AttributeError("Pull not used when direction is output.")
        self.switch_to_input(pull)


def make(bench: Bench) -> ModuleType:
    return module(
        bench,
        "digitalio",
        DigitalInOut=DigitalInOut,
        Direction=Direction,
        DriveMode=DriveMode,
        Pull=Pull,
    )
