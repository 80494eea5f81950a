"""A driver and a model of its chip on the same mock pins."""

import leddrv
from leddrv.mock import MockHAL

PINS = {
    "BD1601MUV": ("en",),
    "BD6581GU": ("rstb", "pwmpow", "pwmdrv", "failsel"),
    "BD9206EFV": ("stby", "en"),
    "BD81A44": ("en", "pwm", "fail1", "fail2"),
}
PARTS = tuple(PINS)
PWM_PARTS = PARTS[1:]
FULL_MA = {"BD1601MUV": 30, "BD6581GU": 20, "BD9206EFV": 20, "BD81A44": 50}
_CIRCUIT = ("riseth", "vset", "riset", "rrt", "discharge_ms", "start_duty", "start_ms", "dac")

chips = []  # those of the test that runs, for conftest.py to look at


def wiring(part, pins=None):
    return {pin: pin.upper() for pin in pins or PINS[part]}


def rig(part, pins=None, hal=None, **options):
    """Return (hal, chip, light). Each pin is named after its argument, in capitals."""
    hal = hal or MockHAL()
    circuit = {name: options[name] for name in _CIRCUIT if name in options}
    chip = hal.attach(part, **wiring(part, pins), **circuit)
    chips.append(chip)
    return hal, chip, getattr(leddrv, part)(**wiring(part, pins), **options, hal=hal)


def rig_of(part, wiring, hal=None, **options):
    """The same for any wiring. With tuples of pins in it, the chip is a tuple of models."""
    hal = hal or MockHAL()
    attached = hal.attach(part, **wiring, **options)
    chips.extend(attached if isinstance(attached, tuple) else [attached])
    return hal, attached, getattr(leddrv, part)(**wiring, **options, hal=hal)


def times(hal, pin, high):
    """When, in microseconds, a pin left low (high=True) or went steadily low."""
    return [t / 1000 for t, name, level, _ in hal.events if name == pin and bool(level) == high]


def peak_ma(chip, since=0):
    return max((ma for time, ma, _ in chip.levels if time >= since), default=0)
