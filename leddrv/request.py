"""What is asked of a light. Nothing here moves a pin: the sequencer does that afterwards."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.chip import Chip
    from leddrv.output import Output
    from leddrv.task import Task


class Level:
    """A lit level: the count for the chip, and the user's own value, so that it reads back exactly.

    That value is in `given_brightness` or in `u16`. For a step, a duty or a current, they are
    None and 0.
    """

    def __init__(self, count: int, brightness: "float | None", u16: int = 0) -> None:
        self.count = count
        self.given_brightness = brightness
        self.u16 = u16

    def as_brightness(self, output: "Output") -> float:
        brightness = self.given_brightness or self.u16 / 65535
        return float(brightness or output.brightness(self.count))


class Request(Level):
    """Whether the light is to be on, and its level, which stays while it is off.

    The methods that change it are commands: call them through `Sequencer.run()`.
    """

    def __init__(self, chip: "Chip") -> None:
        super().__init__(chip.output.top, 1.0)
        self._chip = chip
        self.is_on = False
        self.standby = False  # dark, but with the chip started
        self.saved: Level | None = None  # where on() goes, if that is not this level
        self.task: Task | None = None  # the running effect, or a monitor's restart

    def showing(self) -> float:
        """The brightness, or 0 if the light is off."""
        return self.as_brightness(self._chip.output) if self.is_on else 0.0

    def set(
        self, count: int, brightness: "float | None", u16: int = 0, task: "Task | None" = None
    ) -> None:
        """Ask for a level, or for dark with count 0.

        brightness, u16: the user's own value, if the level was given in one of those units.
        task: the effect that asks, which is ignored if it has ended. With None, the user asks, and
            that ends the running effect.
        """
        if not task:
            self.end_task()
            if count:
                self.saved = None
        elif task is not self.task or task.over:
            return
        self.is_on = count > 0
        self.standby = False
        if count:
            self.count = self._chip.output.legal(count)  # a restart may have moved the limits
            self.given_brightness = brightness
            self.u16 = u16
        elif self._chip.awake:
            self._chip.must_stop = True  # even if light is asked for again before it has stopped

    def turn_on(self) -> None:
        level = self.saved or self
        self.set(level.count, level.given_brightness, level.u16)

    def toggle(self) -> None:
        if self.task.counts_as_on() if self.task else self.is_on:
            self.set(0, None)
        else:
            self.turn_on()

    def end_task(self) -> None:
        if self.task:
            self.task.leave()
            self.task = None
