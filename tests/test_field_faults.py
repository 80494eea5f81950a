"""What goes wrong for people who dim backlights. runtimes/test_ports.py has each port's quirks,
and firmware/test_field_faults.py what needs a real PWM slice."""

import subprocess
import sys

import pytest
from pytest import approx

import leddrv
from leddrv import BD1601MUV, BD6581GU, BD9206EFV, TimingError
from leddrv.mock import MockHAL
from tests.rig import FULL_MA, PARTS, PINS, PWM_PARTS, rig, times, wiring


class UsersPWM:
    """Shaped like machine.PWM. It reads back `off_by` hertz less than it was given."""

    def __init__(self, hal, hz, off_by=0):
        self._hal, self._hz, self._off_by, self._line = hal, hz, off_by, None

    def freq(self, hz=None):
        if hz is None:
            return self._hz
        self._hz = hz - self._off_by

    def duty_u16(self, duty):
        if duty and not self._line:
            self._line = self._hal.pwm("PWMDRV", self._hz)
        if self._line:
            self._line.value(duty * self._line.steps // 65535)


def test_a_pulse_counter_refuses_a_pwm_object():
    hal = MockHAL()
    with pytest.raises(TypeError, match="en must be .*, not a PWM output"):
        BD1601MUV(en=UsersPWM(hal, 1000), hal=hal)


@pytest.mark.parametrize("engine", ["bitbang", "pio", "uart"])
def test_a_chip_left_at_any_step_reaches_the_one_asked_for(engine):
    for left_at in range(1, 65):
        hal = MockHAL()
        chip = hal.attach("bd1601muv", en="EN", step=left_at)
        BD1601MUV(en="EN", engine=engine, hal=hal).step = 10
        assert (chip.step, chip.violations) == (10, [])


@pytest.mark.parametrize("engine", ["bitbang", "pio"])
def test_off_then_on_at_once_keeps_count(engine):
    _, chip, light = rig("BD1601MUV", engine=engine)
    for step in range(1, 65):
        light.step = step
        light.off()
        light.on()
        assert (chip.step, chip.violations) == (step, [])


@pytest.mark.parametrize("stall_us", [99, 300, 700, 20_000])
@pytest.mark.parametrize("start, end", [(0, 20), (5, 20), (63, 62), (20, 5)])
def test_a_stall_at_any_pulse_still_ends_on_the_right_step(stall_us, start, end):
    for write in range(130 if start == 63 else 42):
        hal, chip, light = rig("BD1601MUV")
        light.step = start
        hal.stall(stall_us, after=write)
        light.step = end
        assert chip.step == end, write


def test_stalls_at_every_pulse_end_dark_after_a_bounded_number_of_tries():
    hal, chip, light = rig("BD1601MUV")
    hal.stall(300, times=10**9)
    with pytest.raises(TimingError):
        light.step = 20
    assert (chip.state, light.is_on) == ("off", False) and len(times(hal, "EN", True)) <= 10


@pytest.mark.parametrize("part", PWM_PARTS)
def test_deinit_at_any_phase_ends_low(part):
    for tenth in range(10):
        hal, chip, light = rig(part, frequency=1000, brightness=0.8)
        hal.advance(0.01 + tenth * 1e-4)
        light.deinit()
        assert not any(hal.level(pin.upper()) for pin in PINS[part])
        hal.advance(1)
        assert (chip.state, chip.violations) == ("off", [])


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_exception_inside_with_ends_dark(part, error):
    hal, chip, light = rig(part, brightness=1)
    with pytest.raises(error), light:
        raise error
    assert (chip.state, hal.claimed) == ("off", set())


def test_ctrl_c_at_any_point_of_a_train_ends_dark():
    for write in range(39):
        hal, chip, light = rig("BD1601MUV")
        hal.fail_write(KeyboardInterrupt(), after=write)
        with pytest.raises(KeyboardInterrupt):
            light.step = 20
        assert (chip.state, light.step, chip.violations) == ("off", 0, [])


@pytest.mark.parametrize("reports, off_by, asked", [(0, 0, None), (0, 1, 200), (500, 1, 100)])
def test_a_pwm_object_that_reports_0_hz_or_one_less(reports, off_by, asked):
    hal = MockHAL()
    chip = hal.attach("bd6581gu", rstb="RSTB", pwmdrv="PWMDRV")
    pwm = UsersPWM(hal, reports, off_by)
    light = BD6581GU(rstb="RSTB", pwmdrv=pwm, frequency=asked, hal=hal, brightness=1e-6)
    hal.advance(0.1)
    assert light.frequency == pwm.freq() == (asked or 200) - off_by
    assert 50e-6 <= light.min_duty / light.frequency < 60e-6 and chip.violations == []


def test_a_pwm_object_that_stays_at_0_hz_is_a_clear_error():
    hal = MockHAL()
    with pytest.raises(ValueError, match="runs at 0 Hz"):
        BD6581GU(pwmdrv=UsersPWM(hal, 0, off_by=200), hal=hal)


def test_a_slow_100_hz_does_not_trip_the_latch():
    hal = MockHAL()
    pwm = UsersPWM(hal, 99)
    chip = hal.attach("bd6581gu", rstb="RSTB", pwmpow="PWMDRV", failsel=True)
    BD6581GU(rstb="RSTB", pwmpow=pwm, dimming="power", latch_faults=True, hal=hal, brightness=1e-6)
    hal.advance(0.1)
    assert (chip.state, chip.violations) == ("on", [])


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


@pytest.mark.parametrize("part", PARTS)
def test_from_a_millionth_to_full_it_is_never_dark_and_never_decreases(part):
    _, chip, light = rig(part)
    currents = []
    for brightness in [1e-6, 1e-5, 1e-4] + [n / 1000 for n in range(1, 1001)]:
        light.brightness = brightness
        currents.append(chip.current_ma)
    assert currents[0] > 0 and currents == sorted(currents) and currents[-1] == FULL_MA[part]


@pytest.mark.parametrize("uptime_s", [2**29 / 1e6, 2**30 / 1e6, 2**29 / 1e3, 2**30 / 1e3, 2592000])
@pytest.mark.parametrize("part", PARTS)
def test_the_same_edges_across_every_tick_wrap(part, uptime_s):
    def edges(uptime_s):
        hal, _, light = rig(part, hal=MockHAL(uptime_s=uptime_s), brightness=1e-6)
        light.brightness = 0.9
        light.restart()
        return hal.events

    for early_s in (0.001, 0.005, 0.1, 0.18):
        assert edges(uptime_s - early_s) == edges(0)


@pytest.mark.parametrize("idle_s", [2**28 / 1e3 + 1, 2**29 / 1e3 - 1, 2**29 / 1e3, 2592000])
def test_a_long_idle_never_causes_a_long_wait(idle_s):
    hal, _, light = rig("BD81A44")
    hal.advance(idle_s)
    asked = hal.now
    light.on()
    assert hal.now - asked < 0.012


@pytest.mark.parametrize("part", PARTS)
def test_one_chips_import_loads_nothing_else(part):
    script = f"import sys; from leddrv import {part}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    core = {"leddrv", "leddrv.hal", "leddrv.hal.pins", "leddrv.checks", "leddrv.curve"}
    core |= {"leddrv.backlight", "leddrv.pwm_backlight", "leddrv.sequencer"}
    ours = {name for name in loaded if name.startswith("leddrv")}
    assert ours - core == {"leddrv." + part.lower()} and "asyncio" not in loaded


@pytest.mark.parametrize("part", PARTS)
def test_an_unchanged_level_causes_no_pin_write(part):
    hal, _, light = rig(part, brightness=0.5)
    writes = hal.writes
    light.brightness = 0.5
    light.brightness = 0.5000001
    light.on()
    assert hal.writes == writes
    light.off()
    writes = hal.writes
    light.off()
    assert hal.writes == writes


@pytest.mark.parametrize("part", PARTS)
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
