"""What all four drivers promise alike."""

import math

import pytest
from pytest import approx

import leddrv
from leddrv.mock import MockHAL
from tests.rig import FULL_MA, PARTS, PINS, peak_ma, rig, wiring

pytestmark = pytest.mark.parametrize("part", PARTS)


def test_construction_gives_no_light(part):
    hal, chip, light = rig(part)
    hal.advance(1)
    assert (light.is_on, light.brightness, light.current_ma) == (False, 0, 0)
    assert peak_ma(chip) == 0 and chip.violations == []


def test_first_light_is_no_brighter_than_asked(part):
    hal, chip, light = rig(part, brightness=0.3)
    hal.advance(1)
    assert peak_ma(chip) == approx(light.current_ma, rel=1e-3)
    assert chip.violations == []


# CIE 1931 lightness against relative luminance
@pytest.mark.parametrize("lightness, luminance", [(0.08, 0.008856), (0.5, 0.1842), (0.75, 0.4828)])
def test_brightness_is_cie_lightness_over_the_legal_range(part, lightness, luminance):
    _, chip, light = rig(part, brightness=1e-6)
    least, full = chip.current_ma, FULL_MA[part]
    light.brightness = lightness
    half_a_step = 0.24 if part == "BD1601MUV" else 0.002
    assert chip.current_ma == approx(least + (full - least) * luminance, abs=half_a_step)


def test_brightness_reads_back_so_small_increments_add_up(part):
    _, chip, light = rig(part)
    for _ in range(99):
        light.brightness += 0.01
    assert light.brightness == approx(0.99)
    assert chip.current_ma > 0.95 * FULL_MA[part]


def test_current_reads_back_what_the_chip_gets(part):
    _, chip, light = rig(part)
    light.current_ma = 7.4
    assert light.current_ma == approx(chip.current_ma, rel=1e-4)
    assert light.current_ma == approx(7.4, abs=0.24)
    assert light.full_scale_ma == FULL_MA[part]


@pytest.mark.parametrize("share", [1e-9, 0.004, 0.3, 1])
def test_brightness_after_a_linear_level_gives_that_level_again(part, share):
    _, _, light = rig(part)
    light.current_ma = share * FULL_MA[part]
    current, brightness = light.current_ma, light.brightness
    light.off()
    light.brightness = brightness
    assert light.current_ma == approx(current, rel=5e-4) and current > 0


def test_on_goes_to_full_first_and_then_to_the_last_level(part):
    _, chip, light = rig(part)
    light.on()
    assert (light.brightness, chip.current_ma) == (1, FULL_MA[part])
    light.brightness = 0.4
    lit = chip.current_ma
    light.brightness = 0
    assert (light.is_on, chip.current_ma) == (False, 0)
    light.on()
    assert (light.is_on, light.brightness, chip.current_ma) == (True, 0.4, lit)


def test_a_dim_start_after_a_bright_stop_shows_none_of_the_old_pulse(part):
    hal, chip, light = rig(part, brightness=1)
    hal.advance(0.2001)
    light.off()
    stopped = hal.now
    light.brightness = 0.2
    hal.advance(0.2)
    assert peak_ma(chip, stopped) == approx(light.current_ma, rel=1e-3)
    assert chip.violations == []


def test_restart_passes_through_off_to_the_same_level(part):
    hal, chip, light = rig(part, brightness=0.6)
    lit, before = chip.current_ma, len(chip.levels)
    light.restart()
    hal.advance(0.02)
    assert "off" in [state for _, _, state in chip.levels[before:]]
    assert (light.brightness, chip.current_ma, chip.violations) == (0.6, lit, [])


def test_restart_does_not_light_a_light_that_is_off(part):
    _, chip, light = rig(part)
    light.restart()
    assert not light.is_on and peak_ma(chip) == 0


def test_a_new_driver_takes_over_a_chip_that_was_left_on(part):
    hal, chip, _ = rig(part, brightness=0.9)
    hal.advance(0.3)
    light = getattr(leddrv, part)(**wiring(part), hal=hal, brightness=0.3)
    hal.advance(0.3)
    assert chip.current_ma == approx(light.current_ma, rel=1e-4)
    assert chip.violations == []


@pytest.mark.parametrize("name", ["brightness", "current_ma"])
@pytest.mark.parametrize(
    "value, error",
    [(-0.1, ValueError), (99, ValueError), (math.nan, ValueError), (math.inf, ValueError)]
    + [("1", TypeError), (None, TypeError), (True, TypeError)],
)
def test_a_bad_level_is_named_and_moves_no_pin(part, name, value, error):
    hal, _, light = rig(part, brightness=0.5)
    writes = hal.writes
    with pytest.raises(error, match=f"{name} must be a number from 0 to .*, not {value!r}"):
        setattr(light, name, value)
    assert (hal.writes, light.brightness) == (writes, 0.5)


@pytest.mark.parametrize("bad, error", [("", ValueError), (1.5, TypeError), (True, TypeError)])
def test_a_bad_last_pin_is_named_before_the_first_moves(part, bad, error):
    hal, last = MockHAL(), PINS[part][-1]
    with pytest.raises(error, match=last):
        getattr(leddrv, part)(**{**wiring(part), last: bad}, hal=hal)
    assert hal.writes == 0


def test_deinit_is_dark_released_repeatable_and_final(part):
    hal, chip, light = rig(part, brightness=1)
    light.deinit()
    light.deinit()
    assert (chip.state, chip.current_ma, hal.claimed) == ("off", 0, set())
    uses = [light.on, light.off, light.restart, light.__enter__]
    uses += [lambda: light.brightness, lambda: light.current_ma, lambda: light.is_on]
    for use in [*uses, lambda: setattr(light, "brightness", 1)]:
        with pytest.raises(RuntimeError, match="deinit"):
            use()


@pytest.mark.parametrize("error", [OSError("bus"), KeyboardInterrupt()])
@pytest.mark.parametrize("command", ["on", "off", "restart"])
def test_any_write_that_fails_leaves_it_dark_and_usable(part, command, error):
    failures = 0
    for write in range(8):
        hal, chip, light = rig(part, brightness=0 if command == "on" else 0.7)
        hal.fail_write(error, after=write)
        try:
            getattr(light, command)()
        except type(error):
            failures += 1
            hal.advance(0.2)
            assert (light.is_on, chip.state) == (False, "off")
            light.brightness = 0.5
            assert chip.current_ma == approx(light.current_ma, rel=1e-4)
    assert failures


def test_after_a_level_has_failed_on_gives_the_brightness_that_it_reads(part):
    hal, chip, light = rig(part, brightness=0.9)
    hal.advance(0.2)
    hal.fail_write()
    with pytest.raises(OSError):
        light.brightness = 0.3
    light.on()
    _, other_chip, _ = rig(part, brightness=light.brightness)
    assert chip.current_ma == approx(other_chip.current_ma)


def test_a_stop_that_cannot_be_written_is_tried_again_by_the_next_command(part):
    hal, chip, light = rig(part, brightness=0.7)
    hal.fail_write(pin=PINS[part][0].upper(), times=2)
    with pytest.raises(OSError):
        light.off()
    light.off()
    assert chip.state == "off"


def test_deinit_releases_everything_even_if_a_write_fails(part):
    hal, chip, light = rig(part, brightness=1)
    hal.fail_write()
    with pytest.raises(OSError):
        light.deinit()
    hal.advance(0.001)
    assert (chip.state, hal.claimed) == ("off", set())


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_exception_inside_with_ends_dark(part, error):
    hal, chip, light = rig(part, brightness=1)
    with pytest.raises(error), light:
        raise error
    assert (chip.state, hal.claimed) == ("off", set())


def test_from_a_millionth_to_full_it_is_never_dark_and_never_decreases(part):
    _, chip, light = rig(part)
    currents = []
    for brightness in [1e-6, 1e-5, 1e-4] + [n / 1000 for n in range(1, 1001)]:
        light.brightness = brightness
        currents.append(chip.current_ma)
    assert currents[0] > 0 and currents == sorted(currents) and currents[-1] == FULL_MA[part]


def test_a_constructor_that_fails_at_any_write_releases_everything(part):
    for write in range(rig(part, brightness=0.1)[0].writes):
        hal = MockHAL()
        chip = hal.attach(part, **wiring(part))
        hal.fail_write(after=write)
        with pytest.raises(OSError):
            getattr(leddrv, part)(**wiring(part), hal=hal, brightness=0.1)
        hal.advance(0.001)
        assert (hal.claimed, chip.state) == (set(), "off")
        getattr(leddrv, part)(**wiring(part), hal=hal, brightness=1)
        assert chip.current_ma == FULL_MA[part]


def test_brightness_u16_has_the_scale_of_brightness(part):
    (_, chip, light), (_, other_chip, other) = rig(part), rig(part)
    values = range(65536) if part == "BD1601MUV" else [*range(0, 65535, 97), 1, 65534, 65535]
    one_count_ma = 0 if part == "BD1601MUV" else FULL_MA[part] / 65535 * 1.001
    for value in values:
        light.brightness_u16 = value
        other.brightness = value / 65535
        assert abs(chip.current_ma - other_chip.current_ma) <= one_count_ma, value


@pytest.mark.parametrize("value", [0, 1, 2, 12345, 32768, 65534, 65535])
def test_brightness_u16_reads_back_in_both_units(part, value):
    _, chip, light = rig(part, brightness=0.5)
    light.brightness_u16 = value
    assert (light.brightness_u16, light.brightness) == (value, approx(value / 65535))
    assert light.is_on == (chip.current_ma > 0) == (value > 0)
    light.brightness = value / 65535
    assert light.brightness_u16 == value and type(light.brightness_u16) is int


def test_the_ends_of_brightness_read_as_the_ends_of_brightness_u16(part):
    _, _, light = rig(part)
    for brightness, value in [(1e-9, 1), (1, 65535), (0, 0)]:
        light.brightness = brightness
        assert light.brightness_u16 == value


@pytest.mark.parametrize(
    "name, value",
    [("brightness_u16", value) for value in (-1, 65536, 0.5, math.nan, "1", None, True)]
    + [("last_brightness", value) for value in (-0.1, 1.01, math.nan, "1", None, True)],
)
def test_a_bad_u16_or_last_brightness_changes_nothing(part, name, value):
    hal, _, light = rig(part, brightness=0.5)
    writes = hal.writes
    with pytest.raises((TypeError, ValueError), match=name):
        setattr(light, name, value)
    assert (hal.writes, light.brightness, light.last_brightness) == (writes, 0.5, 0.5)


def test_saving_the_brightness_of_a_dark_light_keeps_last_brightness(part):
    hal, chip, light = rig(part, brightness=0.3)
    light.off()
    light.last_brightness = light.brightness
    assert (light.is_on, light.last_brightness) == (False, 0.3)


def test_last_brightness_is_full_at_first_and_then_the_last_lit_level(part):
    _, _, light = rig(part)
    assert light.last_brightness == 1
    light.brightness = 0.3
    assert light.last_brightness == 0.3
    light.brightness_u16 = 13107
    light.brightness_u16 = 0
    assert light.last_brightness == approx(0.2)
    light.on()
    assert light.brightness_u16 == 13107


@pytest.mark.parametrize("before", [0, 0.9])
def test_setting_last_brightness_moves_no_pin_until_on(part, before):
    hal, chip, light = rig(part, brightness=before)
    hal.advance(1)
    writes = hal.writes
    light.last_brightness = 0.5
    assert (hal.writes, light.brightness, light.last_brightness) == (writes, before, 0.5)
    light.off()
    light.on()
    assert light.brightness == 0.5
    assert chip.current_ma == rig(part, brightness=0.5)[1].current_ma


def test_toggle_goes_between_dark_and_the_last_level(part):
    _, chip, light = rig(part)
    light.toggle()
    assert chip.current_ma == FULL_MA[part]
    light.brightness = 0.4
    lit_ma = chip.current_ma
    light.toggle()
    assert (light.is_on, chip.current_ma) == (False, 0)
    light.toggle()
    assert (light.brightness, chip.current_ma, chip.violations) == (0.4, lit_ma, [])


def test_a_fade_to_dark_keeps_last_brightness_and_one_to_a_level_moves_it(part):
    _, _, light = rig(part, brightness=0.7)
    light.fade(0, 0.2)
    assert light.last_brightness == 0.7
    light.fade(0.4, 0.2)
    assert (light.last_brightness, light.brightness_u16) == (0.4, 26214)


@pytest.mark.parametrize(
    "command, ends_on",
    [(lambda light: light.toggle(), 0), (lambda light: setattr(light, "brightness_u16", 99), 99)],
)
def test_toggle_and_brightness_u16_replace_a_fade(part, command, ends_on):
    hal, chip, light = rig(part, brightness=0.2)
    fade = light.start_fade(1, 1)
    hal.advance(0.5)
    assert fade.update() and light.brightness_u16 == approx(0.6 * 65535, rel=0.03)
    command(light)
    hal.advance(1)
    assert not fade.update()
    assert (light.brightness_u16, chip.violations) == (ends_on, [])


def test_u16_last_brightness_and_toggle_raise_after_deinit(part):
    hal, _, light = rig(part, brightness=0.5)
    light.deinit()
    writes = hal.writes
    for use in (
        light.toggle,
        lambda: light.brightness_u16,
        lambda: light.last_brightness,
        lambda: setattr(light, "brightness_u16", 0),
        lambda: setattr(light, "brightness_u16", 32768),
        lambda: setattr(light, "last_brightness", 0.5),
    ):
        with pytest.raises(RuntimeError, match="deinit"):
            use()
    assert hal.writes == writes
