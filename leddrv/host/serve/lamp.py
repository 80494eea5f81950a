"""The light that the server holds, with its fade, its fault monitor and its stored level."""

import logging
import time
from typing import Any

import leddrv
from leddrv.effects.runner import Effect
from leddrv.host.errors import UserError
from leddrv.host.serve.live_mock import LiveMock
from leddrv.host.serve.protocol import resolve
from leddrv.host.serve.state import Level, StateFile
from leddrv.monitor import FaultEvent, FaultMonitor

_FIRST_REST_S = 5  # in the dark, after the monitor has given up
_LONGEST_REST_S = 30
_log = logging.getLogger(__name__)


class Lamp:
    """Opens the light at its stored level. Leaving its `with` block ends dark.

    Fades and the monitor are polled in update(), rather than run in the background, so that a pin's
    error reaches the log and the client. A change at once is a fade of no length, which does not
    sleep through the chip's waits.

    The flags cannot tell a supply dip from a broken string. So once the monitor has given up, the
    light rests and is started once more, with longer and longer rests, until it has recovered.
    """

    def __init__(self, part: str, options: dict[str, Any], state: StateFile, mock: bool) -> None:
        self.part = part
        self._state = state
        self._level = state.load()  # the last one asked for
        self._fade: Effect | None = None
        self._fade_ends = 0.0  # by time.monotonic(), as is the next
        self._retry_at: float | None = None  # while it rests
        self._rest_s = 0  # the last rest's length; 0 after a recovery or a command
        self._faults: tuple[str, ...] = ()
        self.failure: str | None = None  # the last pin error since the last command
        self._closed = False
        try:
            self._mock = LiveMock(part, options) if mock else None
            options = self._mock.options if self._mock else options
            options = options | {"brightness": self._level.last_brightness * self._level.is_on}
            self._light = getattr(leddrv, part)(**options)
        except Exception as error:
            raise UserError(f"cannot open the {part}: {error}") from None
        try:
            self._monitor: FaultMonitor | None = FaultMonitor(self._light, callback=self._on_event)
        except (TypeError, RuntimeError):  # the chip has no flags, or they are not wired
            self._monitor = None

    def __enter__(self) -> "Lamp":
        return self

    def __exit__(self, *error: object) -> None:
        self._closed = True
        try:
            self._state.flush()
        finally:
            self._light.deinit()
        if self._mock:
            self._mock.catch_up()
            self._mock.report()

    @property
    def is_moving(self) -> bool:
        """Whether the light is still on its way to the last level asked for."""
        return self._fade is not None

    @property
    def is_busy(self) -> bool:
        """Whether update() has anything to do."""
        is_watched = self._monitor and (self._light.is_on or self._retry_at)
        return self.is_moving or bool(self._mock or is_watched)

    def set(self, level: object, fade_s: float) -> None:
        """Set out for a level such as "40%"."""
        self._check_open()
        last = self._level.last_brightness
        # A pin error, or a monitor that gave up, darkens a light that was asked to be on.
        is_on = self._level.is_on and (self.is_moving or self._light.is_on)
        target = last if is_on else 0.0
        now = self._light.brightness if time.monotonic() < self._fade_ends else target
        brightness = resolve(level, now, target, last)
        if self._mock:
            self._mock.catch_up()
        self.failure = None
        self._retry_at, self._rest_s = None, 0
        self._fade_ends = time.monotonic() + fade_s
        try:
            self._fade = self._light.start_fade(brightness, fade_s)
        except Exception as error:
            self._fade = None
            raise UserError(self._fail(error)) from None
        self._level = Level(brightness > 0, brightness or last)
        self._state.save_soon(self._level)

    def update(self) -> None:
        """Do what is due. An error is logged, and left in `failure`."""
        if self._mock:
            self._mock.catch_up()
        try:
            if self._retry_at and time.monotonic() >= self._retry_at:
                self._retry()
            if self._fade and not self._fade.update():
                self._fade = None
            if self._monitor:
                self._monitor.update()
        except Exception as error:
            self._fail(error)
        if self._mock and not self._fade:
            self._mock.report()

    def status(self) -> dict[str, Any]:
        """What `leddrv get --json` prints."""
        self._check_open()
        monitor = self._monitor.state if self._monitor else None
        return {
            "chip": self.part,
            "brightness": self._light.brightness,
            "is_on": self._light.is_on,
            "current_ma": self._light.current_ma,
            "last_brightness": self._level.last_brightness,
            "level": self._level.last_brightness,
            "state": "on" if self._level.is_on else "off",
            "faults": self._faults,
            "monitor": "gave_up" if self._retry_at else monitor,
            "failure": self.failure,
        }

    def _fail(self, error: Exception) -> str:
        failure = f"the light has failed: {error}"
        if failure != self.failure:
            _log.error("%s", failure)
        self.failure = failure
        return failure

    def _check_open(self) -> None:
        if self._closed:
            raise UserError("the server is stopping")

    def _on_event(self, event: FaultEvent) -> None:
        _log.warning("%s", event)
        self._faults = event.flags  # they stand through restarts, until a recovery
        if event.kind == "recovered":
            self._rest_s = 0
        elif event.kind == "gave_up" or (event.kind == "fault" and self._rest_s):
            self._rest()

    def _rest(self) -> None:
        self._fade = None
        if self._level.is_on:  # and not fading out
            self._rest_s = min(2 * self._rest_s or _FIRST_REST_S, _LONGEST_REST_S)
            self._retry_at = time.monotonic() + self._rest_s
            _log.warning("dark for now; trying again in %g s", self._rest_s)
        self._light.off()

    def _retry(self) -> None:
        """Set out for the last level asked for, in what is left of its fade."""
        self._retry_at = None
        fade_s = max(0, self._fade_ends - time.monotonic())
        self._fade = self._light.start_fade(self._level.last_brightness, fade_s)
