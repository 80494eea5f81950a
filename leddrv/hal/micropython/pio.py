"""Pulse trains from a PIO state machine on MicroPython."""

import rp2

from leddrv.hal.rp2_pio import program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _assemble(idle: int) -> "Any":
    words = program(idle)  # out here, since asm_pio() swaps this module's globals for its own
    return rp2.asm_pio(set_init=rp2.PIO.OUT_HIGH if idle else rp2.PIO.OUT_LOW)(
        lambda: [word(value) for value in words]  # type: ignore[name-defined] # noqa: F821
    )


class PIO:
    name = "pio"

    def __init__(self, pin: "Any", phase_ns: int, index: int, idle: int) -> None:
        """Raises ValueError if the machine is taken or absent, OSError if its block is full."""
        self._sm = rp2.StateMachine(index)
        if self._sm.active():
            raise ValueError("it is running")
        self._program = _assemble(idle)  # its own, since loading writes its address into it
        self._pio = rp2.PIO(index // 4)
        self._pin = pin
        self._idle = idle
        self.period_ns = 2 * phase_ns
        self._pio.add_program(self._program)
        try:
            self.retune()
        except BaseException:
            self._pio.remove_program(self._program)
            raise

    def retune(self) -> None:
        self._sm.init(self._program, freq=int(4e9 / self.period_ns), set_base=self._pin)
        self._sm.active(1)

    def send(self, count: int) -> bool:
        self._sm.put(count)
        while self._sm.get() != count:  # any other echo is from a command that Ctrl-C cut off
            pass
        return True

    def low(self) -> None:
        self.send(0)

    def close(self) -> None:
        # OUT is taken from the pin, because importing `machine` searches the file system.
        self._pin.init(self._pin.OUT, value=self._idle)
        self._sm.active(0)
        self._pio.remove_program(self._program)
