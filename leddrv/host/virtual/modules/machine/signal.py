"""machine.Signal, after extmod/machine_signal.c."""

from typing import Any

from leddrv.host.virtual.modules.base import Simulated
from leddrv.host.virtual.modules.machine.pin import Pin


class Signal(Simulated):
    """Takes a pin, or what Pin() takes."""

    pin_class: type[Pin]

    def __init__(self, pin: Any, /, *args: Any, invert: Any = False, **options: Any) -> None:
        self._invert = bool(invert)
        if not hasattr(pin, "value"):
            if invert and "value" in options:
                options["value"] = not options["value"]
            pin = self.pin_class(pin, *args, **options)
        elif args or options:
            raise TypeError("Signal() takes only invert beside a pin")
        self._pin, self.mock_pin = pin, getattr(pin, "mock_pin", None)

    def value(self, level: Any = None) -> int | None:
        if level is None:
            return int(self._pin.value() != self._invert)
        self._pin.value(bool(level) != self._invert)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)
