"""The lines that MockHAL opens."""

from leddrv.hal.lines import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.mock.wires import Pin, Wires


class MockInput:
    """An input with a pull-up."""

    def __init__(self, wires: "Wires", pin: "Pin") -> None:
        self._wires = wires
        self._pin = pin
        wires.claimed.add(pin)

    def read(self) -> int:
        """The level: 0 or 1."""
        return self._wires.level(self._pin)

    def close(self) -> None:
        """Release the pin."""
        self._wires.release(self._pin)


class MockOutput:
    """A push-pull output that starts at `level`, and is left at `idle`."""

    def __init__(self, wires: "Wires", pin: "Pin", level: int, idle: int = 0) -> None:
        self._idle = idle
        self._wires = wires
        self._pin = pin
        self.value(level)
        wires.claimed.add(pin)

    def value(self, level: int) -> None:
        """Drive the pin to 0 or 1."""
        self._wires.before_write(self._pin)
        self._wires.drive(self._pin, int(level), 1)

    write = value

    def close(self) -> None:
        """Go idle and release the pin."""
        self._wires.release(self._pin)
        self.value(self._idle)


class MockPWM(Counter):
    """A PWM output. Like the hardware, it finishes a period before it takes a new duty.

    frequency: in Hz. steps: the most counts in a period. solid: all of them give a steady high.
    idle: the level that it starts and ends at.
    """

    def __init__(
        self, wires: "Wires", pin: "Pin", frequency: float, steps: int, solid: bool, idle: int = 0
    ) -> None:
        self._idle = idle
        self._wires = wires
        self._pin = pin
        self._period = round(1e9 / frequency)
        self.frequency = 1e9 / self._period
        self.steps = min(steps, self._period // 8)  # a 125 MHz counter
        self.duty_per_step = 65535 / self.steps
        self.solid = solid
        wires.before_write(pin)
        wires.drive(pin, idle, 1)
        self._origin = wires.clock.now_ns
        wires.claimed.add(pin)

    def retune(self, frequency: float) -> None:
        """Nothing to do: the mock's clock never changes, and nobody else holds this line."""

    def write(self, duty: int) -> None:
        """Be high for the steps that are nearest to a 16-bit duty, from the next period."""
        self.value(self.steps_of(duty))

    def value(self, count: int) -> None:
        """Be high for this many of the steps, from the next period."""
        self._wires.before_write(self._pin)
        count = min(count, self.steps if self.solid else self.steps - 1)
        high = (count * self._period + self.steps // 2) // self.steps
        now = self._wires.clock.now_ns
        wrap = now + self._period - (now - self._origin) % self._period
        self._wires.drive_at(wrap, self._pin, high, self._period)

    def close(self) -> None:
        """Let the last pulse end, go idle and release the pin."""
        self._wires.release(self._pin)
        try:
            self.value(self._idle * self.steps)
            self._wires.clock.run(self._period)
        finally:
            self._wires.drive(self._pin, self._idle, 1)


class MockTrain(MockOutput):
    """Pulses that hardware times, so that a stall can only come between two trains.

    name: of the engine. phase_ns: the length of each high and each low.
    idle: 1 turns it upside down.
    """

    def __init__(self, wires: "Wires", pin: "Pin", name: str, phase_ns: int, idle: int = 0) -> None:
        super().__init__(wires, pin, idle, idle)
        self.name = name
        self.period_ns = 2 * phase_ns
        self._phase_ns = phase_ns

    def send(self, count: int) -> bool:
        """Give this many rising edges and stay high. True, since no low can overrun."""
        self._wires.before_write(self._pin)
        for edge in range(2 * count):
            self._wires.drive(self._pin, (edge + self._idle) % 2, 1)
            self._wires.clock.run(self._phase_ns)
        return True

    def retune(self) -> None:
        """Nothing to do: the mock's clock never changes."""

    def low(self) -> None:
        """Go low and stay there."""
        self.value(self._idle)
