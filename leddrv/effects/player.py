"""Shows an effect's brightnesses on a light, and decides which level is left afterwards.

A shape with a `goal` is a fade or a follow, and the light stays where it ends. One without is a
blink, a pulse or the user's own, and the light is then put back as it was.
"""

from leddrv.curve import LIGHTNESS, floor
from leddrv.effects.fade import Ramp
from leddrv.hal import TICKS_MASK, const
from leddrv.request import Level
from leddrv.task import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.effects.shape import Shape
    from leddrv.sequencer import Sequencer

    SetLevel = Callable[[int, float | None, int, Task], None]

# A fade that is replaced within this time first catches up with the clock. An older one does not,
# because the program may have stopped updating it, and the light would jump.
_CATCH_UP_MS = const(250)
_TOP_LIGHTNESS = const(1 << 29)
_ANY_COUNT = const(65536)  # every count is below this


def _copy(level: Level) -> Level:
    return Level(level.count, level.given_brightness, level.u16)


class Player(Task):
    """All of its methods but show() are commands, which are called with the lock held."""

    def __init__(self, sequencer: "Sequencer", shape: "Shape") -> None:
        super().__init__(sequencer)
        self.shape = shape
        self._chip = sequencer.chip
        self._count = sequencer.chip.output.count
        # A glide must not step backwards. Every count is checked until the glide has passed the
        # level that the light began at. After that, only those under the chip's start_count are.
        self._check_below = _ANY_COUNT
        self.delay_ms = 0  # before the shape's time begins
        self.passing = False  # true if its levels are temporary, so on() must not go back to them

    def begin(self) -> None:
        request, chip, shape = self.request, self._chip, self.shape
        if isinstance(request.task, Player):
            request.task.hand_over(shape)
        saved = request.saved  # a fade out that replaces another must keep it
        request.end_task()
        request.saved = saved

        self._began = chip.hal.ticks_ms()
        self._starts = chip.starts
        self._was_on, self._was_standby = request.is_on, request.standby
        self._level_before, self._saved_before = _copy(request), _copy(saved or request)
        self._shown = request.showing()
        first = shape.begin(self._shown)
        super().begin()  # only now, since stop() needs the fields above if Ctrl-C comes
        self.review_saved()
        if shape.goal is None and not chip.awake:
            # A chip that has only just stopped would rest through the first blink.
            self.delay_ms = chip.wait_us(chip.rest_ms) // 1000
        if shape.length_ms == 0:
            self.finish()
        elif first != self._shown:
            self.show(first, request.set)

    def hand_over(self, successor: "Shape") -> None:
        """Another effect is about to take the light."""
        request, shape = self.request, self.shape
        if shape.goal is None and isinstance(successor, Ramp):
            self.over = True  # nothing is put back, so a fade starts from what is showing
        if not (isinstance(shape, Ramp) and isinstance(successor, Ramp)):
            return
        # Catch up, or fades that replace each other often would stand still.
        ms = (self._chip.hal.ticks_ms() - self._began) & TICKS_MASK
        if ms < _CATCH_UP_MS:
            if ms >= shape.length_ms:
                self.finish()
            elif ms:
                self.show(shape.at(ms), request.set)
        if successor.goal == shape.goal and abs(shape.goal - request.showing()) < 0.001:
            successor.length_ms = 0  # or repeats of a fade out would never reach dark
        if not successor.goal and shape.goal > request.showing() and not request.saved:
            # A fade out interrupts a fade in. Save the fade in's goal, and not how far it came.
            request.saved = Level(self._chip.output.at(shape.goal), shape.goal)

    def review_saved(self) -> None:
        """During a blink, or on the way to dark, on() goes back to the level from before."""
        request = self.request
        if request.task is self:
            self.passing = not self.shape.goal
            request.saved = _copy(request.saved or request) if self.passing else None

    def show(self, brightness: float, set_level: "SetLevel") -> None:
        """Ask for a brightness, with `Request.set` if the lock is held and else `set_level`."""
        before, self._shown = self._shown, brightness
        # This does what Output.at() does, but saves a call in each frame.
        lightness = floor(brightness * LIGHTNESS)
        if lightness <= 0 or lightness >= _TOP_LIGHTNESS:
            count = self._chip.output.at(brightness)
        else:
            count = self._count(lightness)
        if count < self._check_below:
            held = self._count_to_hold(count, brightness, before)
            self._check_below = _ANY_COUNT if held else self._chip.start_count
            if held:
                set_level(held, None, 0, self)
                return
        set_level(count, brightness, 0, self)

    def _count_to_hold(self, count: int, brightness: float, before: float) -> int:
        """If `count` would be a step backwards, return the count to stay at. Otherwise return 0."""
        request, chip = self.request, self._chip
        if not self.shape.glides or brightness in (before, self.shape.goal):
            return 0
        now = request.count if request.is_on else 0
        if brightness < before:
            return now if count > now else 0
        if chip.given_count in (0, chip.start_count):
            now = max(now, chip.start_count)
        return now if count < now else 0

    def finish(self) -> None:
        """End the effect, because its time is up."""
        goal = self.shape.goal
        if goal is None:
            self.wind_up()
        else:
            self.request.set(self._chip.output.at(goal), goal, 0, self)
            self.over = True

    def cancel(self) -> None:
        """Stop where it is, even if its time is up."""
        self.wind_up()
        self.end()

    def stop(self) -> None:
        request, chip = self.request, self._chip
        if self.shape.goal is None:
            self._put_back(self._level_before)
            return
        if not request.is_on:
            return
        # Stay at the level that the chip has reached.
        if request.given_brightness != self.shape.goal:
            if request.count < chip.given_count == chip.start_count:
                request.set(chip.given_count, None, 0, self)
            elif not self._was_on and chip.starts == self._starts and not chip.awake:
                self._put_back(self._saved_before)  # it has given no light yet
        if self.passing:
            request.saved = None

    def _put_back(self, level: Level) -> None:
        request = self.request
        request.is_on, request.standby = self._was_on, self._was_standby
        request.count, request.given_brightness, request.u16 = (
            level.count,
            level.given_brightness,
            level.u16,
        )

    def counts_as_on(self) -> bool:
        """Whether the light was on before the blink. During a fade, whether it is on now."""
        return self._was_on if self.shape.goal is None else self.request.is_on
