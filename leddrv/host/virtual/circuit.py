"""What is wired to a simulated processor: buttons, voltages, and each chip that a script meets."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NoReturn

from leddrv.hal.inverted import inverted_names
from leddrv.host.boards.target import Target
from leddrv.host.errors import UserError
from leddrv.host.virtual.inputs import Inputs
from leddrv.host.virtual.interrupts import Interrupts
from leddrv.mock import MockHAL, Model
from leddrv.mock.models import MODELS, model_class
from leddrv.mock.models.bd9206efv import VREG_V, illegal_from_vreg
from leddrv.mock.several import split_wiring
from leddrv.mock.wires import wire_of

PARTS = tuple(model.PART for model in MODELS)


@dataclass
class Chip:
    """A model on the bench. from_driver: the script made a driver for it."""

    part: str
    model: Model
    pins: dict[str, Any]  # the chip's name for a pin: the mock's
    from_driver: bool
    inverted: tuple[str, ...]  # the chip's names

    @property
    def is_used(self) -> bool:
        return self.from_driver or len(self.model.levels) > 1


def _shared(pins: dict[str, Any], others: dict[str, Any]) -> int:
    """How many pins two chips have in common."""
    return len(set(pins.values()) & set(others.values()))


def _same_chips(
    chips: list[dict[str, Any]], others: list[dict[str, Any]], apart: Container[Any] = ()
) -> dict[int, int]:
    """Pair off two lists of chips by index, most shared pins first, but no pair in `apart`."""
    shared = {(i, j): _shared(a, b) for i, a in enumerate(chips) for j, b in enumerate(others)}
    pairs: dict[int, int] = {}
    for i, j in sorted(shared, key=lambda pair: -shared[pair]):
        if shared[i, j] and (i, j) not in apart and i not in pairs and j not in pairs.values():
            pairs[i] = j
    return pairs


def _raise(reason: str) -> NoReturn:
    raise UserError(reason)


class Circuit(MockHAL):
    """Mock pins that attach a model to each chip as it is met.

    wiring: the wiring file's dict for each part.
    board: "pico_micropython", or "pico" for either runtime. With none, any name is a pin.
    exact_vset: a BD9206EFV's VSET has an exact source, and not the usual divider on VREG.
    """

    def __init__(
        self, wiring: dict[str, dict[str, Any]], board: str | None, exact_vset: bool
    ) -> None:
        super().__init__()
        self.target = Target(board)
        self.warnings: list[str] = []
        self.halt: Callable[[str], NoReturn] = _raise  # ends the run, with a reason
        self.interrupts = Interrupts(self._clock, self.warn)
        self.inputs = Inputs(self._wires, self.interrupts, self.warn)
        self._wires.on_change = self.inputs.changed
        self.chips: list[Chip] = []
        self.faults: list[tuple[str | None, str, int | None]] = []  # begun: (part, fault, end)
        self._exact_vset = exact_vset
        self._wiring: dict[str, list[dict[str, Any]]] = {}  # by part: one for each chip
        for part, settings in wiring.items():
            try:
                self._wiring[part] = split_wiring(part, settings)
                for one in self._wiring[part]:
                    self._inverted(part, one)
            except (TypeError, ValueError) as error:
                raise UserError(f"{part} in the wiring file: {error}") from None

    @property
    def now_ns(self) -> int:
        return self._clock.now_ns

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def _chips_pins(self) -> list[Any]:
        return [pin for chip in self.chips for pin in chip.pins.values()]

    def press(self, pin: Any) -> None:
        self._wires.grounded.add(wire_of(self.find(pin)))
        self.inputs.changed()

    def release(self, pin: Any) -> None:
        self._wires.grounded.discard(wire_of(self.find(pin)))
        self.inputs.changed()

    def set_analog(self, pin: Any, points: Iterable[tuple[float, float]]) -> None:
        """Give an analog input (seconds, level from 0 to 1) points, with straight lines between."""
        self.inputs.set_analog(self.find(pin), points)

    def was_read(self, pin: Any) -> bool:
        """Whether the script has read a pin, or had an interrupt or a scanner watch it."""
        return wire_of(self.find(pin)) in self._wires.read

    def reaches_a_chip(self, pin: Any) -> bool:
        return pin in self._chips_pins()

    def find(self, pin: Any) -> Any:
        """The one name of a pin in any spelling, such as 2 and "GP2". None if there is none."""
        if type(pin) in (str, int):
            return self.target.find(pin)
        return getattr(pin, "mock_pin", None)

    def _pins_of(self, part: str, settings: dict[str, Any]) -> dict[str, Any]:
        names = model_class(part).pin_names()
        pins = {name: self.find(settings.get(name)) for name in names}
        return {name: pin for name, pin in pins.items() if pin is not None}

    def _wired_chips(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """The part and the pins of each chip in the wiring file."""
        for part, chips in self._wiring.items():
            yield from ((part, self._pins_of(part, settings)) for settings in chips)

    def _inverted(self, part: str, settings: dict[str, Any]) -> tuple[str, ...]:
        wired = self._pins_of(part, settings)
        return inverted_names(settings.get("invert"), model_class(part).pin_names(), wired)

    def dark_level(self, pin: Any) -> int:
        """Where the board's pull takes a pin that nothing drives."""
        return int(any(chip.pins[name] == pin for chip in self.chips for name in chip.inverted))

    def meet(self, part: str, arguments: dict[str, Any] | None = None) -> list[Model]:
        """The model of each chip in a driver's arguments; without any, of the wiring file's."""
        driven = [] if arguments is None else split_wiring(part, arguments)
        wired = self._wiring.get(part, [])
        driven_pins = [self._checked_pins(part, settings) for settings in driven]
        wired_pins = [self._pins_of(part, settings) for settings in wired]
        in_file = _same_chips(driven_pins, wired_pins)
        for index, place in in_file.items():
            self._compare(part, driven_pins[index], wired_pins[place])
        # For each chip: its pins, the driver's arguments, and what the wiring file says of it.
        wanted = [
            (pins, driven[index], wired[in_file[index]] if index in in_file else {})
            for index, pins in enumerate(driven_pins)
        ]
        for place, pins in enumerate(wired_pins):  # those that the driver moves without knowing
            is_reached = not driven or any(_shared(pins, other) for other in driven_pins)
            if is_reached and place not in in_file.values():
                self._check_wires(part, pins)
                wanted.append((pins, {}, wired[place]))

        for chip in list(self.chips):  # a guess from the wiring file, which the driver can better
            if not chip.is_used and any(_shared(chip.pins, pins) for pins, *_ in wanted):
                self.chips.remove(chip)
                self._clock.chips.remove(chip.model)
                self._wires.disconnect(chip.model)
        known = [chip for chip in self.chips if chip.part == part]
        pairs = product(range(len(driven)), range(len(known)))
        apart = {(i, j) for i, j in pairs if self._is_another(known[j], driven_pins[i])}
        met = _same_chips([pins for pins, *_ in wanted], [chip.pins for chip in known], apart)
        models = [
            known[met[index]].model if index in met else self._add(part, *chip)
            for index, chip in enumerate(wanted)
        ]
        return models[: len(driven) or None]

    def _is_another(self, chip: Chip, pins: dict[str, Any]) -> bool:
        """Whether a new light's pins rule this chip out. One that is reopened may gain pins."""
        is_open = any(pin in self.driven for pin in chip.pins.values())
        names = pins if is_open else pins.keys() & chip.pins
        return chip.from_driver and any(chip.pins.get(name) != pins[name] for name in names)

    def _checked_pins(self, part: str, arguments: dict[str, Any]) -> dict[str, Any]:
        pins = self._pins_of(part, arguments)
        for name in model_class(part).pin_names():
            pin: Any = arguments.get(name)
            if type(pin) in (str, int) and not self.target.accepts(pin):
                raise ValueError(f"{name}: this board has no pin {pin!r}")
        self._check_wires(part, pins)
        return pins

    def _check_wires(self, part: str, pins: dict[str, Any]) -> None:
        for name, pin in pins.items():
            self.target.check_wire(name, pin, name not in model_class(part).OUTPUTS)

    def _add(
        self, part: str, pins: dict[str, Any], arguments: dict[str, Any], wired: dict[str, Any]
    ) -> Model:
        # The wiring file describes the circuit, so its values count over the script's.
        settings = arguments | wired
        names = model_class(part).CIRCUIT + model_class(part).TIE_OPTIONS
        circuit = {name: settings.get(name) for name in names}
        if part == "BD9206EFV":
            circuit["vset_tolerance"] = self._vset_tolerance(settings)
        described = wired if "invert" in wired else settings
        inverted = tuple(name for name in self._inverted(part, described) if name in pins)
        model: Model = self.attach(part, **pins, **circuit, invert=inverted)
        self.chips.append(Chip(part, model, pins, bool(arguments), inverted))
        for fault in self.faults:
            self._inject(self.chips[-1], *fault)
        self.inputs.rewired()
        return model

    def _vset_tolerance(self, settings: dict[str, Any]) -> float:
        if self._exact_vset or settings.get("dac") is not None:
            return 0
        vset = settings.get("vset")
        if isinstance(vset, int | float) and illegal_from_vreg(vset):
            self.warn("VSET is judged as a divider on VREG: for an exact source, give --exact-vset")
        return VREG_V[2] / VREG_V[1] - 1

    def _compare(self, part: str, pins: dict[str, Any], wired: dict[str, Any]) -> None:
        """Compare a driver's pins with those that the wiring file has for the same chip."""
        for name, pin in pins.items():
            roles = [role for role in wired if wired[role] == pin]
            given = f"{part}: the script has {name} on {pin}, but the wiring file has"
            if roles and name not in roles and pins.get(roles[0]) != pin:
                self.halt(f"{given} {roles[0]} there")
            if wired.get(name, pin) != pin:
                self.warn(f"{given} it on {wired[name]}")

    def start_fault(self, part: str | None, fault: str, seconds: float | None) -> None:
        """On every chip that can have it, even one that the script has yet to reach."""
        self.faults.append((part, fault, seconds and self.now_ns + round(seconds * 1e9) or None))
        for chip in self.chips:
            self._inject(chip, *self.faults[-1])

    def _inject(self, chip: Chip, part: str | None, fault: str, end: int | None) -> None:
        if part in (None, chip.part) and fault in chip.model.FAULTS:
            if end is None or end > self.now_ns:
                chip.model.inject(fault, None if end is None else (end - self.now_ns) / 1e9)
                self.inputs.changed()
                self.inputs.changed(0 if end is None else end - self.now_ns)

    def _touch(self, pin: Any) -> None:
        """A script that drives a chip's pins by itself gets that chip's model too."""
        if self.target.facts and self.target.gpio(pin) in self.target.facts.input_only:
            raise ValueError(f"pin {pin} can only be input")
        if not self._wires.reaches_a_chip(pin):
            for part, pins in self._wired_chips():
                if any(pins.get(name) == pin for name, _ in model_class(part).INPUTS):
                    self.meet(part)
                    return
