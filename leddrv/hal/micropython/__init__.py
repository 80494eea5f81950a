"""The MicroPython back end, on `machine`."""

import sys
import time

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.hal.contract import PWM, PulseTrain
    from leddrv.hal.micropython.machine_pwm import MachinePWM
    from leddrv.hal.ticker import Ticker

Pin: "Any" = getattr(machine, "Pin", None)  # the Unix port has none

ticks_ms = time.ticks_ms  # type: ignore[attr-defined]
ticks_us = time.ticks_us  # type: ignore[attr-defined]
tick_ms = 1
tick_us = 31 if "NRF" in getattr(sys.implementation, "_machine", "") else 1
driven: "list[object]" = []
closers: "list[object]" = []  # each open light's deinit, for `leddrv deploy` to call


def at_exit(close: object, wanted: bool) -> None:
    if wanted:
        closers.append(close)
        del closers[:-16]  # or a program that never closes its lights would run out of memory
    elif close in closers:
        closers.remove(close)


def ticker() -> "Ticker":
    from leddrv.hal.micropython.shared_timer import shared

    return shared(ticks_ms, sleep_us)


def sleep_us(us: int) -> None:
    if us > 2000:  # sleep_ms() lets other work run, but counts whole ticks
        time.sleep_ms(us // 1000 + 1)  # type: ignore[attr-defined]
        us = 1000
    # End in short waits. On rp2, a longer one can leave an alarm that would end a light sleep.
    while us > 900:
        time.sleep_us(900)  # type: ignore[attr-defined]
        us -= 900
    # Some ports skip a tiny wait, and nrf's can end up to a tick early.
    time.sleep_us(us + 4 + tick_us)  # type: ignore[attr-defined]


def find(pin: "str | int") -> object:
    try:
        return Pin(pin)
    except (ValueError, TypeError):  # TypeError: a name, on a port that has only numbers
        return None


def takes(pin: object, kind: str) -> bool:
    if kind != "pwm":
        return isinstance(pin, Pin)
    if hasattr(machine, "PWM"):
        return isinstance(pin, (Pin, machine.PWM))
    if isinstance(pin, Pin):
        raise ValueError("this MicroPython has no machine.PWM: pass an object with duty_u16()")
    return False


def why_not_inverted(pin: object, kind: str, alone: bool) -> str:
    if kind != "pwm" or sys.platform == "rp2":
        return ""
    from leddrv.hal.counters import why_not_steady

    return why_not_steady()


class _GPIO:
    def __init__(self, pin: "Any", idle: int) -> None:
        self._idle = idle
        self.write = self.read = pin.value

    def close(self) -> None:
        self.write(self._idle)  # there is nothing to release, and an input takes no notice


def output(pin: "Any", level: int, idle: int) -> _GPIO:
    pin.init(Pin.OUT, value=level)
    return _GPIO(pin, idle)


def input(pin: "Any") -> _GPIO:
    pin.init(Pin.IN, Pin.PULL_UP)
    return _GPIO(pin, 0)


def pwm(pin: "Any", frequency: float, idle: int) -> "PWM":
    kind: type[MachinePWM]
    if sys.platform != "rp2":
        from leddrv.hal.micropython.timers import Timer as kind
    elif idle:
        from leddrv.hal.micropython.inverted import HighSlice as kind
    else:
        from leddrv.hal.micropython.machine_pwm import Slice as kind
    return kind(pin, frequency, sleep_us, idle)


def pulses(
    pin: "Any",
    low_max_us: int,
    engine: "str | None",
    phase_ns: int,
    state_machine: "int | None",
    idle: int,
) -> "PulseTrain":
    from leddrv.hal.micropython.engines import open_pulses

    return open_pulses(pin, low_max_us - tick_us, engine, phase_ns, state_machine, idle)
