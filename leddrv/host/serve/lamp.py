"""The light that the server holds, with its dimmer, its fault monitor and its stored level."""

import logging
import time
from typing import Any

import leddrv
from leddrv.host.errors import UserError
from leddrv.host.serve.dimmer import ServedDimmer
from leddrv.host.serve.live_mock import LiveMock
from leddrv.host.serve.protocol import STOPPING
from leddrv.host.serve.state import StateFile
from leddrv.monitor import FaultEvent, FaultMonitor

_FIRST_REST_S = 5  # in the dark, after the monitor has given up
_LONGEST_REST_S = 30
_log = logging.getLogger(__name__)


class Lamp:
    """Opens the light at its stored level. Leaving its `with` block ends dark.

    start: "last", "on" or "off". dimming: the dimmer's `floor`, `dim_after_s` and `off_after_s`.

    The dimmer and the monitor are polled in update(), rather than run in the background, so that a
    pin's error reaches the log and the client.

    The flags cannot tell a supply dip from a broken string. So once the monitor has given up, the
    light rests and is started once more, with longer and longer rests, until it has recovered.
    """

    def __init__(
        self,
        part: str,
        options: dict[str, Any],
        state: StateFile,
        mock: bool,
        start: str = "last",
        **dimming: Any,
    ) -> None:
        self.part = part
        self._state = state
        stored = state.load()
        is_on = stored.is_on if start == "last" else start == "on"
        brightness = max(stored.last_brightness, dimming.get("floor", 0)) * is_on
        self._retry_at: float | None = None  # by time.monotonic(), while it rests
        self._rest_s = 0  # the last rest's length; 0 after a recovery or a command
        self._faults: tuple[str, ...] = ()
        self.failure: str | None = None  # the last pin error since the last command
        self._closed = False
        try:
            self._mock = LiveMock(part, options) if mock else None
            options = self._mock.options if self._mock else options
            self._light = getattr(leddrv, part)(**options | {"brightness": brightness})
        except Exception as error:
            raise UserError(f"cannot open the {part}: {error}") from None
        self._light.last_brightness = stored.last_brightness
        self.dimmer = ServedDimmer(self._light, level=stored.last_brightness * is_on, **dimming)
        if is_on != stored.is_on:
            state.save_soon(self.dimmer.choice)
        self._log_pwm()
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
    def wait_s(self) -> float | None:
        """How long until update() has something to do. None is never."""
        is_monitored = self._monitor and (self._light.is_on or self._retry_at)
        return 0 if self._mock or is_monitored else self.dimmer.wait_s

    def set(self, level: object, fade_s: float) -> None:
        """Begin to go to a level such as "40%", or wake."""
        self._check_open()
        if self._mock:
            self._mock.catch_up()
        brightness = None if level == "wake" else self.dimmer.brightness_for(level)
        try:
            if brightness is None:
                self.dimmer.wake_in(fade_s)
            else:
                self.failure, self._retry_at, self._rest_s = None, None, 0
                self.dimmer.go_to(brightness, fade_s)
        except Exception as error:
            raise UserError(self._fail(error)) from None
        finally:
            if brightness is not None:
                self._state.save_soon(self.dimmer.choice)

    def update(self) -> None:
        """Do what is due. An error is logged, and left in `failure`."""
        if self._mock:
            self._mock.catch_up()
        try:
            if self._retry_at and time.monotonic() >= self._retry_at:
                self._retry_at = None
                self.dimmer.resume()
            self.dimmer.update()
            if self._monitor:
                self._monitor.update()
        except Exception as error:
            self._fail(error)
        if self._mock and not self.dimmer.is_fading:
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
            "last_brightness": self.dimmer.choice.last_brightness,
            "level": self.dimmer.choice.last_brightness,
            "state": self.dimmer.state,
            "faults": self._faults,
            "monitor": "gave_up" if self._retry_at else monitor,
            "failure": self.failure,
        }

    def _log_pwm(self) -> None:
        """Blinka falls back to software PWM if the kernel's PWM chip has not appeared yet."""
        pins = self._light._sequencer.chip.pins  # noqa: SLF001
        for line in pins.lines:
            if hasattr(line, "by_software"):
                _log.info(
                    "%s PWM at %g Hz",
                    "software" if line.by_software else "hardware",
                    line.frequency,
                )

    def _fail(self, error: Exception) -> str:
        failure = f"the light has failed: {error}"
        if failure != self.failure:
            _log.error("%s", failure)
        self.failure = failure
        return failure

    def _check_open(self) -> None:
        if self._closed:
            raise UserError(STOPPING)

    def _on_event(self, event: FaultEvent) -> None:
        _log.warning("%s", event)
        self._faults = event.flags  # they are kept through restarts, until a recovery
        if event.kind == "recovered":
            self._rest_s = 0
        elif event.kind == "gave_up" or (event.kind == "fault" and self._rest_s):
            self._rest()

    def _rest(self) -> None:
        if self.dimmer.choice.is_on:  # and not fading out
            self._rest_s = min(2 * self._rest_s or _FIRST_REST_S, _LONGEST_REST_S)
            self._retry_at = time.monotonic() + self._rest_s
            _log.warning("dark for now; trying again in %g s", self._rest_s)
        self._light.off()
