"""Background work on MicroPython: one machine.Timer for all lights."""

import sys

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class SharedTimer:
    """It holds the timer only while it has a job."""

    def __init__(self) -> None:
        self._jobs: list[Callable[[], bool]] = []
        self._timer: Any = None

    def start(self, job: "Callable[[], bool]", period_ms: int) -> None:
        self._jobs.append(job)  # first, so that a tick in between cannot let the timer go
        if not self._timer:
            try:
                self._timer = machine.Timer(-1)
                self._timer.init(period=period_ms, callback=self._tick)
            except BaseException:
                self._timer = None
                self._jobs.remove(job)
                raise

    def _tick(self, timer: object) -> None:
        for job in tuple(self._jobs):
            if not job():
                self._jobs.remove(job)
        if self._timer and not self._jobs:
            self._timer.deinit()
            self._timer = None

    def let_finish(self) -> None:
        pass  # a tick runs to its end before the code that it interrupted goes on

    def report(self, error: Exception) -> None:
        sys.print_exception(error)  # type: ignore[attr-defined]


SHARED = SharedTimer()
