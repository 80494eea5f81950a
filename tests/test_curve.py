"""The fixed-point curve of the PWM chips, against CIE 1931 in floating point."""

import pytest

from leddrv.hal.pins import Pins
from leddrv.mock import MockHAL
from leddrv.pwm_output import PWMOutput


def luminance(lightness):
    return ((lightness + 0.16) / 1.16) ** 3 if lightness > 0.08 else lightness / 9.033


def curve(hz, on_us):
    duties = PWMOutput("PWM", hz, 1000, 10_000, 20)
    duties.open(Pins(MockHAL(), (), pwm={"pwm": "PWM"}), "pwm")
    duties.fit(on_us, 0)
    return duties


@pytest.mark.parametrize("hz, on_us", [(100, 1), (200, 50), (7000, 50)])
def test_it_rises_and_keeps_within_a_thousandth_and_one_count(hz, on_us):
    duties = curve(hz, on_us)
    counts = [duties.at(n / 65535) for n in range(1, 65536)]
    assert counts == sorted(counts) and (counts[0], counts[-1]) == (duties.low, 65535)
    for n, count in enumerate(counts[:-10], 1):
        exact = (duties.top - duties.low) * luminance(n / 65535)
        assert abs(count - duties.low - exact) <= exact / 1000 + 1


def test_its_two_parts_meet_whatever_the_least_duty():
    for on_us in range(1, 9900, 3):
        duties = curve(100, on_us)
        assert duties.at(0.08) <= duties.at(0.080001)
