"""Brings a chip into line with what is asked of it, one step at a time."""

from leddrv.hal import const
from leddrv.lock import CommandQueue
from leddrv.request import Request

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.chip import Chip
    from leddrv.task import Task

_NEVER = const(65536)  # above any count
_DONE = const(-1)
_SLICE_US = const(2000)  # a long wait is cut into these, to look at the queue in between


class Sequencer(CommandQueue):
    """Commands change `request`. Whoever holds the lock then moves `chip` to match it."""

    # If set, this is called before the chip may start. It clears itself once it has succeeded.
    before_start: "Callable[[Sequencer], None] | None" = None

    def __init__(self, chip: "Chip") -> None:
        super().__init__()
        self.chip = chip
        self.request = Request(chip)
        self.closed = False
        # For the fast path of set_level():
        self._write = chip.output.write
        self._fast_from = _NEVER  # any count from here up needs one write and nothing else

    def set_level(
        self, count: int, brightness: "float | None", u16: int = 0, task: "Task | None" = None
    ) -> None:
        """Like `run(request.set, ...)`, but usually faster. It allocates only if it must queue."""
        have_lock = False
        try:
            have_lock, self._unlocked = self._unlocked, False
            request = self.request
            # The fast path: the chip is lit and has caught up, so one write is all that it takes.
            if have_lock and count >= self._fast_from and task is request.task and not self._queue:
                request.count = count
                request.given_brightness = brightness
                request.u16 = u16
                chip = self.chip
                if count != chip.given_count:
                    self._write(count)
                    chip.given_count = count
                self._unlocked, have_lock = have_lock, False  # hand the lock back
                if not self._queue:
                    return
            else:
                if not task:
                    self.check_open()
                if have_lock and not self._queue:
                    self._fast_from = _NEVER
                    request.set(count, brightness, u16, task)
                else:
                    self._queue.append((request.set, (count, brightness, u16, task)))
                if have_lock:
                    have_lock, self._unlocked = False, True
            self.run()
        except BaseException:
            self._recover(have_lock)
            raise

    def check_open(self) -> None:
        if self.closed:
            raise RuntimeError("this light is closed by deinit(); construct a new one")

    def abort(self) -> None:
        # This only asks for the shutdown. The next _step() moves the pins.
        self._fast_from = _NEVER
        self.request.set(0, None)
        self.chip.must_stop = True

    def _go_dark(self) -> None:
        self.abort()
        try:
            self._step()
        finally:
            if self.background:
                self.background.review()

    def _settle(self) -> None:
        self._fast_from = _NEVER
        request, chip = self.request, self.chip
        while True:
            while self._queue:
                command, args = self._queue.pop(0)
                command(*args)
            wait_us = self._step()
            # While there is a running effect, long waits return early. Its next update carries on.
            if wait_us == _DONE or (wait_us and request.task):
                break
            if wait_us:
                chip.hal.sleep_us(min(wait_us, _SLICE_US))
        if wait_us == _DONE:
            if request.task and request.task.over:
                request.end_task()
            # Only the slow path applies max_ma, and clears the saved level as a user's level must.
            unlimited = chip.output.max_count >= chip.output.top
            if request.is_on and unlimited and (request.task or not request.saved):
                self._fast_from = max(chip.least_count, chip.output.low)
        if self.background:
            self.background.review()

    def _step(self) -> int:
        """Take one step towards the request. Return the microseconds until the next, or _DONE."""
        request, chip = self.request, self.chip
        if self.closed:
            self.abort()
            if chip.pins.lines:  # they have not been released yet
                try:
                    chip.stop()
                finally:
                    chip.pins.close()
            return _DONE
        must_run = request.is_on or request.standby
        if chip.must_stop or (chip.awake and not must_run):
            chip.stop()
            return 0
        count = min(request.count, chip.output.max_count) if request.is_on else 0
        if chip.awake:
            return chip.give(count) or _DONE
        wait_us = chip.wait_us(chip.rest_ms) if must_run or not chip.has_enable else 0
        if wait_us:
            return wait_us
        if not must_run:
            return _DONE
        if self.before_start:
            self.before_start(self)
        else:
            chip.start(count)
        return 0
