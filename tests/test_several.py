"""Tuples of pins: several chips as one light."""

import warnings
from types import SimpleNamespace

import pytest
from pytest import approx

from leddrv import BD81A44, BD1601MUV, BD9206EFV, FaultMonitor
from leddrv.mock import MockHAL
from tests.rig import rig_of

THREE = {"en": 11, "sync": 9, "pwm": (12, 2, 4), "trim": (1, 0.95, 0.5)}


@pytest.mark.parametrize("invert", [(), ("en", "pwm")])
@pytest.mark.parametrize("frequency", [100, 1000])
def test_three_bd81a44_start_dim_together_with_no_latch(frequency, invert):
    hal, chips, light = rig_of("BD81A44", THREE, frequency=frequency, invert=invert)
    light.brightness = 1e-6
    hal.advance(1)
    for chip in chips:  # each has its shortest pulse, which is 1 us
        assert chip.current_ma == approx(50 * frequency * 1e-6, rel=0.08)
        assert (chip.state, chip.violations) == ("on", [])


def test_each_chip_gets_its_share():
    _, chips, light = rig_of("BD81A44", THREE)
    for ma in (10, 50):
        light.current_ma = ma
        assert light.current_ma == approx(ma, rel=1e-4)
        assert [chip.current_ma for chip in chips] == approx([ma, 0.95 * ma, ma / 2], rel=1e-3)


def test_a_trim_does_not_take_a_line_into_a_forbidden_duty():
    pins = {"rstb": (1, 2), "pwmdrv": (3, 4), "trim": (1, 0.995)}
    hal, chips, _ = rig_of("BD6581GU", pins, brightness=1)
    hal.advance(0.1)
    assert [chip.current_ma for chip in chips] == approx([20, 19.8], rel=1e-3)  # 50 us off
    assert [chip.violations for chip in chips] == [[], []]


@pytest.mark.parametrize(
    "flags", [{"fail1": 20, "fail2": 21}, dict.fromkeys(("fail1", "fail2"), (20, 21, 22))]
)
def test_one_monitor_restarts_them_all_for_a_fault_in_one(flags):
    hal, chips, light = rig_of("BD81A44", THREE | flags, brightness=0.8)
    events = []
    FaultMonitor(light, callback=lambda event: events.append(event.kind), background=True)
    chips[2].inject("led_open", 0.1)
    hal.advance(3)
    assert events[-2:] == ["restart", "recovered"]
    assert [(chip.strings, chip.violations) for chip in chips] == [(4, [])] * 3


@pytest.mark.parametrize("pin", ["A", "B", "S", "T"])
def test_a_line_that_fails_leaves_every_chip_dark(pin):
    hal, chips, light = rig_of("BD9206EFV", {"stby": ("S", "T"), "en": ("A", "B")}, brightness=1)
    hal.fail_write(pin=pin)
    with pytest.raises(OSError):
        light.restart()
    assert [chip.state for chip in chips] == ["off", "off"]
    light.deinit()
    assert hal.claimed == set()


def test_pwm_objects_keep_their_own_frequency():
    outputs = [SimpleNamespace(duty_cycle=0, frequency=2000, pin=pin) for pin in (1, 2)]
    light = BD9206EFV(en=outputs, brightness=1, hal=MockHAL())
    assert light.frequency == 2000 and [each.duty_cycle for each in outputs] == [65535] * 2


@pytest.mark.parametrize(
    "options, error",
    [
        ({"pwm": ()}, "pwm must be a pin or a tuple of pins"),
        ({"pwm": (1, (2, 3))}, "pwm must be a pin or a tuple of pins"),
        ({"pwm": (1, None)}, r"pwm\[1\]"),
        ({"pwm": (1, 1)}, "given twice"),
        ({"pwm": (1, 11)}, "given twice"),
        ({"pwm": (1, 2), "sync": (3, 4, 5)}, "pwm has 2 pins and sync has 3"),
        ({"pwm": 1, "trim": (1,)}, "trim needs a tuple of pins"),
        ({"pwm": (1, 2), "trim": 0.9}, "trim must be a tuple"),
        ({"pwm": (1, 2), "trim": (1,)}, "trim has 1 numbers for 2 pins"),
        ({"pwm": (1, 2), "trim": (1, 0)}, "above 0"),
        ({"pwm": (1, 2), "trim": (1, 1.1)}, "trim must be a number from 0 to 1"),
        ({"pwm": (1, 2), "trim": (1, 0.001)}, "under start_duty"),
    ],
)
def test_a_mistake_is_named_before_any_pin_moves(options, error):
    hal = MockHAL()
    with pytest.raises((TypeError, ValueError), match=error):
        BD81A44(en=11, **options, hal=hal)
    assert hal.writes == 0 and hal.driven == []


def test_bd1601muv_takes_no_tuple():
    with pytest.raises(TypeError, match="en must be a pin"):
        BD1601MUV(en=(1, 2), hal=MockHAL())


def test_a_second_light_on_a_pin_is_accepted_with_a_warning():
    hal = MockHAL()
    first = BD81A44(en=11, pwm=12, fail1=14, hal=hal)
    with pytest.warns(UserWarning, match=r"en: .* pin 'GP11'.* tuples"):
        BD81A44(en="GP11", pwm=2, hal=hal).deinit()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        BD81A44(en=3, pwm=4, fail1=14, hal=hal)  # an input may be shared
        first.deinit()
        BD81A44(en=11, pwm=12, hal=hal)
