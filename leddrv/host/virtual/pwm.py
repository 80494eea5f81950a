"""The board's PWM hardware: timers that pins share, and that stop in a sleep."""

from collections.abc import Callable

from leddrv.host.boards.facts import PI_SOFTWARE_PWM_HZ
from leddrv.host.boards.target import Pin, Target
from leddrv.mock.pins import MockPWM
from leddrv.mock.wires import Wires

_Place = tuple[int, int] | None  # (timer, channel)


class Channel(MockPWM):
    """A PWM line whose counter can be stopped and retuned."""

    def __init__(self, wires: Wires, pin: Pin, hz: float, idle: int, place: _Place) -> None:
        super().__init__(wires, pin, hz, 65535, True, idle)
        self.pin, self.hz, self.place = pin, hz, place
        self.is_open = True
        self._count = idle * self.steps

    @property
    def pulses(self) -> bool:
        return 0 < self._count < self.steps

    def value(self, count: int) -> None:
        super().value(count)
        self._count = count

    def close(self) -> None:
        self.is_open = False
        super().close()

    def set_frequency(self, hz: float) -> None:
        """Keep the duty at another frequency, from the end of this period."""
        now = self._wires.clock.now_ns
        self._origin = now + self._period - (now - self._origin) % self._period
        self.hz, self._period = hz, round(1e9 / hz)
        self.frequency = 1e9 / self._period
        self._wires.drive_at(self._origin, self.pin, self._high_ns(), self._period)

    def freeze(self) -> int:
        """Stop the counter where it is. Return the level that it leaves."""
        level = self._wires.level(self.pin)
        self._wires.drive(self.pin, level, 1)
        return level

    def resume(self) -> None:
        self._origin = self._wires.clock.now_ns
        self._wires.drive(self.pin, self._high_ns(), self._period)

    def _high_ns(self) -> int:
        return round(self._count * self._period / self.steps)


class Timers:
    """Hands out channels, and refuses those that the board could not give."""

    def __init__(self, wires: Wires, target: Target, warn: Callable[[str], None]) -> None:
        self._wires, self._target, self._warn = wires, target, warn
        self._channels: dict[Pin, Channel] = {}

    @property
    def running(self) -> list[Channel]:
        return [channel for channel in self._channels.values() if channel.is_open]

    def open(self, pin: Pin, hz: float, idle: int) -> Channel:
        self.drop(pin)
        self._check_pi(pin, hz)
        self._channels[pin] = Channel(self._wires, pin, hz, idle, self._place(pin, hz))
        return self._channels[pin]

    def drop(self, pin: Pin) -> None:
        """The pin is put to another use."""
        self._channels.pop(pin, None)

    def retune(self, channel: Channel, hz: float) -> None:
        """Change a timer's frequency, for every pin that is on it."""
        self._check_pi(channel.pin, hz)
        for other in self._on_timer(channel.place) or [channel]:
            if other.hz != hz:
                other.set_frequency(hz)
                if other is not channel:
                    self._warn(f"retuning {channel.pin} retunes {other.pin}: they share a timer")

    def _check_pi(self, pin: Pin, hz: float) -> None:
        """A Pi's overlays are not known, so refuse only what no choice of them allows."""
        if self._target.port != "linux":
            return
        if round(hz) > PI_SOFTWARE_PWM_HZ and self._target.pwm_channel(pin) is None:
            raise ValueError(
                f"pin {pin} has only software PWM, up to {PI_SOFTWARE_PWM_HZ} Hz;"
                f" for {hz:.0f} Hz use D12, D13, D18 or D19, with its overlay"
            )
        for other in self.running:
            if other.pin != pin and (why := self._target.why_not_both_hardware(other.pin, pin)):
                if round(min(hz, other.hz)) > PI_SOFTWARE_PWM_HZ:
                    raise ValueError(f"{why}; use another pin")
                if round(max(hz, other.hz)) > PI_SOFTWARE_PWM_HZ:  # that one needs the overlay
                    self._warn(why)

    def _on_timer(self, place: _Place) -> list[Channel]:
        return [c for c in self.running if place and c.place and c.place[0] == place[0]]

    def _place(self, pin: Pin, hz: float) -> _Place:
        """An idle timer, or else the first, as MicroPython's ports/samd/pin_af.c chooses."""
        places = self._target.pwm_places(pin)
        if places is None:
            return None
        if not places:
            raise ValueError(f"{pin} has no PWM on this board")
        place = next((place for place in places if not self._on_timer(place)), places[0])
        for other in self._on_timer(place):
            if other.place == place:
                raise ValueError(f"{pin} shares its PWM channel with {other.pin}; use another pin")
            if abs(other.hz - hz) > hz / 1000:
                raise ValueError(
                    f"{pin} at {hz:g} Hz shares its PWM timer with {other.pin} at {other.hz:g} Hz;"
                    " use another pin"
                )
        return place
