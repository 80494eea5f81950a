"""The CircuitPython back end, on `digitalio` and `pwmio`."""

import sys
import time

import board
import digitalio
import microcontroller
from supervisor import ticks_ms as ticks_ms

from leddrv.hal import TICKS_MASK
from leddrv.hal.digital import DigitalInput, DigitalOutput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.hal.contract import PWM, PulseTrain
    from leddrv.hal.ticker import Ticker

_PLATFORM = getattr(sys, "platform", "")  # most STM32 boards have none

tick_ms = 2  # milliseconds are derived from a 1024 Hz tick
tick_us = 62 if "SAM" in _PLATFORM else 31  # and nanoseconds from a 16384 or 32768 Hz one
at_exit = None
driven: "list[object]" = []


def find(pin: "str | int") -> object:
    if isinstance(pin, int):
        names = ["GPIO%d" % pin, "P%d_%02d" % divmod(pin, 32)]  # the second is Nordic's form
    else:
        names = [pin]
    for name in names:
        for module in (board, microcontroller.pin):
            found = getattr(module, name, None)
            if isinstance(found, microcontroller.Pin):
                return found
    return None


def takes(pin: object, kind: str) -> bool:
    bare = isinstance(pin, microcontroller.Pin)
    if kind != "pwm":
        return bare or (kind == "pulses" and isinstance(pin, digitalio.DigitalInOut))
    try:
        import pwmio
    except ImportError:
        if bare:
            raise ValueError("this build has no pwmio: pass an object with duty_cycle") from None
        return False
    return bare or isinstance(pin, pwmio.PWMOut)


def why_not_inverted(pin: object, kind: str, alone: bool) -> str:
    if kind != "pwm" or _PLATFORM.startswith("RP2"):
        return ""
    from leddrv.hal.counters import resolution

    return "" if resolution(1000)[2] else "this port's PWM cannot stay high"


def output(pin: "Any", level: int, idle: int = 0) -> DigitalOutput:
    return DigitalOutput(digitalio.DigitalInOut(pin), level, owned=True, idle=idle)


def input(pin: "Any") -> DigitalInput:
    return DigitalInput(digitalio.DigitalInOut(pin), digitalio.Pull.UP, owned=True)


def pwm(pin: "Any", frequency: float, idle: int = 0) -> "PWM":
    if _PLATFORM.startswith("RP2"):
        from leddrv.hal.circuitpython.pwm_out import Slice

        return Slice(pin, frequency, sleep_us, idle)
    from leddrv.hal.circuitpython.timers import Timer

    return Timer(pin, frequency, sleep_us, idle)


def pulses(
    pin: "Any",
    low_max_us: int,
    engine: "str | None",
    phase_ns: int,
    state_machine: "int | None",
    idle: int = 0,
) -> "PulseTrain":
    from leddrv.hal.circuitpython.engines import open_pulses

    return open_pulses(pin, low_max_us - tick_us, engine, phase_ns, state_machine, idle)


def ticker() -> "Ticker":
    raise RuntimeError("CircuitPython has no timer for background=True: use update() or asyncio")


def sleep_us(us: int) -> None:
    # time.sleep() rounds to whole milliseconds and can end early. delay_us() is a counted loop.
    if us > 2000:
        time.sleep(us / 1e6 + 0.002)
    elif us:
        microcontroller.delay_us(us + us // 16 + 1)


def ticks_us() -> int:
    return time.monotonic_ns() // 1000 & TICKS_MASK
