"""Background work on the mock's clock."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.mock.clock import Clock


class MockTicker:
    """Calls jobs as virtual time passes, in the middle of a driver's waits too."""

    def __init__(self, clock: "Clock") -> None:
        self._clock = clock

    def start(self, job: "Callable[[], bool]", period_ms: int) -> None:
        """Call job() every period_ms, until it returns False."""
        clock, period_ns = self._clock, period_ms * 1_000_000

        def tick() -> None:
            due_ns = clock.now_ns + period_ns
            if job():
                clock.plan(max(due_ns, clock.now_ns + 1), tick)

        clock.plan(clock.now_ns + period_ns, tick)

    def let_finish(self) -> None:
        """Nothing to wait for: a job runs to its end before what it interrupted goes on."""

    def report(self, error: Exception) -> None:
        """Print an error that a job has met."""
        print("in the background: %r" % error, file=sys.stderr)
