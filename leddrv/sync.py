"""The clock on BD81A44's SYNC pin. Loaded only when that pin is wired."""

from leddrv.checks import number
from leddrv.hal.lines import lower
from leddrv.pwm_output import own_frequency

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.contract import PWM
    from leddrv.hal.pins import Pins

_MIN_HZ = 200_000
_MAX_HZ = 2_200_000
_ROUNDING = 0.02  # the most that a microcontroller's divider moves a frequency in this range


def _window(osc_hz: float) -> "tuple[int, int]":
    return max(_MIN_HZ, round(0.8 * osc_hz)), min(_MAX_HZ, round(1.2 * osc_hz))


def choose_sync_hz(pin: object, asked_hz: "float | None", osc_hz: float) -> int:
    """The frequency to ask for: kept far enough inside the window that rounding stays inside."""
    if pin is None:
        raise ValueError("sync_frequency needs a sync pin")
    low, high = _window(osc_hz)
    if asked_hz is not None:
        asked_hz = number("sync_frequency", asked_hz, low, high)
    else:  # a ready-made PWM keeps its own, if that is legal
        own_hz = own_frequency(pin[0] if isinstance(pin, (tuple, list)) and pin else pin)
        if low <= own_hz <= high:
            return round(own_hz)
    return round(min(max(asked_hz or osc_hz, low * (1 + _ROUNDING)), high * (1 - _ROUNDING)))


class SyncClock:
    """The PWM line on SYNC, or one for each chip."""

    def __init__(self, pins: "Pins", hz: float, osc_hz: float) -> None:
        self._hz = hz
        self._osc_hz = osc_hz
        opened = pins.open("sync", "pwm", hz, 0)
        self._lines: list[PWM] = getattr(opened, "members", [opened])
        self._check()

    def _check(self) -> None:
        """Refuse a PWM output that cannot be the converter's clock."""
        for line in self._lines:
            number("the sync output's frequency", line.frequency, *_window(self._osc_hz))
            if line.steps // 2 / line.steps - line.error_us * line.frequency / 1e6 < 0.4:
                raise ValueError(
                    "sync needs a duty from 40 to 60 %, and this PWM is too coarse for that"
                )

    def retune(self) -> None:
        for line in self._lines:
            line.retune(self._hz)
        self._check()

    def start(self) -> None:
        for line in self._lines:
            line.write(line.duty_of(line.steps // 2))

    def stop(self) -> None:
        lower(*self._lines)
