import asyncio

import pytest
from pytest import approx

from leddrv.mock import MockHAL
from tests.rig import FULL_MA, PARTS, PWM_PARTS, peak_ma, rig, times


def blocking(hal, light, to, seconds):
    light.fade(to, seconds)


def polled(hal, light, to, seconds):
    fade = light.start_fade(to, seconds)
    while fade.update():
        hal.advance(0.004)


def awaited(hal, light, to, seconds):
    asyncio.run(light.fade_async(to, seconds))


def held(chip, since, least_s=0.001):
    """The currents that the chip kept for long enough to be seen."""
    levels = [level for level in chip.levels if level[0] >= since] + [(float("inf"),)]
    return [a[1] for a, b in zip(levels, levels[1:]) if b[0] - a[0] >= least_s]


@pytest.mark.parametrize("form", [blocking, polled, awaited])
@pytest.mark.parametrize("start, end", [(0, 1), (1, 0), (0.2, 0.7), (0.9, 0.1)])
@pytest.mark.parametrize("part", PARTS)
def test_on_time_never_backwards_and_exactly_on_target(part, start, end, form):
    hal, chip, light = rig(part, brightness=start)
    hal.advance(0.5)
    began = hal.now
    form(hal, light, end, 0.3)
    assert hal.now - began == approx(0.3, abs=0.007)
    hal.advance(0.02)
    currents = held(chip, began)
    assert currents == sorted(currents, reverse=end < start) and len(set(currents)) >= 20
    assert light.brightness == end
    assert chip.current_ma == approx(rig(part, brightness=end)[1].current_ma)
    assert (chip.state == "off") == (end == 0) and chip.violations == []


@pytest.mark.parametrize("part", PWM_PARTS)
def test_it_is_even_to_the_eye_and_a_late_update_catches_up(part):
    hal, chip, light = rig(part)
    fade = light.start_fade(1, 4)
    for lightness, luminance in ((0.25, 0.0442), (0.5, 0.1842), (0.75, 0.4828)):  # CIE 1931
        hal.advance(1)
        assert fade.update() and light.brightness == approx(lightness, abs=0.001)
        assert chip.current_ma / FULL_MA[part] == approx(luminance, abs=0.011)
    hal.advance(1000)
    assert not fade.update() and chip.current_ma == FULL_MA[part]


@pytest.mark.parametrize("engine, write_us", [("bitbang", 16), ("pio", 2), ("uart", 2)])
def test_a_bd1601muv_fade_down_shows_no_flash(engine, write_us):
    hal, chip, light = rig("BD1601MUV", hal=MockHAL(write_us=write_us), engine=engine)
    light.step = 20
    first = len(chip.levels) - 1
    light.fade(0, 1)
    steady, excess_nc, worst_nc = 20 * 30 / 64, 0, 0
    for (time, ma, _), (later, _, _) in zip(chip.levels[first:], chip.levels[first + 1 :]):
        if later - time > 0.002:
            assert ma <= steady
            steady, excess_nc = ma, 0
        excess_nc += max(0, ma - steady) * (later - time) * 1e6
        worst_nc = max(worst_nc, excess_nc)
    # One step for one millisecond; a bit-banged wrap gives sixty times that.
    assert worst_nc <= 30 / 64 * 1000 and chip.state == "off" and chip.violations == []


COMMANDS = {
    "brightness": lambda light: setattr(light, "brightness", 0.3),
    "current_ma": lambda light: setattr(light, "current_ma", 3),
    "on": lambda light: light.on(),
    "off": lambda light: light.off(),
    "restart": lambda light: light.restart(),
    "deinit": lambda light: light.deinit(),
    "another fade": lambda light: light.start_fade(0.1, 1),
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("part", PARTS)
def test_any_other_command_cancels_it(part, command):
    hal, _, light = rig(part)
    fade = light.start_fade(1, 1)
    hal.advance(0.5)
    assert fade.update()
    COMMANDS[command](light)
    writes = hal.writes
    hal.advance(0.2)
    assert not fade.update() and hal.writes == writes


def test_standby_cancels_it():
    _, chip, light = rig("BD9206EFV", brightness=0.5)
    fade = light.start_fade(1, 1)
    light.standby()
    assert not fade.update() and chip.state == "standby"


@pytest.mark.parametrize("part", PARTS)
def test_on_after_a_fade_out_returns_to_where_the_fade_began(part):
    hal, _, light = rig(part, brightness=0.6)
    fade = light.start_fade(0, 1)
    hal.advance(0.9)
    fade.update()
    light.fade(0, 0.1)  # a second press of the button
    light.on()
    assert light.brightness == 0.6


@pytest.mark.parametrize("part", PARTS)
def test_no_time_is_a_jump_and_dark_to_dark_stays_dark(part):
    hal, chip, light = rig(part)
    light.fade(0, 1)
    assert [ma for _, ma, _ in chip.levels] == [0]
    light.fade(1, 0)
    assert chip.current_ma == FULL_MA[part]


def test_a_slow_fade_in_does_not_fall_back_from_the_start_duty():
    hal, chip, light = rig("BD81A44", frequency=100)
    light.fade(0.1, 3)
    currents = held(chip, 0)
    assert currents == sorted(currents) and chip.violations == []


def test_a_fade_that_is_polled_twice_in_a_millisecond_does_not_fall_back():
    hal, chip, light = rig("BD81A44")
    fade = light.start_fade(0.5, 10)
    while fade.update() and hal.now < 0.5:
        hal.advance(0.0004)
    currents = held(chip, 0)
    assert currents == sorted(currents) and currents[-1] > 0


def test_async_does_not_block_through_discharge_or_start_duty():
    hal, chip, light = rig("BD81A44", discharge_ms=300)
    ticks = []

    async def main():
        task = asyncio.create_task(light.fade_async(1e-6, 0.05))
        while not task.done():
            ticks.append(hal.now)
            await hal.sleep_async(0.001)

    asyncio.run(main())
    assert max(b - a for a, b in zip(ticks, ticks[1:])) < 0.0012
    assert times(hal, "EN", True)[0] > 300_000 and hal.now > 0.46
    assert light.duty == light.min_duty and chip.violations == []


@pytest.mark.parametrize("after_s, lit", [(0.1, False), (0.35, True), (0.8, True)])
def test_a_cancelled_task_leaves_the_light_as_it_reads(after_s, lit):
    hal, chip, light = rig("BD81A44", discharge_ms=300)

    async def main():
        task = asyncio.create_task(light.fade_async(0.01, 1))
        await hal.sleep_async(after_s)
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)

    asyncio.run(main())
    assert hal.now == approx(after_s, abs=0.001)
    hal.advance(1)
    assert light.is_on == (chip.current_ma > 0) == lit and chip.violations == []


@pytest.mark.parametrize("part", PARTS)
def test_ctrl_c_in_a_fade_ends_dark(part):
    def interrupt():
        raise KeyboardInterrupt

    hal, chip, light = rig(part)
    hal.at(0.5, interrupt)
    with pytest.raises(KeyboardInterrupt):
        light.fade(1, 1)
    assert (chip.state, light.is_on, chip.violations) == ("off", False, [])


@pytest.mark.parametrize("uptime_s", [65.5, 2**29 / 1e3, 2**30 / 1e3, 30 * 86400])
def test_the_same_fade_across_every_tick_wrap(uptime_s):
    def edges(uptime_s):
        hal, _, light = rig("BD9206EFV", hal=MockHAL(uptime_s=uptime_s))
        light.fade(1, 0.2)
        return hal.events

    assert edges(uptime_s - 0.1) == edges(0)


def test_a_fade_can_outlast_the_ticks():
    hal, _, light = rig("BD9206EFV")
    fade = light.start_fade(1, 20 * 86400)
    for _ in range(10):
        hal.advance(86400)
        fade.update()
    assert light.brightness == approx(0.5)


@pytest.mark.parametrize("to, seconds, name", [(2, 1, "to"), (0.5, -1, "seconds")])
@pytest.mark.parametrize("form", [blocking, polled, awaited])
def test_bad_arguments_leave_a_running_fade_alone(form, to, seconds, name):
    hal, _, light = rig("BD9206EFV")
    running = light.start_fade(1, 1)
    with pytest.raises(ValueError, match=f"^{name} must be"):
        form(hal, light, to, seconds)
    assert running.update()


@pytest.mark.parametrize("part", PARTS)
def test_on_near_the_end_of_a_fade_out_returns_to_where_it_began(part):
    hal, _, light = rig(part, brightness=0.8)
    fade = light.start_fade(0, 1)
    hal.advance(0.97)
    assert fade.update() and light.last_brightness == 0.8
    light.on()
    assert light.brightness == 0.8 and not fade.update()


@pytest.mark.parametrize("part", PARTS)
def test_on_after_off_has_cut_a_fade_short_returns_to_the_level_reached(part):
    hal, _, light = rig(part, brightness=0.8)
    fade = light.start_fade(0, 1)
    hal.advance(0.5)
    fade.update()
    light.off()
    assert light.last_brightness == approx(0.4, abs=0.002)


def test_a_fade_in_that_gave_no_light_leaves_the_last_level():
    _, _, light = rig("BD81A44", brightness=0.7)
    light.off()
    light.start_fade(1, 2).cancel()
    assert (light.is_on, light.last_brightness) == (False, 0.7)


@pytest.mark.parametrize("to", [0.3, 0.7])
@pytest.mark.parametrize("after_s", [0.3, 0.8])
@pytest.mark.parametrize("part", PARTS)
def test_a_fade_that_replaces_a_blink_starts_from_what_is_showing(part, after_s, to):
    hal, chip, light = rig(part, brightness=0.5)
    light.start_blink(low=0.1, background=True)
    hal.advance(after_s)
    light.start_fade(to, 2, background=True)
    hal.advance(1.01)
    halfway = rig(part, brightness=((1 if after_s < 0.5 else 0.1) + to) / 2)[1].current_ma
    assert chip.current_ma == approx(halfway, rel=0.02) and chip.violations == []


@pytest.mark.parametrize("before", [0, 1])
@pytest.mark.parametrize("part", PARTS)
def test_a_fade_out_of_a_dim_pulse_neither_flashes_nor_cuts_out(part, before):
    hal, chip, light = rig(part, brightness=before)
    light.start_pulse(2, high=0.2, low=0.05, background=True)
    hal.advance(1)
    showing_ma, began = chip.current_ma, hal.now
    light.fade(0, 1)
    assert hal.now - began == approx(1, abs=0.01) and peak_ma(chip, began) <= showing_ma
    assert light.last_brightness == 1 and chip.violations == []


@pytest.mark.parametrize("part", PARTS)
def test_half_finished_toggles_do_not_shrink_the_level(part):
    hal, _, light = rig(part, brightness=0.8)
    light.off()
    for _ in range(3):
        fade = light.start_fade(light.last_brightness, 1)
        hal.advance(0.1)
        fade.update()
        light.fade(0, 0.5)
    light.on()
    assert light.brightness == 0.8
