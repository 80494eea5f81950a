"""A chip's present state: whether it is started, since when, and its count (see output.py)."""

from leddrv.hal import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.pins import Pins
    from leddrv.output import Output


class Chip:
    """Each driver has a subclass, with that chip's sequences and times.

    The constructor calls `_fit()`, so a subclass first sets up all that `_fit()` needs.
    """

    rest_ms = 0  # the least time from a stop to the next start
    has_enable = True  # without an enable pin, a PWM's last pulse may light it for rest_ms
    # Only BD81A44 sets the next three.
    start_count = 0  # the least count that the chip may have while it starts up
    start_ms = 0  # how long it takes to start up
    least_count = 0  # start_count, until start_ms is known to be over

    def __init__(self, pins: "Pins", output: "Output") -> None:
        self.pins = pins
        self.hal = pins.hal
        self.output = output
        self.awake = False
        self.given_count = 0
        self.starts = 0  # how many times it has been started
        # While this is set, the sequencer stops the chip before it does anything else. It begins
        # set, because an earlier program may have left the chip running.
        self.must_stop = True
        self._since_ms = 0  # the ticks at the last start or stop
        self._fit()

    if TYPE_CHECKING:  # what the subclass supplies

        def _start(self, count: int) -> int:
            """Bring the chip up from a stop, ready for this count. Return the count that it has."""

        def _stop(self) -> None:
            """Shut the chip down, from any state."""

        def _fit(self) -> None:
            """Work out the limits and times that depend on the output's period and steps."""

    def tune(self) -> None:
        """Retune the pins while the chip is stopped, and work out the limits again."""
        self.output.retune()
        self._fit()

    def wait_us(self, ms: int) -> int:
        """How long it is until `ms` have surely passed since the last start or stop."""
        left_ms = ms + self.hal.tick_ms - ((self.hal.ticks_ms() - self._since_ms) & TICKS_MASK)
        return left_ms * 1000 if ms and left_ms > 0 else 0

    def start(self, count: int) -> None:
        self.output.prepare(count)
        self.given_count = self._start(count)
        self._since_ms = self.hal.ticks_ms()
        self.starts += 1
        self.awake = True

    def give(self, count: int) -> int:
        """Give a started chip a count. A chip that cannot take it yet returns the wait in us."""
        if count != self.given_count:
            self.output.write(count)
            self.given_count = count
        return 0

    def stop(self) -> None:
        self.awake = False
        try:
            self._stop()
        finally:
            self.given_count = 0
        self._since_ms = self.hal.ticks_ms()
        self.must_stop = False
