"""Background work on CPython: a thread for each job."""

import threading
import time
import traceback
from collections.abc import Callable


class Threads:
    def __init__(self) -> None:
        self._frame = threading.RLock()

    def start(self, job: Callable[[], bool], period_ms: int) -> None:
        # A daemon, so that it never holds up the exit. The light's own exit handler darkens it.
        thread = threading.Thread(target=self._run, args=(job, period_ms / 1000), name="leddrv")
        thread.daemon = True
        thread.start()

    def _run(self, job: Callable[[], bool], period_s: float) -> None:
        due = time.monotonic()
        while True:
            due = max(due + period_s, time.monotonic() + period_s / 10)
            time.sleep(max(0, due - time.monotonic()))
            with self._frame:
                if not job():
                    return

    def let_finish(self) -> None:
        with self._frame:
            pass

    def report(self, error: Exception) -> None:
        traceback.print_exception(error)
