"""Background work on MicroPython: one machine.Timer for all lights.

Its callback must be a scheduled one, which may allocate. Those do not nest, so a tick can interrupt
start() anywhere, and nothing that may call start() can interrupt a tick.
"""

import sys

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# Not nrf, whose Timer calls back inside the interrupt. Another port's might do so too.
_SCHEDULING = ("rp2", "esp32", "esp8266", "pyboard", "samd", "mimxrt", "renesas-ra", "alif")


def _ids() -> "tuple[int, ...]":
    """What to try: a virtual timer, or else the last hardware one, as users count from 0."""
    if sys.platform != "esp32":
        return (-1,)
    version = sys.implementation.version[:2]
    if version >= (1, 25):
        return -1, 3, 1, 0
    # These take any number, even for a timer that the chip lacks.
    chip = getattr(sys.implementation, "_machine", "").replace("-", "")
    if "ESP32C3" in chip and version == (1, 24):
        return (1,)
    return (2,) if "ESP32C" in chip else (3,)


def _find() -> "Any":
    """A timer that has not been started, or None."""
    if sys.platform in _SCHEDULING and hasattr(machine, "Timer"):
        for number in _ids():
            try:
                return machine.Timer(number)
            except ValueError:
                pass
    return None


class SharedTimer:
    """It runs the timer only while it has a job."""

    def __init__(self) -> None:
        self._jobs: list[Callable[[], bool]] = []
        self._timer = _find()  # just one, so that starting it twice does no harm
        self._running = False

    def start(self, job: "Callable[[], bool]", period_ms: int) -> None:
        if self._timer is None:
            raise RuntimeError(
                "this port has no timer for background=True: use update() or asyncio"
            )
        self._jobs.append(job)  # first, so that a tick in between cannot let the timer go
        if not self._running:
            try:
                self._timer.init(period=period_ms, callback=self._tick)
            except BaseException:
                self._jobs.remove(job)
                raise
            self._running = True

    def _tick(self, timer: object) -> None:
        for job in tuple(self._jobs):
            if not job():
                self._jobs.remove(job)
        if self._running and not self._jobs:
            self._running = False
            self._timer.deinit()

    def let_finish(self) -> None:
        pass  # a tick runs to its end before the code that it interrupted goes on

    def report(self, error: Exception) -> None:
        sys.print_exception(error)  # type: ignore[attr-defined]


SHARED = SharedTimer()
