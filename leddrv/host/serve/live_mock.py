"""Mock pins and a chip model whose clock keeps up with the real one."""

import logging
import time
from typing import Any

from leddrv.host.timeline import format_current
from leddrv.mock import MockHAL
from leddrv.mock.several import map_pins, split_wiring

_log = logging.getLogger(__name__)


class LiveMock:
    """There are no LEDs to look at, so it logs what the models do.

    `options` is what to give the driver: the wiring, with mock pins and mock DACs.
    """

    def __init__(self, part: str, options: dict[str, Any]) -> None:
        self.hal = MockHAL()
        if options.get("dac") is not None:
            volts = options.get("dac_reference_v") or 3.3  # if it is missing, the driver says so
            options = options | {"dac": map_pins(lambda _: self.hal.dac(volts), options["dac"])}
        self._models = [self.hal.attach(part, **chip) for chip in split_wiring(part, options)]
        self.options = options | {"hal": self.hal}
        self._began = time.monotonic()
        self._logged = ""

    def catch_up(self) -> None:
        """Let the time pass that has really passed."""
        self.hal.advance(max(0, time.monotonic() - self._began - self.hal.now))
        self.hal.events.clear()  # these histories would grow for as long as the server runs
        for model in self._models:
            del model.levels[:-10]

    def report(self) -> None:
        """Log what has changed since the last time."""
        now = "; ".join(f"{m.state}, {format_current(m.current_ma)}" for m in self._models)
        if now != self._logged:
            _log.info("mock: LEDs %s", now)
        self._logged = now
        for model in self._models:
            while model.violations:
                _log.warning("mock: rule broken: %s", model.violations.pop(0))
