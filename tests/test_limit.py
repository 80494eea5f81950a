"""`max_ma`: the current never passes it, and nothing else changes."""

import math

import pytest
from pytest import approx

import leddrv
from leddrv.mock import MockHAL
from tests.rig import FULL_MA, PARTS, PWM_PARTS, peak_ma, rig, wiring

STEP_MA = 30 / 64


@pytest.mark.parametrize("part", PARTS)
def test_it_acts_at_once_keeps_the_level_and_can_be_lifted(part):
    _, chip, light = rig(part, brightness=0.9)
    before = chip.current_ma
    light.max_ma = 5
    assert 5 - (STEP_MA if part == "BD1601MUV" else 0.001) <= chip.current_ma <= 5.00001
    assert light.current_ma == approx(chip.current_ma, rel=1e-4)
    assert (light.max_ma, light.brightness, light.last_brightness) == (5, 0.9, 0.9)
    light.max_ma = None
    assert (chip.current_ma, chip.violations) == (before, [])


@pytest.mark.parametrize("part", PWM_PARTS)
def test_a_pwm_chip_is_not_restarted(part):
    _, chip, light = rig(part, brightness=1)
    seen = len(chip.levels)
    light.max_ma = 5
    assert light.duty == approx(5 / FULL_MA[part], rel=1e-3)
    assert {state for _, _, state in chip.levels[seen:]} <= {"on"}


@pytest.mark.parametrize("part", PARTS)
def test_as_an_argument_it_holds_from_the_first_light_and_through_a_restart(part):
    hal, chip, light = rig(part, brightness=1, max_ma=7.5)
    light.restart()
    light.brightness_u16 = 65000
    hal.advance(0.1)
    assert peak_ma(chip) == approx(7.5, rel=1e-3) and chip.violations == []


@pytest.mark.parametrize("part", PARTS)
def test_it_ends_no_effect(part):
    hal, chip, light = rig(part)
    fade = light.start_fade(1, 1, background=True)
    hal.advance(0.3)
    light.max_ma = 7.5
    hal.advance(0.6)
    assert fade.update() and light.brightness == approx(0.9, abs=0.03)
    hal.advance(0.2)
    assert light.brightness == 1 and peak_ma(chip) == approx(7.5, rel=1e-3)


@pytest.mark.parametrize("part", PARTS)
def test_under_the_dimmest_level_it_gives_that_level(part):
    _, chip, _ = rig(part, brightness=1, max_ma=0)
    assert chip.current_ma == rig(part, brightness=1e-9)[1].current_ma > 0


def test_bd1601muv_does_not_wrap_through_steps_above_it():
    _, chip, light = rig("BD1601MUV", engine="pio", max_ma=29)
    light.step = 64
    assert light.step == 61
    light.step = 60
    assert peak_ma(chip) == 61 * STEP_MA and chip.step == 60


def test_bd81a44s_start_duty_outranks_it_for_the_start_only():
    hal, chip, light = rig("BD81A44", frequency=100, max_ma=0.02)
    light.on()
    assert peak_ma(chip) == approx(0.003 * 50, rel=0.02) and hal.now > 0.16
    hal.advance(1)
    assert chip.current_ma == approx(0.02, rel=0.05) and (chip.state, chip.violations) == ("on", [])


@pytest.mark.parametrize("hybrid", [False, True])
@pytest.mark.parametrize("part", ["BD6581GU", "BD9206EFV"])
def test_raising_the_full_scale_does_not_pass_it(part, hybrid):
    hal = MockHAL()
    _, chip, light = rig(part, hal=hal, dac=hal.dac(), dac_reference_v=3.3, hybrid=hybrid, max_ma=5)
    light.full_scale_ma = 7
    light.on()
    hal.advance(0.02)
    light.full_scale_ma = 20
    hal.advance(0.02)
    assert 4.95 < chip.current_ma <= peak_ma(chip) <= 5.0001


@pytest.mark.parametrize("bad", [-1, math.nan, "5", True])
@pytest.mark.parametrize("part", PARTS)
def test_a_bad_limit_is_named_before_any_pin_moves(part, bad):
    hal = MockHAL()
    with pytest.raises((TypeError, ValueError), match="^max_ma must be a number"):
        getattr(leddrv, part)(**wiring(part), max_ma=bad, hal=hal)
    assert hal.writes == 0
    _, _, light = rig(part, brightness=1, max_ma=9)
    with pytest.raises((TypeError, ValueError), match="^max_ma must be a number"):
        light.max_ma = bad
    assert light.is_on and light.max_ma == 9
