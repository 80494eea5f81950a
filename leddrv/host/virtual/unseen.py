"""The record of what a run did not simulate, which decides what its verdict is worth."""

from collections.abc import Collection
from typing import Any, NoReturn

from leddrv.host.virtual.tracebacks import stopped_here
from leddrv.mock.wires import wire_of


class NotSimulated(OSError, ValueError, NotImplementedError):
    """Is caught by whatever a script expects of a board that cannot do a thing."""


class Unseen:
    """stand_ins: their names. refusal: why there can be no verdict, with the script's line."""

    def __init__(self) -> None:
        self.stand_ins: list[str] = []
        self.refusal: str | None = None
        self._given: dict[Any, dict[str, str]] = {}  # wire: {taker: the refusal that it may earn}

    def note(self, name: str) -> None:
        if name not in self.stand_ins:
            self.stand_ins.append(name)

    def refuse(self, what: str) -> NoReturn:
        """The script may catch this and go on, but on a board the thing would have happened."""
        reason = f"{what} is not simulated"
        self.refusal = self.refusal or stopped_here(reason)
        raise NotSimulated(reason)

    def give(self, pin: Any, taker: str, of_chips: Collection[Any]) -> None:
        """A pin goes to something that is not simulated. A chip may yet turn up on it."""
        what = f"{taker} on the chip's pin {pin}"
        if wire_of(pin) in map(wire_of, of_chips):
            self.refuse(what)
        takers = self._given.setdefault(wire_of(pin), {})
        if taker not in takers:
            takers[taker] = stopped_here(f"{what} is not simulated")

    def review(self, of_chips: Collection[Any], but: str | None = None) -> None:
        """Refuse after the fact, if one of these pins went to any taker but those that end so."""
        for pin in of_chips:
            for taker, refusal in self._given.get(wire_of(pin), {}).items():
                if not (but and taker.endswith(but)):
                    self.refusal = self.refusal or refusal
