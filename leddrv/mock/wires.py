"""What lies between the mock's lines and the chip models."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.mock.clock import Clock
    from leddrv.mock.models.base import Model

    Pin = str | int


def wire_of(pin: "Pin") -> "Pin":
    """What all spellings of a pin share: 11 for 11, "GP11", "GPIO11", "IO11" and "D11"."""
    if isinstance(pin, str):
        number = pin.lstrip("GPIOD")
        if number.isdigit() and pin[: -len(number)] in ("", "GP", "GPIO", "IO", "D"):
            return int(number)
    return pin


class Trap:
    """A mishap that meets `times` writes in a row, once `after` writes have passed.

    pin: whose writes count, or None for all. Each loses `stall_ns`, or raises `error`.
    """

    def __init__(
        self,
        pin: "Pin | None",
        after: int,
        times: int,
        stall_ns: int = 0,
        error: "BaseException | None" = None,
    ) -> None:
        self._pin = pin
        self._after = after
        self._times = times
        self._stall_ns = stall_ns
        self._error = error

    def meet(self, pin: "Pin", clock: "Clock") -> None:
        """Take one write to a pin."""
        if self._pin is not None and wire_of(self._pin) != wire_of(pin):
            return
        if self._after:
            self._after -= 1
        elif self._times:
            self._times -= 1
            if self._error is not None:
                raise self._error
            clock.run(self._stall_ns)


class Wires:
    """Carries each pin's wave to the chips on it, and keeps the record.

    A wave is a high and a period in nanoseconds. A steady level has a period of 1.
    `events` and `claimed` spell a pin as its line does. All else goes by wire_of().
    """

    def __init__(self, clock: "Clock", write_us: float) -> None:
        self.clock = clock
        self.write_us = write_us
        self.events: list[tuple[int, Pin, int, int]] = []
        self.writes = 0
        self.claimed: set[Pin] = set()  # pins with an open line
        self.read: set[Pin] = set()  # pins whose level has been asked for
        self.grounded: set[Pin] = set()  # pins that read low whatever drives them
        self.traps: list[Trap] = []
        self.spellings: dict[Pin, Pin] = {}  # of the pins that drivers have found, until released
        self.on_change: Callable[[], object] | None = None
        self._inputs: dict[Pin, list[tuple[Model, str, bool]]] = {}
        self._outputs: dict[Pin, list[tuple[Model, str, bool]]] = {}
        self._waves: dict[Pin, tuple[int, int, int]] = {}  # (start, high, period)

    def connect(self, chip: "Model", name: str, pin: "Pin", inverted: bool) -> None:
        """Join the chip's input or output of this name to a pin, through an inverter or not."""
        wire = wire_of(pin)
        if name in chip.OUTPUTS:
            self._outputs.setdefault(wire, []).append((chip, name, inverted))
            return
        self._inputs.setdefault(wire, []).append((chip, name, inverted))
        if wire in self._waves:
            self._carry(chip, name, inverted, *self._waves[wire][1:])
        elif chip.input(name):  # left high by an earlier program
            self.drive(pin, int(not inverted), 1)

    def disconnect(self, chip: "Model") -> None:
        """Take a chip off all its pins."""
        for table in self._inputs, self._outputs:
            for wire in list(table):
                table[wire] = [end for end in table[wire] if end[0] is not chip]
                if not table[wire]:
                    del table[wire]

    def reaches_a_chip(self, pin: "Pin") -> bool:
        """Whether a chip has an input on this pin."""
        return wire_of(pin) in self._inputs

    def comes_from_a_chip(self, pin: "Pin") -> bool:
        """Whether a chip has an output on this pin."""
        return wire_of(pin) in self._outputs

    def is_driven(self, pin: "Pin") -> bool:
        """Whether a line or a chip sets this pin's level."""
        return wire_of(pin) in self._waves or self.comes_from_a_chip(pin)

    def undrive(self, pin: "Pin") -> None:
        """Leave a pin to its pull."""
        self.clock.cancel(wire_of(pin))
        self._waves.pop(wire_of(pin), None)

    def release(self, pin: "Pin") -> None:
        """A line has closed."""
        self.claimed.discard(pin)
        self.spellings.pop(wire_of(pin), None)

    def level(self, pin: "Pin") -> int:
        """The level on a pin at this instant. One that nothing drives is pulled up."""
        pin = wire_of(pin)
        self.read.add(pin)
        if pin in self.grounded:
            return 0
        if pin in self._outputs:
            drains = self._outputs[pin]  # open ones: any that is low takes the wire low
            return min(chip.output(name) for chip, name, _ in drains) ^ drains[0][2]
        start, high, period = self._waves.get(pin, (0, 1, 1))
        return int((self.clock.now_ns - start) % period < high)

    def before_write(self, pin: "Pin") -> None:
        """Count a write, meet the traps, and let the time pass that it takes."""
        self.writes += 1
        for trap in self.traps:
            trap.meet(pin, self.clock)
        self.clock.run(round(self.write_us * 1000))

    def drive(self, pin: "Pin", high: int, period: int) -> None:
        """Put a wave on a pin now."""
        now, wire = self.clock.now_ns, wire_of(pin)
        self.clock.cancel(wire)
        if not 0 < high < period:
            high, period = int(high > 0), 1
        if self._waves.get(wire, (0,))[1:] != (high, period):
            self._waves[wire] = (now, high, period)
            self.events.append((now, pin, high, period))
            if self.on_change:
                self.on_change()
        for chip, name, inverted in self._inputs.get(wire, ()):
            self._carry(chip, name, inverted, high, period)

    def _carry(self, chip: "Model", name: str, inverted: bool, high: int, period: int) -> None:
        chip.wave(self.clock.now_ns, name, period - high if inverted else high, period, inverted)

    def drive_at(self, time_ns: int, pin: "Pin", high: int, period: int) -> None:
        """Put a wave on a pin at a later time, unless another is asked for first."""
        wire = wire_of(pin)
        self.clock.cancel(wire)
        self.clock.plan(time_ns, lambda: self.drive(pin, high, period), wire)
        for chip, name, inverted in self._inputs.get(wire, ()):
            chip.expect(name, (period - high if inverted else high) / period)
