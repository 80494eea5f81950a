"""The level, the switch, the idle times, and sharing the light."""

import pytest
from pytest import approx

from leddrv import Dimmer, FaultMonitor
from leddrv.mock import MockHAL
from tests.dimmer.bench import FORMS, Bench
from tests.interrupting import interrupt
from tests.rig import PARTS, peak_ma, rig

IDLE = {"dim_after_s": 2, "off_after_s": 4}
every_form = pytest.mark.parametrize("form", FORMS)


@every_form
@pytest.mark.parametrize("part", PARTS)
def test_it_dims_sleeps_and_wakes_to_the_users_level(part, form):
    bench = Bench(part, form, level=0.8, **IDLE)
    dimmer = bench.dimmer
    assert peak_ma(bench.chip) == 0
    assert (bench.run(1), dimmer.state, dimmer.wake()) == (0.8, "on", False)
    assert (bench.run(3), dimmer.state) == (0.1, "dimmed")
    assert (bench.run(2), dimmer.state, bench.chip.state) == (0, "asleep", "off")
    assert (dimmer.level, dimmer.is_on, dimmer.wake()) == (0.8, True, True)
    assert bench.run(1) == 0.8


def test_idling_never_raises_a_dim_light_nor_goes_under_the_floor():
    bench = Bench(level=0.03, dim_after_s=1)
    bench.run(3)
    bench.dimmer.wake()
    assert bench.run(0.5) == 0.03 and peak_ma(bench.chip) == bench.chip.current_ma
    assert Bench(level=0.8, floor=0.2, dim_after_s=1).run(2) == 0.2


@every_form
def test_the_switch(form):
    bench = Bench(form=form, level=0.4)
    dimmer = bench.dimmer
    dimmer.level = 0
    assert (dimmer.wake(), bench.run(1), dimmer.state, dimmer.level) == (False, 0, "off", 0.4)
    assert peak_ma(bench.chip) == 0
    dimmer.toggle()
    assert bench.run(1) == 0.4
    dimmer.off()
    dimmer.level = 0.6
    assert (bench.run(1), dimmer.is_on) == (0.6, True)


def test_the_first_level_is_the_lights_last():
    assert Bench(light={"brightness": 0.3}).run(1) == 0.3
    assert Bench().run(1) == 1


@pytest.mark.parametrize("delta", [0.05, 0.001])
def test_each_key_press_shows_on_bd1601muv_and_none_switches_off(delta):
    bench = Bench("BD1601MUV", level=0.001, fade_s=0)
    for way, end in (1, 64), (-1, 1):
        while bench.run(0.04) and bench.chip.step != end:
            before = bench.chip.step
            bench.dimmer.adjust(way * delta)
            bench.run(0.04)
            assert (bench.chip.step - before) * way > 0
        bench.dimmer.adjust(way)
        assert bench.run(0.04) and bench.chip.step == end


def test_keys_stay_between_the_floor_and_1():
    dimmer = Bench(level=0.8, floor=0.05).dimmer
    dimmer.adjust(0.3)
    assert dimmer.level == 1
    dimmer.adjust(-2)
    assert dimmer.level == 0.05


def test_a_held_key_moves_the_light_while_it_is_held():
    bench = Bench(level=0.1)
    bench.run(1)
    currents = bench.trace(1, lambda: bench.dimmer.adjust(0.01))
    assert currents == sorted(currents) and bench.light.brightness > 0.4


@every_form
@pytest.mark.parametrize("after_s", [0, 0.001, 0.1, 1])
@pytest.mark.parametrize("part", ["BD9206EFV", "BD81A44"])
def test_it_carries_on_after_a_blink(part, after_s, form):
    bench = Bench(part, form, level=0.02)
    if after_s:
        bench.run(after_s, 0.001)
    bench.light.start_blink(0.1, 0.1, 2).wait()
    assert (bench.run(1), bench.dimmer.level) == (0.02, 0.02)


def test_a_key_waits_for_a_blink_but_off_ends_it():
    bench = Bench(level=0.5)
    bench.run(1)
    blink = bench.light.start_blink(times=1, background=True)
    bench.dimmer.level = 0.7
    assert bench.run(0.3) == 1 and blink.update() and bench.run(2) == 0.7
    blink = bench.light.start_blink(background=True)
    bench.dimmer.off()
    assert not blink.update() and bench.run(1) == 0


@every_form
@pytest.mark.parametrize("after_s", [0.001, 0.1, 1, 3, 4.1])
@pytest.mark.parametrize("gap_s", [0, 1])
def test_the_lights_own_off_stands_and_its_on_returns_to_the_level(gap_s, after_s, form):
    bench = Bench("BD81A44", form, level=0.8, **IDLE)
    bench.run(max(after_s, 0.03 * (form == "background")), 0.001)
    if not bench.light.is_on:
        return  # cancelling the task has finished a fade out
    bench.light.off()
    if gap_s:
        bench.dimmer.wake()
        assert (bench.run(gap_s), bench.dimmer.state) == (0, "off")
    bench.light.on()
    assert (bench.run(1), bench.dimmer.level, bench.dimmer.state) == (0.8, 0.8, "on")


@every_form
@pytest.mark.parametrize("after_s", [0.1, 1, 3, 5])
@pytest.mark.parametrize("fade_s", [0, 0.2])
def test_a_level_given_to_the_light_becomes_the_users(fade_s, after_s, form):
    bench = Bench(form=form, level=0.8, **IDLE)
    bench.run(after_s)
    if fade_s:
        bench.light.fade(0.3, fade_s)
    else:
        bench.light.brightness = 0.3
    assert (bench.run(1), bench.dimmer.level, bench.run(2)) == (0.3, 0.3, 0.1)


def test_the_last_command_wins_between_two_updates():
    bench = Bench(level=0.8)
    bench.run(1)
    bench.light.off()
    bench.dimmer.on()
    assert bench.run(1) == 0.8
    bench.light.start_fade(0.1, 10, background=True)
    bench.dimmer.level = 0.6
    assert bench.run(1) == 0.6


@pytest.mark.parametrize(
    "command, end",
    [
        (lambda bench: bench.light.off(), 0),
        (lambda bench: bench.dimmer.off(), 0),
        (lambda bench: setattr(bench.light, "brightness", 0.3), 0.3),
        (lambda bench: bench.dimmer.adjust(-0.25), 0.5),
    ],
)
def test_a_command_before_every_line_of_an_update_is_not_lost(command, end):
    line = 0
    while True:
        bench = Bench(level=0.75, fade_s=0.1)
        bench.run(0.03)
        if interrupt(bench.dimmer.update, line, lambda b=bench: command(b)) <= line:
            break
        assert bench.run(0.2) == end, line
        line += 1
    assert line > 50


def test_after_an_error_it_stays_off():
    bench = Bench(level=0.8)
    bench.run(0.1)
    bench.hal.fail_write()
    with pytest.raises(OSError):
        bench.run(0.1)
    assert (bench.run(1), bench.dimmer.state) == (0, "off")


@pytest.mark.parametrize("seconds, end", [(0.4, 0.8), (None, 0)])
def test_beside_a_monitor_and_under_a_limit(seconds, end):
    bench = Bench("BD81A44", "background", {"max_ma": 10}, level=0.8)
    FaultMonitor(bench.light, background=True)
    bench.chip.inject("overvoltage", seconds)
    assert (bench.run(10), bench.dimmer.level) == (end, 0.8)
    assert peak_ma(bench.chip) <= 10.001 and bench.chip.current_ma == approx(12.5 * end, rel=1e-3)


def test_no_timer_is_pending_without_work():
    bench = Bench(form="background", level=0.8, sensor=lambda: 1, store=bytearray(10), **IDLE)
    bench.run(5)
    assert not bench.has_timer
    bench.dimmer.off()
    bench.run(2.1)
    assert not bench.has_timer
    bench.dimmer.on()
    bench.run(2.1)
    bench.light.off()
    assert not bench.has_timer
    bench.light.on()
    bench.dimmer.cancel()
    assert not bench.has_timer and bench.run(0) == 0.8


def test_a_steady_light_with_no_idle_time_needs_no_timer():
    bench = Bench(form="background")
    bench.run(1)
    assert not bench.has_timer


@pytest.mark.parametrize("uptime_s", [0, 2**29 / 1000 - 1])
def test_across_the_wrap_of_the_ticks_and_days_of_idling(uptime_s):
    day = 86_400
    hal = MockHAL(uptime_s=uptime_s)
    bench = Bench(light={"hal": hal}, level=0.8, dim_after_s=2, off_after_s=10 * day)
    assert (bench.run(1.9), bench.run(1)) == (0.8, 0.1)
    assert [bench.run(day, 600) for _ in range(9)] == [0.1] * 9
    assert [bench.run(2 * day, 600) for _ in range(9)] == [0] * 9
    assert bench.dimmer.wake() and bench.run(1) == 0.8


@pytest.mark.parametrize(
    "options",
    [
        {"level": 2},
        {"floor": -1},
        {"sensor": 0.5},
        {"dim_after_s": -1},
        {"dim_to": None},
        {"off_after_s": "1"},
        {"fade_s": -1},
        {"store": 5},
        {"store": bytearray(9)},
        {"store_at": 7, "store": bytearray(16)},
        {"background": "yes"},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(options))} must"):
        Dimmer(rig("BD9206EFV")[2], **options)
