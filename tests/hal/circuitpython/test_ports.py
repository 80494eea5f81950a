"""What is peculiar to one of CircuitPython's ports or builds."""

import sys
from types import SimpleNamespace

import pytest

from leddrv import BD81A44, BD1601MUV, BD9206EFV
from leddrv.mock import MockHAL
from tests.hal.ports import install


@pytest.fixture
def hal():
    return MockHAL(write_us=4)


@pytest.mark.parametrize("name, hz", [("cp-espressif", 20_000), ("cp-esp32c6", 6000)])
def test_espressif_cannot_retune_a_users_fast_pwm(hal, monkeypatch, name, hz):
    port = install(name, hal, monkeypatch)
    pwm = sys.modules["pwmio"].PWMOut(port.find(3), frequency=hz, variable_frequency=True)
    with pytest.raises(ValueError, match="make the PWMOut at that frequency"):
        BD81A44(en=1, pwm=pwm, frequency=1000, hal=port)


def test_a_users_fixed_pwm_cannot_follow_a_change_of_clock(hal, monkeypatch):
    port = install("cp-espressif", hal, monkeypatch)
    line = port.pwm(sys.modules["pwmio"].PWMOut(port.find(3), frequency=1000), 1000)
    sys.modules["microcontroller"].cpu.frequency = 80_000_000
    with pytest.raises(ValueError, match="variable_frequency=True"):
        line.retune(1000)


def test_a_build_without_pwmio_says_so_and_takes_another_output(hal, monkeypatch):
    port = install("cp-samd51", hal, monkeypatch, has_pwmio=False)
    with pytest.raises(ValueError, match="no pwmio"):
        BD9206EFV(stby=1, en=3, hal=port)
    assert hal.writes == 0
    channel = SimpleNamespace(duty_cycle=0, frequency=1000)
    BD9206EFV(en=channel, brightness=1, hal=port)
    assert channel.duty_cycle == 65535


def test_a_build_without_long_integers_counts_pulses_on_its_own_pins_only(hal, monkeypatch):
    port = install("cp-samd51", hal, monkeypatch, long_ints=False)
    expander = SimpleNamespace(value=None)
    with pytest.raises(ValueError, match="en: this build has no clock"):
        BD1601MUV(en=expander, hal=port)
    assert expander.value is None
    chip = hal.attach("bd1601muv", en=5)
    BD1601MUV(en=5, brightness=1, hal=port)
    assert chip.step == 64
