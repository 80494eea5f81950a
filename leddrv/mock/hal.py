"""A back end whose pins are names and whose clock is a number."""

from leddrv.hal import TICKS_MASK
from leddrv.hal.inverted import inverted_names
from leddrv.hal.timed import TimedPulses
from leddrv.mock.clock import Clock
from leddrv.mock.dac import MockDAC
from leddrv.mock.models import make_model, model_class
from leddrv.mock.pins import MockInput, MockOutput, MockPWM, MockTrain
from leddrv.mock.several import split_wiring, tuples_in
from leddrv.mock.ticker import MockTicker
from leddrv.mock.wires import Trap, Wires, wire_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import Any, overload

    from leddrv.hal.contract import PulseTrain
    from leddrv.mock.models.base import Model
    from leddrv.mock.wires import Pin

__all__ = ["MockHAL", "make_model"]

_UART_BIT_NS = 8681


class MockHAL:
    """Mock pins, to pass to a driver as `hal=`. Any name or number is a pin.

    11, "GP11", "GPIO11", "IO11" and "D11" are one pin.
    Time passes only in advance(), in a driver's waits and in pin writes.

    write_us: how long a write to a pin takes.
    pwm_steps: the most counts in a PWM period.
    pwm_solid: whether 100 % is a steady high, with no notch.
    uptime_s: where the wrapping ticks start.
    """

    tick_ms = tick_us = 1
    at_exit = None

    def __init__(
        self,
        *,
        write_us: float = 2,
        pwm_steps: int = 65535,
        pwm_solid: bool = True,
        uptime_s: float = 0,
    ) -> None:
        if not (write_us >= 0 and pwm_steps >= 1 and uptime_s >= 0):
            raise ValueError("write_us and uptime_s must be 0 or more, and pwm_steps 1 or more")
        self.pwm_steps = pwm_steps
        self.pwm_solid = pwm_solid
        self.driven: list[object] = []
        self._uptime_ns = round(uptime_s * 1000) * 1_000_000
        self._clock = Clock()
        self._wires = Wires(self._clock, write_us)
        self._ticker = MockTicker(self._clock, self.ticks_ms)

    # For tests

    @property
    def now(self) -> float:
        """Virtual seconds since this was made."""
        return self._clock.now_ns / 1e9

    @property
    def events(self) -> "list[tuple[int, Pin, int, int]]":
        """Every change of a pin, as (nanoseconds, pin, high_ns, period_ns).

        That is a square wave that starts with its high. A steady level ends in 0, 1 or in 1, 1.
        """
        return self._wires.events

    @events.setter
    def events(self, events: "list[tuple[int, Pin, int, int]]") -> None:
        self._wires.events = events

    @property
    def writes(self) -> int:
        """How many writes there were, whether or not they changed a pin."""
        return self._wires.writes

    @writes.setter
    def writes(self, count: int) -> None:
        self._wires.writes = count

    @property
    def write_us(self) -> float:
        """How long a write to a pin takes, in microseconds."""
        return self._wires.write_us

    @write_us.setter
    def write_us(self, us: float) -> None:
        self._wires.write_us = us

    @property
    def claimed(self) -> "set[Pin]":
        """The pins that are open, and not yet released."""
        return self._wires.claimed

    if TYPE_CHECKING:

        @overload
        def attach(
            self, chip: str, *, invert: object = (), **wiring: "str | float | MockDAC | None"
        ) -> "Model": ...

        @overload
        def attach(self, chip: str, **wiring: object) -> "Any": ...

    def attach(self, chip: str, **wiring: "Any") -> "Model | tuple[Model, ...]":
        """Wire up a model of a chip, and return it.

        chip: its name, such as "bd81a44".
        wiring: its pins and the parts around it, such as en="EN", riset=100_000. An input that is
        left out is tied to its usual level; True or False ties it high or low. The driver's other
        options are taken too, so that one dict can serve both. Of those, `invert` names the pins
        with an inverter between processor and chip.

        With tuples of pins, it returns a tuple of models. A single pin is joined to them all.
        """
        models = tuple(self._attach_one(chip, one) for one in split_wiring(chip, wiring))
        return models if tuples_in(chip, wiring) else models[0]

    def _attach_one(self, chip: str, wiring: "dict[str, Any]") -> "Model":
        kind = model_class(chip)
        invert = wiring.pop("invert", ())
        circuit: dict[str, Any] = kind.as_wired({k: v for k, v in wiring.items() if v is not None})
        dac = circuit.pop("dac", None)
        pins = {name: circuit.pop(name) for name in kind.pin_names() if name in circuit}
        ties = {name: pin if isinstance(pin, bool) else None for name, pin in pins.items()}
        inverted = inverted_names(invert, kind.pin_names(), [n for n in pins if ties[n] is None])
        model = make_model(chip, ties, **circuit)
        model.advance(self._clock.now_ns)
        if dac is not None:
            dac.connect(model)
        self._clock.chips.append(model)
        for name in kind.pin_names():
            if name in pins and ties[name] is None:
                self._wires.connect(model, name, pins[name], name in inverted)
        return model

    def dac(self, reference_v: float = 3.3, bits: int = 12) -> MockDAC:
        """A DAC to give as `dac=` both to attach() and to the driver.

        reference_v: its voltage at full scale. bits: its resolution, from 1 to 16.
        """
        return MockDAC(self._wires, reference_v, bits)

    def sleep_async(self, seconds: float) -> "Coroutine[object, None, None]":
        """Await this in place of asyncio.sleep(), to wait for seconds of virtual time."""
        return self._clock.sleep(round(seconds * 1e9))

    def advance(self, seconds: float) -> None:
        """Let this many seconds of virtual time pass."""
        if not 0 <= seconds < 1e9:
            raise ValueError("seconds must be from 0 to 1e9, not %r" % seconds)
        self._clock.run(round(seconds * 1e9))

    def at(self, seconds: float, action: "Callable[[], object]") -> None:
        """Call action() when `now` reaches `seconds`, even in the middle of a driver's wait."""
        self._clock.plan(max(self._clock.now_ns, round(seconds * 1e9)), action)

    def level(self, pin: "Pin") -> int:
        """The level on a pin at this instant: 0 or 1. One that nothing drives is pulled up."""
        return self._wires.level(pin)

    def stall(self, us: float, *, pin: "Pin | None" = None, after: int = 0, times: int = 1) -> None:
        """Lose `us` microseconds just before a write.

        pin: whose writes count; by default, all. after: how many pass first.
        times: how many in a row are stalled.
        """
        self._wires.traps.append(Trap(pin, after, times, stall_ns=round(us * 1000)))

    def fail_write(
        self,
        error: "BaseException | None" = None,
        *,
        pin: "Pin | None" = None,
        after: int = 0,
        times: int = 1,
    ) -> None:
        """Raise `error`, by default an OSError, in place of a write.

        pin: whose writes count; by default, all. after: how many pass first.
        times: how many in a row fail.
        """
        error = error or OSError("mock write failed")
        self._wires.traps.append(Trap(pin, after, times, error=error))

    # The back end, which the drivers call

    def find(self, pin: "Pin") -> "Pin | None":
        """The pin of this name or number, or None if there can be none."""
        if pin == "" or (isinstance(pin, int) and pin < 0):
            return None
        return self._wires.spellings.setdefault(wire_of(pin), pin)

    def takes(self, pin: object, kind: str) -> bool:
        """Whether the method that `kind` names can open this as a pin."""
        return type(pin) in (str, int)

    def why_not_inverted(self, pin: object, kind: str, alone: bool) -> str:
        """Why a pin cannot be opened, by the method that `kind` names, to idle high; or "".

        alone: the light has no enable pin, which is all one to the mock.
        """
        return "this PWM cannot stay high" if kind == "pwm" and not self.pwm_solid else ""

    def output(self, pin: "Pin", level: int, idle: int = 0) -> MockOutput:
        """Open a pin as an output at this level. Closing leaves it at `idle`."""
        return MockOutput(self._wires, pin, level, idle)

    def input(self, pin: "Pin") -> MockInput:
        """Open a pin as an input with a pull-up."""
        return MockInput(self._wires, pin)

    def pwm(self, pin: "Pin", frequency: float, idle: int = 0) -> MockPWM:
        """Open a pin for PWM at this frequency in Hz. It starts and ends at `idle`."""
        return MockPWM(self._wires, pin, frequency, self.pwm_steps, self.pwm_solid, idle)

    def pulses(
        self,
        pin: "Pin",
        low_max_us: int,
        engine: "str | None",
        phase_ns: int,
        state_machine: "int | None",
        idle: int = 0,
    ) -> "PulseTrain":
        """Open a pin for pulse trains, whose lows must stay within `low_max_us`.

        engine: "pio" (with phases of `phase_ns`) and "uart" are timed as by hardware; any other
        is timed by single writes. state_machine: ignored, as the mock has none to run out of.
        idle: 1 turns the pulses upside down.
        """
        if engine == "pio":
            return MockTrain(self._wires, pin, engine, round(phase_ns), idle)
        if engine == "uart":
            if idle:
                raise ValueError(
                    "invert: en cannot be inverted with engine 'uart', which idles high"
                )
            return MockTrain(self._wires, pin, engine, _UART_BIT_NS)
        return TimedPulses(self, self.output(pin, idle, idle), low_max_us, idle)

    def ticker(self) -> MockTicker:
        """What runs the lights' background effects, as virtual time passes."""
        return self._ticker

    def sleep_us(self, us: int) -> None:
        """Let `us` microseconds of virtual time pass."""
        self._clock.run(us * 1000)

    def ticks_ms(self) -> int:
        """Virtual milliseconds, which wrap as a board's do."""
        return (self._uptime_ns + self._clock.now_ns) // 1_000_000 & TICKS_MASK

    def ticks_us(self) -> int:
        """Virtual microseconds, which wrap as a board's do."""
        return (self._uptime_ns + self._clock.now_ns) // 1000 & TICKS_MASK
