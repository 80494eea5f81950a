"""A light's pins: all checked before the first one moves, and all released whatever fails."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from leddrv.hal.contract import HAL, Line, Opener, Output
    from leddrv.hal.group import Group


def default() -> "HAL":
    """The back end for this runtime."""
    if sys.implementation.name == "micropython":
        from leddrv.hal import micropython

        if not micropython.Pin:
            raise RuntimeError("this MicroPython has no GPIO: pass hal=leddrv.mock.MockHAL()")
        return micropython
    elif sys.implementation.name == "circuitpython":
        from leddrv.hal import circuitpython

        return circuitpython
    else:
        from leddrv.hal import blinka

        return blinka


class Pins:
    """Takes {argument name: pin} for each kind of line: output, input, pwm and pulses.

    open() then opens them. An error inside a `with` closes what was opened.

    invert: the names of those that are behind an inverter. Their lines are as the chip sees them.
    may_join: two names that may be one pin. `joined` is then true, and the second name is tied.
    alone: true if no enable pin is wired, so that only the PWM keeps the light dark.
    """

    def __init__(
        self,
        hal: "HAL | None",
        invert: "Sequence[str]",
        may_join: "tuple[str, ...]" = (),
        alone: bool = False,
        **kinds: "dict[str, object]",
    ) -> None:
        self.may_join = may_join
        self.joined = False
        self.hal = hal or default()
        self.lines: list[Line] = []
        self.wired: dict[str, Any] = {}
        self.openers: dict[str, Opener | Group] = {}
        self._driven: list[object] = []  # this light's entries in hal.driven
        for kind, pins in kinds.items():
            for name, given in pins.items():
                if given is not None:
                    self.add(name, given, kind)
        if invert != ():
            from leddrv.hal.inverted import invert_pins

            invert_pins(self, invert, kinds, alone)
        self.hal.driven.extend(self._driven)

    def add(self, name: str, given: "Any", kind: str) -> None:
        """Check a pin, and choose what will open it."""
        if hasattr(given, "__index__") and type(given) is not bool:  # such as numpy's integers
            given = int(given)
        pin = self.hal.find(given) if type(given) in (str, int) else given
        if pin is None:
            raise ValueError("%s: this board has no pin %r" % (name, given))
        if pin in self.wired.values():
            from leddrv.hal.clash import join_or_refuse

            return join_or_refuse(self, name, given, pin)
        self.wired[name] = pin
        self.openers[name] = self.hal
        if type(pin) in (tuple, list) and kind != "pulses":
            from leddrv.hal.group import Group

            self.openers[name] = Group(self, name, given, kind)
            return
        if not self.hal.takes(pin, kind):
            from leddrv.hal.foreign import Foreign

            self.openers[name] = Foreign(self.hal, name, pin, kind)
        if pin in self.hal.driven:
            from leddrv.hal.clash import warn_of_other_light

            warn_of_other_light(name, given)
        elif kind != "input":
            self._driven.append(pin)

    def open(self, name: str, kind: str, *args: object) -> "Any":
        """Open a pin as a line of this kind. The arguments are those in contract.pyi's Opener."""
        if name not in self.wired:
            from leddrv.hal.lines import TIED

            return TIED
        line = getattr(self.openers[name], kind)(self.wired[name], *args)
        self.lines.append(line)
        return line

    def output(self, name: str, level: int = 0) -> "Output":
        return self.open(name, "output", level, 0)  # type: ignore[no-any-return]

    def close(self) -> None:
        """Close the lines in the order that they were opened. If one fails, go on to the rest."""
        while self._driven:
            pin = self._driven.pop()
            if pin in self.hal.driven:
                self.hal.driven.remove(pin)
        if self.lines:
            try:
                self.lines.pop(0).close()
            finally:
                self.close()

    def __enter__(self) -> "Pins":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if error:
            self.close()
        self.wired.clear()
        self.openers.clear()
