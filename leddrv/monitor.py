"""Supervision of BD81A44's fault flags."""

from leddrv.checks import flag, integer, number
from leddrv.faults import FLAGS, Supervised, meaning_of, raised_flags
from leddrv.hal import TICKS_MASK, const
from leddrv.task import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine

    from leddrv.bd81a44 import BD81A44
    from leddrv.hal.ticker import Ticker

_MOST_DOUBLINGS = const(6)  # of the back-off


class FaultEvent:
    """What a FaultMonitor tells its callback. It prints as one line.

    kind: "fault", "restart", "recovered" or "gave_up".
    flags: those that are raised, of "FAIL1" and "FAIL2".
    restarts: how many there have been since the light was last well.
    both_wired: whether each flag has its own pin; `meaning`, the flags in words, allows for it.
    """

    def __init__(
        self, kind: str, flags: "tuple[str, ...]", restarts: int, both_wired: bool
    ) -> None:
        self.kind = kind
        self.flags = flags
        self.restarts = restarts
        self.meaning = meaning_of(flags, both_wired)

    def __repr__(self) -> str:
        if self.kind == "fault":
            return "fault on %s: %s" % (" and ".join(self.flags), self.meaning)
        if self.kind == "restart":
            return "restart %d" % self.restarts
        return "%s after %d restart(s)" % (self.kind.replace("_", " "), self.restarts)


class _Restart(Task):
    """A restart that keeps nobody waiting."""

    def begin(self) -> None:
        self.over = True  # it asks for no level
        self.sequencer.chip.must_stop = True
        if self.request.task:  # an effect carries on, and its updates finish the restart
            self.running = False
        else:
            super().begin()


class FaultMonitor:
    """Watches a BD81A44's flags, and restarts it after a fault. Call update(), or await run().

    light: the BD81A44, with `fail1` or `fail2` wired.
    callback: is given each FaultEvent. An async function runs as a task of its own.
    retries: restarts before it gives up, from 0 to 100. With None it never gives up.
    backoff_s: the wait before the first restart. It doubles each time, up to 64 times this.
    debounce_s: how long a flag must keep a new level.
    give_up: the final state: "off", or "run" on whatever strings the chip has left.
    background: let a timer or a thread call update(), until cancel() or the light is closed.

    `state` is "ok", "fault" (waiting to restart), "checking" (waiting for the fault to come back)
    or "gave_up". `flags` are the debounced flags, and `restarts` those since it was last "ok".
    """

    def __init__(
        self,
        light: "BD81A44",
        *,
        callback: "Callable[[FaultEvent], object] | None" = None,
        retries: "int | None" = 3,
        backoff_s: float = 0.5,
        debounce_s: float = 0.02,
        give_up: str = "off",
        background: bool = False,
    ) -> None:
        if not hasattr(light, "faults"):  # which raises if neither flag is wired
            raise TypeError("light must be a BD81A44, not %r" % (light,))
        if callback is not None and not callable(callback):
            raise TypeError("callback must be a function, not %r" % (callback,))
        self._retries = None if retries is None else integer("retries", retries, 0, 100)
        self._backoff_ms = number("backoff_s", backoff_s, 0, 3600) * 1000
        self._debounce_ms = number("debounce_s", debounce_s, 0, 60) * 1000
        if give_up not in ("off", "run"):
            raise ValueError("give_up must be 'off' or 'run', not %r" % (give_up,))
        self._background = flag("background", background)
        self.state = "ok"
        self.restarts = 0
        self._sequencer, self._chip = light._sequencer, light._chip  # noqa: SLF001
        self._supervised = Supervised(self._chip)
        self._restart: Task | None = None  # the last restart that this monitor began
        self._suspects_short = False  # whether a flag has suggested a short since the last "ok"
        self._task: Task | None = None  # the effect or restart that ran at the last update
        self._faulty_ms = 0  # how much of the back-off has passed
        self._clear_ms = 0.0  # how long the chip has run with no flag
        self._callback = callback
        self._give_up = give_up
        self._tick = self._chip.hal.ticks_ms()
        self._ticker: Ticker | None = None
        self._forget()
        if background:
            from leddrv.background import background_of

            work = background_of(self._sequencer)
            self._ticker = work.ticker
            self._sequencer.run(work.add, self._in_background, self._has_work)

    def _in_background(self) -> None:
        try:
            self._update()
        finally:
            if not self._background:  # a restart may have begun just as it was cancelled
                self.cancel()

    def _has_work(self) -> "bool | None":
        sequencer = self._sequencer
        return sequencer.request.is_on if self._background and not sequencer.closed else None

    def cancel(self) -> None:
        """Stop watching in the background. A restart that is under way is finished first."""
        self._background = False
        self._sequencer.run(self._restart.end if self._restart else None)

    def _forget(self) -> None:
        """The chip has stopped or started, which resets its flags and its counters."""
        self.flags: tuple[str, ...] = ()
        self._starts = self._chip.starts
        self._differs_ms: dict[str, int] = {}  # how long a flag has disagreed with `flags`
        self._waited_ms = 0
        self._high_ms = 0.0  # how long PWM has been high since the soft start
        self._duty = 0.0

    def update(self) -> None:
        """Look at the flags, and do what is due. Call it every 10 ms or so; it never waits."""
        self._sequencer.check_open()
        if not self._background:
            self._update()

    def _update(self) -> None:
        chip, request = self._chip, self._sequencer.request
        tick = chip.hal.ticks_ms()
        ms = (tick - self._tick) & TICKS_MASK if chip.awake else 0
        self._tick = tick
        same_effect = request.task is not None and request.task is self._task
        self._task = request.task
        if not request.is_on:
            return
        if request.task:
            self._sequencer.run()  # the next step of a restart, if one is under way
        if self._starts != chip.starts:
            self._forget()
            ms = 0
            if not same_effect:  # a start that is only the next blink keeps the back-off
                self._faulty_ms = 0
                if self.state == "gave_up":  # the user is trying again
                    self.restarts = 0
                    self.state = "checking"
            if self.state == "fault":
                self.state = "checking"
        raw = raised_flags(chip)
        before = self.flags
        self._debounce(raw, ms)
        self._waited_ms += ms
        if not self.flags:
            self._check(bool(raw or before), ms)
        elif self.flags != before:
            self._clear_ms = 0.0
            self._suspects_short |= self._supervised.may_be_short(self.flags)
            if not before and self.state != "gave_up":
                self.state = "fault"
            self._tell("fault", self.flags)
        elif self.state == "fault":
            self._faulty_ms += ms
            self._act()

    def run(self, interval_s: float = 0.01) -> "Coroutine[object, None, None]":
        """A coroutine that calls update() until it is cancelled or the light is closed.

        interval_s: the time between two updates, from 0.001 to 60.
        """
        from leddrv.effects.coroutines import watch

        interval_s = number("interval_s", interval_s, 0.001, 60)
        return watch(self._sequencer, self.update, lambda: self._restart, interval_s)

    def _debounce(self, raw: "tuple[str, ...]", ms: int) -> None:
        for name in FLAGS:
            differs_ms = self._differs_ms.pop(name, -ms) + ms  # from when it was first seen
            if (name in raw) == (name in self.flags):
                continue
            if differs_ms < self._debounce_ms:
                self._differs_ms[name] = differs_ms
            else:
                self.flags = tuple(f for f in FLAGS if (f in self.flags) != (f == name))

    def _check(self, doubt: bool, ms: int) -> None:
        """Clear flags are a recovery only once the slowest protection has had time to trip."""
        if self.state == "ok":
            return
        # Each blink clears the flags, which does not show that the fault has gone.
        if self.state != "gave_up" or not self._sequencer.request.task:
            self.state = "checking"
        if doubt:
            self._waited_ms, self._high_ms, self._clear_ms = 0, 0.0, 0.0
        if self._no_short(ms) if self._suspects_short else self._no_overload(ms):
            self._suspects_short = False
            self._faulty_ms = 0
            event = FaultEvent("recovered", (), self.restarts, self._supervised.both_wired)
            self.state = "ok"
            self.restarts = 0
            self._call(event)

    def _no_overload(self, ms: int) -> bool:
        """An overload shows again as soon as the converter is up, whatever the duty."""
        needed_ms = self._supervised.start_up_ms + self._supervised.detection_ms
        if self._chip.awake:
            self._clear_ms += min(ms, needed_ms / 5)
        return self._clear_ms >= needed_ms

    def _no_short(self, ms: int) -> bool:
        """The chip counts towards a shorted string only while PWM is high."""
        duty = self._supervised.least_duty()
        counted_ms = min(ms, self._waited_ms - self._supervised.start_up_ms)
        needed_ms = self._supervised.detection_ms
        # The duty may have dipped unseen, so no single gap between updates can prove much.
        self._high_ms += min(max(0, counted_ms) * min(duty, self._duty), needed_ms / 5)
        self._duty = duty
        return self._high_ms >= needed_ms

    def _act(self) -> None:
        sequencer, flags = self._sequencer, self.flags
        if self._retries is not None and self.restarts >= self._retries:
            self.state = "gave_up"
            if self._give_up == "off":
                sequencer.run(sequencer.request.set, 0, None)
            self._tell("gave_up", flags)
        elif self._faulty_ms >= self._backoff_ms * 2 ** min(self.restarts, _MOST_DOUBLINGS):
            self._faulty_ms = 0
            self.restarts += 1
            self.state = "checking"
            self._restart = _Restart(sequencer)
            sequencer.run(self._restart.begin)
            self._forget()
            self._tell("restart", flags)

    def _tell(self, kind: str, flags: "tuple[str, ...]") -> None:
        self._call(FaultEvent(kind, flags, self.restarts, self._supervised.both_wired))

    def _call(self, event: FaultEvent) -> None:
        result = self._callback and self._callback(event)
        # An async function has yet to run. An effect, which a lambda may return, has begun.
        if hasattr(result, "send") and not hasattr(result, "update"):
            from leddrv.hal.pause import start

            start(result, self._ticker)
