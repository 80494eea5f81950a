"""CircuitPython's `keypad`, after shared-module/keypad/."""

from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.interrupts import Alarm
from leddrv.host.virtual.modules.base import Resource, Simulated, module


class Event:
    def __init__(self, key_number: int = 0, pressed: bool = True, timestamp: Any = None) -> None:
        self.key_number, self.pressed, self.timestamp = key_number, pressed, timestamp

    @property
    def released(self) -> bool:
        return not self.pressed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Event) and hash(self) == hash(other)

    def __hash__(self) -> int:
        return self.pressed << 15 | self.key_number

    def __repr__(self) -> str:
        return f"<Event: key_number {self.key_number} {'pressed' if self.pressed else 'released'}>"


class EventQueue(Simulated):
    overflowed = False

    def __init__(self, max_events: int) -> None:
        self._max_events = max_events
        self._events: list[Event] = []

    def record(self, event: Event) -> None:
        if len(self) < self._max_events:
            self._events.append(event)
        else:
            self.overflowed = True

    def get(self) -> Event | None:
        return self._events.pop(0) if self._events else None

    def get_into(self, event: Event) -> bool:
        oldest = self.get()
        if oldest:
            vars(event).update(vars(oldest))
        return oldest is not None

    def clear(self) -> None:
        self._events.clear()
        self.overflowed = False

    def __len__(self) -> int:
        return len(self._events)


class Keys(Resource):
    events: Any = None
    key_count = 0

    def __init__(
        self,
        pins: Any,
        *,
        value_when_pressed: bool,
        pull: bool = True,
        interval: float = 0.020,
        max_events: int = 64,
        debounce_threshold: int = 1,
        **others: Any,
    ) -> None:
        self._refuse(others)
        for pin in pins:  # with pull=False, the resistor is on the board
            self.bench.inputs.pull(self._claim(pin), down=value_when_pressed)
        self.key_count = len(self._held)
        self.events = module(self.bench, "keypad", EventQueue=EventQueue).EventQueue(max_events)
        self._pressed_level, self._threshold = value_when_pressed, debounce_threshold
        self._scanner = Alarm(self.bench.interrupts, keeps_running=False)
        self._scanner.start(max(1, int(interval * 1024)) * 10**9 // 1024, self._scan)
        self.reset()

    def reset(self) -> None:
        self._counters = [-self._threshold] * self.key_count
        self._scan()

    def deinit(self) -> None:
        self._scanner.stop()
        super().deinit()

    def _scan(self) -> None:
        """A key's counter moves towards its state, and crossing zero is an event."""
        for key, pin in enumerate(self._held):
            pressed = self.bench.inputs.level(pin) == self._pressed_level
            step = 1 if pressed else -1
            if self._counters[key] != step * self._threshold:
                self._counters[key] += step
                if self._counters[key] == 0:
                    self._counters[key] = step * self._threshold
                    self.events.record(Event(key, pressed, self.bench.ticks_ms()))


def make(bench: Bench) -> ModuleType:
    return module(bench, "keypad", Event=Event, EventQueue=EventQueue, Keys=Keys)
