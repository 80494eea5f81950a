"""MockHAL, as users' own tests meet it."""

import pytest
from pytest import approx

from leddrv import BD81A44
from leddrv.mock import MockHAL
from tests.rig import rig


def test_an_hour_of_20_khz_is_a_handful_of_events():
    hal, chip, _ = rig("BD81A44", frequency=20_000, brightness=0.5)
    hal.advance(3600)
    assert len(hal.events) < 10 and len(chip.levels) < 10
    assert chip.current_ma == approx(10, rel=0.01) and chip.violations == []


def test_pwm_finishes_its_period_before_it_changes():
    hal = MockHAL(write_us=0, pwm_steps=100)
    pwm = hal.pwm("P", 100)
    pwm.value(50)
    hal.advance(0.011)
    pwm.value(0)
    levels = []
    for _ in range(4):
        levels.append(hal.level("P"))
        hal.advance(0.003)
    assert levels + [hal.level("P")] == [1, 1, 0, 0, 0]


def test_a_stall_delays_only_the_chosen_write():
    hal = MockHAL(write_us=1)
    a, b = hal.output("A", 0), hal.output("B", 0)
    hal.stall(500, pin="A", after=1)
    for line, level in ((a, 1), (b, 1), (a, 0), (a, 1)):
        line.value(level)
    assert [event[0] // 1000 for event in hal.events[2:]] == [3, 4, 505, 506]


def test_at_reaches_into_a_drivers_wait():
    hal, chip, light = rig("BD81A44")
    hal.at(0.05, lambda: chip.inject("overheat"))
    light.brightness = 1e-6  # waits through the start duty
    assert chip.levels[-1] == (0.05, 0, "stopped")


def test_a_pin_can_be_tied_either_way():
    hal = MockHAL()
    chip = hal.attach("BD81A44", en="EN", leden1=True, leden2=False)
    BD81A44(en="EN", hal=hal, brightness=1)
    assert (chip.strings, chip.current_ma) == (3, 50)


def test_one_dict_serves_the_driver_and_the_model():
    wiring = {"en": "EN", "pwm": "PWM", "riset": 62_500, "channels": 3, "frequency": 200}
    hal = MockHAL()
    chip = hal.attach("bd81a44", **wiring)
    BD81A44(**wiring, hal=hal, brightness=1)
    assert (chip.strings, chip.current_ma) == (3, 80)


def test_mistakes_are_named():
    hal = MockHAL()
    with pytest.raises(TypeError, match="riset .* '62k' is not a number"):
        hal.attach("bd81a44", en="EN", riset="62k")
    with pytest.raises(ValueError, match="riset cannot be 0"):
        hal.attach("bd81a44", en="EN", riset=0)
    with pytest.raises(ValueError, match="one of bd1601muv, .* not 'bd1602'"):
        hal.attach("bd1602")
    with pytest.raises(TypeError, match="pwn"):
        hal.attach("bd81a44", en="EN", pwn="PWM")
    with pytest.raises(ValueError, match="no fault 'smoke'; it has .*led_short"):
        hal.attach("bd81a44", en="EN").inject("smoke")
    with pytest.raises(ValueError, match="seconds"):
        hal.advance(-1)


def test_a_callback_at_the_very_end_of_a_period_starts_no_pulse():
    hal = MockHAL(write_us=0, pwm_steps=100)
    chip = hal.attach("bd6581gu", pwmdrv="P")
    pwm = hal.pwm("P", 100)
    pwm.value(50)
    hal.advance(0.055)
    hal.at(0.06, lambda: None)
    pwm.value(0)
    hal.advance(0.1)
    assert hal.events[-1] == (60_000_000, "P", 0, 1) and chip.violations == []
