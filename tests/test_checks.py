"""Numbers as programs really make them."""

import struct
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from pytest import approx

from leddrv import BD81A44
from leddrv.mock import MockHAL
from tests.rig import FULL_MA, PARTS, rig


def single(value):
    return struct.unpack("f", struct.pack("f", value))[0]


@pytest.mark.parametrize("part", PARTS)
def test_twenty_steps_reach_either_end(part):
    _, chip, light = rig(part)
    for _ in range(20):
        light.brightness += 0.05
    assert (light.brightness, chip.current_ma) == (1, FULL_MA[part])
    for _ in range(20):
        light.brightness = single(light.brightness - single(0.05))
    assert (light.brightness, chip.state) == (0, "off")


@pytest.mark.parametrize("name, full", [("brightness", 1), ("duty", 1), ("current_ma", 50)])
def test_only_a_millionth_past_an_end_is_that_end(name, full):
    _, chip, light = rig("BD81A44")
    for share, ma in ((1 + 9e-7, 50), (-9e-7, 0)):
        setattr(light, name, share * full)
        assert chip.current_ma == ma
    for share in (1 + 2e-6, -2e-6):
        with pytest.raises(ValueError, match=name):
            setattr(light, name, share * full)


@pytest.mark.parametrize("kind", [numpy.float32, numpy.float64, Decimal, Fraction])
@pytest.mark.parametrize("part", PARTS)
def test_other_kinds_of_number(part, kind):
    _, chip, light = rig(part, brightness=kind(0.25))
    for value in (0.5, 1, 0):
        light.brightness = kind(value)
        assert type(light.brightness) is float and light.brightness == value
    light.fade(kind(0.75), kind(0.0625))
    light.last_brightness = kind(0.5)
    assert (light.brightness, light.last_brightness) == (0.75, 0.5)
    light.current_ma = kind(7.5)
    assert chip.current_ma == approx(7.5, rel=1e-3)
    with pytest.raises(ValueError, match="brightness must be"):
        light.brightness = kind(2)


def test_other_kinds_of_integer_and_of_option():
    _, chip, light = rig("BD1601MUV", max_step=numpy.int64(40))
    light.step = numpy.uint8(7)
    assert chip.step == 7
    light.brightness_u16 = numpy.uint16(65535)
    assert chip.step == 40 and type(light.brightness_u16) is int
    hal = MockHAL()
    chip = hal.attach("bd81a44", en=1, pwm=2)
    options = {"frequency": Decimal(500), "riset": numpy.int64(100_000), "rrt": Fraction(27_000)}
    light = BD81A44(en=numpy.int64(1), pwm=2, brightness=numpy.int64(1), hal=hal, **options)
    assert (light.frequency, chip.current_ma) == (500, 50)
