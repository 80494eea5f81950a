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
    hal, chip, light = rig("BD81A44", rrt=3600, frequency=100, brightness=0.5)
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
    hal, _, _ = rig("BD81A44", ["en", "shdeten"], shdeten_level=level)
    assert hal.level("SHDETEN") == level


@pytest.mark.parametrize(
    "rrt, asked",
    [(27_000, None), (27_000, 240_000), (27_000, 360_000), (3600, None), (41_000, None)],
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
