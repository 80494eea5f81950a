"""The methods and properties that every driver has.

They convert the user's units to a count, the integer that the chip is given (see output.py), and
pass it to the sequencer, which moves the pins.
"""

from leddrv.checks import current_limit, flag, integer, number
from leddrv.curve import LIGHTNESS, floor
from leddrv.hal import const
from leddrv.request import Level
from leddrv.sequencer import Sequencer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine

    from typing_extensions import Self

    from leddrv.chip import Chip
    from leddrv.effects.runner import Effect
    from leddrv.effects.shape import Shape

_TOP_LIGHTNESS = const(1 << 29)


class Backlight:
    """What all drivers have. Construct one of the chips, such as `leddrv.BD81A44`.

    Commands may come from timer and pin callbacks, signal handlers and threads, even while another
    is half done: the last one wins. Whatever fails during a command, the light ends off.
    """

    def __init__(self, chip: "Chip", brightness: float, max_ma: "float | None") -> None:
        self._sequencer = Sequencer(chip)
        self._output = output = chip.output
        # These are looked up once, because on a board a lookup is slow even compared with a call.
        # The arguments of _set_level() are count, brightness, u16 and task: see Request.set().
        self._set_level = self._sequencer.set_level
        self._count = output.count
        if max_ma is not None:
            self.max_ma = max_ma
        self._set_level(output.at(brightness), brightness)
        if chip.hal.at_exit:
            chip.hal.at_exit(self.deinit, True)

    def _live(self) -> Sequencer:
        self._sequencer.check_open()
        return self._sequencer

    @property
    def brightness(self) -> float:
        """The level as the eye sees it, from 0.0 (off) to 1.0. Reads back what was asked."""
        return self._live().request.showing()

    @brightness.setter
    def brightness(self, value: float) -> None:
        try:
            lightness = floor(value * LIGHTNESS)  # the brightness in fixed point
        except Exception:
            lightness = 0  # number() below raises an error that names the cause
        # Only the ends of the range, and mistakes, pay for a full check.
        if lightness <= 0 or lightness >= _TOP_LIGHTNESS:
            value = number("brightness", value, 0, 1)
            self._set_level(self._output.at(value), value)
        else:
            self._set_level(self._count(lightness), value)

    @property
    def brightness_u16(self) -> int:
        """`brightness` as an integer from 0 (off) to 65535, such as an ADC reads.

        Going from one lit level to another allocates no memory, except with `hybrid`.
        """
        request = self._live().request
        if not request.is_on:
            return 0
        return request.u16 or max(1, round(request.showing() * 65535))

    @brightness_u16.setter
    def brightness_u16(self, value: int) -> None:
        # A valid integer skips the call to integer(), which is slow on a board.
        if type(value) is not int or value < 0 or value > 65535:
            value = integer("brightness_u16", value, 0, 65535)
        if value == 0 or value == 65535:
            count = self._output.top if value else 0
        else:
            count = self._count(value * 8192 + (value + 4) // 8)  # times 2**29 / 65535
        self._set_level(count, None, value)

    @property
    def last_brightness(self) -> float:
        """The brightness that `on()` goes to, up to 1.0. Setting it moves no pin; 0 is ignored."""
        request = self._live().request
        return (request.saved or request).as_brightness(self._output)

    @last_brightness.setter
    def last_brightness(self, value: float) -> None:
        sequencer = self._live()
        value = number("last_brightness", value, 0, 1)
        if value:
            sequencer.run(setattr, sequencer.request, "saved", Level(self._output.at(value), value))

    @property
    def current_ma(self) -> float:
        """Mean current per string, from 0 to `full_scale_ma`. Reads what the chip is given."""
        return self._output.full_ma * self._output.share(self._live().chip.given_count)

    @current_ma.setter
    def current_ma(self, value: float) -> None:
        output = self._output
        try:
            count = round(value / output.full_ma * output.full)
        except Exception:
            count = 0
        # Only the ends of the range, and mistakes, pay for a full check.
        if count <= 0 or count >= output.high or value is True:
            count = self._checked_count("current_ma", value, output.full_ma)
        self._set_level(count, None)

    def _checked_count(self, name: str, value: float, full: float) -> int:
        """Check a value, and return the count for value / full of the full-scale current."""
        value = number(name, value, 0, full, full * 1e-6)
        return self._output.legal(round(value / full * self._output.full)) if value else 0

    @property
    def max_ma(self) -> "float | None":
        """A limit on the mean current per string, or None. It changes no level and ends no effect.

        A limit under the chip's dimmest level gives that level.
        """
        return self._live().chip.output.max_ma

    @max_ma.setter
    def max_ma(self, value: "float | None") -> None:
        from leddrv.limit import set_max_ma

        self._live().run(set_max_ma, self._sequencer, current_limit(value))

    @property
    def full_scale_ma(self) -> float:
        """Current per string at full brightness. Settable on a light that has a `dac`."""
        return self._live().chip.output.full_ma

    @full_scale_ma.setter
    def full_scale_ma(self, value: float) -> None:
        sequencer = self._live()
        if not hasattr(self._output, "set_full_scale"):
            raise AttributeError("full_scale_ma can be set only on a light with a dac")
        self._output.set_full_scale(sequencer, value)

    @property
    def is_on(self) -> bool:
        """Whether the light is switched on."""
        return self._live().request.is_on

    def on(self) -> None:
        """Go to `last_brightness`: the last lit level, or full if there was none."""
        self._live().run(self._sequencer.request.turn_on)

    def off(self) -> None:
        """Shut the chip down. The light is dark when this returns."""
        self._set_level(0, None)

    def toggle(self) -> None:
        """Switch off if the light is on, and else on."""
        self._live().run(self._sequencer.request.toggle)

    def restart(self) -> None:
        """Shut the chip down and start it at the same level. A light that is off stays off.

        It also tunes the pins anew, so call it after changing the CPU clock or your own PWM.
        """
        from leddrv.restart import restart

        self._live().run(restart, self._sequencer)

    def start_fade(self, to: float, seconds: float, *, background: bool = False) -> "Effect":
        """Begin a fade in equal steps to the eye. Poll, wait for or await the result.

        to: the brightness to end on, from 0.0 (off) to 1.0.
        seconds: how long it takes.
        background: let a timer or a thread run it. CircuitPython has neither.
        """
        from leddrv.effects.fade import Ramp

        return self._start(Ramp(to, seconds), background)

    def start_blink(
        self,
        on_s: float = 0.5,
        off_s: float = 0.5,
        times: "int | None" = None,
        *,
        high: float = 1.0,
        low: float = 0.0,
        background: bool = False,
    ) -> "Effect":
        """Begin to blink; afterwards the light is as it was. Poll, wait for or await the result.

        on_s, off_s: the seconds at `high` and at `low`. A time too short for the chip is refused.
        times: how many blinks, or None to go on until something else is asked.
        high, low: the two brightnesses, from 0.0 (off) to 1.0.
        background: let a timer or a thread run it. CircuitPython has neither.
        """
        from leddrv.effects.signals import Blink

        blink = Blink(self._live().chip, on_s, off_s, times, high, low, background)
        return self._start(blink, background)

    def start_pulse(
        self,
        seconds: float = 2,
        times: "int | None" = None,
        *,
        high: float = 1.0,
        low: float = 0.0,
        background: bool = False,
    ) -> "Effect":
        """Begin to breathe; afterwards the light is as it was. Poll, wait for or await the result.

        seconds: for one breath, up and down. A time too short for the chip is refused.
        times: how many breaths, or None to go on until something else is asked.
        high, low: the brightness at the top and at the bottom, from 0.0 (off) to 1.0.
        background: let a timer or a thread run it. CircuitPython has neither.
        """
        from leddrv.effects.signals import Pulse

        pulse = Pulse(self._live().chip, seconds, times, high, low, background)
        return self._start(pulse, background)

    def start_effect(
        self,
        shape: "Callable[[float], float]",
        seconds: float,
        times: "int | None" = None,
        *,
        background: bool = False,
    ) -> "Effect":
        """Begin an effect of your own; afterwards the light is as it was.

        shape: gives a brightness, from 0.0 (off) to 1.0, for a phase from 0 to 1. If it raises or
            gives anything else, the effect ends.
        seconds: for one round. A time too short for the chip is refused.
        times: how many rounds, or None to go on until something else is asked.
        background: let a timer or a thread run it. CircuitPython has neither.
        """
        from leddrv.effects.signals import Custom

        return self._start(Custom(self._live().chip, shape, seconds, times, background), background)

    def start_follow(
        self,
        read: "Callable[[], float]",
        seconds: float = 1,
        deadband: float = 0.02,
        *,
        background: bool = False,
    ) -> "Effect":
        """Begin auto-brightness, until something else is asked. Poll or await the result.

        read: gives the brightness that is wanted, and is clamped to 0.0 (off) to 1.0. If it
            raises, the light stays where it is.
        seconds: the pace, as the time from dark to full.
        deadband: how far the reading must change before the light follows.
        background: let a timer or a thread run it. CircuitPython has neither.
        """
        from leddrv.effects.follow import Follow

        return self._start(Follow(read, seconds, deadband), background)

    def _start(self, shape: "Shape", background: bool) -> "Effect":
        if flag("background", background):
            from leddrv.effects.background import InBackground

            return InBackground(self._live(), shape)
        from leddrv.effects.runner import Effect

        return Effect(self._live(), shape)

    def fade(self, to: float, seconds: float) -> None:
        """Fade in equal steps to the eye, and return when that is over.

        to: the brightness to end on, from 0.0 (off) to 1.0.
        seconds: how long it takes.
        """
        from leddrv.effects.fade import Ramp
        from leddrv.effects.runner import Effect

        Effect(self._live(), Ramp(to, seconds), wait=True)

    def fade_async(self, to: float, seconds: float) -> "Coroutine[object, None, None]":
        """A coroutine that fades in equal steps to the eye. It begins when it is first run.

        to: the brightness to end on, from 0.0 (off) to 1.0.
        seconds: how long it takes.
        """
        from leddrv.effects.coroutines import fade

        return fade(self.start_fade, to, seconds)

    def deinit(self) -> None:
        """Go dark and release the pins. Safe to call twice; any other use then raises."""
        sequencer, hal = self._sequencer, self._sequencer.chip.hal
        try:
            sequencer.closed = True
            sequencer.run(sequencer.abort)
        finally:
            if hal.at_exit:
                hal.at_exit(self.deinit, False)

    def __enter__(self) -> "Self":
        self._live()
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()
