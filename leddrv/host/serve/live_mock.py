"""Mock pins and a chip model whose clock keeps up with the real one."""

import logging
import time
from typing import Any

from leddrv.mock import MockHAL

_log = logging.getLogger(__name__)


class LiveMock:
    """There are no LEDs to look at, so it logs what the model does."""

    def __init__(self, part: str, options: dict[str, Any]) -> None:
        self.hal = MockHAL()
        self._model = self.hal.attach(part, **options)
        self._began = time.monotonic()
        self._told = ""
        self._violations = 0

    def catch_up(self) -> None:
        """Let the time pass that has really passed."""
        self.hal.advance(max(0, time.monotonic() - self._began - self.hal.now))
        self.hal.events.clear()  # these histories would grow for as long as the server runs
        del self._model.levels[:-10]

    def report(self) -> None:
        """Log what has changed since the last time."""
        ma = self._model.current_ma
        now = f"{self._model.state}, {'?' if ma is None else format(ma, '.4g')} mA"
        if now != self._told:
            _log.info("mock: LEDs %s", now)
        for violation in self._model.violations[self._violations :]:
            _log.warning("mock: rule broken: %s", violation)
        self._told, self._violations = now, len(self._model.violations)
