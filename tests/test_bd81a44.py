import pytest
from pytest import approx

from leddrv import BD81A44
from leddrv.mock import MockHAL
from tests.rig import peak_ma, rig, times


@pytest.mark.parametrize("riset, ma", [(100_000, 50), (250_000, 20), (41_000, 122)])
def test_current_from_riset(riset, ma):
    _, chip, light = rig("BD81A44", riset=riset, brightness=1)
    assert light.current_ma == approx(ma, abs=0.1) == chip.current_ma


@pytest.mark.parametrize("hz, ratio", [(100, 9000), (1000, 990), (20_000, 50)])
def test_the_lowest_duty_is_one_microsecond(hz, ratio):
    hal, chip, light = rig("BD81A44", frequency=hz, brightness=1e-6)
    hal.advance(0.5)
    assert hz * 1e-6 <= light.duty == light.min_duty <= 1 / ratio
    assert chip.state == "on" and chip.violations == []


@pytest.mark.parametrize("discharge_ms, least_ms", [(0, 2), (30, 30)])
def test_en_stays_low_for_2_ms_and_the_discharge(discharge_ms, least_ms):
    hal, chip, light = rig("BD81A44", discharge_ms=discharge_ms, brightness=0.5)
    light.restart()
    low_ms = (times(hal, "EN", True)[-1] - times(hal, "EN", False)[-1]) / 1000
    assert least_ms <= low_ms < least_ms + 2 and chip.violations == []


def test_time_already_spent_off_counts():
    hal, _, light = rig("BD81A44", discharge_ms=500)
    hal.advance(1)
    light.on()
    assert hal.now < 1.001


def test_dark_is_en_low_so_the_pwm_low_latch_never_runs_out():
    hal, chip, light = rig("BD81A44", rrt=3690, frequency=100, brightness=0.5)
    light.duty = 0
    hal.advance(10)
    light.on()
    hal.advance(1)
    assert chip.state == "on" and chip.violations == []


@pytest.mark.parametrize("channels, leden", [(4, (0, 0)), (3, (1, 0)), (2, (0, 1)), (1, (1, 1))])
def test_leden_table(channels, leden):
    hal, chip, light = rig("BD81A44", ["en", "pwm", "leden1", "leden2"], channels=channels)
    light.on()
    assert (hal.level("LEDEN1"), hal.level("LEDEN2")) == leden and chip.strings == channels
    light.deinit()
    assert chip.violations == []


@pytest.mark.parametrize("level", [0, 1, True])
def test_shdeten_level(level):
    hal, _, _ = rig("BD81A44", ["en", "shdeten"], shdeten_level=level, brightness=1)
    assert hal.level("SHDETEN") == level


STRAPS = ("LEDEN1", "LEDEN2", "SHDETEN")


def strapped(**options):
    pins = ["en", "pwm", "leden1", "leden2", "shdeten"]
    return rig("BD81A44", pins, channels=1, shdeten_level=1, **options)


def assert_never_above_vreg(hal):
    levels = {}
    for _, pin, high, _ in hal.events:
        levels[pin] = high
        assert levels.get("EN") or not any(levels.get(strap) for strap in STRAPS)


@pytest.mark.parametrize("hz, rrt", [(100, 27_000), (100, 3690), (20_000, 27_000)])
@pytest.mark.parametrize("brightness", [1e-6, 0.5, 1])
def test_leden_and_shdeten_are_high_only_while_vreg_is_up_and_around_all_pulses(
    hz, rrt, brightness
):
    for phase in range(10):
        hal, chip, light = strapped(frequency=hz, rrt=rrt, brightness=brightness)
        hal.advance(0.2 + phase / hz / 10)
        light.off()
        (en_up,), en_down = times(hal, "EN", True), times(hal, "EN", False)[-1]
        for strap in STRAPS:
            assert en_up + 1000 <= times(hal, strap, True)[0] < times(hal, "PWM", True)[0]
            assert times(hal, strap, False)[-1] < en_down
        assert_never_above_vreg(hal)
        assert (chip.state, chip.violations) == ("off", [])


@pytest.mark.parametrize("command", ["restart", "deinit"])
@pytest.mark.parametrize("pin", ["PWM", *STRAPS])
def test_leden_and_shdeten_fall_first_even_if_a_write_fails(command, pin):
    hal, chip, light = strapped(brightness=0.5)
    hal.fail_write(pin=pin)
    with pytest.raises(OSError):
        getattr(light, command)()
    assert_never_above_vreg(hal)
    assert chip.state == "off"


def test_a_new_driver_lowers_leden_and_shdeten_before_en():
    hal, chip, _ = strapped(brightness=0.5)
    hal.advance(0.3)
    BD81A44(en="EN", pwm="PWM", leden1="LEDEN1", leden2="LEDEN2", shdeten="SHDETEN", hal=hal)
    assert_never_above_vreg(hal)
    assert (chip.state, chip.violations) == ("off", [])


@pytest.mark.parametrize("css, start_ms", [(47e-9, 128), (68e-9, 141), (0.1e-6, 161)])
@pytest.mark.parametrize("straps", [{}, {"leden1": "LEDEN1", "channels": 3}])
def test_the_start_duty_follows_start_ms(css, start_ms, straps):
    hal = MockHAL()
    chip = hal.attach("bd81a44", en="EN", pwm="PWM", css=css, **straps)
    BD81A44(en="EN", pwm="PWM", start_ms=start_ms, brightness=0.001, hal=hal, **straps)
    hal.advance(1)
    assert (chip.state, chip.violations) == ("on", [])
    assert peak_ma(chip) / 50 == approx(0.463 / start_ms, rel=0.07)  # t1 is 46.3 ms at 1 %


@pytest.mark.parametrize("start_ms, t2_ms", [(5, 128), (105, 128), (500, 160.3)])
def test_the_start_duty_follows_no_further_than_a_smaller_legal_css(start_ms, t2_ms):
    hal = MockHAL()
    chip = hal.attach("bd81a44", en="EN", pwm="PWM", start_ms=start_ms)
    BD81A44(en="EN", pwm="PWM", start_ms=start_ms, brightness=0.01, hal=hal)
    hal.advance(1)
    assert (chip.state, chip.violations) == ("on", [])
    assert peak_ma(chip) / 50 == approx(0.463 / t2_ms, rel=0.07)


@pytest.mark.parametrize(
    "rrt, asked",
    [(27_000, None), (27_000, 240_000), (27_000, 360_000), (3690, None), (40_500, None)],
)
def test_sync_runs_from_before_en_rises_until_after_it_falls(rrt, asked):
    hal, chip, light = rig("BD81A44", ["en", "pwm", "sync"], rrt=rrt, sync_frequency=asked)
    light.brightness = 0.5
    hal.advance(1)
    light.deinit()
    assert times(hal, "SYNC", True)[0] < times(hal, "EN", True)[0]
    assert times(hal, "SYNC", False)[-1] > times(hal, "EN", False)[-1]
    assert chip.violations == []


def test_a_pwm_too_coarse_for_sync_is_refused():
    hal = MockHAL(pwm_steps=3)
    with pytest.raises(ValueError, match="40 to 60"):
        BD81A44(en="EN", sync="SYNC", hal=hal)
    assert not hal.claimed


@pytest.mark.parametrize("hz", [100, 105, 1000])
def test_a_dim_start_holds_the_datasheets_safe_duty_for_t2(hz):
    hal, chip, light = rig("BD81A44", frequency=hz)
    light.duty = 0.001
    assert 160.3 <= hal.now * 1000 - times(hal, "EN", True)[0] / 1000 < 163
    hal.advance(0.5)
    assert 0.0029 <= peak_ma(chip) / 50 < 0.0031
    assert chip.current_ma == approx(0.05, rel=0.02) and chip.violations == []


def test_dropping_soon_after_a_bright_start_still_holds_the_safe_duty():
    hal, chip, light = rig("BD81A44", frequency=100, brightness=0.1)
    light.brightness = 1e-6
    hal.advance(0.5)
    assert chip.state == "on" and chip.violations == []


def test_the_start_duty_costs_nothing_once_running_or_when_turned_off():
    hal, _, light = rig("BD81A44", brightness=0.5)
    hal.advance(0.2)
    running = hal.now
    light.brightness = 1e-6
    assert hal.now - running < 1e-4
    hal, chip, light = rig("BD81A44", start_duty=0, brightness=1e-6)
    assert hal.now < 0.02 and peak_ma(chip) == approx(light.current_ma, rel=1e-3)


@pytest.mark.parametrize(
    "fault, flags",
    [("overvoltage", ("FAIL1",)), ("led_short", ("FAIL2",)), ("led_open", ("FAIL1", "FAIL2"))],
)
def test_flags_show_a_fault_until_a_restart(fault, flags):
    hal, chip, light = rig("BD81A44", brightness=0.5)
    chip.inject(fault)
    hal.advance(1)
    assert light.faults == flags
    chip.clear()
    light.restart()
    hal.advance(1)
    assert light.faults == () and chip.violations == []


def test_flags_are_ignored_while_they_mean_nothing():
    hal, chip, light = rig("BD81A44")
    chip.inject("overvoltage")
    assert hal.level("FAIL1") == 0 and light.faults == ()
    light.on()
    hal.advance(0.0019)
    assert hal.level("FAIL1") == 0 and light.faults == ()
    hal.advance(0.0011)
    assert light.faults == ("FAIL1",)


def test_faults_needs_a_flag_pin():
    _, _, light = rig("BD81A44", ["en", "pwm"])
    with pytest.raises(RuntimeError, match="fail1 or fail2"):
        light.faults  # noqa: B018


def test_with_pwm_tied_it_is_full_or_off():
    hal, chip, light = rig("BD81A44", ["en"], brightness=0.1)
    hal.advance(1)
    assert chip.current_ma == light.current_ma == 50 and chip.violations == []


@pytest.mark.parametrize(
    "options",
    [{"en": None}, {"riset": 40_000}, {"rrt": 42_000}, {"channels": 5}, {"shdeten_level": 2}]
    + [{"discharge_ms": -1}, {"start_duty": 2}, {"start_ms": -1}, {"sync_frequency": 300_000}]
    + [{"sync_frequency": 361_000, "sync": "SYNC"}, {"frequency": 99}],
)
def test_bad_options_move_no_pin(options):
    hal = MockHAL()
    with pytest.raises(ValueError, match=next(iter(options))):
        BD81A44(**{"en": "EN", "pwm": "PWM", **options}, hal=hal)
    assert hal.writes == 0


def test_sync_runs_on_until_a_failed_write_to_en_is_made_good():
    hal, chip, light = rig("BD81A44", ["en", "pwm", "sync"], brightness=0.5)
    hal.advance(0.3)
    hal.fail_write(pin="EN")
    hal.stall(500, pin="EN")  # the second try comes late
    with pytest.raises(OSError):
        light.off()
    hal.advance(0.01)
    assert (chip.state, hal.level("SYNC"), chip.violations) == ("off", 0, [])


@pytest.mark.parametrize("by", ["restart", "off_and_on"])
def test_en_stays_low_for_2_ms_at_every_phase_of_the_tick(by):
    for phase_us in range(0, 1000, 10):
        hal, chip, light = rig("BD81A44", discharge_ms=0, frequency=20_000, brightness=1)
        hal.advance(0.2 + phase_us / 1e6)
        if by == "restart":
            light.restart()
        else:
            light.off()
            hal.advance(0.0005)  # in half of the phases, the tick moves on
            light.on()
        low_us = times(hal, "EN", True)[-1] - times(hal, "EN", False)[-1]
        assert low_us >= 2000 and chip.violations == [], phase_us


def test_a_blink_too_short_for_the_boost_is_accepted_with_advice():
    _, chip, light = rig("BD81A44")
    light.start_blink(0.01, 0.5, times=5, high=0.03).wait()
    assert chip.violations == [] and chip.advice.pop().limit == pytest.approx(0.107, abs=0.001)


@pytest.mark.parametrize("phase_ms", range(10))
def test_an_inverted_slow_pwm_is_not_low_for_long_enough_to_stop_a_fast_chip(phase_ms):
    hal = MockHAL()
    options = {"en": 11, "pwm": 12, "invert": ("pwm",), "frequency": 100, "rrt": 4000}
    chip, light = hal.attach("bd81a44", **options), BD81A44(**options, hal=hal)
    hal.advance(0.1 + phase_ms / 1000)
    light.brightness = 0.1
    hal.advance(0.1)
    assert (chip.state, chip.violations) == ("on", [])


def test_leden_is_tried_again_before_en_falls():
    hal, chip, light = rig("BD81A44", ("en", "pwm", "leden1"), channels=3, brightness=1)
    hal.fail_write(pin="LEDEN1", times=4)
    with pytest.raises(OSError):
        light.off()
    assert (chip.state, chip.violations) == ("off", [])
