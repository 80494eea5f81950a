"""The mock's virtual time, in whole nanoseconds."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.mock.models.base import Model


class Clock:
    """Time that passes only in run(), which keeps the chips up with it and does what is planned."""

    def __init__(self) -> None:
        self.now_ns = 0
        self.chips: list[Model] = []
        self._agenda: list[tuple[int, object, Callable[[], object]]] = []  # (time, pin, action)
        self._sleepers: list[int] = []  # when each task in sleep() is due

    def run(self, ns: int) -> None:
        """Let this much time pass."""
        end = self.now_ns + ns
        while self._agenda and self._agenda[0][0] <= end:
            time, pin, action = self._agenda.pop(0)
            if pin is None:
                self._move_to(time)
            else:
                self.now_ns = time  # a new wave replaces the old one's edge at this very time
            action()
        self._move_to(max(end, self.now_ns))

    def run_until(self, end_ns: int, done: "Callable[[], object]") -> None:
        """Let time pass until `end_ns`, or until something that was planned makes done() true."""
        while self.now_ns < end_ns and not done():
            next_ns = min(end_ns, self._agenda[0][0]) if self._agenda else end_ns
            self.run(max(0, next_ns - self.now_ns))

    async def sleep(self, ns: int) -> None:
        """Let the other tasks run. The sleeper that is due first moves the clock on."""
        from asyncio import sleep as give_way  # slow to import, and seldom needed

        end = self.now_ns + ns
        self._sleepers.append(end)
        try:
            await give_way(0)
            while self.now_ns < end and end > min(self._sleepers):
                await give_way(0)
            self.run(max(0, end - self.now_ns))
        finally:
            self._sleepers.remove(end)

    def plan(self, time_ns: int, action: "Callable[[], object]", pin: object = None) -> None:
        """Call action() at a time. pin: the one that it changes, if that is all that it does."""
        # At one instant, pins change first. A callback would let the old wave start another pulse.
        place = time_ns, pin is None
        before = [entry for entry in self._agenda if (entry[0], entry[1] is None) <= place]
        self._agenda.insert(len(before), (time_ns, pin, action))

    def cancel(self, pin: object) -> None:
        """Drop the changes that are planned for a pin."""
        self._agenda = [entry for entry in self._agenda if entry[1] is None or entry[1] != pin]

    def _move_to(self, time_ns: int) -> None:
        self.now_ns = time_ns
        for chip in self.chips:
            chip.advance(time_ns)
