"""Pulse trains from a PIO state machine on CircuitPython."""

from array import array

import rp2pio

from leddrv.hal.rp2_pio import program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class PIO:
    name = "pio"

    def __init__(self, pin: "Any", phase_ns: int, idle: int) -> None:
        """Raises RuntimeError if no state machine is free."""
        self._sm = rp2pio.StateMachine(
            array("H", program(idle)),
            int(2e9 / phase_ns),
            first_set_pin=pin,
            initial_set_pin_state=idle,
            user_interruptible=False,  # else a write could return with its train unfinished
        )
        self._word = array("L", [0])
        self.period_ns = 2 * phase_ns

    def retune(self) -> None:
        self._sm.frequency = int(4e9 / self.period_ns)

    def send(self, count: int) -> bool:
        self._word[0] = count
        self._sm.write(self._word)  # returns when the program waits for the next word
        return True

    def low(self) -> None:
        self.send(0)

    def close(self) -> None:
        try:
            self.low()
        finally:
            self._sm.deinit()
