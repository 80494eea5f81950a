"""Testing your own code on mock pins. Run it with pytest."""

import pytest

from leddrv import BD81A44
from leddrv.mock import MockHAL

WIRING: dict = {"en": "GP11", "pwm": "GP12", "fail2": "GP15"}


def follow_daylight(light, lux):
    """The code under test."""
    light.fade(min(1.0, 0.05 + lux / 1000), seconds=0.5)
    return "service" if light.faults else "ok"


@pytest.fixture
def bench():
    hal = MockHAL()
    chip = hal.attach("bd81a44", **WIRING)
    with BD81A44(**WIRING, hal=hal) as light:
        yield chip, light
    assert chip.violations == []


def test_night_is_dim_but_not_dark(bench):
    chip, light = bench
    assert follow_daylight(light, lux=0) == "ok"
    assert 0 < chip.current_ma < 1


def test_an_open_string_asks_for_service(bench):
    chip, light = bench
    chip.inject("led_open")
    assert follow_daylight(light, lux=2000) == "service"
