"""The user's level and switch, with idle dimming, auto-brightness and a remembered level."""

from leddrv.backlight import Backlight
from leddrv.checks import flag, number
from leddrv.effects.fade import Ramp
from leddrv.effects.player import Player
from leddrv.effects.shape import LONGEST_S
from leddrv.hal import TICKS_MASK, const
from leddrv.request import Level

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine

    from leddrv.sensor import Sensor
    from leddrv.store import Store

_DIMMEST = 1e-6
_NEVER = float("inf")
_SENSOR_MS = const(50)  # between two readings
_LONGEST_REST_MS = const(3_600_000)  # far less than it takes the ticks to wrap


class _Glide(Player):
    """The dimmer's own fade."""

    def stop(self) -> None:
        """Leave the level as it was last set, so that it is not taken for someone else's."""


class Dimmer:
    """Keeps a light at `max(floor, level * sensor())`. Call update(), or await run().

    light: any of the four drivers. No pin moves before the first update.
    level: the level to start at, unless one is stored. None is the light's `last_brightness`.
    floor: the least brightness while it is on.
    sensor: a function that gives 0.0 to 1.0. If it raises, its last reading stands.
    dim_after_s, off_after_s: the idle times after which it dims, and goes dark. None is never.
    dim_to: the brightness that it dims to.
    fade_s: how long each change takes.
    store: where to keep the level and the switch: a file's name, or bytes such as
        `microcontroller.nvm`.
    store_at: where in those bytes to keep them. They take 10.
    background: let a timer or a thread call update(), until cancel() or the light is closed.

    Its commands may come from callbacks: they are queued with the light's own.
    """

    _sensor: "Sensor | None" = None
    _store: "Store | None" = None

    def __init__(
        self,
        light: Backlight,
        *,
        level: "float | None" = None,
        floor: float = 0.0,
        sensor: "Callable[[], float] | None" = None,
        dim_after_s: "float | None" = None,
        dim_to: float = 0.1,
        off_after_s: "float | None" = None,
        fade_s: float = 0.3,
        store: object = None,
        store_at: int = 0,
        background: bool = False,
    ) -> None:
        if not isinstance(light, Backlight):
            raise TypeError("light must be one of the four drivers, not %r" % (light,))
        self._sequencer = sequencer = light._sequencer  # noqa: SLF001
        self._request, self._output = sequencer.request, sequencer.chip.output
        self._ticks_ms = sequencer.chip.hal.ticks_ms
        self._floor = number("floor", floor, 0, 1)
        self._dim_to = number("dim_to", dim_to, 0, 1)
        self._dim_ms = _idle_ms("dim_after_s", dim_after_s)
        self._off_ms = _idle_ms("off_after_s", off_after_s)
        self._fade_s = number("fade_s", fade_s, 0, LONGEST_S)
        self._background = flag("background", background)
        if sensor is not None:
            from leddrv.sensor import Sensor

            self._sensor = Sensor(sensor, self._ticks_ms)

        # What the user chose
        level = light.last_brightness if level is None else number("level", level, 0, 1)
        self._is_on = level > 0
        self._level = level or light.last_brightness
        if store is not None:
            from leddrv.store import open_store

            self._store = open_store(store, store_at, self._level, self._is_on)
            self._level, self._is_on = self._store.value
        self._starts_on = self._is_on  # the switch to store, which a fault does not turn off

        # The light as the dimmer last left it. A difference means that someone else has set it.
        self._glide: _Glide | None = None
        self._shown = None if self._request.task else light.brightness
        self._last = light.last_brightness
        self._saved: Level | None = None

        # The clock
        self._ticks = self._ticks_ms()  # when the times below were last brought up to date
        self._idle_ms = self._glide_ms = 0
        self._rest_ms: float | None = 0  # from _ticks to the next step; None if none is planned
        self._commanded = False  # whether a command has come since the last step
        if background:
            from leddrv.background import background_of

            sequencer.run(background_of(sequencer).add, self._update, self._has_work)

    @property
    def level(self) -> float:
        """What the user chose. Setting it switches on and wakes; 0 is `off()`."""
        self._sequencer.run(self._catch_up)
        return self._level

    @level.setter
    def level(self, value: float) -> None:
        value = number("level", value, 0, 1)
        self._command(self._switch, value > 0, value)

    @property
    def is_on(self) -> bool:
        """The user's switch. It stays on while the light is dimmed or asleep."""
        return self.state != "off"

    @property
    def state(self) -> str:
        """One of "on", "dimmed", "asleep" and "off"."""
        self._sequencer.run(self._catch_up)
        return self._state()

    def on(self) -> None:
        """Switch on, and wake."""
        self._command(self._switch, True)

    def off(self) -> None:
        """Switch off. The level stays."""
        self._command(self._switch, False)

    def toggle(self) -> None:
        """Switch off if it is on, and else on."""
        self._command(lambda: self._switch(not self._is_on))

    def adjust(self, delta: float) -> None:
        """Change the level for a key: by `delta`, or by as much more as it takes to show.

        It switches on and wakes, and stays between `floor` and 1.
        """
        self._command(self._adjust, number("delta", delta, -1e6, 1e6))

    def wake(self) -> bool:
        """Start the idle time again, and return whether the light was dimmed or asleep.

        It does not undo off().
        """
        was_idle = self.state in ("dimmed", "asleep")
        self._command(self._wake)
        return was_idle

    def save(self) -> None:
        """Store `level` and `is_on` now, as before deep sleep. Without a store, it does nothing."""
        self._starts_on = self.is_on
        if self._store:
            self._store.save((self._level, self._is_on))

    def update(self) -> None:
        """Do what is due. Call it every 20 ms or so; it does not wait for the chip."""
        self._sequencer.check_open()
        if not self._background:
            self._update()

    def run(self, interval_s: float = 0.01) -> "Coroutine[object, None, None]":
        """A coroutine that calls update() until it is cancelled or the light is closed.

        interval_s: the time between two updates, from 0.001 to 60.
        """
        from leddrv.effects.coroutines import watch

        interval_s = number("interval_s", interval_s, 0.001, 60)
        return watch(self._sequencer, self.update, self._wind_up, interval_s)

    def cancel(self) -> None:
        """Stop working in the background. The light stays where it is."""
        self._background = False
        self._sequencer.run(self._glide.end if self._glide else None)

    def _wind_up(self) -> "_Glide | None":
        if self._glide:
            self._sequencer.run(self._glide.wind_up)
        return self._glide

    # What the light should show

    def _state(self) -> str:
        if not self._is_on:
            return "off"
        if self._idle_ms >= self._off_ms:
            return "asleep"
        return "dimmed" if self._idle_ms >= self._dim_ms else "on"

    def _lit(self, level: float) -> float:
        """The brightness for a level, while someone is there."""
        return max(self._floor, level * self._sensor.value if self._sensor else level)

    def _goal(self) -> float:
        state = self._state()
        if state == "on":
            return self._lit(self._level)
        if state == "dimmed":
            return min(self._lit(self._level), max(self._floor, self._dim_to))
        return 0.0

    # Updating

    def _has_work(self) -> "bool | None":
        if not self._background or self._sequencer.closed:
            return None
        if self._shown and not self._request.is_on:  # switched off from outside, as before a sleep
            return bool(self._store and self._store.wait_ms is not None)
        return self._rest_ms is not None or self._is_disturbed()

    def _is_disturbed(self) -> bool:
        """Whether someone else may have given the light a command since the last step."""
        request = self._request
        return request.saved is not self._saved or request.is_on != bool(self._shown)

    def _update(self) -> None:
        rest_ms = self._rest_ms
        if rest_ms is None or (self._ticks_ms() - self._ticks) & TICKS_MASK < rest_ms:
            if not self._is_disturbed():
                return
        if self._sensor:  # the sensor and the store are slow, so they are used without the lock
            self._sensor.update(self.state in ("on", "dimmed"))
        self._sequencer.run(self._step)
        if self._store:
            self._store.save_if_due()

    def _command(self, command: "Callable[..., None]", *args: object) -> None:
        self._sequencer.check_open()
        self._sequencer.run(self._obey, command, args)

    # The methods below are called with the light's lock held.

    def _obey(self, command: "Callable[..., None]", args: "tuple[object, ...]") -> None:
        self._catch_up()
        command(*args)

    def _catch_up(self) -> None:
        """Count the time that has passed, and take over what others have done to the light."""
        ticks, request = self._ticks_ms(), self._request
        passed_ms, self._ticks = (ticks - self._ticks) & TICKS_MASK, ticks
        self._idle_ms += passed_ms
        self._glide_ms += passed_ms
        if self._rest_ms:
            self._rest_ms = max(0, self._rest_ms - passed_ms)
        if not self._sequencer.closed:
            last = (request.saved or request).as_brightness(self._output)
            if last != self._last:
                self._level = self._last = last
            if request.task in (None, self._glide) and self._shown is not None:
                showing = request.showing()
                if showing != self._shown or (self._saved and not request.saved):
                    self._is_on = showing > 0
                    self._starts_on |= self._is_on
                    self._wake()
                    self._remember()
        if self._store:
            self._store.note((self._level, self._starts_on), passed_ms)

    def _remember(self) -> None:
        """Note how the light is left, and have its own on() go to the user's level.

        Any level that is then given to the light clears `saved`, which is how it is noticed.
        """
        self._shown = self._request.showing()
        self._last = self._lit(self._level) or _DIMMEST
        self._request.saved = self._saved = Level(self._output.at(self._last), self._last)

    def _wake(self) -> None:
        self._idle_ms = self._rest_ms = 0
        self._commanded = True

    def _switch(self, is_on: bool, level: float = 0) -> None:
        self._is_on = self._starts_on = is_on
        self._level = level or self._level
        self._wake()
        task = self._request.task
        is_signal = isinstance(task, Player) and task.shape.goal is None  # such as a blink
        if task and task is not self._glide and not (is_on and is_signal):
            self._begin_glide()  # the last command wins
            self._remember()
        if self._store:
            self._store.note((self._level, is_on), 0)

    def _adjust(self, delta: float) -> None:
        output, least = self._output, self._floor or _DIMMEST

        def current(level: float) -> float:
            return output.share(min(output.at(self._lit(level)), output.max_count))

        before = current(self._level)
        can_show = delta and current(1 if delta > 0 else least) != before
        while True:
            level = min(1.0, max(least, self._level + delta))
            if not can_show or current(level) != before:
                break
            delta *= 1.25
        self._switch(True, level)

    def _begin_glide(self) -> None:
        self._glide, self._glide_ms = _Glide(self._sequencer, Ramp(self._goal(), self._fade_s)), 0
        self._glide.begin()

    def _step(self) -> None:
        self._catch_up()
        request, glide = self._request, self._glide
        if self._sequencer.closed or request.task not in (None, glide):
            self._rest_ms = _SENSOR_MS  # someone else's effect has the light
            return
        if not (glide and glide.running):
            if self._goal() != request.showing():
                self._begin_glide()
        elif self._commanded and self._goal() != glide.shape.goal:
            self._begin_glide()  # a new reading waits for the glide to end, but a key does not
        elif glide.over or self._glide_ms >= glide.shape.length_ms:
            glide.finish()
        elif self._glide_ms:
            glide.show(glide.shape.at(self._glide_ms), request.set)
        self._commanded = False
        self._remember()
        self._rest_ms = 0 if request.task else self._time_to_next_step()

    def _time_to_next_step(self) -> "float | None":
        waits = [self._store.wait_ms] if self._store and self._store.wait_ms is not None else []
        if self._state() in ("on", "dimmed"):
            waits += [_SENSOR_MS] if self._sensor else []
            for ms in (self._dim_ms, self._off_ms):
                if self._idle_ms < ms < _NEVER:
                    waits.append(min(ms - self._idle_ms, _LONGEST_REST_MS))
        return min(waits) if waits else None


def _idle_ms(name: str, seconds: "float | None") -> float:
    return _NEVER if seconds is None else round(number(name, seconds, 0.001, LONGEST_S) * 1000)
