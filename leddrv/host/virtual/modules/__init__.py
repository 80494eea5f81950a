"""The hardware modules, on mock pins: after MicroPython v1.28.0 and CircuitPython 10.2.1.

Light sleep stops PWM where it is. Any interrupt or timer ends `lightsleep`; on ESP32, only a pin
with `wake=machine.SLEEP` does, or one given to `esp32.wake_on_ext0` or `wake_on_ext1`.

Deep sleep releases the pins that are not held. On a Pico with MicroPython, and with no known board,
`machine.deepsleep` leaves them as they are until its time is up.
"""

from collections.abc import Callable
from types import ModuleType

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules import (
    alarm,
    analogio,
    board,
    busio,
    collector,
    digitalio,
    esp32,
    keypad,
    machine,
    microcontroller,
    micropython,
    pwmio,
    rtc,
    supervisor,
    watchdog,
)
from leddrv.host.virtual.modules.aliases import ALIASES

_BLINKA_TOO = {"circuitpython", "blinka"}

# name: (what makes it for a bench, or None if that board lacks it; the runtimes that have it)
SIMULATED: dict[str, tuple[Callable[[Bench], ModuleType | None], set[str]]] = {
    **ALIASES,
    "esp32": (esp32.make, {"micropython"}),
    "machine": (machine.make, {"micropython"}),
    "micropython": (micropython.make, {"micropython", *_BLINKA_TOO}),
    "gc": (collector.make, {"micropython", *_BLINKA_TOO}),
    "alarm": (alarm.make, {"circuitpython"}),
    "analogio": (analogio.make, _BLINKA_TOO),
    "board": (board.make, _BLINKA_TOO),
    "busio": (busio.make, _BLINKA_TOO),
    "digitalio": (digitalio.make, _BLINKA_TOO),
    "keypad": (keypad.make, _BLINKA_TOO),
    "microcontroller": (microcontroller.make, _BLINKA_TOO),
    "pwmio": (pwmio.make, _BLINKA_TOO),
    "rtc": (rtc.make, {"circuitpython"}),
    "supervisor": (supervisor.make, {"circuitpython"}),
    "watchdog": (watchdog.make, {"circuitpython"}),
}
