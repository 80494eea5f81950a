"""A light's pins: all checked before the first one moves, and all released whatever fails."""

import sys

from leddrv.hal import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from leddrv.hal.contract import HAL, PWM, Input, Line, Opener, Output, PulseTrain, Writable


def default() -> "HAL":
    """The back end for this runtime."""
    if sys.implementation.name == "micropython":
        from leddrv.hal import micropython

        if not micropython.Pin:
            raise RuntimeError("this MicroPython has no GPIO: pass hal=leddrv.mock.MockHAL()")
        return micropython
    if sys.implementation.name == "circuitpython":
        from leddrv.hal import circuitpython

        return circuitpython
    from leddrv.hal import blinka

    return blinka


class _Tied(Counter):
    """A line of any kind, for a pin that is not wired to the processor."""

    def write(self, level: int) -> None:
        pass

    def read(self) -> int:
        return 1

    def retune(self, hz: float) -> None:
        pass

    def close(self) -> None:
        pass


TIED = _Tied()


class Pins:
    """Takes {argument name: pin} for each kind of line: output, input, pwm and pulses.

    The methods of those names then open them. An error inside a `with` closes what was opened.
    A tuple of pins is opened as a group, whose members have names such as "en[0]".

    invert: the names of those that are behind an inverter. Their lines are as the chip sees them.
    may_join: two names that may be one pin. `joined` is then true, and the second name is tied.
    alone: no enable pin is wired, so only the PWM keeps the light dark.
    """

    def __init__(
        self,
        hal: "HAL | None",
        invert: "Sequence[str]",
        may_join: "tuple[str, ...]" = (),
        alone: bool = False,
        **kinds: "dict[str, object]",
    ) -> None:
        self.joined = False
        self.hal = hal or default()
        self.lines: list[Line] = []
        self.pins: dict[str, Any] = {}
        self.openers: dict[str, Opener] = {}
        self.groups: dict[str, list[str]] = {}
        self._driven: list[object] = []  # our entries in hal.driven
        for kind, pins in kinds.items():
            # The second of two joined names must come second, and a board's dicts have no order.
            for name in sorted(pins, key=lambda name: name in may_join[1:]):
                if pins[name] is not None:
                    self._add(name, pins[name], kind, may_join)
        if invert != ():
            from leddrv.hal.inverted import invert_pins

            invert_pins(self, invert, kinds, may_join if self.joined else (), alone)
        self.hal.driven.extend(self._driven)

    def _add(self, name: str, given: "Any", kind: str, may_join: "tuple[str, ...]") -> None:
        if hasattr(given, "__index__") and type(given) is not bool:  # such as numpy's integers
            given = int(given)
        is_group = type(given) in (tuple, list) and kind != "pulses"
        pin = self.hal.find(given) if type(given) in (str, int) else given
        if pin is None:
            raise ValueError("%s: this board has no pin %r" % (name, given))
        for other, its_pin in self.pins.items():
            if pin == its_pin:
                if name not in may_join or other not in may_join:
                    raise ValueError(
                        "%s: pin %r is given twice; if it is joined to %s, pass just one of them"
                        % (name, given, other)
                    )
                self.joined = True
                return
        self.pins[name] = pin
        if is_group:
            from leddrv.hal.group import member_names

            self.groups[name] = member_names(name, given, self.groups)
            for member, each in zip(self.groups[name], given):
                self._add(member, each, kind, ())
            return
        self.openers[name] = self.hal
        if not self.hal.takes(pin, kind):
            from leddrv.hal.foreign import Foreign

            self.openers[name] = Foreign(self.hal, name, pin, kind)
        if pin in self.hal.driven:
            _warn(
                "%s: another open light drives pin %r; for several chips, give one light tuples"
                " of pins, such as pwm=(12, 2)" % (name, given)
            )
        elif kind != "input":
            self._driven.append(pin)

    def has(self, name: str) -> bool:
        return name in self.pins

    def _open(self, name: str, kind: str, *args: object) -> "Any":
        """Open a pin with the opener's method that `kind` names."""
        if name not in self.pins:
            return TIED
        if name in self.groups:
            from leddrv.hal.group import Group

            return Group([self._open(member, kind, *args) for member in self.groups[name]])
        line = getattr(self.openers[name], kind)(self.pins[name], *args)
        self.lines.append(line)
        return line

    def output(self, name: str, level: int = 0) -> "Output":
        return self._open(name, "output", level, 0)  # type: ignore[no-any-return]

    def input(self, name: str) -> "Input":
        return self._open(name, "input")  # type: ignore[no-any-return]

    def pwm(self, name: str, frequency: float) -> "PWM":
        return self._open(name, "pwm", frequency, 0)  # type: ignore[no-any-return]

    def pulses(
        self, name: str, low_max_us: int, engine: "str | None", phase_ns: int, machine: "int | None"
    ) -> "PulseTrain":
        return self._open(name, "pulses", low_max_us, engine, phase_ns, machine, 0)  # type: ignore[no-any-return]

    def close(self) -> None:
        """Close the lines in the order that they were opened. One that fails spares no other."""
        while self._driven:
            self.hal.driven.remove(self._driven.pop())
        if self.lines:
            try:
                self.lines.pop(0).close()
            finally:
                self.close()

    def __enter__(self) -> "Pins":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error:
            self.close()
        self.pins.clear()
        self.openers.clear()


def _warn(message: str) -> None:
    try:
        from warnings import warn
    except ImportError:  # MicroPython has no such module
        print("Warning:", message)
    else:
        warn(message)  # noqa: B028 (CircuitPython's takes no stacklevel)


def lower(first: "Writable", *rest: "Writable") -> None:
    """Take lines low, in order. One that fails spares no other."""
    try:
        first.write(0)
    finally:
        if rest:
            lower(*rest)


def own_frequency(pin: "Any") -> float:
    """The frequency of a PWM object that the user made; 0 for anything else."""
    if type(pin) in (tuple, list) and pin:
        pin = pin[0]
    return (pin.freq() if hasattr(pin, "freq") else getattr(pin, "frequency", 0)) or 0
