"""Outputs that the user made: the driver uses them, and leaves them low but alive."""

import pytest
from pytest import approx

from leddrv import BD81A44, BD1601MUV, BD6581GU, BD9206EFV
from leddrv.mock import MockHAL


class ExpanderPin:
    """Shaped like adafruit_mcp230xx's DigitalInOut."""

    def __init__(self, hal, name):
        self._hal, self._name, self._line = hal, name, None

    def switch_to_output(self, value=False, **options):
        self._line = self._hal.output(self._name, value)

    value = property(lambda self: self._hal.level(self._name), lambda s, v: s._line.value(v))


class MethodPin:
    """Shaped like machine.Signal."""

    def __init__(self, hal, name):
        self.value = hal.output(name, 0).value


class PWMChannel:
    """Like adafruit_pca9685's: 12 bits, truncating, with a frequency that cannot be set."""

    def __init__(self, hal, name, hz=200.32):
        hal.pwm_steps = 4096
        self._line = hal.pwm(name, hz)

    def _set_frequency(self, hz):
        raise NotImplementedError("frequency cannot be set on individual channels")

    def _set_duty(self, duty):
        assert isinstance(duty, int) and 0 <= duty <= 65535
        self._line.value(4096 if duty == 65535 else duty >> 4)

    frequency = property(lambda self: self._line.frequency, _set_frequency)
    duty_cycle = property(None, _set_duty)


def test_a_pca9685_channel_keeps_its_frequency_and_meets_the_minimum_pulse():
    hal = MockHAL()
    chip = hal.attach("bd81a44", en="EN", pwm="PWM", fail2="F2")
    pins = {"en": PWMChannel(hal, "EN"), "pwm": PWMChannel(hal, "PWM")}
    with BD81A44(**pins, fail2=ExpanderPin(hal, "F2"), hal=hal, brightness=1e-6) as light:
        hal.advance(0.5)
        assert (light.frequency, light.duty, light.faults) == (approx(200.32), 1 / 4096, ())
        assert chip.current_ma == approx(50 / 4096, rel=1e-3)
    assert chip.state == "off" and chip.violations == []
    assert hal.claimed == {"EN", "PWM"}


def test_a_frequency_that_cannot_be_set_is_a_clear_error():
    hal = MockHAL()
    with pytest.raises(ValueError, match="frequency is 1000, but this PWM runs at 200 Hz"):
        BD9206EFV(stby="STBY", en=PWMChannel(hal, "EN"), frequency=1000, hal=hal)
    assert "STBY" not in hal.claimed


def test_a_ready_made_pwm_outside_the_chips_range_is_refused_before_any_pin_moves():
    hal = MockHAL()
    channel = PWMChannel(hal, "PWMDRV", 50)
    writes = hal.writes
    with pytest.raises(ValueError, match="from 100 to 10000, not 50"):
        BD6581GU(rstb="RSTB", pwmdrv=channel, hal=hal)
    assert hal.writes == writes


@pytest.mark.parametrize("make", [ExpanderPin, MethodPin])
def test_a_digital_output_counts_pulses(make):
    hal = MockHAL()
    chip = hal.attach("bd1601muv", en="EN")
    with BD1601MUV(en=make(hal, "EN"), hal=hal) as light:
        light.step = 17
        assert chip.step == 17
    assert (chip.state, chip.violations, hal.claimed) == ("off", [], {"EN"})


def test_a_digital_output_cannot_dim():
    hal = MockHAL()
    with pytest.raises(TypeError, match="pwm must be .* a PWM output"):
        BD81A44(en="EN", pwm=ExpanderPin(hal, "PWM"), hal=hal)
    assert hal.writes == 0


@pytest.mark.parametrize(
    "driver, enable, pin",
    [(BD6581GU, "rstb", "pwmdrv"), (BD9206EFV, "stby", "en"), (BD81A44, "en", "pwm")],
)
def test_an_enable_pin_on_a_pwm_output_keeps_the_order_and_the_waits(driver, enable, pin):
    hal = MockHAL()
    wiring = {enable: "ENABLE", pin: "PIN"}
    wiring |= {BD6581GU: {"pwmpow": "POW"}, BD81A44: {"discharge_ms": 2}}.get(driver, {})
    chip = hal.attach(driver.__name__, **wiring)
    light = driver(**wiring | {enable: PWMChannel(hal, "ENABLE")}, hal=hal, brightness=0.5)
    for turn in range(20):
        hal.advance(0.05 + turn * 0.00023)  # at every phase of its period
        light.restart()
        assert hal.level("ENABLE")
    rises = [event for event in hal.events if event[1:3] == ("ENABLE", 1)]
    assert len(rises) == 21 and chip.violations == []


def test_a_ready_made_sync_clock_keeps_its_legal_frequency():
    hal = MockHAL()
    chip = hal.attach("bd81a44", en="EN", sync="SYNC")
    clock = PWMChannel(hal, "SYNC", 330_000)
    clock._line.steps = 4096
    BD81A44(en="EN", sync=clock, hal=hal, brightness=1)
    hal.advance(0.01)
    assert chip.state == "on" and chip.violations == []
    assert {period for _, pin, _, period in hal.events if pin == "SYNC"} == {1, 3030}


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


@pytest.mark.parametrize("reports, off_by, asked", [(0, 0, None), (0, 1, 200), (500, 1, 100)])
def test_a_pwm_object_that_reports_0_hz_or_one_less(reports, off_by, asked):
    hal = MockHAL()
    chip = hal.attach("bd6581gu", rstb="RSTB", pwmdrv="PWMDRV")
    pwm = UsersPWM(hal, reports, off_by)
    light = BD6581GU(rstb="RSTB", pwmdrv=pwm, frequency=asked, hal=hal, brightness=1e-6)
    hal.advance(0.1)
    assert light.frequency == pwm.freq() == (asked or 200) - off_by
    # A step is 10 us at most. One goes to rounding up, and one to what the object may truncate.
    assert 50e-6 <= light.min_duty / light.frequency < 70e-6 and chip.violations == []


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
