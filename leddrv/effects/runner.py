"""The one runner of all effects."""

from leddrv.hal import TICKS_MASK, const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.effects.shape import Shape

_FRAME_US = const(2500)  # between the updates of wait()
_LAP_MS = const(60_000)  # time is counted in laps, so that an effect can outlast the ticks


class Effect:
    """A change of brightness that is under way. Made by a light's `start_fade()`.

    Any other command to the light ends it.

    shape: the brightness as a function of time, which the light supplies.
    """

    def __init__(self, shape: "Shape", wait: bool = False) -> None:
        self._shape = shape
        sequencer = shape.sequencer
        self._ticks_ms = sequencer.hal.ticks_ms
        self._lap = self._ticks_ms(), 0  # the ticks at some time, and that time
        sequencer.run(self._begin, wait)

    def _begin(self, wait: bool) -> None:
        self._shape.begin()
        if wait:
            self._play_afterwards()

    def update(self) -> bool:
        """Go to the level that is due now, without waiting for it. True while the effect runs."""
        shape = self._shape
        if shape.sequencer.task is shape:
            ticks, ms = self._lap
            lap_ms = (self._ticks_ms() - ticks) & TICKS_MASK
            ms += lap_ms
            if lap_ms > _LAP_MS:
                self._lap = ticks + lap_ms, ms
            if ms < shape.length_ms:
                shape.show(ms, shape.sequencer.go)
            else:
                shape.sequencer.run(shape.finish)
        return shape.running

    def cancel(self) -> None:
        """End it now. A fade stays at the level that it has reached."""
        if self._shape.running:
            self._shape.sequencer.run(self._shape.cancel)

    def wait(self) -> None:
        """Run it, and return when it is over. Ctrl-C leaves the light off.

        In a callback that has interrupted a command to the same light, it returns at once, and
        that command runs the effect.
        """
        if self._shape.running:
            self._shape.sequencer.run(self._play_afterwards)

    def _play_afterwards(self) -> None:
        if self._shape.running:
            self._shape.sequencer.afterwards = self._play

    def _play(self) -> None:
        while self.update():
            self._shape.sequencer.hal.sleep_us(_FRAME_US)
