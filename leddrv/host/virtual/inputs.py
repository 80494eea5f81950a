"""What a script can sense: buttons, edges and analog levels."""

from collections.abc import Callable, Iterable
from itertools import pairwise

from leddrv.host.boards.target import Pin
from leddrv.host.virtual.interrupts import Alarm, Interrupts
from leddrv.mock.wires import Wires, wire_of

_POLL_NS = 1_000_000  # a model does not announce a change of its flags


class Inputs:
    def __init__(self, wires: Wires, interrupts: Interrupts, warn: Callable[[str], None]) -> None:
        self.pulled_down: set[Pin] = set()
        self._wires, self._interrupts, self._warn = wires, interrupts, warn
        self._analog: dict[Pin, list[tuple[float, float]]] = {}
        self._watchers: dict[Pin, Callable[[int], None]] = {}
        self._seen: dict[Pin, int] = {}
        self._poll = Alarm(interrupts, keeps_running=False)

    def level(self, pin: Pin) -> int:
        """A press takes a pin away from where its pull holds it."""
        level = self._wires.level(pin)
        return 1 - level if pin in self.pulled_down and not self._wires.is_driven(pin) else level

    def pull(self, pin: Pin, down: bool) -> None:
        if down:
            self.pulled_down.add(pin)
        else:
            self.pulled_down.discard(pin)

    def watch(self, pin: Pin, on_edge: Callable[[int], None] | None) -> None:
        """Call on_edge(level) at each change of a pin; with None, no longer."""
        self._watchers.pop(pin, None)
        if on_edge:
            self._watchers[pin], self._seen[pin] = on_edge, self.level(pin)
        self.rewired()

    def is_watched(self, pin: Pin) -> bool:
        return pin in self._watchers

    def rewired(self) -> None:
        """Poll for as long as a chip's flag is on a watched pin."""
        if any(self._wires.comes_from_a_chip(pin) for pin in self._watchers):
            self._poll.start(_POLL_NS, self._look)
        else:
            self._poll.stop()

    def changed(self, after_ns: int = 0) -> None:
        """A level may have changed, or will have after this long."""
        if self._watchers or after_ns:
            self._interrupts.later(after_ns, self._look)

    def _look(self) -> None:
        for pin in list(self._watchers):
            if pin in self._watchers and self.level(pin) != self._seen[pin]:
                self._seen[pin] ^= 1
                self._watchers[pin](self._seen[pin])

    def set_analog(self, pin: Pin, points: Iterable[tuple[float, float]]) -> None:
        self._analog[pin] = sorted(points, key=lambda point: point[0])

    def analog(self, pin: Pin) -> float:
        """The level of an analog input now, from 0 to 1."""
        self._wires.read.add(wire_of(pin))
        points, now = self._analog.get(pin), self._wires.clock.now_ns / 1e9
        if not points:
            self._warn(f"analog input {pin} was given no level, so it reads half scale")
            return 0.5
        for (start, first), (end, last) in pairwise(points):
            if start <= now < end:
                return first + (last - first) * (now - start) / (end - start)
        return points[0 if now < points[0][0] else -1][1]
