"""The duties that a chip dimmed by PWM may be given."""

import pytest
from pytest import approx

from leddrv import BD9206EFV
from leddrv.mock import MockHAL
from tests.rig import FULL_MA, PINS, PWM_PARTS, rig


@pytest.mark.parametrize("part, least_us", [("BD6581GU", 50), ("BD9206EFV", 3.2), ("BD81A44", 1)])
@pytest.mark.parametrize("steps", [100, 1024, 2048, 4096, 8192])
@pytest.mark.parametrize("hz", [100, 333, 1000, 5000])
def test_the_lowest_level_meets_the_minimum_pulse_at_any_resolution(part, least_us, steps, hz):
    hal, chip, _ = rig(part, hal=MockHAL(pwm_steps=steps), frequency=hz, brightness=1e-6)
    hal.advance(0.2)
    _, _, high_ns, period_ns = hal.events[-1]
    assert least_us * 1000 <= high_ns <= least_us * 1000 + period_ns / steps
    assert chip.violations == []


@pytest.mark.parametrize(
    "part, notched", [("BD6581GU", 0.99), ("BD9206EFV", 0.9992), ("BD81A44", 1)]
)
def test_full_is_steady_high_or_else_the_highest_legal_duty(part, notched):
    _, chip, _ = rig(part, brightness=1)
    assert chip.current_ma == FULL_MA[part]
    hal, chip, light = rig(part, hal=MockHAL(pwm_solid=False), brightness=1)
    hal.advance(0.1)
    assert light.duty == approx(notched, abs=3e-5) and chip.violations == []


@pytest.mark.parametrize(
    "part, most", [("BD6581GU", 10000), ("BD9206EFV", 10000), ("BD81A44", 20000)]
)
def test_50_khz_is_refused_naming_the_range(part, most):
    with pytest.raises(ValueError, match=f"frequency must be .* from 100 to {most}, not 50000"):
        rig(part, frequency=50_000)


def test_a_port_with_no_legal_duty_at_all_is_refused():
    hal = MockHAL(pwm_steps=1, pwm_solid=False)
    with pytest.raises(ValueError, match="no legal duty"):
        BD9206EFV(en="EN", hal=hal)
    assert not hal.claimed


@pytest.mark.parametrize(
    "part, steps, hz",
    [
        ("BD6581GU", 100, 201),
        ("BD6581GU", 1024, 215),
        ("BD81A44", 1024, 986),
        ("BD9206EFV", 1024, 308),
    ],
)
def test_a_least_pulse_just_over_a_whole_count_is_rounded_up(part, steps, hz):
    hal, chip, light = rig(part, hal=MockHAL(pwm_steps=steps), frequency=hz, brightness=1e-6)
    hal.advance(0.1)
    assert chip.current_ma > 0 and chip.violations == []


@pytest.mark.parametrize("part", PWM_PARTS)
def test_deinit_at_any_phase_ends_low(part):
    for tenth in range(10):
        hal, chip, light = rig(part, frequency=1000, brightness=0.8)
        hal.advance(0.01 + tenth * 1e-4)
        light.deinit()
        assert not any(hal.level(pin.upper()) for pin in PINS[part])
        hal.advance(1)
        assert (chip.state, chip.violations) == ("off", [])
