"""A Dimmer on the rig, in each of the three ways to run one."""

import asyncio

from leddrv import Dimmer
from tests.rig import rig

FORMS = ("polled", "awaited", "background")


class Bench:
    def __init__(self, part="BD9206EFV", form="polled", light=None, **options):
        self.hal, self.chip, self.light = rig(part, **(light or {}))
        self.form = form
        self.dimmer = Dimmer(self.light, background=form == "background", **options)

    def run(self, seconds, interval_s=0.02):
        """Let time pass. Return the brightness at the end."""
        end = self.hal.now + seconds
        if self.form == "awaited":
            asyncio.run(self._awaited(seconds, interval_s))
        while self.hal.now < end:
            self.dimmer.update()
            self.hal.advance(interval_s)
        assert self.chip.violations == []
        return self.light.brightness

    async def _awaited(self, seconds, interval_s):
        task = asyncio.create_task(self.dimmer.run(interval_s))
        await self.hal.sleep_async(seconds)
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)
        assert task.cancelled()

    def trace(self, seconds, each=lambda: None):
        """The current every 20 ms."""
        currents = []
        for _ in range(round(seconds / 0.02)):
            each()
            self.dimmer.update()
            self.hal.advance(0.02)
            currents.append(self.light.current_ma)
        return currents

    @property
    def has_timer(self):
        return self.hal.ticker()._alarm is not None
