"""Pins behind an inverting stage, as the chip sees them. Loaded only when `invert` is given.

Some pins cannot be opened or closed without a short low, which is lit:

- PWM, for up to one period, until the counter takes its first duty;
- outputs on CircuitPython for Nordic and STM32, and ESP8266's GPIO16, between two register writes;
- PWM on MicroPython for ESP32, as it is closed, after the enable pin has shut the chip down;
- outputs on Blinka, between two system calls.

A driver opens one pin at a time while the others are dark, so with two pins wired no low shows.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    from leddrv.hal.contract import HAL, PWM, Input, Opener, Output, PulseTrain
    from leddrv.hal.pins import Pins


def inverted_names(
    invert: object, known: "Collection[str]", wired: "Collection[str]"
) -> "tuple[str, ...]":
    """The names in an `invert` argument, each of which must be a wired pin of the chip."""
    if invert is None:
        return ()
    if isinstance(invert, str):
        invert = (invert,)
    if not isinstance(invert, (tuple, list, set)):
        raise TypeError("invert must be pin names, such as ('en',), not %r" % (invert,))
    for name in invert:
        if not isinstance(name, str) or name not in known:
            raise ValueError(
                "invert: the chip has no pin %r; it has %s" % (name, ", ".join(sorted(known)))
            )
        if name not in wired:
            raise ValueError("invert: %s is not wired to a pin" % name)
    return tuple(name for name in known if name in invert)


def invert_pins(
    pins: "Pins", invert: object, kinds: "dict[str, dict[str, object]]", alone: bool
) -> None:
    """Put an Inverter before each of a light's pins that `invert` names."""
    kind_of = {name: kind for kind in kinds for name in kinds[kind]}
    wired = [name for name, kind in kind_of.items() if kinds[kind][name] is not None]
    names = inverted_names(invert, kind_of, wired)
    if pins.joined and (pins.may_join[0] in names) != (pins.may_join[1] in names):
        raise ValueError("invert: %s and %s are one pin, so name both or neither" % pins.may_join)
    for name in names:
        if name in pins.wired:  # the second of two joined names is not
            for each in getattr(pins.openers[name], "names", [name]):  # a tuple has several
                opener: Any = pins.openers[each]
                pin = pins.wired[each]
                pins.openers[each] = Inverter(pins.hal, opener, each, pin, kind_of[name], alone)


class Inverter:
    """Opens one pin through another opener, to idle high, and inverts its line.

    Making one refuses a pin that cannot do that. `alone` is true if the light has no enable pin.
    """

    def __init__(
        self, hal: "HAL", opener: "Opener", name: str, pin: object, kind: str, alone: bool
    ) -> None:
        self._opener = opener
        reason = opener is hal and hal.why_not_inverted(pin, kind, alone)
        if reason:
            raise ValueError("invert: %s cannot be inverted: %s" % (name, reason))

    def output(self, pin: "Any", level: int, idle: int) -> "Output":
        return _Output(self._opener.output(pin, 1 - level, 1 - idle))

    def input(self, pin: "Any") -> "Input":
        return _Input(self._opener.input(pin))

    def pwm(self, pin: "Any", frequency: float, idle: int) -> "PWM":
        return _PWM(self._opener.pwm(pin, frequency, 1 - idle))

    def pulses(
        self,
        pin: "Any",
        low_max_us: int,
        engine: "str | None",
        phase_ns: int,
        machine: "int | None",
        idle: int,
    ) -> "PulseTrain":
        # An engine inverts its own pulses, because a wrapper's calls would stretch each low.
        return self._opener.pulses(pin, low_max_us, engine, phase_ns, machine, 1 - idle)


class _Output:
    def __init__(self, line: "Output") -> None:
        self._line = line

    def write(self, level: int) -> None:
        self._line.write(1 - level)

    def close(self) -> None:
        self._line.close()


class _Input:
    def __init__(self, line: "Input") -> None:
        self._line = line

    def read(self) -> int:
        return 1 - self._line.read()

    def close(self) -> None:
        self._line.close()


class _PWM:
    """Steps are counted from the other end by the line's own rounding, so none is lost."""

    solid = True  # it can stay high, because 0 % is a steady low on every processor
    high_last = True

    def __init__(self, line: "PWM") -> None:
        self._line = line
        self._copy_timing()

    def _copy_timing(self) -> None:
        self.frequency = self._line.frequency
        self.steps = self._line.steps
        self.error_us = self._line.error_us

    def write(self, duty: int) -> None:
        self._line.write(65535 - duty)

    def steps_of(self, duty: int) -> int:
        return self.steps - self._line.steps_of(65535 - duty)

    def duty_of(self, steps: int) -> int:
        return 65535 - self._line.duty_of(max(0, self.steps - steps))

    def retune(self, hz: float) -> None:
        self._line.retune(hz)
        self._copy_timing()

    def close(self) -> None:
        self._line.close()
