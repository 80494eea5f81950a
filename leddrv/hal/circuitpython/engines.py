"""Chooses the pulse engine on CircuitPython."""

import sys

import digitalio
import microcontroller

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.hal.contract import PulseTrain


def open_pulses(
    pin: "Any",
    low_max_us: int,
    engine: "str | None",
    phase_ns: int,
    state_machine: "int | None",
    idle: int,
) -> "PulseTrain":
    platform = getattr(sys, "platform", "")  # most STM32 boards have none
    bare = isinstance(pin, microcontroller.Pin)
    if bare and platform.startswith("RP2") and engine in (None, "pio"):
        if state_machine is not None:
            raise ValueError(
                "state_machine %d cannot be used: CircuitPython picks a free one by itself"
                % state_machine
            )
        from leddrv.hal.circuitpython.pio import PIO

        try:
            return PIO(pin, phase_ns, idle)
        except RuntimeError:
            if engine:
                raise RuntimeError(
                    "engine 'pio' finds no free state machine; use engine='bitbang'"
                ) from None
    elif engine not in (None, "bitbang"):
        raise ValueError("engine %r is not available for this pin on this board" % engine)
    from leddrv.hal.circuitpython.bitbang import BitBang

    if platform.startswith("nRF"):
        try:
            from leddrv.hal.circuitpython.nordic import TimedBitBang
        except ImportError:
            pass  # a custom build without memorymap
        else:
            return TimedBitBang(
                digitalio.DigitalInOut(pin) if bare else pin, bare, idle, low_max_us
            )
    return BitBang(digitalio.DigitalInOut(pin) if bare else pin, idle, owned=bare, idle=idle)
