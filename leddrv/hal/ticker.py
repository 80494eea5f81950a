"""The pace of background work, which is the same on every back end that has any."""

from leddrv.hal import FRAME_MS, TICKS_MASK, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from leddrv.hal.contract import Job

_SPARE_MS = const(5)  # added to each rest, as a tick takes longer than whole milliseconds show


class Ticker:
    """Steps its jobs once a frame, behind the user's program, where they may allocate.

    It works by an alarm that goes off once, and is set again only when the tick is over and a job
    is left. So ticks cannot pile up, and a slow one can be made up for by a long rest.
    """

    loop: "Any" = None  # the user's event loop, if ticks are on another thread than it

    def __init__(self, ticks_ms: "Callable[[], int]") -> None:
        self._ticks_ms = ticks_ms
        self._jobs: dict[Job, None] = {}
        self._armed = self._ticking = False
        self._due = ticks_ms()  # when the next tick is due
        self._rest_ms = 0  # how long the user's program is left to run after the last tick
        self._free, self._stale = True, False

    if TYPE_CHECKING:  # what a back end supplies

        def _set(self, ms: int) -> None:
            """Have _tick() called once, after this long."""

        def _clear(self) -> None:
            """Leave nothing pending, whether or not the alarm is set."""

        def report(self, error: Exception) -> None:
            """Show the user an error that a job has met."""

    def _is_lost(self) -> bool:
        """Whether the alarm has gone off, and its tick may never come."""
        return False

    def let_finish(self) -> None:
        """If another thread is in a tick, wait for that to end."""

    def want(self, job: "Job", wanted: bool) -> None:
        """Begin or cease to step a job."""
        if wanted != (job in self._jobs):
            if wanted:
                self._jobs[job] = None
            else:
                del self._jobs[job]
            self.adjust()

    def adjust(self) -> None:
        """Set the alarm if there is a job, and else clear it.

        If this is re-entered, the inner call returns at once and the outer call checks again.
        """
        self._stale = True
        while self._stale and not self._ticking:
            mine = False
            try:
                mine, self._free = self._free, False
                if not mine:
                    return
                self._stale = False
                if not self._jobs or (self._armed and self._is_lost()):
                    self._clear()
                    self._armed = False
                if self._jobs and not self._armed:
                    self._arm()
            finally:
                if mine:
                    self._free = True

    def _arm(self) -> None:
        ms = -self._late_ms()
        if not 0 < ms <= self._rest_ms:  # that rest is over
            ms = FRAME_MS
            self._due = self._ticks_ms() + ms
        self._armed = True
        self._set(ms)

    def _late_ms(self) -> int:
        """The time since the tick was due; negative before."""
        half = TICKS_MASK // 2
        return ((self._ticks_ms() - self._due + half) & TICKS_MASK) - half

    def _tick(self, _: object = None) -> None:
        self._ticking = True
        began = self._ticks_ms()
        try:
            for job in tuple(self._jobs):
                job.step()
        except KeyboardInterrupt:  # A board discards a Ctrl-C that comes during a tick.
            # So switch the lights off, which ends the ticks. A second Ctrl-C stops the program.
            for job in tuple(self._jobs):
                job.abort()
            raise
        finally:
            self._rest_after(began)

    def _rest_after(self, began: int) -> None:
        """Keep the frame rate, unless the program would get under three quarters of the time."""
        now = self._ticks_ms()
        least_ms = 3 * ((now - began) & TICKS_MASK) + _SPARE_MS
        to_beat_ms = (self._due + FRAME_MS - now) & TICKS_MASK  # huge if it has passed
        self._rest_ms = to_beat_ms if least_ms < to_beat_ms < 2 * FRAME_MS else least_ms
        self._due = now + self._rest_ms
        self._armed = False
        try:
            if self._jobs and self._free:  # as adjust() would, but sooner
                self._armed = True
                self._set(self._rest_ms)
        finally:
            self._ticking = False
        if self._stale or not self._armed:
            self.adjust()
