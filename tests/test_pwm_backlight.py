"""The duties that a chip dimmed by PWM may be given."""

import pytest
from pytest import approx

from leddrv import BD6581GU, BD9206EFV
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


def stays_low(hal, pin):
    return [event[2] for event in hal.events if event[1] == pin][-1] == 0


@pytest.mark.parametrize("hz", [100, 1000])
@pytest.mark.parametrize(
    "part, pins, command",
    [
        ("BD6581GU", ["pwmdrv"], lambda light: light.off()),
        ("BD6581GU", ["pwmdrv"], lambda light: light.fade(0, 0.001)),
        ("BD9206EFV", ["en"], lambda light: light.toggle()),
        ("BD9206EFV", ["en", "stby"], lambda light: light.standby()),
    ],
)
def test_with_no_enable_pin_to_lower_it_is_dark_on_the_wire_on_return(part, pins, command, hz):
    for phase in range(10):
        hal, chip, light = rig(part, pins, frequency=hz, brightness=1)
        hal.advance(0.02 + phase / hz / 10)
        command(light)
        assert stays_low(hal, pins[0].upper()) and chip.violations == []


class RetunablePWM:
    """Shaped like machine.PWM, which keeps its duty through a change of frequency."""

    def __init__(self, hal, hz):
        self._hal, self._duty, self.stuck = hal, 0, False
        self.freq(hz)

    def freq(self, hz=None):
        if hz is None:
            return self._hz
        if not self.stuck:
            self._hz, self._line = hz, self._hal.pwm("PWMDRV", hz)
            self._line.write(self._duty)

    def duty_u16(self, duty):
        self._duty = duty
        self._line.write(duty)


def retuned(hz, **options):
    hal = MockHAL()
    chip, pwm = hal.attach("bd6581gu", rstb="RSTB", pwmdrv="PWMDRV"), RetunablePWM(hal, 200)
    light = BD6581GU(rstb="RSTB", pwmdrv=pwm, hal=hal, brightness=1e-6, **options)
    light.off()
    hal.advance(0.01)
    pwm.freq(hz)
    return hal, chip, pwm, light


@pytest.mark.parametrize("hz, asked, ends_at", [(400, None, 400), (400, 200, 200), (50, None, 200)])
def test_restart_works_out_the_limits_again_for_a_pwm_that_the_user_retuned(hz, asked, ends_at):
    hal, chip, pwm, light = retuned(hz, frequency=asked)
    light.restart()
    assert light.frequency == pwm.freq() == ends_at
    light.on()
    hal.advance(0.1)
    # One step of rounding, and one of margin for an output whose counter is unknown
    assert 50e-6 * ends_at <= light.duty == light.min_duty <= 50e-6 * ends_at + 2 / 1024
    assert chip.state == "on" and chip.violations == []


def test_a_light_that_cannot_be_retuned_stays_dark_until_it_can():
    hal, chip, pwm, light = retuned(50)
    pwm.stuck = True
    for command in (light.restart, light.on):
        with pytest.raises(ValueError, match="this PWM runs at 50 Hz"):
            command()
        light.off()
        assert chip.state == "off"
    pwm.stuck = False
    light.on()
    hal.advance(0.1)
    assert (light.frequency, chip.state, chip.violations) == (200, "on", [])
