"""Timers and callbacks, after MicroPython v1.26.0's py/scheduler.c."""

import sys
from collections.abc import Callable
from typing import Any

from leddrv.host.virtual.tracebacks import script_traceback
from leddrv.mock.clock import Clock
from leddrv.mock.ticker import MockTicker

_DEPTH = 8  # of the queue, on rp2 and esp32
_Call = tuple[Callable[[Any], object], object]


class Interrupts:
    """Scheduled callbacks wait for each other. A hard one interrupts them."""

    def __init__(self, clock: Clock, warn: Callable[[str], None]) -> None:
        self.errors: list[str] = []  # a callback's error does not end the program
        self.armed: set[object] = set()  # what may yet call back
        self.requests = 0
        self.in_hard_handler = False
        self._clock, self._warn = clock, warn
        self._soft: list[_Call] = []
        self._hard: list[_Call] = []
        self._in_callback = self._masked = self._stopped = False

    @property
    def is_idle(self) -> bool:
        """Whether no callback is waiting, and none can come."""
        return not (self.armed or self._soft)

    def is_waiting(self, function: Callable[[Any], object]) -> bool:
        return any(waiting == function for waiting, _ in self._soft)

    def schedule(self, function: Callable[[Any], object], argument: object) -> bool:
        """Call it as soon as no other callback runs. False if the queue is full."""
        if len(self._soft) >= _DEPTH:
            return False
        self._soft.append((function, argument))
        self._dispatch()
        return True

    def request(self, handler: Callable[[Any], object], source: object, hard: bool = False) -> None:
        """An interrupt has come."""
        self.requests += 1
        if hard:
            if (handler, source) not in self._hard:
                self._hard.append((handler, source))
            self._dispatch()
        elif not self.schedule(handler, source):
            self._warn("an interrupt was lost, as the queue of callbacks was full")

    def mask(self, masked: bool) -> bool:
        """Hold callbacks back, or let them go. Return how it was before."""
        before, self._masked = self._masked, masked
        self._dispatch()
        return before

    def stop(self) -> None:
        """The run is over: nothing of the script may be called again."""
        self._stopped = True

    def later(self, ns: int, action: Callable[[], object]) -> None:
        """Plan something that the processor does, and so only while the run lasts."""
        self._clock.plan(self._clock.now_ns + ns, lambda: self._stopped or action())

    def report(self, error: BaseException) -> None:
        if not self.errors:
            when = self._clock.now_ns / 1e9
            self.errors.append(f"a callback failed at {when:.6f} s:\n{script_traceback(error)}")

    def _dispatch(self) -> None:
        if self._masked or self._stopped or self.in_hard_handler:
            return
        while self._hard:
            self.in_hard_handler = True
            self._call(*self._hard.pop(0))
            self.in_hard_handler = False
        if self._soft and not self._in_callback:
            self._in_callback = True
            self._call(*self._soft.pop(0))
            self._in_callback = False
            if self._soft:  # one at a time, so that slow callbacks cannot starve the program
                self.later(0, self._dispatch)

    def _call(self, function: Callable[[Any], object], argument: object) -> None:
        def traced() -> None:
            sys.settrace(sys.gettrace())  # Python 3.11's call_tracing() does not resume it
            function(argument)

        try:
            sys.call_tracing(traced, ())  # we may be inside the tracer of a busy loop
        except BaseException as error:
            self.report(error)


class Alarm:
    """A hardware timer, which calls action() from the clock."""

    def __init__(self, interrupts: Interrupts, keeps_running: bool = True) -> None:
        self._interrupts = interrupts
        self._keeps_running = keeps_running  # the run goes on for it after the script's last line
        self._setting: object = None

    def start(self, period_ns: int, action: Callable[[], object], repeat: bool = True) -> None:
        setting = self._setting = object()

        def fire() -> None:
            if self._setting is setting:
                if repeat:
                    self._interrupts.later(period_ns, fire)
                else:
                    self.stop()
                action()

        if self._keeps_running:
            self._interrupts.armed.add(self)
        self._interrupts.later(period_ns, fire)

    def stop(self) -> None:
        self._setting = None
        self._interrupts.armed.discard(self)


class Ticker(MockTicker):
    """Runs background work from a timer's callback, as leddrv does on MicroPython."""

    def __init__(self, clock: Clock, ticks_ms: Callable[[], int], interrupts: Interrupts) -> None:
        super().__init__(clock, ticks_ms)
        self._interrupts = interrupts
        self._timer = Alarm(interrupts)

    def _set(self, ms: int) -> None:
        if not self._interrupts.is_waiting(self._tick):
            self._timer.start(ms * 10**6, lambda: self._interrupts.request(self._tick, None), False)

    def _clear(self) -> None:
        self._timer.stop()

    def _is_lost(self) -> bool:
        return self._timer not in self._interrupts.armed  # _set() tells whether it only waits

    def report(self, error: Exception) -> None:
        self._interrupts.report(error)
