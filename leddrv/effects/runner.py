"""The one runner of all effects: polled, blocking, awaited, or in the background."""

from leddrv.effects.player import Player
from leddrv.hal import TICKS_MASK, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Coroutine, Generator

    from leddrv.effects.shape import Shape
    from leddrv.sequencer import Sequencer

_WAIT_FRAME_US = const(2500)
_LAP_MS = const(60_000)  # the ticks wrap, so a long effect takes a new reference time this often


class Effect:
    """A fade, a blink or another effect that is under way. Made by a light's `start_...()` methods.

    Poll it with `update()`, block in `wait()`, or await it. Any other command to the light ends it.

    sequencer: the light's. shape: the brightness as a function of time.
    wait: the constructor blocks as `wait()` does.
    """

    _coroutine: "Coroutine[object, None, None] | None" = None

    def __init__(self, sequencer: "Sequencer", shape: "Shape", wait: bool = False) -> None:
        self._sequencer, self._request = sequencer, sequencer.request
        self._player = Player(sequencer, shape)
        self._shape_error: Exception | None = None  # the last that a sensor or a shape raised
        self._wait_error: Exception | None = None  # for wait() to raise
        # These are looked up once, because on a board a lookup is slow even compared with a call.
        self._ticks_ms, self._set_level = sequencer.chip.hal.ticks_ms, sequencer.set_level
        self._at, self._show = shape.at, self._player.show
        # A tick count, and the effect's time in ms at that tick. It is negative during a delay.
        self._lap = self._ticks_ms(), 0
        self._ms = 0  # the time that was last shown
        sequencer.run(self._begin, wait)

    def _begin(self, wait: bool) -> None:
        self._player.begin()
        self._lap = self._lap[0], -self._player.delay_ms
        if wait:
            self._play_after_unlock()

    def update(self) -> bool:
        """Go to the level that is due now, without waiting for it. True while the effect runs.

        On an effect in the background, it only reports whether the effect still runs.
        """
        player = self._player
        if self._request.task is player:
            shape = player.shape
            ticks, ms = self._lap
            lap_ms = (self._ticks_ms() - ticks) & TICKS_MASK
            ms += lap_ms
            if lap_ms > _LAP_MS:
                self._lap = ticks + lap_ms, ms
            if player.over or ms >= shape.length_ms:
                self._sequencer.run(player.finish)
            elif ms > self._ms:
                self._ms = ms
                try:
                    brightness = self._at(ms)
                except Exception as error:
                    self._shape_error = error
                    # A follow waits for its sensor, but a start that is under way must go on.
                    self._sequencer.run(player.cancel if shape.goal is None else None)
                    raise
                if player.passing != (not shape.goal):
                    self._sequencer.run(player.review_saved)
                self._show(brightness, self._set_level)
        return player.running

    def cancel(self) -> None:
        """End it now. A fade or a follow leaves the light where it is; the others put it back."""
        if self._player.running:
            self._sequencer.run(self._player.cancel)

    def wait(self) -> None:
        """Run it, and return when it is over. Ctrl-C leaves the light off.

        In a callback that has interrupted a command to the same light, it returns at once, and
        that command runs the effect.
        """
        if self._player.running:
            self._sequencer.run(self._play_after_unlock)
        error, self._wait_error = self._wait_error, None
        if error:
            raise error

    def _play_after_unlock(self) -> None:
        if self._player.running:
            self._sequencer.after_unlock = self._play

    def _play(self) -> None:
        try:
            while self.update():
                self._sequencer.chip.hal.sleep_us(_WAIT_FRAME_US)
        except Exception as error:
            if error is not self._shape_error:
                raise
            self._wait_error = error  # raised from here, it would switch the light off
            self.cancel()

    # An effect is a coroutine too, as gather(), wait_for() and create_task() take nothing else.

    def __await__(self) -> "Generator[object, None, None]":
        coroutine = self._coroutine_of(None)
        return getattr(coroutine, "__await__", lambda: coroutine)()  # type: ignore[return-value]

    __iter__ = __await__  # what `await` calls on MicroPython

    def _coroutine_of(self, error: "BaseException | None") -> "Coroutine[object, None, None]":
        from leddrv.effects.coroutines import play

        return play(self, self._player, error)

    def send(self, value: None) -> object:
        """For asyncio, which runs it a step further. `value` is always None."""
        self._coroutine = self._coroutine or self._coroutine_of(None)
        return self._coroutine.send(value)

    def throw(self, error: BaseException, *_: object) -> object:
        """For asyncio, which raises `error` in it, as when its task is cancelled."""
        if self._coroutine:
            return self._coroutine.throw(error)
        self._coroutine = self._coroutine_of(error)  # one that has not begun would not clean up
        return self._coroutine.send(None)

    close = cancel
