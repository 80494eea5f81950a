"""What MicroPython's `esp32` has for sleep, after ports/esp32/modesp32.c."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import module


def make(bench: Bench) -> ModuleType | None:
    if bench.target.port not in ("esp32", None):
        return None

    def wake_on_ext0(pin: Any = None, level: bool = False) -> None:
        if pin is not None:
            pin.wakers[pin.mock_pin] = int(level)
            bench.inputs.level(pin.mock_pin)  # so that a press on it counts as felt

    def wake_on_ext1(pins: Any = None, level: bool = False) -> None:
        """Any of them ends a light sleep, though the first ESP32 needs all to be low."""
        for pin in pins or ():
            wake_on_ext0(pin, level)

    return module(
        bench,
        "esp32",
        gpio_deep_sleep_hold=lambda enable, /: None,  # a held pin is taken to stay so
        wake_on_ext0=wake_on_ext0,
        wake_on_ext1=wake_on_ext1,
        WAKEUP_ALL_LOW=False,
        WAKEUP_ANY_HIGH=True,
    )
