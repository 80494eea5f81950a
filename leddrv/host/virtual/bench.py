"""The simulator's back end: the processor in a circuit, with its time, its sleep and its pins."""

import asyncio
from collections.abc import Callable, Coroutine, Iterable
from typing import TYPE_CHECKING, Any, NoReturn

from leddrv.host.virtual.circuit import Circuit
from leddrv.host.virtual.interrupts import Ticker
from leddrv.host.virtual.pwm import Channel, Timers
from leddrv.host.virtual.unseen import Unseen
from leddrv.host.virtual.waits import Waits
from leddrv.host.virtual.wall_clock import WallClock
from leddrv.mock.pins import MockOutput
from leddrv.mock.wires import Trap

if TYPE_CHECKING:
    from leddrv.hal.contract import PulseTrain

_FOREVER_S = 1e9
_ESP32_BACKGROUND_TIMER = 3  # the one that hal/micropython/shared_timer.py finds
_STEP_NS = (2000, 100_000)  # a step of a busy loop costs an eighth of the spin so far, within these


class _Witness(Trap):
    """Is told of every write."""

    def __init__(self, on_write: Callable[[Any], None]) -> None:
        self._on_write = on_write

    def meet(self, pin: Any, clock: object) -> None:
        self._on_write(pin)


class DeepSleepRequest(SystemExit):
    """How CircuitPython leaves a program for deep sleep, so `with` and `finally` still run."""

    def __init__(self, preserved: Iterable[Any]) -> None:
        super().__init__()
        self.preserved = preserved  # the pins to hold


class Bench(Circuit):
    """Mock pins for a script."""

    def __init__(
        self, wiring: dict[str, dict[str, Any]], board: str | None = None, exact_vset: bool = False
    ) -> None:
        super().__init__(wiring, board, exact_vset)
        self.end: Callable[[], NoReturn] = lambda: self.refuse("deep sleep")  # ends with no reason
        self.asleep = False  # the run has ended in deep sleep
        self.held: set[Any] = set()  # pins that keep their level through it
        # microcontroller.nvm on a new board. The sizes are from each port's mpconfigport.h.
        blank = b"\0" if self.target.port == "esp32" else b"\xff"
        self.nvm = bytearray(blank * (4096 if self.target.port in ("rp2", None) else 8192))
        self._timer_users: set[str] = set()  # of the ESP32's timer that background work takes
        self.imported: set[str] = set()  # the simulated modules that the script imported
        self.vendor_modules: set[str] = set()  # those that the user wants stand-ins for
        self.native_code: set[object] = set()  # of the script's native and viper functions
        self.unseen = Unseen()
        self.waits = Waits()
        self.wall_clock = WallClock(lambda: self.now_ns, zoned=not self.target.is_firmware)
        self.timers = Timers(self._wires, self.target, self.warn)
        self.outputs: dict[Any, MockOutput] = {}
        self.pin_objects: dict[Any, Any] = {}  # CircuitPython has one for a pin, by any name
        self._ticker: Ticker = Ticker(self._clock, self.ticks_ms, self.interrupts)
        self._wires.traps.append(_Witness(self._on_write))
        self._spin_began_ns = self._spin_ended_ns = 0

    @property
    def busy_ns(self) -> int:
        """When the script last wrote a pin or slept: all time since then has passed in spin()."""
        return self._spin_began_ns if self.now_ns == self._spin_ended_ns else self.now_ns

    @property
    def is_circuitpython(self) -> bool:
        """By the board's name or, if that allows MicroPython too, by what the script imports."""
        ruled_out = {"micropython"} if self.imported & {"board", "machine"} == {"board"} else set()
        return self.target.runtimes - ruled_out == {"circuitpython"}

    def spin(self, ns: int) -> None:
        """Let time pass for a script that neither writes nor sleeps."""
        self._spin_began_ns = self.busy_ns
        self._clock.run(ns)
        self._spin_ended_ns = self.now_ns

    def step(self) -> int:
        """One step of a busy loop. Returns its cost in ns, which grows so that a loop takes few."""
        self.spin(ns := min(max((self.now_ns - self.busy_ns) // 8, _STEP_NS[0]), _STEP_NS[1]))
        return ns

    def wait(self, seconds: float | None, done: Callable[[], object] = lambda: False) -> None:
        """Let the seconds pass, or all time if None, unless a callback makes done() true."""
        end_ns = self.now_ns + round((_FOREVER_S if seconds is None else seconds) * 1e9)
        self._clock.run_until(end_ns, done)

    def wait_for_interrupt(self, seconds: float = _FOREVER_S) -> None:
        requests = self.interrupts.requests
        self.wait(seconds, lambda: self.interrupts.requests != requests)

    def run_callbacks(self) -> None:
        """Let time pass for as long as a timer or an interrupt may call back."""
        self.wait(None, lambda: self.interrupts.is_idle)

    def light_sleep(self, seconds: float | None, woken: Callable[[], object]) -> None:
        """PWM stops where it is, and callbacks wait until it runs again."""
        masked = self.interrupts.mask(True)
        channels = self.timers.running
        for channel in channels:
            level = "high" if channel.freeze() else "low"
            if channel.pulses and self.reaches_a_chip(channel.pin):
                self.warn(f"light sleep stopped the PWM on {channel.pin} {level}: go dark first")
        self.wait(seconds, woken)
        for channel in channels:
            channel.resume()
        self.interrupts.mask(masked)

    def deep_sleep(self, pins_stay_s: float | None = 0) -> NoReturn:
        """End the run. Pins that are not held go to their pulls: at once, later, or never."""
        for chip in self.chips:
            if chip.model.state == "on" or chip.model.current_ma != 0:
                self.warn(f"deep sleep began with {chip.part} still on: go dark first")
        self.interrupts.stop()
        self.asleep = True
        if pins_stay_s == 0:
            self._release_all()
        else:
            for channel in self.timers.running:
                channel.freeze()
            if pins_stay_s is not None:
                self.at(self.now + pins_stay_s, self._release_all)
        self.end()

    def _release_all(self) -> None:
        driven = [*self.outputs, *(channel.pin for channel in self.timers.running)]
        for pin in driven:
            if pin not in self.held:
                self._wires.drive(pin, self.dark_level(pin), 1)

    def use_timer(self, number: int, user: str) -> None:
        """On ESP32, whoever starts a timer last takes it from the other, in silence."""
        if self.target.port == "esp32" and number == _ESP32_BACKGROUND_TIMER:
            self._timer_users.add(user)
            if len(self._timer_users) > 1:
                self.halt(
                    f"background=True takes Timer({number}) on this board, so it and the script's"
                    " timer would stop each other: use Timer(0), Timer(1) or Timer(2)"
                )

    def refuse(self, what: str) -> NoReturn:
        self.unseen.refuse(what)

    def change_clock(self, what: str) -> None:
        """A new processor clock would upset the timing of an open light, or of a chip's PWM."""
        if self.driven or any(self.reaches_a_chip(each.pin) for each in self.timers.running):
            self.refuse(f"a change of {what}")

    def use_stand_in(self, name: str, answers: bool = False) -> None:
        """It takes time, so that a library's loop around it comes to an end too."""
        self.unseen.note(name)
        if answers:
            self.waits.ask(name, self.now_ns)
        self.step()

    def check_free(self, pin: Any) -> None:
        """CircuitPython gives a pin to one object at a time. Blinka does not check."""
        if pin in self.claimed and "blinka" not in self.target.runtimes:
            raise ValueError(f"{pin} in use")

    def give_away(self, pin: Any, taker: str) -> None:
        """A pin goes to something that is not simulated, which is refused if it is a chip's."""
        self.unseen.give(pin, taker, self._chips_pins())

    def review_pins(self) -> None:
        """After the run: no pin that was given away may have turned out to be a chip's."""
        self.unseen.review(self._chips_pins())
        if not (self.target.facts and self.chips):  # a board's file has all four, fitted or not
            for _, pins in self._wired_chips():
                self.unseen.review(pins.values(), but=".I2C")

    def _on_write(self, pin: Any) -> None:
        if pin in self.held and self.reaches_a_chip(pin):
            self.halt(f"{pin} is held, and would ignore this write: release it with hold=False")
        if self.interrupts.in_hard_handler:
            if any(chip.from_driver and pin in chip.pins.values() for chip in self.chips):
                self.warn(
                    "a hard interrupt handler drives a light, which can fail on a board,"
                    " where it may not allocate: use micropython.schedule()"
                )

    def output(self, pin: Any, level: int, idle: int = 0) -> MockOutput:
        self._touch(pin)
        self.timers.drop(pin)
        self.outputs[pin] = super().output(pin, level, idle)
        return self.outputs[pin]

    def pwm(self, pin: Any, frequency: float, idle: int = 0) -> Channel:
        self._touch(pin)
        if self.inputs.is_watched(pin):
            self.refuse(f"an interrupt on the PWM of {pin}")
        self.outputs.pop(pin, None)
        return self.timers.open(pin, frequency, idle)

    def pulses(
        self, pin: Any, low_max_us: int, engine: str | None, *more: Any, **named: Any
    ) -> "PulseTrain":
        return super().pulses(pin, low_max_us, self.target.engine(pin, engine), *more, **named)

    def takes(self, pin: Any, kind: str) -> bool:
        return super().takes(pin, kind) and self.target.takes(pin, kind)

    def why_not_inverted(self, pin: Any, kind: str, alone: bool) -> str:
        return self.target.why_not_inverted_pwm(pin, alone) if kind == "pwm" else ""

    def let_go(self, pin: Any) -> None:
        """Stop driving a pin, which leaves it to its pull."""
        if self._wires.is_driven(pin) and self._wires.reaches_a_chip(pin):
            self.output(pin, self.dark_level(pin))
        else:
            self._wires.undrive(pin)
        self.timers.drop(pin)
        self.outputs.pop(pin, None)
        self._wires.release(pin)

    def ticker(self) -> Ticker:
        if self.is_circuitpython:
            raise RuntimeError(
                "CircuitPython has no timer for background=True: use update() or asyncio"
            )
        self.use_timer(_ESP32_BACKGROUND_TIMER, "leddrv")
        return self._ticker

    def sleep_async(self, seconds: float) -> Coroutine[object, None, None]:
        return asyncio.sleep(seconds)  # the simulator's event loop runs on this clock already
