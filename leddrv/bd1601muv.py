"""BD1601MUV: a charge pump for four LEDs, set to one of 64 steps by counting edges on EN.

ROHM's datasheet is "Backlight LED Driver for Small LCD Panels (Charge Pump Type)", No. 11040EBT22.
"""

from leddrv.backlight import Backlight
from leddrv.checks import current_limit, integer, number
from leddrv.chip import Chip
from leddrv.curve import LIGHTNESS, brightness_for
from leddrv.hal import const
from leddrv.hal.pins import Pins
from leddrv.output import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from leddrv.hal.contract import HAL, PulseTrain

_STEPS = const(64)
_FULL_MA = const(30)
_LOW_MAX_US = const(100)  # a longer low may or may not switch the chip off
_OFF_US = const(660)  # a low of more than 640 us surely does
_TRIES = const(5)


class BD1601MUV(Backlight):
    """A BD1601MUV: four LEDs at one of 64 currents, from 0.47 to 30 mA each.

    en: the pin on EN, as a name, a GPIO number, a pin object or a digital output of your own.
        A serial port's name, such as "/dev/ttyAMA0", on Linux.
    max_step: a ceiling from 1 to 64 that is never passed, such as 42 for 20 mA LEDs.
        Brightness 1.0 is that step.
    engine: what times the pulses: "pio", "uart", "bitbang", or None for the best there is.
    phase_ns: for "pio", the length of each high and each low, from 100 to 50,000.
    state_machine: for "pio" on MicroPython, the machine to use; None takes a free one.
    max_ma: a limit on the mean current per string, or None.
    invert: the names of the pins that have an inverting stage in their wire, such as ("en",).
    brightness: the level to start at, from 0.0 (off) to 1.0.
    hal: a `leddrv.mock.MockHAL`, or None for the real pins.
    """

    def __init__(
        self,
        *,
        en: object,
        max_step: int = _STEPS,
        engine: "str | None" = None,
        phase_ns: int = 250,
        state_machine: "int | None" = None,
        max_ma: "float | None" = None,
        invert: "Sequence[str]" = (),
        brightness: float = 0.0,
        hal: "HAL | None" = None,
    ) -> None:
        if en is None:
            raise ValueError("en must be a pin, not None")
        max_step = integer("max_step", max_step, 1, _STEPS)
        if engine not in (None, "bitbang", "pio", "uart"):
            raise ValueError("engine must be None, 'bitbang', 'pio' or 'uart', not %r" % (engine,))
        phase_ns = round(number("phase_ns", phase_ns, 100, 50_000))
        if state_machine is not None:
            state_machine = integer("state_machine", state_machine, 0, 11)
            engine = engine or "pio"
            if engine != "pio":
                raise ValueError("state_machine needs engine 'pio', not %r" % engine)
        max_ma = current_limit(max_ma)
        brightness = number("brightness", brightness, 0, 1)
        with Pins(hal, invert, pulses={"en": en}) as pins:
            train = pins.open("en", "pulses", _LOW_MAX_US, engine, phase_ns, state_machine, 0)
            self._engine: str = train.name
            super().__init__(_Chip(pins, _Steps(pins.hal, train, max_step)), brightness, max_ma)

    @property
    def step(self) -> int:
        """The current step, from 0 (off) to `max_step`. Each adds 30/64 mA per LED."""
        return self._live().chip.given_count

    @step.setter
    def step(self, value: int) -> None:
        self._set_level(integer("step", value, 0, self._output.top), None)

    @property
    def engine(self) -> str:
        """What times the pulses: "bitbang", "pio" or "uart"."""
        self._live()
        return self._engine

    def _no_duty(self, *_: object) -> None:
        """Not on this chip: any use raises AttributeError, which names `step` and `current_ma`."""
        raise AttributeError("BD1601MUV has no duty: use step, current_ma or brightness")

    if not TYPE_CHECKING:  # else setting it would make an attribute, and leave the light dark
        duty = property(_no_duty, _no_duty)


class _Chip(Chip):
    output: "_Steps"

    def _fit(self) -> None:
        pass  # no limit depends on the pulse train

    def _start(self, count: int) -> int:
        return 0  # the first rising edge starts the chip

    def _stop(self) -> None:
        self.output.switch_off()


class _Steps(Output):
    """The pulse train on EN. Its count is the chip's step."""

    low = 1

    def __init__(self, hal: "HAL", en: "PulseTrain", top: int) -> None:
        self._hal = hal
        self.en = en
        self.high = self.top = self.full = top
        self.full_ma = _FULL_MA * top / _STEPS
        self.write = self._count_to
        self._step = 0
        # Each step gives way to the next halfway between them. These are the lightnesses there.
        halves = 2 * (top - 1)
        self._ends = [round(brightness_for(n / halves) * LIGHTNESS) for n in range(1, halves, 2)]

    def retune(self) -> None:
        self.en.retune()

    def count(self, lightness: int) -> int:
        low, high = 1, self.top
        while low < high:  # a binary search
            step = (low + high) // 2
            if lightness < self._ends[step - 1]:
                high = step
            else:
                low = step + 1
        return low

    def legal(self, count: int) -> int:
        return min(max(count, 1), self.top)

    def share(self, count: int) -> float:
        return count / self.top

    def switch_off(self) -> None:
        self._step = 0
        self.en.low()
        self._hal.sleep_us(_OFF_US)

    def _count_to(self, step: int) -> None:
        if step < self._step and not self._wraps_better(self._step, step):
            self.switch_off()
        for _ in range(_TRIES):
            if self.en.send((step - self._step) % _STEPS or _STEPS):
                self._step = step
                return
            self.switch_off()  # a low ran long, so the step is unknown: count again from off
        from leddrv.errors import TimingError

        raise TimingError(
            "EN stayed low for over %d us in each of %d tries; use a faster pin or another engine"
            % (_LOW_MAX_US, _TRIES)
        )

    def _wraps_better(self, now: int, step: int) -> bool:
        """Of the two ways down, whether wrapping puts out less wrong light, in steps times time.

        Wrapping is too bright by 1, 2, ... up to step 64. Switching off is too dark for a while.
        """
        if self.top < _STEPS or self.max_count < _STEPS:
            return False
        above = _STEPS - now
        return above * (above + 1) // 2 * self.en.period_ns <= step * _OFF_US * 1000
