"""The part of a chip model that holds times against limits, and keeps what it finds."""

from leddrv.mock.models.signal import LONG_AGO
from leddrv.mock.models.violation import Violation


class Judge:
    """Sorts findings into `violations`, `advice` and `undecided`. Times are in nanoseconds."""

    def __init__(self) -> None:
        self.violations: list[Violation] = []
        self.advice: list[Violation] = []
        self.undecided: list[Violation] = []
        self.resolution_ns = 0  # how wrong a measured time may be: one sample of a capture
        self.blind_ns = 0  # how long a pulse the source is known to be able to miss
        self._now = 0
        self._assumed: list[str] = []
        self._runs: dict[str, Violation] = {}  # by rule, while it keeps being broken

    def _report(
        self,
        rule: str,
        measured: "float | None" = None,
        limit: "float | None" = None,
        unit: str = "s",
        sure: bool = True,
        time_ns: "int | None" = None,
    ) -> None:
        found = self.violations if sure else self.undecided
        key = rule if sure else rule + "?"
        run = self._runs.get(key)
        if run and measured is not None and run.measured is not None:
            blur = self.resolution_ns / 1e9
            if unit == "Hz":
                blur *= measured * run.measured
            elif unit == "%" and blur:
                blur = 100  # one sample can be any share of a short cycle
            if abs(measured - run.measured) <= (abs(measured) / 50 + blur) * 1.001:
                run.count += 1
                return
        time = (self._now if time_ns is None else time_ns) / 1e9
        self._runs[key] = Violation(time, rule, measured, limit, unit)
        found.append(self._runs[key])

    def _passed(self, rule: str) -> bool:
        if self._runs:
            self._runs.pop(rule, None)
            self._runs.pop(rule + "?", None)
        return True

    def _at_least(self, rule: str, width: int, limit: int, partial: bool = False) -> bool:
        """Judge a time. partial: it may have been longer than what was seen of it."""
        if width - self.resolution_ns >= limit or width > -LONG_AGO // 2:
            return self._passed(rule)
        sure = not partial and width + self.resolution_ns <= limit
        self._report(rule, width / 1e9, limit / 1e9, "s", sure)
        return False

    def _at_most(self, rule: str, width: int, limit: int) -> bool:
        if width + self.resolution_ns <= limit:
            return self._passed(rule)
        self._report(rule, width / 1e9, limit / 1e9, "s", width - self.resolution_ns >= limit)
        return False
