"""What a back end promises the drivers. For readers and type checkers: no board loads this."""

from collections.abc import Callable
from typing import Any, Protocol

from leddrv.hal.ticker import Ticker

class Line(Protocol):
    """An open pin."""

    def close(self) -> None:
        """Leave an output low, and release what the back end made: never the user's own object."""

class Writable(Protocol):
    """Anything that `write(0)` takes low."""

    @property
    def write(self) -> Callable[[int], object]: ...

class Output(Line, Protocol):
    """A push-pull pin. It is never high before it is told to be."""

    def write(self, level: int, /) -> object:
        """Drive the level. It is on the wire when this returns."""

class Input(Line, Protocol):
    """A pin with a pull-up."""

    def read(self) -> int:
        """The level."""

class PWM(Line, Protocol):
    """A PWM pin. It starts low. Closing lets the last pulse end, and stops no other pin."""

    frequency: float  # in Hz, as really produced
    steps: int  # of its counter, in one period
    error_us: float  # the most that a high or a low may fall short of its steps
    solid: bool  # all steps give a steady high, with no notch
    high_last: bool  # a period ends with its high, as it does behind an inverter

    def write(self, duty: int, /) -> object:
        """Be high for steps_of(duty), from the next period at the latest. Allocates nothing."""

    def retune(self, frequency: float, /) -> None:
        """While low: set the frequency anew, under the present clock, and update the steps."""

    def steps_of(self, duty: int, /) -> int:
        """The steps that a duty from 0 to 65535 comes to."""

    def duty_of(self, steps: int, /) -> int:
        """A duty that gives exactly these steps."""

class PulseTrain(Line, Protocol):
    """A pin that gives an exact number of rising edges. It starts low."""

    name: str  # of the engine
    period_ns: int  # about how long one pulse takes

    def send(self, count: int, /) -> bool:
        """Give count rising edges and stay high. False: a low between them may have overrun."""

    def retune(self) -> None:
        """While low: time the pulses anew, under the present clock."""

    def low(self) -> None:
        """Go low and stay there. It is on the wire when this returns."""

class Job(Protocol):
    """What a Ticker runs."""

    def step(self) -> None:
        """Do one frame's work."""

    def abort(self) -> None:
        """Go dark, and so have no more work."""

class Opener(Protocol):
    """Makes lines of pins.

    idle: 1 for a pin behind an inverter. The line then starts and ends high wherever the classes
    above say low, and a pulse train is inverted. hal/inverted.py inverts all the rest.
    """

    def output(self, pin: Any, level: int, idle: int, /) -> Output:
        """Open an output at this level."""

    def input(self, pin: Any, /) -> Input:
        """Open an input."""

    def pwm(self, pin: Any, frequency: float, idle: int, /) -> PWM:
        """Open a PWM output as near this frequency as the hardware goes."""

    def pulses(
        self,
        pin: Any,
        low_max_us: int,
        engine: str | None,
        phase_ns: int,
        machine: int | None,
        idle: int,
        /,
    ) -> PulseTrain:
        """Open a pulse train on the named engine, or on the best one for None."""

class HAL(Opener, Protocol):
    """Pins and a clock. A runtime's back end is a package; the mock is an object."""

    tick_ms: int  # the most that a difference of ticks_ms() may overstate the time
    tick_us: int  # the most that a difference of ticks_us() may understate it
    driven: list[object]  # the pins that open lights drive; Pins keeps this list

    @property
    def at_exit(self) -> Callable[[Callable[[], None], bool], None] | None:
        """Where a runtime can: has a function called when the program ends, or no longer."""

    def find(self, pin: str | int, /) -> object:
        """The runtime's pin for a name or a number, or None. The pin is not touched."""

    def takes(self, pin: object, kind: str, /) -> bool:
        """Whether the function that `kind` names takes this object."""

    def why_not_inverted(self, pin: object, kind: str, alone: bool, /) -> str:
        """Why a pin that it takes cannot idle high, or "". `alone` means no enable pin is wired."""

    def ticker(self) -> Ticker:
        """A ticker, which lights may share. RuntimeError where there is no timer and no thread."""

    def sleep_us(self, us: int, /) -> None:
        """Wait for at least this long."""

    def ticks_ms(self) -> int:
        """Milliseconds, of which only the bits in TICKS_MASK count."""

    def ticks_us(self) -> int:
        """Microseconds, of which only the bits in TICKS_MASK count."""
