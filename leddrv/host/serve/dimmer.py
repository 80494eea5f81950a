"""A `Dimmer` that takes the service's requests, each with its own fade time."""

from collections.abc import Callable

from leddrv.dimmer import Dimmer
from leddrv.host.serve.protocol import resolve
from leddrv.host.serve.state import Level


class ServedDimmer(Dimmer):
    """Only one thread uses it, so it is read without the lock, and a read moves no pin."""

    @property
    def choice(self) -> Level:
        """The user's level and switch. A fault does not turn this switch off."""
        return Level(self._starts_on, self._level)

    @property
    def state(self) -> str:
        self._catch_up()
        return self._state()

    @property
    def is_fading(self) -> bool:
        return bool(self._glide and self._glide.running)

    @property
    def is_arriving(self) -> bool:
        """Whether the chip has yet to reach a level that is due, as during its start-up."""
        return bool(self._glide and self._glide.running and self._glide.over)

    @property
    def wait_s(self) -> float | None:
        """How long until update() has something to do. None is never."""
        self._catch_up()
        return None if self._rest_ms is None else self._rest_ms / 1000

    def brightness_for(self, level: object) -> float:
        """What a level such as "+10%" asks for. Idling does not change that."""
        target = self._lit(self._level) if self.is_on else 0.0
        now = self._request.showing() if self._request.task and self._idle_ms <= 0 else target
        return resolve(level, now, target, self._level, self._floor)

    def go_to(self, brightness: float, fade_s: float) -> None:
        """Set the level, or switch off with 0. The idle time starts when the fade ends."""
        self._catch_up()
        self._idle_ms = -round(fade_s * 1000)
        self._with_fade(fade_s, self._glide_to, brightness)

    def wake_in(self, fade_s: float) -> None:
        """Wake, and leave a fade to the user's level as it is."""
        self._catch_up()
        self._idle_ms = min(self._idle_ms, 0)
        self._with_fade(fade_s, self._wake)

    def resume(self) -> None:
        """Light it again after a fault, in what is left of the last fade."""
        self._catch_up()
        self._with_fade(max(0, -self._idle_ms / 1000), self._glide_to, self._level)

    def _with_fade(self, fade_s: float, command: Callable[..., None], *args: object) -> None:
        usual_s, self._fade_s = self._fade_s, fade_s
        try:
            self._command(command, *args)
            self.update()
        finally:
            self._fade_s = usual_s

    def _glide_to(self, brightness: float) -> None:
        self._switch(brightness > 0, brightness)
        self._begin_glide()  # even if the goal is the same, since the time may differ
        self._remember()

    def _wake(self) -> None:
        """Only a request restarts the idle time, or a supply dip would wake a sleeping screen."""
        idle_ms = self._idle_ms
        super()._wake()
        self._idle_ms = idle_ms
