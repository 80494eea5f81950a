"""Outputs and inputs on anything shaped like `digitalio.DigitalInOut`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class DigitalOutput:
    def __init__(self, io: "Any", level: int, owned: bool, idle: int = 0) -> None:
        self._io = io
        self._idle = idle
        self._owned = owned
        try:
            if hasattr(io, "switch_to_output"):
                io.switch_to_output(value=bool(idle))  # only low is glitch-free on every port
            self.write(level)
        except BaseException:
            if owned:
                io.deinit()
            raise

    def write(self, level: int) -> None:
        self._io.value = bool(level)

    def close(self) -> None:
        try:
            self.write(self._idle)  # Linux keeps a released pin's level
        finally:
            if self._owned:
                self._io.deinit()


class DigitalInput:
    def __init__(self, io: "Any", pull: object, owned: bool) -> None:
        self._io = io
        self._owned = owned
        if owned:  # the user's own input stays as the user set it up
            try:
                io.switch_to_input(pull=pull)
            except BaseException:
                io.deinit()
                raise

    def read(self) -> int:
        return int(self._io.value)

    def close(self) -> None:
        if self._owned:
            self._io.deinit()
