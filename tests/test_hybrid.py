"""`hybrid=True`: the DAC dims down to 6 mA, and the PWM only below that."""

import pytest
from pytest import approx

import leddrv
from leddrv.mock import MockHAL
from tests.rig import peak_ma, rig_of, wiring

DIMMED = {"BD6581GU": "PWMDRV", "BD9206EFV": "EN"}
TIED = [("BD9206EFV", {"stby": 1}), ("BD6581GU", {"rstb": 1}), ("BD6581GU", {"pwmpow": 1})]


def hybrid(part, pins=None, bits=12, **options):
    hal = MockHAL()
    options = {"dac": hal.dac(bits=bits), "dac_reference_v": 3.3, "hybrid": True, **options}
    return rig_of(part, pins or wiring(part), hal, **options)


@pytest.mark.parametrize("part", DIMMED)
def test_a_fade_above_6_ma_has_no_edge(part):
    hal, chip, light = hybrid(part, brightness=1)
    hal.advance(0.02)
    events, seen = len(hal.events), len(chip.levels)
    light.fade(0.63, 0.5)
    light.current_ma = 6
    assert len(hal.events) == events and light.duty == 1
    assert len(chip.levels) - seen > 100 and chip.current_ma == approx(6, abs=0.03)


@pytest.mark.parametrize("part, least_duty", [("BD6581GU", 50e-6 * 200), ("BD9206EFV", 3.2e-3)])
def test_the_dimmest_level_is_the_shortest_pulse_at_6_ma(part, least_duty):
    _, chip, light = hybrid(part, brightness=1e-9)
    assert chip.current_ma == approx(6 * least_duty, rel=0.01)
    assert light.duty == light.min_duty == approx(least_duty, rel=0.01) and chip.violations == []


@pytest.mark.parametrize("frequency", [200, 1000, 9000])
@pytest.mark.parametrize("part", DIMMED)
def test_it_rises_with_the_level_with_no_step_at_the_hand_over(part, frequency):
    _, chip, light = hybrid(part, bits=16, frequency=frequency)
    currents = []
    for n in range(2500, 8000, 5):
        light.current_ma = n / 1000 + 1
        currents.append(chip.current_ma)
        assert chip.current_ma == approx(n / 1000 + 1, abs=0.004)
    assert currents == sorted(currents) and chip.violations == []


@pytest.mark.parametrize("frequency", [200, 9000])
@pytest.mark.parametrize("part", DIMMED)
def test_no_change_overshoots(part, frequency):
    hal, chip, light = hybrid(part, bits=16, frequency=frequency)
    levels = (3, 5.5, 5.97, 6, 6.5, 20)
    for old, new in ((old, new) for old in levels for new in levels):
        light.current_ma = old
        hal.advance(0.02)
        began = hal.now
        light.current_ma = new
        hal.advance(0.02)
        assert peak_ma(chip, began) <= max(old, new) + 0.005, (old, new)


@pytest.mark.parametrize("part, pins", TIED)
def test_with_the_dimming_pin_tied_it_starts_at_its_level_and_dims_to_6_ma(part, pins):
    _, chip, light = hybrid(part, pins)
    light.current_ma = 8
    assert peak_ma(chip) == approx(8, abs=0.03)
    light.fade(1e-6, 0.1)
    assert chip.current_ma == approx(6, abs=0.03)
    light.off()
    assert chip.current_ma == 0 and chip.violations == []


@pytest.mark.parametrize("part", DIMMED)
def test_the_full_scale_is_the_top_of_the_range(part):
    _, chip, light = hybrid(part, brightness=1)
    light.full_scale_ma = 12
    assert chip.current_ma == approx(12, abs=0.03)
    light.duty = 0.25
    assert chip.current_ma == approx(3, abs=0.02) and light.duty == approx(0.5, abs=0.001)


@pytest.mark.parametrize(
    "part, options, error",
    [
        ("BD9206EFV", {"en": 1, "hybrid": True}, "hybrid=True needs a dac"),
        ("BD9206EFV", {"en": 1, "hybrid": "yes"}, "hybrid must be True or False"),
        ("BD6581GU", {"failsel": 1, "hybrid": True}, "pwmdrv must be a pin"),
        ("BD6581GU", {"rstb": 1}, "pwmdrv must be a pin"),
    ],
)
def test_a_mistake_is_named_before_any_pin_moves(part, options, error):
    hal = MockHAL()
    with pytest.raises((TypeError, ValueError), match=error):
        getattr(leddrv, part)(**options, hal=hal)
    assert hal.writes == 0


@pytest.mark.parametrize("part, pins", [(part, None) for part in DIMMED] + TIED)
def test_a_new_full_scale_ends_a_blink_on_a_dark_light_with_no_flash(part, pins):
    hal, chip, light = hybrid(part, pins)
    light.start_blink(high=0.05, background=True)
    hal.advance(0.1)
    blink_ma = chip.current_ma
    light.full_scale_ma = 17
    hal.advance(0.1)
    assert peak_ma(chip) == approx(blink_ma) and chip.current_ma == 0
    light.on()
    assert chip.current_ma == approx(17, abs=0.05) and chip.violations == []


@pytest.mark.parametrize("max_ma", [12, 12.1])
def test_a_limit_at_the_full_scale_allows_for_the_rounding_of_the_dac(max_ma):
    # BD6581GU's current rises as the voltage falls, so a DAC that rounds down gives too much.
    _, chip, light = hybrid("BD6581GU", bits=8, max_ma=max_ma)
    light.full_scale_ma = 12
    light.on()
    assert 11.5 < chip.current_ma <= max_ma
