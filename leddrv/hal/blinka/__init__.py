"""The CPython back end, on Blinka's `digitalio` and `pwmio`.

Blinka is imported only when a pin is named, so ready-made outputs work on a PC without GPIO.
"""

import atexit
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from leddrv.hal import TICKS_MASK
from leddrv.hal.blinka.loading import NO_GPIO, attempt, load
from leddrv.hal.blinka.pwm_out import open_pwm
from leddrv.hal.blinka.threads import Threads
from leddrv.hal.digital import DigitalInput, DigitalOutput

if TYPE_CHECKING:
    from leddrv.hal.contract import PWM, PulseTrain


def _loaded_class(module: str, name: str) -> Any:
    """A Blinka class for isinstance(), or () if nobody can have made one yet."""
    return getattr(sys.modules.get(module), name, None) or ()


tick_ms = tick_us = 1
driven: list[object] = []


class _Port(str):
    """The name of a serial port, given in place of a pin."""


def find(pin: str | int) -> object:
    if isinstance(pin, str) and (pin[:1] == "/" or (pin[:3] == "COM" and pin[3:].isdigit())):
        return _Port(pin)
    board = load("board")
    if getattr(load("digitalio"), "Pin", None) is None:
        raise RuntimeError(NO_GPIO)
    found = getattr(board, "D%d" % pin if isinstance(pin, int) else pin, None)
    return found if takes(found, "output") else None


def takes(pin: object, kind: str) -> bool:
    if isinstance(pin, _Port):
        return kind == "pulses"
    if type(pin).__name__ == "Pin" and type(pin).__module__.startswith("adafruit_blinka."):
        if kind == "pwm":
            load("pwmio")  # a board that has none is refused before any pin moves
        return True
    return kind == "pwm" and isinstance(pin, _loaded_class("pwmio", "PWMOut"))


def why_not_inverted(pin: object, kind: str, alone: bool) -> str:
    if isinstance(pin, _Port):
        return "a UART idles high, and its pulses are low; use a GPIO"
    if kind == "pwm":
        from leddrv.hal.blinka.inverted import why_not_pwm

        return why_not_pwm(pin, alone)
    return ""


def output(pin: Any, level: int, idle: int = 0) -> DigitalOutput:
    return DigitalOutput(attempt(load("digitalio").DigitalInOut, pin), level, owned=True, idle=idle)


def input(pin: Any) -> DigitalInput:
    digitalio = load("digitalio")
    io = attempt(digitalio.DigitalInOut, pin)
    try:
        return DigitalInput(io, digitalio.Pull.UP, owned=True)
    except (AttributeError, NotImplementedError, OSError, ValueError):
        # Each is some board's way to say that it has no pull-ups. The circuit's own must do.
        return DigitalInput(attempt(digitalio.DigitalInOut, pin), None, owned=True)


def pwm(pin: Any, frequency: float, idle: int = 0) -> "PWM":
    return open_pwm(pin, frequency, sleep_us, idle)


def pulses(
    pin: Any,
    low_max_us: int,
    engine: str | None,
    phase_ns: int,
    state_machine: int | None,
    idle: int = 0,
) -> "PulseTrain":
    if isinstance(pin, _Port) and engine in (None, "uart"):
        from leddrv.hal.blinka.uart import UART

        return UART(str(pin), sleep_us)
    if engine == "uart":
        raise ValueError("engine 'uart' needs a serial port as en, such as '/dev/ttyAMA0'")
    if isinstance(pin, _Port) or engine == "pio":
        raise ValueError("engine %r is not available for this pin on this board" % engine)
    from leddrv.hal.timed import TimedPulses

    return TimedPulses(sys.modules[__name__], output(pin, idle, idle), low_max_us, idle)


def ticker() -> Threads:
    return Threads(ticks_ms)


def sleep_us(us: int) -> None:
    time.sleep(us / 1e6)


def ticks_ms() -> int:
    return time.monotonic_ns() // 1_000_000 & TICKS_MASK


def ticks_us() -> int:
    return time.perf_counter_ns() // 1000 & TICKS_MASK


def at_exit(close: Callable[[], None], wanted: bool) -> None:
    # Linux leaves a pin as it was. Handlers run last in, first out: ours before the PWM's own.
    (atexit.register if wanted else atexit.unregister)(close)
