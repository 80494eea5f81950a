"""What the world does to a script: faults, presses and analog levels, as the flags spell them."""

import re
from collections.abc import Iterable
from functools import partial
from typing import Any

from leddrv.host import units
from leddrv.host.charts.marks import Mark
from leddrv.host.errors import UserError
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.circuit import PARTS
from leddrv.mock.models import model_class

_PRESS_S = 0.1


def parse_time(text: str, flag: str, least: float = 1e-9) -> float:
    """Seconds, from such as "1.5" or "200ms". `flag` is what an error blames."""
    try:
        seconds = units.parse(text, "s")
    except ValueError as error:
        raise UserError(f"{flag}: {error}") from None
    if not least <= seconds <= 1e8:
        raise UserError(f"{flag}: the time must be from {least:g} to 1e8 s, not {text}")
    return seconds


class Stimuli:
    """Plans them on a bench that will run for `limit_s`, and remembers them for the report."""

    def __init__(self, bench: Bench, limit_s: float) -> None:
        self.marks: list[Mark] = []  # the faults and the presses
        self.analog: dict[str, list[tuple[float, float]]] = {}  # by pin: (seconds, level)
        self._bench = bench
        self._limit_s = limit_s
        self._faults: list[tuple[str | None, str]] = []
        self._inputs: list[tuple[str, Any]] = []  # (flag, pin)

    def add_fault(self, text: str) -> None:
        """[CHIP.]FAULT@TIME[+LENGTH]"""
        name, at, length = self._moment(text, "--fault")
        chip, _, fault = name.lower().rpartition(".")
        part = chip.upper() or None
        if part not in (None, *PARTS):
            raise UserError(f"--fault: no chip {chip}; there are {', '.join(PARTS).lower()}")
        known = sorted({f for p in PARTS if part in (None, p) for f in model_class(p).FAULTS})
        if fault not in known:
            raise UserError(f"--fault: no fault {fault!r}; there are {', '.join(known)}")
        self._bench.at(at, partial(self._bench.start_fault, part, fault, length))
        self._faults.append((part, fault))
        end_ns = None if length is None else round((at + length) * 1e9)
        self.marks.append(Mark("fault", fault, round(at * 1e9), end_ns))

    def add_press(self, text: str) -> None:
        """PIN@TIME[+LENGTH]"""
        name, at, length = self._moment(text, "--press")
        pin, end = self._pin(name, "--press"), at + (length or _PRESS_S)
        self._bench.at(at, partial(self._bench.press, pin))
        self._bench.at(end, partial(self._bench.release, pin))
        self.marks.append(Mark("press", name, round(at * 1e9), round(end * 1e9)))

    def set_analog(self, texts: Iterable[str]) -> None:
        """Every PIN=LEVEL@TIME. One after the end still gives the slope towards it."""
        points: dict[Any, list[tuple[float, float]]] = {}
        for text in texts:
            match = re.fullmatch(r"([^=@]+)=([^@]+)(?:@(.+))?", text)
            if not match:
                raise UserError(f"--analog takes PIN=LEVEL@TIME, such as GP26=0.8@2, not {text!r}")
            point = parse_time(match[3] or "0", "--analog", least=0), _level(match[2])
            points.setdefault(self._pin(match[1].strip(), "--analog"), []).append(point)
        for pin, line in points.items():
            self._bench.set_analog(pin, line)
            self.analog[str(pin)] = sorted(line, key=lambda point: point[0])

    def check_felt(self) -> None:
        """After the run: one that reached nothing is a mistake, and must not pass as a test."""
        for flag, pin in self._inputs:
            if not self._bench.was_read(pin):
                raise UserError(f"{flag}: the script never read {pin}")
        chips = self._bench.chips
        for part, fault in self._faults:
            if not any(part in (None, chip.part) and fault in chip.model.FAULTS for chip in chips):
                used = part or "chip"
                raise UserError(f"--fault: the script used no {used} that can have {fault}")

    def _pin(self, name: str, flag: str) -> Any:
        pin = self._bench.find(int(name) if name.isdecimal() else name)
        if pin is None:
            raise UserError(f"{flag}: the board has no pin {name}")
        self._inputs.append((flag, pin))
        return pin

    def _moment(self, text: str, flag: str) -> tuple[str, float, float | None]:
        match = re.fullmatch(r"([^@]+)@([^+]+)(?:\+(.+))?", text)
        if not match:
            raise UserError(f"{flag} takes NAME@TIME or NAME@TIME+LENGTH, not {text!r}")
        at = parse_time(match[2], flag, least=0)
        if at >= self._limit_s:
            end = f"the end at {self._limit_s:g} s"
            raise UserError(f"{flag} {text} comes after {end}; raise --seconds")
        return match[1], at, parse_time(match[3], flag) if match[3] else None


def _level(text: str) -> float:
    try:
        level = units.parse(text)
    except ValueError as error:
        raise UserError(f"--analog: {error}; a level is from 0.0 to 1.0") from None
    if not 0 <= level <= 1:
        raise UserError(f"--analog: the level must be from 0.0 to 1.0 of full scale, not {text}")
    return level
