"""The chip's fault outputs, as a capture shows them."""

from leddrv.host.check.readers.base import X
from leddrv.host.check.report import Report


class Flags:
    """Tells when an open-drain fault output is low while it means something."""

    def __init__(self, report: Report, pins: list[str], blind_ns: int) -> None:
        """blind_ns: how long the outputs mean nothing after the chip is enabled."""
        self._blind_ns = blind_ns
        self._report = report
        self.pins = pins
        self._levels: tuple[int, ...] = ()
        self._active = [False] * len(pins)
        self._valid_from: int | None = None  # None while the chip is not enabled
        self._time = 0

    def take(self, time: int, enabled: bool, levels: tuple[int, ...]) -> None:
        valid = self._valid_from
        if valid is not None and self._time < valid < time:
            self._tell(valid)
        if not enabled:
            self._valid_from = None
        elif valid is None:
            self._valid_from = time + self._blind_ns
        self._time, self._levels = time, levels
        if self._valid_from is not None and time >= self._valid_from:
            self._tell(time)

    def _tell(self, time: int) -> None:
        for index, level in enumerate(self._levels):
            if level != X and self._active[index] != (level == 0):
                self._active[index] = level == 0
                self._report.flag(time / 1e9, self.pins[index], level == 0)
