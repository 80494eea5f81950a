"""The lock and the queue, by which any caller may give a light a command at any time.

One caller at a time holds the lock. Any other leaves its command in the queue and returns, and the
holder runs the queued commands. So commands take effect in the order given, and a callback never
waits for the code that it interrupted.

The lock is taken and released by one assignment with no call or branch in it, because those are
where callbacks, signal handlers, Ctrl-C and other threads get in.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from leddrv.background import Background


class CommandQueue:
    """A subclass says what the holder of the lock does."""

    background: "Background | None" = None  # the light's background work, once it has had any

    def __init__(self) -> None:
        self._unlocked = True
        self._queue: list[tuple[Callable[..., object], tuple[Any, ...]]] = []
        # A command that has blocking work to do leaves it here, to be called without the lock.
        self.after_unlock: Callable[[], object] | None = None

    if TYPE_CHECKING:  # what the subclass supplies

        def _settle(self) -> None:
            """Call the queued commands, and bring the chip into line with them."""

        def _go_dark(self) -> None:
            """Shut the chip down now."""

        def abort(self) -> None:
            """A command that asks for the chip to be shut down."""

    def run(self, command: "Callable[..., object] | None" = None, *args: object) -> None:
        """Have a command called with the lock held. Without one, the chip only catches up."""
        have_lock = False
        try:
            if command:
                self._queue.append((command, args))
            while True:
                have_lock, self._unlocked = self._unlocked, False
                if not have_lock:
                    if self.background:  # if its thread has the lock, it is safe to wait for that
                        self.background.ticker.let_finish()
                    return
                self._settle()
                blocking, self.after_unlock = self.after_unlock, None
                have_lock, self._unlocked = False, True
                if blocking:
                    blocking()
                if not self._queue:  # checked after unlocking, so that no command is left behind
                    return
        except BaseException:
            self._recover(have_lock)
            raise

    def _recover(self, have_lock: bool) -> None:
        """Go dark after an error, which the caller then raises."""
        # Queue a shutdown last, so that no waiting command lights the chip again. Without the lock,
        # the queue is also the only way to reach the chip.
        if self._queue or not have_lock:
            self._queue.append((self.abort, ()))
        try:
            if have_lock:
                try:
                    self._go_dark()
                finally:
                    self._unlocked = True
            if self._queue:
                self.run()
        except Exception:
            pass  # the chip is still marked as having to stop, so the next command tries again
