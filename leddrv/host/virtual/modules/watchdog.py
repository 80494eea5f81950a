"""CircuitPython's `watchdog`, in the mode that resets."""

from types import ModuleType

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import Simulated, Watchdog, module


class WatchDogMode(Simulated):
    RESET = "RESET"


class WatchDogTimer(Simulated):
    timeout = 0.0
    _mode: str | None = None

    def __init__(self) -> None:
        self._watchdog = Watchdog(self.bench)

    @property
    def mode(self) -> str | None:
        return self._mode

    @mode.setter
    def mode(self, mode: str | None) -> None:
        if mode != WatchDogMode.RESET:
            self.bench.refuse(f"the watchdog's mode {mode}")
        self._mode = mode
        self._watchdog.start(self.timeout)

    def feed(self) -> None:
        self._watchdog.feed()


def make(bench: Bench) -> ModuleType:
    return module(bench, "watchdog", WatchDogMode=WatchDogMode, WatchDogTimer=WatchDogTimer)
