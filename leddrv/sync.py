"""The rules for a clock on BD81A44's SYNC pin. Loaded only when that pin is wired."""

from leddrv.checks import number
from leddrv.hal.pins import own_frequency

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.contract import PWM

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
        own_hz = own_frequency(pin)
        if low <= own_hz <= high:
            return round(own_hz)
    return round(min(max(asked_hz or osc_hz, low * (1 + _ROUNDING)), high * (1 - _ROUNDING)))


def check_sync(clock: "PWM", osc_hz: float) -> None:
    """Refuse a PWM output that cannot be the converter's clock."""
    number("the sync output's frequency", clock.frequency, *_window(osc_hz))
    if clock.steps // 2 / clock.steps - clock.error_us * clock.frequency / 1e6 < 0.4:
        raise ValueError("sync needs a duty from 40 to 60 %, and this PWM is too coarse for that")
